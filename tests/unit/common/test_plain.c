#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>

#include <cmocka.h>

#include "tests/unit/common/two_parsers.h"

#define HEADERS                                                                                                \
	"v: SIP/2.0/UDP a;branch=z9hG4bK1 , SIP/2.0/UDP b;rport\r\nVia:SIP/2.0/TCP [::1]:5\r\n"                \
	"Record-Route: <sip:a;lr>, <sip:b;lr>\r\nROUTE: <sip:%41@x;lr>,<sip:y>\r\nRoute: <sip:z>\r\n"          \
	"From: \"A, B\" <sip:a@x>;tag=1\r\nTo: <tel:+1>\r\nCall-ID: 1\r\nCSeq: 1 INVITE\r\n"                   \
	"Supported: path, gruu\r\nP-Asserted-Identity: <sip:a@x>\r\nP-Charging-Vector: icid-value=1\r\n"       \
	"Authorization: Digest username=\"a\", nonce=\"\"\r\nc: text/plain\r\n"

static const char *const samples[] = {
	"INVITE sip:%2B1@x.example SIP/2.0\r\n" HEADERS "Content-Length:    4\r\n\r\nhi\r\n",
	"SIP/2.0 180 Ringing\r\n" HEADERS "l: 0\r\n\r\n",
};

static void usual_messages_are_plain(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(samples); i++)
		assert_int_equal(compare_parsers(samples[i], strlen(samples[i])), PARSERS_AGREE);
}

static void unusual_ones_are_left_to_the_library(void **state)
{
	static const char *const ends[] = {
		"Subject: a\r\n b\r\nl: 0\r\n\r\n",
		"Subject: a\nl: 0\r\n\r\n",
		"Date: yesterday\r\nl: 0\r\n\r\n",
		"Call-ID: 2\r\nl: 0\r\n\r\n",
		"Supported: timer\r\nl: 0\r\n\r\n",
		"l: 1\r\n\r\nhi",
		"l: 3\r\n\r\nhi",
		"\r\nhi",
		"l: 0\r\n",
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(ends); i++) {
		char *text = xasprintf("SIP/2.0 200 OK\r\n%s%s", HEADERS, ends[i]);
		assert_int_equal(compare_parsers(text, strlen(text)), NOT_PLAIN);
		msg_t *msg = message_parse_any(text, strlen(text));
		assert_non_null(msg);
		msg_destroy(msg);
		free(text);
	}
}

static void mutated_messages_are_read_alike(void **state)
{
	static const char bytes[] = "\r\n\t :;,<>\"/=a0\xff";
	unsigned seed = 1, agreed = 0;

	(void)state;
	for (int round = 0; round < 30000; round++) {
		char *text = xstrdup(samples[round % ARRAY_SIZE(samples)]);
		size_t size = strlen(text);
		for (int edits = 1 + round % 3; edits; edits--) {
			size_t at = rand_r(&seed) % size;
			if (rand_r(&seed) % 4)
				text[at] = bytes[rand_r(&seed) % sizeof(bytes)];
			else
				memmove(text + at, text + at + 1, size-- - at);
		}
		enum comparison found = compare_parsers(text, size);
		if (found == PARSERS_DIFFER)
			fail_msg("read differently:\n%s", text);
		agreed += found == PARSERS_AGREE;
		free(text);
	}
	assert_true(agreed > 3000);
}

static void a_body_can_be_added_to_one(void **state)
{
	msg_t *msg = message_parse_plain(samples[1], strlen(samples[1]));

	(void)state;
	message_set_body(msg, "text/plain", "hi", 2);
	assert_string_equal(strstr(message_text(msg, NULL), "\r\n\r\n"), "\r\n\r\nhi");
	assert_true(text_starts(message_text(msg, NULL), "SIP/2.0 180"));
	msg_destroy(msg);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(usual_messages_are_plain),
		cmocka_unit_test(unusual_ones_are_left_to_the_library),
		cmocka_unit_test(mutated_messages_are_read_alike),
		cmocka_unit_test(a_body_can_be_added_to_one),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
