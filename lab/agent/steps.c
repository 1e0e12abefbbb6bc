/* Checks and runs a list of steps. */
#include "lab/agent/expectation.h"

#include <stdlib.h>
#include <string.h>

enum {
	MAX_BRANCHES = 8,
	MAX_SECONDS = 3600,
};

static const struct step_kind *const kinds[] = {
	&step_send,     &step_register,   &step_expect,         &step_never,       &step_voice,
	&step_no_voice, &step_deregister, &step_reauthenticate, &step_bearer_loss, &step_http,
	&step_wait,     &step_chat,       &step_transfer,
};

/* A step whose variables are replaced and whose keys are decoded. */
struct ready_step {
	const struct step_kind *kind;
	struct doc *doc;
	void *options;
};

static bool is_kind(const struct doc *step, const char *name)
{
	return text_equal_nocase(step->first->key, name);
}

static const struct step_kind *kind_of(const struct doc *step, struct error *error)
{
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (is_kind(step, kinds[i]->name))
			return kinds[i];
	struct buffer names = {0};
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		buffer_printf(&names, "%s, ", kinds[i]->name);
	doc_error(step, error, "a step begins with one of %seither or flow, not with '%s'", names.text,
		  step->first->key);
	free(names.text);
	return NULL;
}

static void *decode(const struct step_kind *kind, const struct doc *step, struct error *error)
{
	void *options = xcalloc(1, kind->size);
	const struct doc_field *more = kind->more_fields;
	if (more ? doc_decode_part(step, kind->fields, more, options, error) &&
			    doc_decode_part(step, more, kind->fields, options, error)
		 : doc_decode(step, kind->fields, options, error))
		return options;
	free(options);
	return NULL;
}

bool step_read_seconds(const char *text, unsigned *ms, struct error *error)
{
	char *end;
	double seconds = strtod(text, &end);
	if (end == text || *end || !(seconds >= 0 && seconds <= MAX_SECONDS))
		return error_set(error, "'%s' is not a number of seconds from 0 to %d", text, MAX_SECONDS);
	*ms = (unsigned)(seconds * 1000);
	return true;
}

bool step_validate_parties(const struct test_case *test, const struct doc *step, struct error *error)
{
	size_t count = doc_item_count(step->first);
	return (count >= 2 && count <= test->party_count) ||
	       doc_error(step, error, "'%s' takes a list of two or more parties", step->first->key);
}

static bool validate_list(const struct test_case *test, const struct doc *steps, struct error *error);

static bool validate_either(const struct test_case *test, const struct doc *branches, struct error *error)
{
	if (doc_count(branches) < 2 || doc_count(branches) > MAX_BRANCHES)
		return doc_error(branches, error, "'either' takes from 2 to %d branches", MAX_BRANCHES);
	DOC_FOREACH(branch, branches) {
		if (!branch->first || !(is_kind(branch->first, "expect") || is_kind(branch->first, "never")))
			return doc_error(branch, error, "a branch begins with 'expect' or 'never'");
		if (!validate_list(test, branch, error))
			return false;
	}
	return true;
}

static bool validate_step(const struct test_case *test, const struct doc *step, struct error *error)
{
	const struct step_kind *kind = kind_of(step, error);
	void *options = kind ? decode(kind, step, error) : NULL;
	if (!options)
		return false;
	free(options);
	const struct doc *parties = kind->party_key ? doc_get(step, kind->party_key) : NULL;
	if (kind->party_key && !doc_item_count(parties))
		return doc_error(step, error, "'%s' must name a party", kind->party_key);
	for (size_t i = 0; i < doc_item_count(parties); i++)
		if (!case_party(test, doc_item(parties, i)->text))
			return doc_error(parties, error, "'%s' is not among the parties of %s",
					 doc_item(parties, i)->text, test->id);
	return !kind->validate || kind->validate(test, step, error);
}

