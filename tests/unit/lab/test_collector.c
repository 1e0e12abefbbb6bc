/* The mirror from end to end: HEP packets through the collector's sockets to frames. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include "common/base/text.h"
#include "common/tap/hep.h"
#include "lab/collector/collector.h"

#define MESSAGE(cseq) "MESSAGE sip:b SIP/2.0\r\ni: call\r\nCSeq: " cseq " MESSAGE\r\nl: 2\r\n\r\nhi"

enum {
	IPV4_HEADER = 20,
	UDP_HEADER = 8,
	TCP_HEADER = 20
};

static struct {
	su_root_t *root;
	struct collector *collector;
	int fd;
	int64_t time_us;
	size_t frames;
	struct buffer seen; /* "payload{comment}|" for each frame */
} bench;

static void on_frame(void *context, const struct capture_frame *frame)
{
	(void)context;
	size_t headers = IPV4_HEADER + (frame->data[9] == IPPROTO_TCP ? TCP_HEADER : UDP_HEADER);
	buffer_append(&bench.seen, frame->data + headers, frame->size - headers);
	if (frame->comment)
		buffer_printf(&bench.seen, "{%s}", frame->comment);
	buffer_printf(&bench.seen, "|");
	bench.frames++;
}

static struct netaddr address_of(const char *text)
{
	struct netaddr address;
	assert_true(netaddr_parse(&address, text, 0));
	return address;
}

static int set_up(void **state)
{
	(void)state;
	su_init();
	struct netaddr loopback = address_of("127.0.0.1");
	memset(&bench, 0, sizeof bench);
	bench.root = su_root_create(NULL);
	bench.collector = collector_open(bench.root, &loopback, NULL);
	collector_listen(bench.collector, on_frame, NULL);
	bench.fd = socket(AF_INET, SOCK_DGRAM, 0);
	return connect(bench.fd, &collector_address(bench.collector)->any, sizeof(struct sockaddr_in));
}

static int tear_down(void **state)
{
	(void)state;
	close(bench.fd);
	free(bench.seen.text);
	collector_close(bench.collector);
	su_root_destroy(bench.root);
	su_deinit();
	return 0;
}

static void send_packet(struct hep_packet packet, const char *from, const char *text)
{
	static uint8_t bytes[HEP_PACKET_MAX];
	packet.from = address_of(from);
	packet.to = address_of("192.0.2.9:5060");
	packet.time_us = ++bench.time_us;
	packet.payload = (const uint8_t *)text;
	packet.size = strlen(text);
	assert_true(write(bench.fd, bytes, hep_encode(&packet, bytes)) > 0);
}

static void datagram(enum tap_direction direction, const char *from, const char *text)
{
	send_packet((struct hep_packet){.protocol = TAP_SIP, .direction = direction}, from, text);
}

static void piece(enum tap_direction direction, uint64_t offset, const char *text)
{
	send_packet((struct hep_packet){TAP_SIP, direction, .tcp = true, .has_offset = true, .offset = offset},
		    "192.0.2.1:40000", text);
}

static void note(const char *from, const char *text)
{
	send_packet((struct hep_packet){.protocol = TAP_NOTE}, from, text);
}

static void assert_frames(const char *expected)
{
	collector_drain(bench.collector);
	assert_string_equal(bench.seen.text, expected);
}

static void twins_fold_and_retransmissions_stay(void **state)
{
	(void)state;
	datagram(TAP_RECEIVED, "192.0.2.1:5060", "one");
	datagram(TAP_SENT, "192.0.2.1:5060", "one");
	datagram(TAP_SENT, "192.0.2.1:5060", "two");
	datagram(TAP_SENT, "192.0.2.1:5060", "two");
	datagram(TAP_RECEIVED, "192.0.2.1:5060", "two");
	datagram(TAP_RECEIVED, "192.0.2.2:5060", "two");
	assert_frames("one|two|two|two|");
}

static void a_stream_is_framed_once_however_its_ends_cut_it(void **state)
{
	(void)state;
	piece(TAP_SENT, 0, "abc");
	piece(TAP_RECEIVED, 0, "abcde");
	piece(TAP_SENT, 3, "defg");
	piece(TAP_RECEIVED, 5, "fg");
	piece(TAP_RECEIVED, 0, "again"); /* a new connection between the same ports */
	piece(TAP_SENT, 0, "again");
	assert_frames("abc|de|fg|again|");
}

