#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "common/base/text.h"
#include "common/base/timer.h"
#include "common/msrp/cpim.h"
#include "common/msrp/frame.h"

#define PATHS "To-Path: msrp://a:1/x;tcp\r\nFrom-Path: msrp://b:2/y;tcp\r\n"

/* Feeds the stream in pieces of random size, and writes down each frame as "METHOD:content" and its flag. */
static bool transcribe(const char *stream, size_t size, unsigned *seed, struct buffer *frames)
{
	struct msrp_framer framer = {0};
	size_t start = 0, end = 0;
	for (;;) {
		struct msrp_event event = msrp_frame(&framer, stream + start, end - start);
		assert_true(event.consumed <= end - start);
		start += event.consumed;
		if (event.kind == MSRP_MALFORMED || (event.kind == MSRP_NEED_MORE && end == size))
			return start == size;
		if (event.kind == MSRP_NEED_MORE) {
			assert_true(end - start < MSRP_HEAD_LIMIT);
			end += 1 + rand_r(seed) % (rand_r(seed) % 2 ? 5 : 3000);
			end = end < size ? end : size;
		} else if (event.kind == MSRP_HEAD) {
			buffer_printf(frames, "%s:", framer.head.method ? framer.head.method : "response");
		} else {
			buffer_append(frames, event.data, event.size);
		}
		if (event.kind == MSRP_TAIL)
			buffer_printf(frames, "%c", event.flag);
	}
}

static void frames_do_not_depend_on_how_the_stream_is_cut(void **state)
{
	(void)state;
	struct buffer content = {0}, stream = {0}, expected = {0};
	while (content.length < 3 * MSRP_HEAD_LIMIT)
		buffer_printf(&content, "\r\n-------t123\r\n-------t123x\r\n\r\n-------t12$\r\n-------t123$ ");
	buffer_printf(&stream,
		      "MSRP t000 SEND\r\n" PATHS "-------t000$\r\n"
		      "MSRP t123 SEND\r\n" PATHS "Content-Type: a/b\r\n\r\n%s\r\n-------t123+\r\n"
		      "MSRP t124 SEND\r\n" PATHS "Content-Type: a/b\r\n\r\n\r\n-------t124#\r\n"
		      "MSRP t125 SEND\r\n" PATHS "Content-Type: a/b\r\n\r\n-------t125$\r\n"
		      "MSRP t126 200 OK\r\n" PATHS "-------t126$\r\n",
		      content.text);
	buffer_printf(&expected, "SEND:$SEND:%s+SEND:#SEND:$response:$", content.text);
	for (unsigned round = 0, seed = 1; round < 200; round++) {
		struct buffer frames = {0};
		assert_true(transcribe(stream.text, stream.length, &seed, &frames));
		assert_string_equal(frames.text, expected.text);
		free(frames.text);
	}
	free(content.text);
	free(stream.text);
	free(expected.text);
}

static void a_damaged_stream_is_never_overrun(void **state)
{
	(void)state;
	static const char good[] = "MSRP t123 SEND\r\n" PATHS "Byte-Range: 1-2/2\r\n\r\nhi\r\n-------t123$\r\n";
	unsigned seed = 2, whole = 0;
	for (int round = 0; round < 3000; round++) {
		char *stream = xstrdup(good);
		struct buffer frames = {0};
		stream[rand_r(&seed) % strlen(good)] = "\r\n :-/*$\0"[rand_r(&seed) % 9];
		whole += transcribe(stream, strlen(good), &seed, &frames);
		free(frames.text);
		free(stream);
	}
	assert_in_range(whole, 1, 2999);

	char endless[MSRP_HEAD_LIMIT] = "MSRP ";
	memset(endless + 5, 'a', sizeof endless - 5);
	assert_int_equal(msrp_frame(&(struct msrp_framer){0}, endless, sizeof endless).kind, MSRP_MALFORMED);
}

struct end {
	struct msrp_session *session;
	uint64_t received;
	enum msrp_flag flag;
	int status;
	bool lost;
};

static struct {
	su_root_t *root;
	su_home_t *home;
	struct msrp_stack *stack;
	struct end a, b;
} rig;

static void on_piece(void *owner, const struct msrp_piece *piece)
{
	struct end *end = owner;
	assert_int_equal(piece->offset, end->received);
	end->received += piece->size;
	end->flag = piece->flag;
}

static void on_report(void *owner, const char *message_id, int status)
{
	(void)message_id;
	((struct end *)owner)->status = status;
}

static void on_lost(void *owner, const char *why)
{
	(void)why;
	((struct end *)owner)->lost = true;
}

static const struct msrp_ops ops = {.received = on_piece, .reported = on_report, .lost = on_lost};

#define AWAIT(condition)                                                                                       \
	do {                                                                                                   \
		for (int turns = 0; turns < 100000 && !(condition); turns++)                                   \
			su_root_step(rig.root, 10);                                                            \
		assert_true(condition);                                                                        \
	} while (0)

static struct sdptext_section *description(const struct end *end)
{
	const char *text = su_sprintf(rig.home, "v=0\r\n%s", msrp_describe(end->session, rig.home));
	return sdptext_parse(rig.home, text, strlen(text))->media;
}

static void negotiate(void)
{
	assert_true(msrp_join(rig.b.session, description(&rig.a), true));
	assert_true(msrp_join(rig.a.session, description(&rig.b), false));
}

