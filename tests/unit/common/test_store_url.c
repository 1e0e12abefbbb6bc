#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

#include "common/store/link.h"

static void each_part_is_found(void **state)
{
	static const struct {
		const char *text;
		struct store_url url;
	} cases[] = {
		{"redis://db", {"", "", "db", 6379, 0}},
		{"redis://db:1/", {"", "", "db", 1, 0}},
		{"redis://:p%2Fw@[::1]:7000/2", {"", "p/w", "::1", 7000, 2}},
		{"redis://ann:a@b:c@[::1]/15", {"ann", "a@b:c", "::1", 6379, 15}},
		{"redis://secret@10.0.0.1", {"", "secret", "10.0.0.1", 6379, 0}},
	};
	struct store_url url;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_true(store_url_parse(&url, cases[i].text, NULL));
		assert_memory_equal(&url, &cases[i].url, sizeof(url));
	}
}

static void a_refusal_never_quotes_the_password(void **state)
{
	static const char *const texts[] = {"rediss://:secret@db",  "redis://:secret@",
					    "redis://:secret@db:0", "redis://:secret",
					    "redis://:secret@db/x", "secret"};
	struct store_url url;
	struct error error;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		assert_false(store_url_parse(&url, texts[i], &error));
		assert_null(strstr(error.text, "secret"));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_part_is_found),
		cmocka_unit_test(a_refusal_never_quotes_the_password),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
