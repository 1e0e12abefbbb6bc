#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "common/base/alloc.h"
#include "common/enum/enum.h"

#define NUMBER "+441632960083"

static void a_number_becomes_a_name(void **state)
{
	(void)state;
	char name[ENUM_NAME_SIZE];
	assert_true(enum_name("+4412", "e164.arpa", name));
	assert_string_equal(name, "2.1.4.4.e164.arpa");

	const char *const wrong[] = {"", "+", "4412", "+44-12", "+1234567890123456"};
	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++)
		assert_false(enum_name(wrong[i], "e164.arpa", name));
}

static void records_are_applied_or_passed_over(void **state)
{
	(void)state;
	const struct {
		const char *flags, *services, *regexp, *uri;
	} records[] = {
		{"u", "E2U+sip", "!^.*$!sip:info@example.test!", "sip:info@example.test"},
		{"U", "e2u+SIP", "!^\\+44(.*)$!sip:0\\1@example.test!i", "sip:01632960083@example.test"},
		{"u", "sip+E2U", "/^(.*)$/sips:\\1@example.test/", "sips:" NUMBER "@example.test"},
		{"u", "E2U+voice:tel+sip", "!^(x)?.*$!sip:a\\!\\1b@example.test!", "sip:a!b@example.test"},
		{"u", "E2U+sip", "!^\\+33.*$!sip:info@example.test!", NULL},
		{"u", "E2U+sipx", "!^.*$!sip:info@example.test!", NULL},
		{"u", "E2U+email:mailto", "!^.*$!mailto:info@example.test!", NULL},
		{"", "E2U+sip", "!^.*$!sip:info@example.test!", NULL},
		{"u", "E2U+sip", "!^.*$!tel:+1!", NULL},
		{"u", "E2U+sip", "!^.*$!sip:a@b\r\nRoute: x!", NULL},
		{"u", "E2U+sip", "!^.*$!sip:unterminated", NULL},
		{"u", "E2U+sip", "!((.{99}){99}){99}!sip:a@b!", NULL},
		{"u", "E2U+sip", "", NULL},
	};
	for (size_t i = 0; i < ARRAY_SIZE(records); i++) {
		char uri[ENUM_URI_SIZE];
		bool applies =
			enum_apply(records[i].flags, records[i].services, records[i].regexp, NUMBER, uri);
		assert_int_equal(applies, records[i].uri != NULL);
		if (applies)
			assert_string_equal(uri, records[i].uri);
	}
}

static void any_substitution_gives_a_sip_uri_or_nothing(void **state)
{
	(void)state;
	const char *const pieces[] = {"!",    "\\", "\\1", "\\9", "(.*)", "^",      "$",
				      "sip:", "@x", " ",   "(",   "\\!",  ".*!sip:"};
	unsigned seed = 1, applied = 0;
	for (int round = 0; round < 5000; round++) {
		char regexp[512] = "!", uri[ENUM_URI_SIZE], *end = regexp + 1;
		for (int count = rand_r(&seed) % 12; count > 0; count--)
			end = stpcpy(end, pieces[(size_t)rand_r(&seed) % ARRAY_SIZE(pieces)]);
		if (enum_apply("u", "E2U+sip", regexp, NUMBER, uri)) {
			assert_memory_equal(uri, "sip:", 4);
			assert_null(strchr(uri, ' '));
			applied++;
		}
	}
	assert_true(applied > 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_number_becomes_a_name),
		cmocka_unit_test(records_are_applied_or_passed_over),
		cmocka_unit_test(any_substitution_gives_a_sip_uri_or_nothing),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
