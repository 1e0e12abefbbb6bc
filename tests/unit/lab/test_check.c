/* The check language, on traffic that is written out here. */
#include "common/base/text.h"
#include "common/config/doc.h"
#include "lab/check/search.h"
#include "lab/check/trial.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define ALICE "10.0.1.101:5060"
#define CAROL "10.0.1.102:5060"
#define PCSCF_A "10.0.1.11:5060"
#define SCSCF_A "10.0.1.13:5060"
#define SCSCF_B "10.0.2.13:5060"
#define BOB "10.0.2.101:5060"

#define DIALOG "From: <sip:alice@one.example>;tag=a\nCall-ID: c1\n"
#define FIRST DIALOG "To: <sip:bob@two.example>\nCSeq: 1 INVITE\n"
#define ANSWERED DIALOG "To: <sip:bob@two.example>;tag=b\n"
#define VIA_ALICE "Via: SIP/2.0/UDP 10.0.1.101;branch=z9hG4bK1\n"
#define OTHER "From: <sip:carol@one.example>;tag=c\nCall-ID: c2\nTo: <sip:bob@two.example>\nCSeq: 1 MESSAGE\n"

static const struct {
	const char *from, *to, *text;
} traffic[] = {
	{PCSCF_A, ALICE,
	 "SIP/2.0 200 OK\nCall-ID: r\nCSeq: 2 REGISTER\nTo: <sip:alice@one.example>;tag=r\nContact: <sip:10.0.1.101>\n"
	 "P-Associated-URI: \"Alice A\" <sip:alice@one.example>, <tel:+15550100>\n\n"},
	{ALICE, PCSCF_A,
	 "INVITE sip:bob@two.example SIP/2.0\n" VIA_ALICE FIRST
	 "Min-SE: 90\nAuthorization: Digest username=\"alice\", response=\"hush\"\n"
	 "Content-Type: application/sdp\n\nv=0\nm=audio 4000 RTP/AVP 0\na=sendrecv\na=path:msrp://h:1/s;tcp\n"},
	{PCSCF_A, ALICE, "SIP/2.0 100 Trying\n" VIA_ALICE FIRST "\n"},
	{PCSCF_A, SCSCF_A,
	 "INVITE sip:bob@two.example SIP/2.0\nVia: SIP/2.0/UDP pc.one.example;branch=z9hG4bK2\n" FIRST "\n"},
	{SCSCF_A, SCSCF_B,
	 "INVITE sip:bob@two.example SIP/2.0\n"
	 "v: SIP/2.0/UDP 10.0.1.13;branch=z9hG4bK3, SIP/2.0/TCP pc.one.example;branch=z9hG4bK2\n" VIA_ALICE
		 FIRST "Record-Route: <sip:10.0.1.13;lr>,<sip:10.0.1.11:5999;lr;comp=sigcomp>\n"
	 "P-Asserted-Identity: \"Alice A\" <sip:%61lice@ONE.example>, <tel:+1-555-0100>\n"
	 "P-Charging-Vector: icid-value=7; orig-ioi=\"Type 3 x\";orig-ioi=one.example\nSession-Expires: 1800\n\n"},
	{SCSCF_B, BOB, "INVITE sip:10.0.2.101 SIP/2.0\n" FIRST "\n"},
	{BOB, SCSCF_B, "SIP/2.0 200 OK\n" ANSWERED "CSeq: 1 INVITE\n\n"},
	{SCSCF_B, SCSCF_A,
	 "SIP/2.0 200 OK\n" ANSWERED "CSeq: 1 INVITE\nContact: <sip:10.0.2.101>\n"
	 "Record-Route: <sip:t@two.example;tokenized-by=two.example>, <sip:10.0.2.13;lr>, <sip:10.0.1.13;lr>\n\n"},
	{ALICE, PCSCF_A, "MESSAGE sip:bob@two.example SIP/2.0\nCall-ID: lost\nCSeq: 1 MESSAGE\n\n"},
	{CAROL, PCSCF_A, "MESSAGE sip:bob@two.example SIP/2.0\n" OTHER "\n"},
	{SCSCF_A, SCSCF_B,
	 "MESSAGE sip:bob@two.example SIP/2.0\n" OTHER
	 "Content-Type: application/reginfo+xml\n\n<r:a xmlns:r='urn:x'>\n<r:c state='active'>text</r:c></r:a>"},
	{SCSCF_A, SCSCF_B,
	 "BYE sip:10.0.2.101 SIP/2.0\n" ANSWERED "CSeq: 3 BYE\n"
	 "Route: <sip:10.0.2.13;lr>\nRoute: <sip:t@two.example;tokenized-by=two.example>\n\n"},
};

