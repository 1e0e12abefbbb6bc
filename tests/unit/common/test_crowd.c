#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include <cmocka.h>
#include <sofia-sip/msg_addr.h>
#include <sofia-sip/msg_buffer.h>

#include "common/base/text.h"
#include "common/headers/crowd.h"
#include "common/transport/extract.h"

/* As a connection gives it, in pieces of any size. */
static int flags_after_stream(const struct buffer *text, unsigned *seed)
{
	msg_t *msg = extract_message_create(0);
	int outcome = 0;

	for (size_t at = 0, size; at < text->length && !outcome; at += size) {
		size = 1 + rand_r(seed) % 700;
		size = MIN(size, text->length - at);
		msg_iovec_t room[4];
		assert_int_equal(msg_recv_iovec(msg, room, ARRAY_SIZE(room), size, 1), 1);
		memcpy(room->mv_base, text->text + at, size);
		msg_recv_commit(msg, size, false);
		outcome = msg_extract(msg);
	}
	int flags = (int)sip_object(msg)->sip_flags;
	assert_int_equal(outcome, flags & MESSAGE_CROWDED ? -1 : 1);
	assert_non_null(sip_object(msg)->sip_call_id);
	msg_destroy(msg);
	return flags;
}

static void the_cap_is_the_same_however_a_message_comes(void **state)
{
	static const char *const ends[] = {"\r\n", "\n", "\r"};
	unsigned seed = 1;

	(void)state;
	for (size_t round = 0; round < 30; round++) {
		size_t lines = 1024 + round % 2;
		struct buffer text = {0};
		buffer_append_text(&text, "\r\nOPTIONS sip:a;b;c SIP/2.0\r\ni: 1\r\nl: 0\r\n");
		for (size_t line = 3; line < lines; line++)
			buffer_printf(&text, "Xy: 1%s", ends[round % ARRAY_SIZE(ends)]);
		buffer_append_text(&text, "\r\n");

		msg_t *datagram = crowd_parse(text.text, text.length);
		int wanted = lines > 1024 ? MESSAGE_CROWDED : 0;
		assert_int_equal(sip_object(datagram)->sip_flags & MESSAGE_CROWDED, wanted);
		assert_int_equal(flags_after_stream(&text, &seed) & MESSAGE_CROWDED, wanted);
		msg_destroy(datagram);
		free(text.text);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_cap_is_the_same_however_a_message_comes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