static int set_up(void **state)
{
	(void)state;
	struct netaddr address;
	memset(&rig, 0, sizeof rig);
	su_init();
	rig.root = su_root_create(NULL);
	rig.home = su_home_new(sizeof *rig.home);
	timers_attach(rig.root);
	netaddr_parse(&address, "127.0.0.1", 0);
	rig.stack = msrp_stack_open(rig.root, &address, &address, 8, NULL);
	rig.a.session = msrp_open(rig.stack, "*", &ops, &rig.a);
	rig.b.session = msrp_open(rig.stack, "text/* image/png", &ops, &rig.b);
	return 0;
}

static int tear_down(void **state)
{
	(void)state;
	msrp_close(rig.a.session);
	msrp_close(rig.b.session);
	msrp_stack_close(rig.stack);
	timers_detach();
	su_home_unref(rig.home);
	su_root_destroy(rig.root);
	su_deinit();
	return 0;
}

static void send_from(const struct end *end, const char *type, uint64_t offset, size_t size,
		      enum msrp_flag flag)
{
	static const char zeros[4 * MSRP_CHUNK_SIZE];
	msrp_send(end->session,
		  &(struct msrp_piece){"m123", type, offset, MSRP_SIZE_UNKNOWN, zeros, size, flag, true});
}

static void a_message_is_chunked_and_reported(void **state)
{
	(void)state;
	negotiate();
	send_from(&rig.b, "a/b", 0, 10, MSRP_ABORT); /* before the connection is there */
	send_from(&rig.a, "text/plain", 0, 3 * MSRP_CHUNK_SIZE + 1, MSRP_END);
	AWAIT(rig.a.status == 200 && msrp_settled(rig.a.session) && msrp_settled(rig.b.session));
	assert_int_equal(rig.b.received, 3 * MSRP_CHUNK_SIZE + 1);
	assert_int_equal(rig.a.flag, MSRP_ABORT);
	assert_int_equal(rig.b.status, 0);
}

static void an_unaccepted_type_gets_415(void **state)
{
	(void)state;
	negotiate();
	assert_true(msrp_peer_accepts(rig.a.session, "TEXT/html; charset=utf-8"));
	assert_false(msrp_peer_accepts(rig.a.session, "image/pn"));
	send_from(&rig.a, "image/gif", 0, 10, MSRP_END);
	AWAIT(rig.a.status == 415);
	assert_int_equal(rig.b.received, 0);
}

static void a_session_is_only_for_the_path_that_was_agreed(void **state)
{
	(void)state;
	struct end stranger = {0};
	stranger.session = msrp_open(rig.stack, "*", &ops, &stranger);
	assert_true(msrp_join(rig.b.session, description(&rig.a), true));
	assert_true(msrp_join(stranger.session, description(&rig.b), false));
	send_from(&stranger, "text/plain", 0, 10, MSRP_END);
	AWAIT(stranger.status == 481);
	assert_int_equal(rig.b.received, 0);
	msrp_close(stranger.session);

	timers_advance(MSRP_PATIENCE_MS);
	assert_true(rig.b.lost);
}

static uint64_t send_until_congested(void)
{
	uint64_t sent = 0;
	negotiate();
	AWAIT(msrp_settled(rig.a.session));
	msrp_pause(rig.b.session, true);
	for (; !msrp_congested(rig.a.session); sent += MSRP_CHUNK_SIZE) {
		send_from(&rig.a, "text/plain", sent, MSRP_CHUNK_SIZE, MSRP_MORE);
		su_root_step(rig.root, 0);
	}
	assert_int_equal(rig.b.received, 0);
	return sent;
}

static void a_slow_reader_holds_the_sender_back_and_loses_nothing(void **state)
{
	(void)state;
	uint64_t sent = send_until_congested();
	msrp_pause(rig.b.session, false);
	AWAIT(msrp_settled(rig.a.session));
	assert_int_equal(rig.b.received, sent);
}

static void a_reader_that_takes_nothing_is_given_up(void **state)
{
	(void)state;
	send_until_congested();
	timers_advance(MSRP_PATIENCE_MS);
	assert_true(rig.a.lost);
	assert_false(msrp_congested(rig.a.session));
}

static void cpim_is_written_and_read(void **state)
{
	(void)state;
	struct cpim read;
	const char *text =
		cpim_write(rig.home, &(struct cpim){"<sip:a@x>", "<sip:b@x>", "1", "text/plain", "hi", 2});
	assert_true(cpim_read(rig.home, text, strlen(text), &read));
	assert_string_equal(read.from, "<sip:a@x>");
	assert_string_equal(read.message_id, "1");
	assert_string_equal(read.content, "hi");
	for (size_t size = 0; size < strlen(text) - 2; size++)
		assert_false(cpim_read(rig.home, text, size, &read));
}

#define WITH_RIG(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(frames_do_not_depend_on_how_the_stream_is_cut),
		cmocka_unit_test(a_damaged_stream_is_never_overrun),
		WITH_RIG(a_message_is_chunked_and_reported),
		WITH_RIG(an_unaccepted_type_gets_415),
		WITH_RIG(a_session_is_only_for_the_path_that_was_agreed),
		WITH_RIG(a_slow_reader_holds_the_sender_back_and_loses_nothing),
		WITH_RIG(a_reader_that_takes_nothing_is_given_up),
		WITH_RIG(cpim_is_written_and_read),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
