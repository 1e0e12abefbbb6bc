#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>
#include <sofia-sip/msg_header.h>

#include "common/base/text.h"
#include "common/headers/charging.h"
#include "common/headers/params.h"
#include "common/headers/uri.h"

#define HEAD                                                                                                   \
	"MESSAGE sip:%2B1@x.example SIP/2.0\r\n"                                                               \
	"v: SIP/2.0/UDP a;branch=z9hG4bK1 , SIP/2.0/UDP b;branch=z9hG4bK2\r\n"                                 \
	"f: \"A, B\" <sip:a@x>;tag=1\r\nt: <sip:b@x>\r\ni: 1\r\nCSeq: 1 MESSAGE\r\n"
#define TAIL "c: text/plain\r\nl: 2\r\n\r\nhi"

static msg_t *with(const char *headers)
{
	char *text = xasprintf("%s%s%s", HEAD, headers, TAIL);
	msg_t *received = message_parse(text, strlen(text)), *copy = message_copy(received);

	assert_non_null(copy);
	msg_destroy(received);
	free(text);
	return copy;
}

static void assert_sends(msg_t *msg, const char *headers)
{
	assert_string_equal(message_text(msg, NULL), message_printf(msg, "%s%s%s", HEAD, headers, TAIL));
	msg_destroy(msg);
}

static void untouched_lines_keep_their_bytes(void **state)
{
	const char *odd = "ROUTE  :<sip:%41@x;lr>,\r\n <sip:b;lr>\r\nDate: yesterday\r\nX-Empty:\r\n";

	(void)state;
	assert_sends(with(odd), odd);
}

/* The stack's own SIPTAG_HEADER_STR puts it after the body. */
static void a_new_header_goes_before_the_body(void **state)
{
	msg_t *msg = with("");

	(void)state;
	assert_true(header_append(msg, "P-Served-User", "<sip:%%41@x>"));
	assert_true(header_append(msg, "Path", "<sip:%%41@x;lr>"));
	assert_sends(msg, "P-Served-User: <sip:%41@x>\r\nPath: <sip:%41@x;lr>\r\n");
}

static void entries_keep_their_order(void **state)
{
	msg_t *msg = with("Route: <sip:b;lr>, <sip:c;lr>\r\nX: 1\r\nRoute: <sip:d;lr>\r\n");

	(void)state;
	header_prepend(msg, "route", "<sip:a;lr>");
	header_append(msg, "Route", "<sip:e;lr>");
	assert_string_equal(values_join(msg, header_values(msg, "Route")),
			    "<sip:a;lr>, <sip:b;lr>, <sip:c;lr>, <sip:d;lr>, <sip:e;lr>");
	for (const char *host = "abcde"; *host; host++) {
		assert_int_equal(*sip_object(msg)->sip_route->r_url->url_host, *host);
		assert_true(header_remove_first(msg, "Route"));
	}
	assert_null(sip_object(msg)->sip_route);
	assert_sends(msg, "X: 1\r\n");
}

static void removal_takes_every_spelling(void **state)
{
	msg_t *msg = with("P-Asserted-Identity: <sip:a@x>, <tel:+1>\r\np-asserted-identity : <sip:broken\r\n"
			  "P-CHARGING-VECTOR: icid-value=1\r\nP-Charging-Vector\t: icid-value=2\r\n");

	(void)state;
	assert_true(header_remove(msg, ASSERTED_IDENTITY));
	assert_true(header_remove(msg, CHARGING_VECTOR));
	assert_false(header_remove(msg, CHARGING_VECTOR));
	assert_sends(msg, "");
}

