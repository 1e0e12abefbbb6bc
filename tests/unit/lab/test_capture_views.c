/* The read-only views of captured messages. */
#include "lab/capture/capture.h"
#include "lab/capture/diameter.h"
#include "lab/capture/dns.h"
#include "lab/capture/hops.h"
#include "lab/capture/sip.h"
#include "lab/capture/text.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define BYTES(literal) ((struct span){(literal), sizeof(literal) - 1})

static void assert_span(struct span actual, const char *expected)
{
	assert_non_null(actual.data);

	char *text = span_copy(actual);

	assert_string_equal(text, expected);
	free(text);
}

static struct capture_message parsed(enum capture_protocol protocol, struct span bytes)
{
	struct capture_message message = {0};

	assert_true(capture_message_parse(&message, protocol, bytes));
	return message;
}

static const char invite[] = "INVITE sip:bob@example.org;user=phone SIP/2.0\r\n"
			     "v: SIP/2.0/UDP a.example:5070;branch=z9hG4bK1 ,\r\n"
			     "\tSIP / 2.0 / TCP [2001:db8::1]:5080;branch=z9hG4bK2\r\n"
			     "VIA : SIP/2.0/UDP c.example\r\n"
			     "f: \"Doe, \\\"J; <x>\" <sip:j,doe@example.org;lr?x=1>;tag=7\r\n"
			     "i: abc\r\n"
			     "CSeq: 12  INVITE\r\n"
			     "Supported:\r\n"
			     "Authorization: Digest username=\"a,b\", nc=01\r\n"
			     "l: 3\r\n"
			     "\r\n"
			     "abcdef";

static void start_line_and_body(void **state)
{
	struct capture_message message = parsed(CAPTURE_SIP, span_of(invite));

	(void)state;
	assert_true(message.request);
	assert_span(message.method, "INVITE");
	assert_span(message.uri, "sip:bob@example.org;user=phone");
	assert_span(message.call_id, "abc");
	assert_int_equal(message.cseq, 12);
	assert_span(message.body, "abc");

	message = parsed(CAPTURE_SIP, span_of("SIP/2.0 486 Busy Here\nCSeq: 1 INVITE\n\n"));
	assert_int_equal(message.status, 486);
	assert_span(message.reason, "Busy Here");
	assert_span(message.method, "INVITE");
	assert_false(capture_message_parse(&message, CAPTURE_SIP, span_of("GET / HTTP/1.1\r\n\r\n")));
}

static void lists_folding_and_compact_names(void **state)
{
	struct capture_message message = parsed(CAPTURE_SIP, span_of(invite));
	struct capture_via second = capture_via(capture_value_at(&message, "Via", 1));
	struct capture_header from = {0};

	(void)state;
	assert_int_equal(capture_count_values(&message, "via"), 3);
	assert_span(second.transport, "TCP");
	assert_span(second.host, "[2001:db8::1]");
	assert_int_equal(second.port, 5080);
	assert_span(second.branch, "z9hG4bK2");
	assert_true(capture_next_header(&message, "From", &from));
	assert_int_equal(from.line, 5);
	assert_int_equal(capture_line_of(&message, from.value.data), 5);
	assert_int_equal(capture_count_values(&message, "Authorization"), 1);
	assert_span(capture_value(&message, "Supported"), "");
	assert_null(capture_value(&message, "Route").data);
}

static void parameters_and_uris(void **state)
{
	struct capture_message message = parsed(CAPTURE_SIP, span_of(invite));
	struct span from = capture_value(&message, "From");
	struct capture_uri uri = capture_name_addr(from);

	(void)state;
	assert_span(uri.user, "j,doe");
	assert_span(uri.host, "example.org");
	assert_span(capture_param(uri.params, "lr"), "");
	assert_null(capture_param(from, "lr").data);
	assert_span(capture_param(from, "TAG"), "7");
	assert_span(capture_param(capture_value(&message, "Authorization"), "username"), "a,b");
	assert_span(capture_param(span_of("icid-value=\"1;2\" ; orig-ioi = x"), "orig-ioi"), "x");
	assert_span(capture_name_addr(span_of("sip:a@b;tag=1")).text, "sip:a@b");
	assert_span(capture_uri(span_of("tel:+33;phone-context=x")).user, "+33");
	assert_null(capture_name_addr((struct span){0}).host.data);
}