static const struct check_party parties[] = {{"caller", "10.0.1.101", 0}, {"callee", "10.0.2.101", 0}};
static const struct check_scene whole_scene = {.parties = parties, .party_count = 2};
static struct check_library *library;
static struct capture *capture;

/* With `only`, just the messages to or from that address. */
static struct capture *record(const char *near, const char *far, const char *only)
{
	struct capture *made = capture_new();
	capture_declare(made, ALICE, CAPTURE_ROLE_UE, near, "Alice");
	capture_declare(made, CAROL, CAPTURE_ROLE_UE, near, "Carol");
	capture_declare(made, BOB, CAPTURE_ROLE_UE, far, "Bob");
	capture_declare(made, "10.0.1.11", CAPTURE_ROLE_PCSCF, near, NULL);
	capture_declare(made, SCSCF_A, CAPTURE_ROLE_SCSCF, near, "S1");
	capture_declare(made, SCSCF_B, CAPTURE_ROLE_SCSCF, far, "S2");
	capture_declare_domain(made, near, "one.example");
	capture_declare_domain(made, far, "two.example");
	for (size_t i = 0; i < ARRAY_SIZE(traffic); i++) {
		struct buffer wire = {0};
		for (const char *c = traffic[i].text; *c; c++)
			buffer_printf(&wire, *c == '\n' ? "\r%c" : "%c", *c);
		if (!only || text_equal(traffic[i].from, only) || text_equal(traffic[i].to, only))
			assert_true(capture_add(made, traffic[i].from, traffic[i].to, span_of(wire.text),
						(int64_t)i * 500000));
		free(wire.text);
	}
	capture_finish(made);
	return made;
}

static struct check_list *compile(const char *keys, struct error *error)
{
	char *text = xasprintf("- id: x\n  %s\n", keys);
	struct doc *doc = doc_parse(text, "case.yaml", error);
	struct check_list *list = doc ? check_list_load(doc, library, parties, 2, error) : NULL;
	doc_free(doc);
	free(text);
	return list;
}

/* The verdict, and that `words` are in the detail. What passes must fail on doctored copies. */
static void expect_on(const struct capture *on, const struct check_scene *scene, const char *keys,
		      enum verdict verdict, const char *words)
{
	struct error error;
	struct check_list *list = compile(keys, &error);
	if (!list)
		fail_msg("%s: %s", keys, error.text);
	struct stage stage;
	struct check_results results = {0};
	stage_open(&stage, on);
	stage_set(&stage, list, scene);
	if (scene->searched)
		search_flow(&stage,
			    (struct search_part[]){{CAPTURE_ROLE_UE, PLACE_ANY}, {CAPTURE_ROLE_UE, PLACE_ANY}});
	results_add_judged(&results, &stage, list->checks);
	if (results.verdict != verdict || !strstr(results.items[0].detail, words))
		fail_msg("%s: %s: %s", keys, verdict_name(results.verdict), results.items[0].detail);
	results_add_spoiled(&results, &stage, list->checks);
	if (verdict == VERDICT_PASS && !scene->searched && results.verdict != VERDICT_PASS)
		fail_msg("%s: %s", keys, results.items[1].detail);
	check_results_free(&results);
	stage_close(&stage);
	check_list_free(list);
}