static bool validate_list(const struct test_case *test, const struct doc *steps, struct error *error)
{
	DOC_FOREACH(step, steps)
		if (!(is_kind(step, "either") ? validate_either(test, step->first, error)
					      : validate_step(test, step, error)))
			return false;
	return true;
}

bool steps_validate(const struct test_case *test, struct error *error)
{
	for (size_t i = 0; i < test->party_count; i++) {
		unsigned long status;
		if (!step_validate_headers(test->parties[i].headers, error))
			return false;
		DOC_FOREACH(answer, test->parties[i].answers)
			if (answer->kind != DOC_NULL &&
			    !(answer->text && text_to_unsigned(answer->text, 699, &status) && status >= 100))
				return doc_error(answer, error, "'%s' takes a status from 100 to 699, or ~",
						 answer->key);
	}
	return validate_list(test, test->steps, error);
}

bool steps_expect_status(const struct doc *steps, const char *party, int status)
{
	DOC_FOREACH(step, steps) {
		if (is_kind(step, "expect") && text_equal(doc_text(step, "at"), party) &&
		    expectation_status_fits(step->first, status))
			return true;
		DOC_FOREACH(branch, is_kind(step, "either") ? step->first : NULL)
			if (steps_expect_status(branch, party, status))
				return true;
	}
	return false;
}

static bool make_ready(struct ready_step *ready, struct troupe *troupe, const struct doc *step,
		       struct error *error)
{
	ready->kind = kind_of(step, error);
	ready->doc = cast_expand(&troupe->cast, step, error);
	ready->options = ready->doc ? decode(ready->kind, ready->doc, error) : NULL;
	return ready->options;
}

static void release(struct ready_step *ready)
{
	free(ready->options);
	doc_free(ready->doc);
}

/* Adds "(ring.yaml:7)" to the reason, and returns false. */
static bool locate(const struct doc *step, struct error *error)
{
	const char *slash = strrchr(step->file, '/');
	struct error cause = *error;
	return error_set(error, "%.400s (%s:%u)", cause.text, slash ? slash + 1 : step->file, step->line);
}

static bool run_step(struct troupe *troupe, const struct doc *step, struct error *error)
{
	troupe->refusal = NULL;
	struct ready_step ready;
	bool ok = make_ready(&ready, troupe, step, error);
	if (ok) {
		const char *key = ready.kind->party_key;
		struct agent *agent = key ? troupe_agent(troupe, doc_item(doc_get(step, key), 0)->text) : NULL;
		ok = ready.kind->run(troupe, agent, ready.options, error) || locate(step, error);
	}
	release(&ready);
	return ok;
}

/* The branch whose first step can be met, else the one that begins with `never`, else NULL. */
static const struct doc *choose_branch(struct troupe *troupe, const struct doc *branches, struct error *error)
{
	struct ready_step heads[MAX_BRANCHES];
	struct expectation expectations[MAX_BRANCHES];
	const struct doc *candidates[MAX_BRANCHES], *chosen = NULL;
	size_t count = 0;
	bool ok = true;
	DOC_FOREACH(branch, branches) {
		if (is_kind(branch->first, "never")) {
			chosen = branch;
		} else if (ok) {
			candidates[count] = branch;
			ok = make_ready(&heads[count], troupe, branch->first, error);
			if (ok)
				expectations[count] = *(struct expectation *)heads[count].options;
			count++;
		}
	}
	int met = ok ? expectation_await(troupe, expectations, count, chosen, error) : -1;
	for (size_t i = 0; i < count; i++)
		release(&heads[i]);
	return met >= 0 ? candidates[met] : ok ? chosen : NULL;
}

static bool run_either(struct troupe *troupe, const struct doc *step, struct error *error)
{
	const struct doc *branch = choose_branch(troupe, step->first, error);
	return branch ? steps_run(troupe, branch, error) : locate(step, error);
}

bool steps_run(struct troupe *troupe, const struct doc *steps, struct error *error)
{
	DOC_FOREACH(step, steps)
		if (!(is_kind(step, "either") ? run_either : run_step)(troupe, step, error))
			return false;
	return true;
}
