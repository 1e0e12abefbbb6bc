/* The loader of cases, its flows and variables, and the drafts that steps edit. */
#include "lab/agent/draft.h"
#include "lab/agent/troupe.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cmocka.h>

#define HEAD "id: X\nsummary: s\nchecks: []\n"
#define TWO HEAD "parties: {p: user_1@a, q: user_1@b}\n"

static struct test_case *load(const char *text, struct error *error)
{
	int fd = memfd_create("case", 0);
	assert_int_equal(write(fd, text, strlen(text)), strlen(text));
	char path[32];
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	struct test_case *test = case_load(path, SOURCE_DIR "/lab/flows", error);
	close(fd);
	if (!test || steps_validate(test, error))
		return test;
	case_free(test);
	return NULL;
}

static void parties_get_their_networks(void **state)
{
	(void)state;
	struct test_case *test =
		load(HEAD "steps: []\nparties:\n  home: user_1@b\n  roamer: {user: user_2@b, visits: a}\n"
			  "  proxy: {plays: pcscf, user: user_3@a}\n  server: {plays: as, in: b}\n",
		     NULL);
	assert_non_null(test);
	const unsigned expected[][3] = {{1, 1, true}, {1, 0, true}, {0, 1, true}, {1, 1, false}};
	assert_int_equal(test->party_count, ARRAY_SIZE(expected));
	for (size_t i = 0; i < test->party_count; i++) {
		assert_int_equal(test->parties[i].home, expected[i][0]);
		assert_int_equal(test->parties[i].visited, expected[i][1]);
		assert_int_equal(test->parties[i].registers, expected[i][2]);
	}
	case_free(test);
}

static void flows_take_arguments_and_defaults(void **state)
{
	(void)state;
	struct test_case *test =
		load(TWO "steps: [{flow: ring, from: p, to: q, headers: {Subject: $q.public}}]", NULL);
	assert_non_null(test);
	const struct doc *invite = test->steps->first, *ringing = invite->next->next;
	assert_int_equal(doc_count(test->steps), 8);
	assert_string_equal(doc_text(invite, "by"), "p");
	assert_string_equal(doc_text(invite, "to"), "q");
	assert_string_equal(doc_text(doc_get(invite, "headers"), "Subject"), "$q.public");
	assert_string_equal(doc_text(ringing, "send"), "180");
	assert_null(doc_get(ringing, "headers"));
	case_free(test);
}

static void faults_are_named_with_their_line(void **state)
{
	(void)state;
	static const char *const faults[][2] = {
		{TWO "steps: []\nstep: 1", ":6: "},
		{TWO "steps:\n- {send: BYE, by: p}\n- {send: BYE, by: p, header: {}}", ":7: "},
		{TWO "steps: [{by: p, send: BYE}]", "not with 'by'"},
		{TWO "steps: [{send: BYE, by: r}]", "'r' is not among the parties"},
		{TWO "steps: [{send: INVITE, by: p, to: r}]", "neither a URI"},
		{TWO "steps: [{send: 99, by: p}]", "no status"},
		{TWO "steps: [{send: BYE, by: p, edit: {Via: x}}]", "[PATTERN, TEXT]"},
		{TWO "steps: [{send: BYE, by: p, edit: {Via: ['(', x]}}]", "no regular expression"},
		{TWO "steps: [{send: BYE, by: p, headers: {Via: {a: b}}}]", "takes text"},
		{TWO "steps: [{expect: 4x, at: p}]", "no status"},
		{TWO "steps: [{expect: 200, at: p, within: soon}]", "seconds"},
		{TWO "steps: [{voice: p}]", "two or more"},
		{TWO "steps: [{either: [[{expect: 200, at: p}], [{wait: 1}]]}]", "a branch begins"},
		{TWO "steps: [{flow: nothing}]", "no flow 'nothing'"},
		{TWO "steps: [{flow: call, from: p}]", "needs 'to'"},
		{TWO "steps: [{flow: call, from: p, to: q, dail: x}]", "no parameter 'dail'"},
		{TWO "steps: []\nlab: {without: [c.as]}", "no node or network"},
		{HEAD "steps: []\nparties: {p: user_1}", "NAME@a or NAME@b"},
		{HEAD "steps: []\nparties: {a: user_1@a}", "cannot name a party"},
		{"id: ../x\nsummary: s\nchecks: []\nsteps: []\nparties: {}", "an id is made of"},
	};
	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		struct error error = {0};
		assert_null(load(faults[i][0], &error));
		if (!strstr(error.text, faults[i][1]))
			fail_msg("'%s' does not say '%s'", error.text, faults[i][1]);
	}
}

static void variables_are_replaced(void **state)
{
	(void)state;
	struct vars vars = {0};
	vars_set_field(&vars, "a", "domain", "%s", "example.net");
	char *text = vars_expand(&vars, "<sip:x@$a.domain>. ${a.domain}s $$a.domain $a.domain. ^x$", NULL);
	assert_string_equal(text, "<sip:x@example.net>. example.nets $a.domain example.net. ^x$");
	free(text);

	struct error error;
	assert_null(vars_expand(&vars, "$a.domian", &error));
	assert_non_null(strstr(error.text, "$a.domian"));
	vars_clear(&vars);
}

static void drafts_take_any_edit(void **state)
{
	(void)state;
	struct doc *step = doc_parse("headers: {to: x, Subject: ~, Route: [r1, r2]}\nadd: {Via: v0}\n"
				     "edit: {Via: ['^v2$', ''], Route: ['2', '3']}\nmiss: {Via: [v9, x]}",
				     "step", NULL);
	struct draft draft = {.status = 200};
	draft_add(&draft, "Via", "v1");
	draft_add(&draft, "To", "t");
	draft_add(&draft, "Subject", "s");
	draft_add(&draft, "Via", "v2");
	draft_set_body(&draft, "a/b", "1\0002", 3);
	draft_replace_all(&draft, doc_get(step, "headers"));
	draft_push_all(&draft, doc_get(step, "add"));
	assert_true(draft_edit_all(&draft, doc_get(step, "edit"), NULL));
	assert_false(draft_edit_all(&draft, doc_get(step, "miss"), NULL));

	static const char expected[] = "SIP/2.0 200 OK\r\nVia: v0\r\nVia: v1\r\nto: x\r\nContent-Type: a/b\r\n"
				       "Route: r1\r\nRoute: r3\r\nContent-Length: 3\r\n\r\n1\0002";
	struct buffer bytes = draft_print(&draft);
	assert_int_equal(bytes.length, sizeof(expected) - 1);
	assert_memory_equal(bytes.text, expected, bytes.length);
	free(bytes.text);
	draft_clear(&draft);
	doc_free(step);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(parties_get_their_networks),
		cmocka_unit_test(flows_take_arguments_and_defaults),
		cmocka_unit_test(faults_are_named_with_their_line),
		cmocka_unit_test(variables_are_replaced),
		cmocka_unit_test(drafts_take_any_edit),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