static void passes(const char *keys)
{
	expect_on(capture, &whole_scene, keys, VERDICT_PASS, "");
}

static void fails(const char *keys, const char *words)
{
	expect_on(capture, &whole_scene, keys, VERDICT_FAIL, words);
}

static void expect_condition(const char *message, const char *condition, bool holds)
{
	for (int negated = 0; negated < 2; negated++) {
		char *keys = xasprintf(
			"given: {sent: caller -> a INVITE, ok: b -> a 200 INVITE}\n  message: %s\n  %s: '%s'",
			message, negated ? "lacks" : "has", condition);
		expect_on(capture, &whole_scene, keys, holds != negated ? VERDICT_PASS : VERDICT_FAIL, "");
		free(keys);
	}
}

static void test_header_fields(void **state)
{
	static const char *const hold[] = {
		"Via.count = 3",
		"Via.1 is a.scscf",
		"Via.2 is a.pcscf",
		"Via.last is caller",
		"Via(a.pcscf).transport = tcp",
		"Via.last == $sent.Via",
		"Via includes $sent.Via",
		"Record-Route(a.pcscf);comp = sigcomp",
		"Record-Route(a.pcscf).port = 5999",
		"Record-Route.1.port = 5060",
		"all Record-Route;lr",
		"P-Asserted-Identity = $caller.default",
		"P-Asserted-Identity = $caller.tel",
		"P-Asserted-Identity.display = $caller.display",
		"P-Asserted-Identity.scheme = sips | tel",
		"P-Charging-Vector;icid-value",
		"P-Charging-Vector;orig-ioi = $a.ioi",
		"P-Charging-Vector;orig-ioi.1 ~ ^type 3",
		"Session-Expires > $sent.Min-SE",
		"Session-Expires = $sent.Min-SE + 10 * 18",
		"Request-URI = sip:bob@$b.domain",
		"From = $sent.From",
		"transport = UDP",
		"text contains icid-value",
	};
	static const char *const do_not[] = {
		"Via.1 is a.pcscf",
		"Via is b",
		"Record-Route(a.scscf);comp",
		"P-Asserted-Identity = sip:Alice@one.example",
		"P-Asserted-Identity = $caller.tel-sip",
		"P-Asserted-Identity.display = alice a",
		"P-Charging-Vector;term-ioi",
		"P-Charging-Vector;orig-ioi = $b.ioi",
		"P-Access-Network-Info",
		"Session-Expires;refresher",
		"sdp.m ~ ^video",
		"xml.contact;state = active",
		"transport = TCP",
	};
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(hold); i++)
		expect_condition("a -> b INVITE", hold[i], true);
	for (size_t i = 0; i < ARRAY_SIZE(do_not); i++)
		expect_condition("a -> b INVITE", do_not[i], false);
	fails("message: a -> b INVITE\n  has: Record-Route is a.pcscf", ":5999");
	fails("message: a -> b INVITE\n  has: all Record-Route;comp", "<sip:10.0.1.13;lr>");
}

static void test_bodies_and_other_messages(void **state)
{
	(void)state;
	expect_condition("caller -> a INVITE", "sdp.m ~ ^audio", true);
	expect_condition("caller -> a INVITE", "sdp;sendrecv", true);
	expect_condition("caller -> a INVITE", "sdp;send", false);
	expect_condition("caller -> a INVITE", "sdp;path = msrp://h:1/s;tcp", true);
	expect_condition("caller -> a INVITE", "body.size > 20", true);
	expect_condition("caller -> a INVITE", "Authorization;username = alice", true);
	expect_condition("a -> b MESSAGE", "xml.c;state = active", true);
	expect_condition("a -> b MESSAGE", "xml.c = text", true);
	expect_condition("a -> b BYE", "Route == $ok.Record-Route(b) reversed", true);
	expect_condition("a -> b BYE", "Request-URI = $ok.Contact", true);
	expect_condition("a -> b BYE", "To = $ok.To", true);
	expect_condition("a -> caller 100 INVITE", "Via == $request.Via", true);
	fails("given: {ok: b -> a 200 INVITE}\n  message: a -> b BYE\n  has: Route == $ok.Record-Route(b)",
	      "Route: ");
	fails("given: {first: a -> b INVITE}\n  message: a -> b BYE\n  has: To = $first.To", "tag=b");
	fails("given: {ok: b -> a 200 INVITE}\n  message: a -> b BYE\n  lacks: Route = $ok.Path",
	      "nothing for $ok.Path");
	passes("given: {all: a -> b every any before message}\n  message: a -> b BYE\n  has: CSeq.number > $all.CSeq.number");
}