/* The stack leaves an empty line, or a stale second one. */
static void token_lists_are_rewritten_whole(void **state)
{
	msg_t *msg = with(
		"Require: sec-agree\r\nRequire: 100rel, Sec-Agree\r\nProxy-Require: sec-agree\r\nPrivacy: header; id\r\n");

	(void)state;
	assert_true(header_remove_token(msg, "Require", "sec-agree"));
	assert_true(header_remove_token(msg, "Proxy-Require", "sec-agree"));
	assert_true(header_append(msg, "Require", "path"));
	assert_true(header_has_token(msg, "Privacy", "id"));
	assert_true(header_remove_token(msg, "Privacy", "id"));
	assert_true(sip_has_feature(sip_object(msg)->sip_require, "100rel"));
	assert_sends(msg, "Require: 100rel, path\r\nPrivacy: header\r\n");
}

static void a_bad_value_changes_nothing(void **state)
{
	msg_t *msg = with("Expires: 5\r\n");

	(void)state;
	assert_false(header_set(msg, "Expires", "soon"));
	assert_false(header_set(msg, "X", "a\r\nVia: b"));
	assert_false(message_set_uri(msg, "sip:a b"));
	assert_sends(msg, "Expires: 5\r\n");
}

static void parameters_mind_quotes_and_brackets(void **state)
{
	msg_t *msg = with("Authorization: Digest username=\"a,b\", qop=auth,\r\n nc=01, ck = \"x\\\"y\"\r\n");
	const char *credentials = header_get(msg, "Authorization");

	(void)state;
	assert_string_equal(param_get(msg, credentials, ',', "username"), "a,b");
	assert_string_equal(param_get(msg, credentials, ',', "NC"), "01");
	assert_string_equal(param_get(msg, credentials, ',', "ck"), "x\"y");
	assert_string_equal(param_without(msg, credentials, ',', "username"),
			    "Digest qop=auth, nc=01, ck = \"x\\\"y\"");
	assert_string_equal(param_with(msg, "Digest a=1, A=2", ',', "a", "3"), "Digest a=3");
	assert_null(param_get(msg, "<sip:a;lr>;x", ';', "lr"));
	assert_string_equal(param_get(msg, "<sip:a;lr>;x", ';', "x"), "");
	msg_destroy(msg);
}

static void access_charging_info_goes_in_all_its_forms(void **state)
{
	msg_t *msg =
		with("P-Charging-Vector: icid-value=\"a;b\";pdngw=1.2.3.4;eps-info=\"x=1;y=2\";orig-ioi=o\r\n");

	(void)state;
	charging_remove_access_info(msg);
	charging_set(msg, "term-ioi", charging_ioi(msg, IOI_SERVER, "t"));
	assert_false(charging_has_access_info(msg));
	assert_sends(msg, "P-Charging-Vector: icid-value=\"a;b\";orig-ioi=o;term-ioi=\"Type 3 t\"\r\n");
}