static void multipart_bodies(void **state)
{
	struct capture_message message = parsed(
		CAPTURE_SIP, span_of("MESSAGE sip:a SIP/2.0\r\nc: multipart/mixed;boundary=\"b\"\r\n\r\n"
				     "--b\r\nContent-Type: text/plain;charset=x\r\n\r\n--bb\r\n"
				     "--b\r\nContent-Type: application/sdp\r\n\r\nv=0\r\n\r\n--b--\r\n"));

	(void)state;
	assert_span(capture_body(&message, "text/plain"), "--bb");
	assert_span(capture_body(&message, "application/SDP"), "v=0\r\n");
	assert_null(capture_body(&message, "image/png").data);
}

static void msrp(void **state)
{
	struct capture_message message = parsed(
		CAPTURE_MSRP, span_of("MSRP t123 SEND\r\nByte-Range: 1-2/2\r\n\r\nhi\r\n-------t123$\r\n"));

	(void)state;
	assert_span(message.method, "SEND");
	assert_span(message.body, "hi");
	message = parsed(CAPTURE_MSRP, span_of("MSRP t123 200 OK\r\nTo-Path: msrp://a\r\n-------t123$\r\n"));
	assert_int_equal(message.status, 200);
	assert_int_equal(capture_count_values(&message, NULL), 1);
}

static void diameter_groups_and_secrets(void **state)
{
	struct capture_message message =
		parsed(CAPTURE_DIAMETER, BYTES("\x01\0\0\x44\x40\0\x01\x2f\x01\0\0\0\0\0\0\x07\0\0\0\x08"
					       "\0\0\x01\x29\x40\0\0\x14"
					       "\0\0\x01\x2a\x40\0\0\x0c\0\0\x13\x89"
					       "\0\0\x02\x71\xc0\0\0\x0e\0\0\x28\xaf\xca\xfe\0\0"
					       "\0\0\0\x01\x40\0\0\x09u\0\0\0"));
	char *masked = capture_message_text(&message, false), *open = capture_message_text(&message, true);

	(void)state;
	assert_span(message.method, "MAA");
	assert_int_equal(message.status, 5001);
	assert_string_equal(strchr(masked, '\n'), "\nExperimental-Result:\n"
						  "  Experimental-Result-Code: 5001 (ERROR_USER_UNKNOWN)\n"
						  "Confidentiality-Key: [masked]\nUser-Name: u\n");
	assert_non_null(strstr(open, "Confidentiality-Key: cafe\n"));
	free(masked);
	free(open);
}

static void naptr_answer(void **state)
{
	struct capture_message message = parsed(
		CAPTURE_DNS, BYTES("\0\x05\x81\x80\0\x01\0\x01\0\0\0\0\x01"
				   "4\x04"
				   "arpa\0\0\x23\0\x01\xc0\x0c\0\x23\0\x01\0\0\0\0\0\x1b\0\x0a\0\x14\x01u\x07"
				   "E2U+sip\x0b!.*!sip:a@!\0"));
	struct capture_record record = {0};
	char text[128];

	(void)state;
	assert_true(capture_next_answer(&message, &record));
	assert_string_equal(record.name, "4.arpa");
	assert_string_equal(capture_record_text(&record, text, sizeof text),
			    "10 20 \"u\" \"E2U+sip\" \"!.*!sip:a@!\" .");
	assert_false(capture_next_answer(&message, &record));
}