static void test_uris(void **state)
{
	static const struct {
		const char *a, *b;
		bool same;
	} pairs[] = {
		{"sip:%75@H.example;transport=TCP", "SIP:u@h.example;Transport=tcp", true},
		{"sip:u@h;x=1", "sip:u@h;y=2", true},
		{"sip:u@h?a=1&b=2", "sip:u@h?b=2&a=1", true},
		{"sip:u@[2001:db8::1]", "sip:u@[2001:DB8:0::1]", true},
		{"tel:+1-(555).01", "tel:+155501", true},
		{"tel:7;phone-context=+1-5", "tel:7;phone-context=+15", true},
		{"sip:U@h", "sip:u@h", false},
		{"sip:u@h", "sips:u@h", false},
		{"sip:u@h", "sip:u@h:5060", false},
		{"sip:u@h", "sip:u@h;user=phone", false},
		{"sip:u@h;x=1", "sip:u@h;x=2", false},
		{"sip:u@h", "sip:u@h?a=1", false},
		{"sip:a%2Bb@h", "sip:a+b@h", false},
		{"tel:+1", "tel:+1;ext=2", false},
	};
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++)
		if (uris_equivalent(span_of(pairs[i].a), span_of(pairs[i].b)) != pairs[i].same ||
		    uris_equivalent(span_of(pairs[i].b), span_of(pairs[i].a)) != pairs[i].same)
			fail_msg("%s against %s", pairs[i].a, pairs[i].b);
}

static void test_which_message(void **state)
{
	(void)state;
	passes("message: b -> a initial 2xx INVITE on nni");
	passes("message: ue -> pcscf 2nd MESSAGE\n  has: Call-ID = c2");
	passes("message: a -> b last any\n  has: method = BYE");
	passes("when: caller -> a INVITE\n  message: a -> b INVITE\n  has: [delay >= 1.5, delay < 1.6]");
	fails("message: a -> b subsequent INVITE", "only INVITE, MESSAGE, BYE on that hop");
	fails("message: a -> caller 1xx INVITE", "");
	fails("message: ue -> a every MESSAGE\n  has: Call-ID = lost", "from Carol");
	fails("message: a -> b INVITE without Session-Expires", "Session-Expires: 1800");
	/* Carol's MESSAGE is no relay of the caller's. */
	fails("when: caller -> a MESSAGE\n  message: a -> b MESSAGE", "after MESSAGE from Alice");
	passes("when: caller -> a MESSAGE\n  never: a -> b MESSAGE");
}

static void test_absence_needs_evidence(void **state)
{
	(void)state;
	fails("message: a -> b UPDATE\n  lacks: Route", "expected a -> b UPDATE");
	fails("when: caller -> a UPDATE\n  never: a -> b UPDATE", "expected caller -> a UPDATE");
	fails("when: caller -> a INVITE\n  never: a -> b INVITE", "expected no a -> b INVITE");
	passes("when: caller -> a INVITE\n  never: a -> caller 4xx INVITE");
}