static void identities_have_one_spelling(void **state)
{
	static const char *const keys[][2] = {
		{"\"Al <x>\" <SIP:%61lice@Example.COM;transport=tcp>;tag=1", "sip:alice@example.com"},
		{"sip:Alice@example.com", "sip:Alice@example.com"},
		{"tel:+33-6(33).34", "tel:+3363334"},
		{"<sip:%2B33-633@x;USER=phone>", "tel:+33633"},
		{"sip:+33633@x", "sip:+33633@x"},
		{"sip:alice@x;user=phone", "sip:alice@x"},
		{"sip:2723;phone-context=X.example@x.example;user=phone", "tel:2723;phone-context=x.example"},
		{"tel:27-23;phone-context=x.example", "tel:2723;phone-context=x.example"},
		{"tel:633;phone-context=+33", "tel:+33633"},
		{"sip:a%00b@x", "sip:a%00b@x"},
		{"urn:service:SOS", "urn:service:sos"},
		{"<sip:", ""},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		assert_string_equal(identity_key(keys[i][0]).text, keys[i][1]);
	assert_false(identity_equal("", ""));
}

static void uris_compare_as_the_rfcs_say(void **state)
{
	(void)state;
	assert_true(uri_equal("sip:%61@X.example;Transport=TCP;a=1", "<sip:a@x.example;transport=tcp;b=2>"));
	assert_true(uri_equal("<sip:x;lr=on>", "<sip:x;lr>"));
	assert_true(uri_equal("tel:+1-2;ext=3", "tel:+12;EXT=3"));
	assert_false(uri_equal("sip:A@x", "sip:a@x"));
	assert_false(uri_equal("sip:x", "sip:x:5060"));
	assert_false(uri_equal("sip:x", "sip:x;transport=udp"));
	assert_false(uri_equal("sip:x;a=1", "sip:x;a=2"));
	assert_false(uri_equal("tel:+12", "tel:+12;isub=1"));
}

/* Whatever is done to a message, what it sends parses back to the entries that it says it has. */
static void random_edits_stay_consistent(void **state)
{
	static const char *const names[] = {"Route",   "Record-Route", "Path", "P-Asserted-Identity",
					    "Contact", "History-Info"};
	unsigned seed = 1;

	(void)state;
	for (int round = 0; round < 200; round++) {
		msg_t *msg = with(
			"Route: <sip:a>,<sip:b>\r\nm: <sip:c>\r\nHistory-Info: <sip:d>, <sip:e>\r\nRoute: <sip:f>\r\n");
		for (int edit = 0; edit < 12; edit++) {
			const char *name = names[rand_r(&seed) % ARRAY_SIZE(names)];
			int kind = rand_r(&seed) % 6;
			if (kind < 3)
				(kind == 0   ? header_append
				 : kind == 1 ? header_prepend
					     : header_set)(msg, name,
							   edit % 2 ? "<sip:%d>" : "<sip:%d>, <sip:z>", edit);
			else if (kind < 5)
				header_remove_first(msg, name);
			else
				header_set_values(msg, name, values_reversed(msg, header_values(msg, name)));
		}
		size_t size;
		const char *text = message_text(msg, &size);
		msg_t *again = message_parse(text, size);
		for (size_t i = 0; i < ARRAY_SIZE(names); i++)
			assert_true(text_equal(values_join(msg, header_values(msg, names[i])),
					       values_join(again, header_values(again, names[i]))));
		const sip_route_t *route = sip_object(msg)->sip_route;
		for (const sip_route_t *sent = sip_object(again)->sip_route; sent;
		     sent = sent->r_next, route = route->r_next)
			assert_string_equal(route->r_url->url_host, sent->r_url->url_host);
		assert_null(route);
		msg_destroy(again);
		msg_destroy(msg);
	}
}

/* As after the top Via has been stamped. The library's own function cuts one of 128 bytes or more short. */
static void a_line_that_has_lost_its_bytes_is_written_whole(void **state)
{
	(void)state;
	for (int digits = 1; digits < 600; digits++) {
		msg_t *msg = with("");
		const char *via = message_printf(msg, "SIP/2.0/UDP a;received=%0*d", digits, 1);
		header_set(msg, "Via", "%s", via);
		msg_fragment_clear_chain((msg_header_t *)sip_object(msg)->sip_via);
		assert_string_equal(header_get(msg, "Via"), via);
		msg_destroy(msg);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(untouched_lines_keep_their_bytes),
		cmocka_unit_test(a_new_header_goes_before_the_body),
		cmocka_unit_test(entries_keep_their_order),
		cmocka_unit_test(removal_takes_every_spelling),
		cmocka_unit_test(token_lists_are_rewritten_whole),
		cmocka_unit_test(a_bad_value_changes_nothing),
		cmocka_unit_test(parameters_mind_quotes_and_brackets),
		cmocka_unit_test(access_charging_info_goes_in_all_its_forms),
		cmocka_unit_test(identities_have_one_spelling),
		cmocka_unit_test(uris_compare_as_the_rfcs_say),
		cmocka_unit_test(a_line_that_has_lost_its_bytes_is_written_whole),
		cmocka_unit_test(random_edits_stay_consistent),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