static void a_note_goes_to_its_author_s_message_once(void **state)
{
	(void)state;
	note("192.0.2.1:5060", "call 2 MESSAGE 0\nrules: second");
	note("192.0.2.1:5060", "call 1 MESSAGE 0\nrules: first");
	datagram(TAP_SENT, "192.0.2.2:5060", MESSAGE("1"));
	piece(TAP_RECEIVED, 0, MESSAGE("1") MESSAGE("2") MESSAGE("2"));
	assert_frames(MESSAGE("1") "|" MESSAGE("1") "{rules: first}|" MESSAGE("2") "{rules: second}|" MESSAGE(
		"2") "|");
}

/* More than ten times what one socket holds with the kernel's default limit. */
static void a_burst_keeps_its_order(void **state)
{
	(void)state;
	struct buffer expected = {0};
	for (int i = 0; i < 4000; i++) {
		char text[1001];
		snprintf(text, sizeof text, "%1000d", i);
		datagram(TAP_SENT, "192.0.2.1:5060", text);
		buffer_printf(&expected, "%s|", text);
	}
	collector_drain(bench.collector);
	assert_int_equal(collector_lost(bench.collector), 0);
	assert_true(text_equal(bench.seen.text, expected.text));
	free(expected.text);
}

static void what_does_not_fit_is_counted(void **state)
{
	(void)state;
	enum {
		PACKETS = 1500
	};
	static char text[HEP_PAYLOAD_MAX + 1];
	memset(text, 'x', HEP_PAYLOAD_MAX);
	for (int i = 0; i < PACKETS; i++)
		datagram(TAP_SENT, "192.0.2.1:5060", text);
	collector_drain(bench.collector);
	assert_true(collector_lost(bench.collector) > 0);
	assert_int_equal(collector_lost(bench.collector) + bench.frames, PACKETS);
}

static void hep_survives_a_round_trip_and_any_damage(void **state)
{
	(void)state;
	static uint8_t bytes[HEP_PACKET_MAX];
	const struct hep_packet sent = {
		TAP_MSRP,
		TAP_RECEIVED,
		true,
		true,
		1ULL << 40,
		address_of("[2001:db8::1]:1"),
		address_of("[2001:db8::2]:2"),
		1700000000123456,
		(const uint8_t *)"\0body",
		5,
	};
	struct hep_packet read;
	size_t size = hep_encode(&sent, bytes);
	assert_true(hep_decode(&read, bytes, size));
	assert_true(netaddr_equal(&read.from, &sent.from) && netaddr_equal(&read.to, &sent.to));
	assert_true(read.protocol == TAP_MSRP && read.direction == TAP_RECEIVED && read.tcp && read.has_offset);
	assert_true(read.offset == sent.offset && read.time_us == sent.time_us && read.size == sent.size);
	assert_memory_equal(read.payload, sent.payload, sent.size);

	for (size_t cut = 0; cut < size; cut++)
		assert_false(hep_decode(&read, bytes, cut));
	for (size_t i = 0; i < size * 256; i++) {
		uint8_t *damaged = memcpy(xcalloc(1, size), bytes, size);
		damaged[i / 256] = (uint8_t)i;
		if (hep_decode(&read, damaged, size))
			assert_true(read.payload > damaged && read.payload + read.size <= damaged + size);
		free(damaged);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(twins_fold_and_retransmissions_stay, set_up, tear_down),
		cmocka_unit_test_setup_teardown(a_stream_is_framed_once_however_its_ends_cut_it, set_up,
						tear_down),
		cmocka_unit_test_setup_teardown(a_note_goes_to_its_author_s_message_once, set_up, tear_down),
		cmocka_unit_test_setup_teardown(a_burst_keeps_its_order, set_up, tear_down),
		cmocka_unit_test_setup_teardown(what_does_not_fit_is_counted, set_up, tear_down),
		cmocka_unit_test(hep_survives_a_round_trip_and_any_damage),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