static void test_sequences_and_alternatives(void **state)
{
	(void)state;
	passes("sequence: [caller -> a -> b -> callee INVITE, callee -> b -> a 200 INVITE, no caller -> a BYE]");
	passes("sequence: [caller -> a INVITE, also a -> b INVITE, a -> caller 100 INVITE]");
	fails("sequence: [caller -> a INVITE, a -> b INVITE, a -> caller 100 INVITE]",
	      "expected a -> caller 100");
	fails("sequence: [callee -> b -> a -> caller 200 INVITE]", "expected a -> caller 200 INVITE");
	passes("when: caller -> a INVITE\n  either: [{message: a -> caller 400 INVITE}, {message: a -> b INVITE, has: Via}]");
	fails("when: caller -> a INVITE\n  either: [{never: a -> b INVITE}, {message: a -> b INVITE, has: Path}]",
	      "no a -> b INVITE, or Path");
}

static void test_named_criteria(void **state)
{
	(void)state;
	passes("use: TP_IMS_5097_03");
	passes("use: request-crosses\n  with: {METHOD: initial INVITE}\n  has: Session-Expires");
	fails("use: TP_IMS_5115_02",
	      "P-Charging-Vector;term-ioi = $b.ioi (two.example), and P-Charging-Vector;orig-ioi");
	fails("use: TP_IMS_5097_01\n  with: {a: b, b: a, caller: callee, callee: caller}",
	      "expected callee -> b initial");
	expect_on(capture, &whole_scene, "use: TP_IMS_5097_04", VERDICT_INCONCLUSIVE, "applies only if");
}

static void test_failure_names_its_place(void **state)
{
	(void)state;
	fails("message: a -> b INVITE\n  lacks: Record-Route;comp",
	      "expected no Record-Route;comp; saw Record-Route: <sip:10.0.1.11:5999;lr;comp=sigcomp> in INVITE from S1 "
	      "to S2 (frame 5, line 8)");
	fails("message: caller -> a INVITE\n  lacks: Authorization;response",
	      "saw Authorization: (not shown) in");
}

static void test_foreign_capture(void **state)
{
	const struct check_scene foreign = {.searched = true, .partial = true};
	struct capture *swapped = record("b", "a", NULL), *border = record("a", "b", SCSCF_B);
	(void)state;
	expect_on(swapped, &foreign, "use: TP_IMS_5097_03", VERDICT_PASS, "from S1 to S2");
	expect_on(swapped, &foreign, "sequence: caller -> a -> b MESSAGE", VERDICT_PASS, "from Carol");
	expect_on(swapped, &foreign, "use: TP_IMS_5107_01", VERDICT_INCONCLUSIVE, "not in the capture");
	expect_on(border, &foreign, "use: TP_IMS_5097_01", VERDICT_INCONCLUSIVE,
		  "nothing between caller and a");
	expect_on(border, &foreign, "use: TP_IMS_5115_02", VERDICT_FAIL, "no P-Charging-Vector");
	expect_on(border, &foreign, "when: a -> b INVITE\n  never: a -> caller BYE", VERDICT_INCONCLUSIVE,
		  "does not show");
	expect_on(border, &foreign, "message: a -> b INVITE\n  has: From = $callee.tel", VERDICT_INCONCLUSIVE,
		  "$callee.tel");
	/* The hop to the HSS is out of sight, so b may never have had anything to pass on. */
	expect_on(swapped, &foreign, "sequence: caller -> a -> hss -> b -> callee MESSAGE", VERDICT_FAIL,
		  "expected a -> hss MESSAGE, and then b -> callee MESSAGE");
	capture_free(swapped);
	capture_free(border);
}