static void masking(void **state)
{
	static const char *const cases[][2] = {
		{"Digest nonce=\"n\",CK = \"01\", ik=02, x=1",
		 "Digest nonce=\"n\",CK = \"[masked]\", ik=[masked], x=1"},
		{"response=\"\", rack=1", "response=\"\", rack=1"},
		{"<sip:bob:pw@h:5060>, <sip:h:5060>, sip:a@b",
		 "<sip:bob:[masked]@h:5060>, <sip:h:5060>, sip:a@b"},
		{"a=crypto:1 AES inline:KEY|2^20", "a=crypto:1 AES inline:[masked]|2^20"},
		{"Proxy-Authorization: Basic dTpw\r\nTo: x", "Proxy-Authorization: Basic [masked]\r\nTo: x"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char *masked = capture_mask(span_of(cases[i][0]));

		assert_string_equal(masked, cases[i][1]);
		free(masked);
	}
}

static void printable_text(void **state)
{
	char out[32];

	(void)state;
	assert_string_equal(
		span_printable(BYTES("a\x1b[2J\0\xc2\x9b\xe2\x80\xae\xc3\xa9\xff"), out, sizeof out),
		"a?[2J??????\xc3\xa9?");
	assert_string_equal(span_printable(span_of("a\xc3\xa9"), out, 3), "a");
}

static void addresses(void **state)
{
	static const char *const good[] = {"192.0.2.1", "192.0.2.1:5060", "2001:db8::1", "[2001:db8::1]:5060"};
	static const char *const bad[] = {"",     "host",  "192.0.2.1:", "192.0.2.1:70000", "192.0.2.1:5x",
					  "[::1", "[::1]5"};
	struct capture_address address;
	char text[CAPTURE_ADDRESS_TEXT];

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(good); i++) {
		assert_true(capture_address_parse(span_of(good[i]), &address));
		assert_string_equal(capture_address_format(&address, text), good[i]);
	}
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_false(capture_address_parse(span_of(bad[i]), &address));
}

static void notes(void **state)
{
	struct capture_message message = {.comment = "rules: a.b, !c.d\nwhy: no, never\nrules: e.f"};
	struct capture_note note = {0};

	(void)state;
	assert_true(capture_next_note(&message, &note) && !note.broken);
	assert_true(capture_next_note(&message, &note) && note.broken);
	assert_span(note.rule, "c.d");
	assert_true(capture_next_note(&message, &note));
	assert_false(capture_next_note(&message, &note));
	assert_span(capture_refusal(&message), "no, never");
}

/* A Via that has been hidden cannot prove the hop before, but the order still suggests it. */
static void hops_across_a_hiding_border(void **state)
{
	static const char *const sent[][3] = {
		{"10.0.0.1", "10.0.0.2",
		 "OPTIONS sip:x SIP/2.0\nv: S/2/U a;branch=1\ni: c\nCSeq: 1 OPTIONS\n\n"},
		{"10.0.0.2", "10.0.0.3",
		 "OPTIONS sip:x SIP/2.0\nv: S/2/U b;branch=2, S/2/U a;branch=1\ni: c\nCSeq: 1 OPTIONS\n\n"},
		{"10.0.0.3", "10.0.0.4",
		 "OPTIONS sip:x SIP/2.0\nv: S/2/U c;branch=3, S/2/U token\ni: c\nCSeq: 1 OPTIONS\n\n"},
		{"10.0.0.4", "10.0.0.3",
		 "SIP/2.0 200 OK\nv: S/2/U c;branch=3, S/2/U token\ni: c\nCSeq: 1 OPTIONS\n\n"},
	};
	const struct capture_message *messages[ARRAY_SIZE(sent)];
	struct capture *capture = capture_new();

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(sent); i++) {
		assert_true(capture_add(capture, sent[i][0], sent[i][1], span_of(sent[i][2]), 0));
		messages[i] = capture_at(capture, i);
	}

	struct capture_hop *hops = capture_link_hops(messages, ARRAY_SIZE(sent));

	assert_true(hops[0].before == CAPTURE_NO_MESSAGE);
	assert_true(hops[1].before == 0 && hops[1].certain);
	assert_true(hops[2].before == 1 && !hops[2].certain);
	assert_true(hops[3].before == CAPTURE_NO_MESSAGE && hops[3].request == 2);
	free(hops);
	capture_free(capture);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(start_line_and_body),
		cmocka_unit_test(lists_folding_and_compact_names),
		cmocka_unit_test(parameters_and_uris),
		cmocka_unit_test(multipart_bodies),
		cmocka_unit_test(msrp),
		cmocka_unit_test(diameter_groups_and_secrets),
		cmocka_unit_test(naptr_answer),
		cmocka_unit_test(masking),
		cmocka_unit_test(printable_text),
		cmocka_unit_test(addresses),
		cmocka_unit_test(notes),
		cmocka_unit_test(hops_across_a_hiding_border),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
