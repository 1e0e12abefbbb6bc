#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "common/base/alloc.h"
#include "common/hiding/token.h"

static void only_the_exact_token_opens(void **state)
{
	const struct hiding_key key = hiding_key_from("one"), other = hiding_key_from("two");
	char text[40] = "";
	enum hiding_kind kind;

	(void)state;
	for (size_t size = 0; size + 1 < sizeof(text); text[size] = (char)('A' + size), size++) {
		char *token = hiding_seal(&key, HIDING_VIAS, text), *opened = hiding_open(&key, token, &kind);
		assert_string_equal(opened, text);
		assert_int_equal(kind, HIDING_VIAS);
		assert_null(hiding_open(&other, token, &kind));
		for (char *c = token; *c; c++) {
			char right = *c;
			*c = right == 'a' ? 'b' : 'a';
			assert_null(hiding_open(&key, token, &kind));
			*c = '\0';
			assert_null(hiding_open(&key, token, &kind));
			*c = right;
		}
		free(opened);
		free(token);
	}
}

static void a_report_can_open_a_header_entry(void **state)
{
	const struct hiding_key key = hiding_key_from("one");
	char *token = hiding_seal(&key, HIDING_URI, "sip:inner"),
	     *entry = xasprintf("<sip:%s@x;tokenized-by=x;lr>", token);
	char *text = hiding_reveal("one", entry);

	(void)state;
	assert_string_equal(text, "sip:inner");
	assert_null(hiding_reveal("two", entry));
	free(text);
	free(entry);
	free(token);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(only_the_exact_token_opens),
		cmocka_unit_test(a_report_can_open_a_header_entry),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