static void test_mistakes_are_refused(void **state)
{
	static const char *const mistakes[][2] = {
		{"mesage: a -> b INVITE", "case.yaml:2: unknown key \"mesage\""},
		{"message: a -> c INVITE", "case.yaml:2: unknown place \"c\""},
		{"message: a->b INVITE", "FROM -> TO"},
		{"message: a -> b INVITE 200", "cannot read \"INVITE\""},
		{"message: a -> b INVTE", "unknown method"},
		{"message: a -> b -> callee INVITE", "one hop"},
		{"message: a -> b INVITE after nothing", "under `given`"},
		{"message: a -> b INVITE\n  lacks:\n  - Via\n  - P-Acess-Network-Info",
		 "case.yaml:5: unknown header"},
		{"message: a -> b INVITE\n  lacks: Via.top", "\".top\""},
		{"message: a -> b INVITE\n  lacks: Via;a=b", "blanks stand around"},
		{"message: a -> b INVITE\n  has: Via equals x", "unknown operator"},
		{"message: a -> b INVITE\n  has: Via = $a.iot", "unknown variable $a.iot"},
		{"message: a -> b INVITE\n  has: Via = $nobody.Via", "\"nobody\""},
		{"message: a -> b INVITE\n  has: Via ~ (", "bad expression"},
		{"message: a -> b INVITE\n  has: Expires > soon", "not a number"},
		{"message: a -> b INVITE\n  has: {Via: x}", "a line of text"},
		{"message: a -> b INVITE\n  has: []", "`has` is empty"},
		{"never: a -> b INVITE", "needs a `when`"},
		{"when: a -> b INVITE", "nothing is checked"},
		{"when: a -> b INVITE\n  has: Via", "need a `message`"},
		{"sequence: [no a -> b INVITE]", "cannot start"},
		{"sequence: [ringin]", "the nearest is ringing"},
		{"use: request-crosses", "case.yaml:1: "},
		{"message: a -> b INVITE\n- {id: x, message: a -> b BYE}", "already called"},
	};
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(mistakes); i++) {
		struct error error = {""};
		if (compile(mistakes[i][0], &error) || !strstr(error.text, mistakes[i][1]))
			fail_msg("%s: %s", mistakes[i][0], error.text);
	}
}

/* Whatever a slip of the hand makes of a check, it is refused with a reason or it is judged. */
static void test_garbled_checks(void **state)
{
	static const char sound[] =
		"given: {ok: b -> a last 2xx INVITE}\n  when: caller|b.as -> a 2nd any with sdp;x.1\n"
		"  message: a -> b BYE after ok\n  has:\n  - all Route(b).rest.port >= $ok.CSeq / 2 | 4\n"
		"  - $a.ioi ~ \"x$b.ioi\"\n  sequence: [also a -> b -> a MSRP-SEND, {use: cancel}]";
	static const char marks[] = " .;()$|\"->1a";
	unsigned seed = 1, judged = 0;
	(void)state;
	for (int round = 0; round < 1500; round++) {
		char keys[sizeof(sound)];
		memcpy(keys, sound, sizeof(keys));
		for (int edits = round % 3; edits >= 0; edits--)
			keys[rand_r(&seed) % (sizeof(keys) - 1)] = marks[rand_r(&seed) % (sizeof(marks) - 1)];
		struct error error = {""};
		struct check_results results = {0};
		struct check_list *list = compile(keys, &error);
		if (list)
			check_list_judge(list, capture, &whole_scene, &results);
		assert_true(list ? results.count == 1 : error.text[0]);
		judged += results.count;
		check_results_free(&results);
		check_list_free(list);
	}
	assert_true(judged > 20);
}

static int set_up(void **state)
{
	struct error error;
	(void)state;
	library = check_library_load(SOURCE_DIR "/lab/checks", &error);
	if (!library)
		print_error("%s\n", error.text);
	capture = record("a", "b", NULL);
	return !library;
}

static int tear_down(void **state)
{
	(void)state;
	capture_free(capture);
	check_library_free(library);
	return 0;
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_header_fields),
		cmocka_unit_test(test_bodies_and_other_messages),
		cmocka_unit_test(test_uris),
		cmocka_unit_test(test_which_message),
		cmocka_unit_test(test_absence_needs_evidence),
		cmocka_unit_test(test_sequences_and_alternatives),
		cmocka_unit_test(test_named_criteria),
		cmocka_unit_test(test_failure_names_its_place),
		cmocka_unit_test(test_foreign_capture),
		cmocka_unit_test(test_mistakes_are_refused),
		cmocka_unit_test(test_garbled_checks),
	};
	return cmocka_run_group_tests(tests, set_up, tear_down);
}
