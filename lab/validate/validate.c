/* imslab validate: the user's test script against the sound core, then against one fault after another. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "lab/cli/commands.h"
#include "lab/launch/api.h"
#include "lab/launch/catalogue.h"
#include "lab/launch/layout.h"
#include "lab/launch/paths.h"
#include "lab/launch/pool.h"
#include "lab/validate/attempt.h"
#include "lab/validate/citations.h"

enum {
	DEFAULT_TIMEOUT_S = 60
};

enum finding {
	CAUGHT,
	MISSED,
	NEVER_EXERCISED,
	FINDING_COUNT
};
static const char *const finding_names[] = {"caught", "missed", "never exercised"};

struct validation {
	struct cli_arguments arguments;
	struct attempt attempt;
	struct cli_list rules;
	const char *test, *out;
	unsigned jobs;
	json_t *borrowed; /* keeps alive the text that the lists point to */
	json_t *sound, *faults, *junit;
	size_t counts[FINDING_COUNT];
	struct error trouble; /* why it could not be carried out */
};

static const char *keep(struct validation *validation, const char *text)
{
	json_t *copy = json_string(text);
	json_array_append_new(validation->borrowed, copy);
	return json_string_value(copy);
}

/* The lab is set up as the case's own is; what the user sets comes after that. */
static bool adopt_case(struct validation *validation, const struct selection *selection, struct error *error)
{
	const struct test_case *test = selection->list.cases[0];
	struct launch_options *lab = &validation->attempt.lab;
	if (selection->list.count > 1)
		return error_set(error, "--case takes one case, and '%s' has %zu", validation->test,
				 selection->list.count);
	json_t *settings = plan_settings(test, lab, error),
	       *citations = settings ? citations_of(selection, error) : NULL;
	struct cli_list own = lab->settings;
	lab->settings = (struct cli_list){0};
	for (size_t i = 0; i < json_array_size(settings); i++)
		cli_list_add(&lab->settings, keep(validation, json_string_value(json_array_get(settings, i))));
	for (size_t i = 0; i < own.count; i++)
		cli_list_add(&lab->settings, own.items[i]);
	if (plan_border(test) && !lab->border)
		lab->border = keep(validation, plan_border(test));
	for (void *at = validation->rules.count ? NULL : json_object_iter(citations); at;
	     at = json_object_iter_next(citations, at))
		cli_list_add(&validation->rules, keep(validation, json_object_iter_key(at)));
	bool ok = citations && (validation->rules.count ||
				error_set(error, "%s cites no rule: name some with --rule", test->id));
	json_decref(settings);
	json_decref(citations);
	return ok;
}

static bool choose_rules(struct validation *validation, struct error *error)
{
	struct cli_list *rules = &validation->rules, *breaks = &validation->attempt.lab.breaks;
	for (size_t i = 0; i < breaks->count; i++)
		cli_list_add(rules, breaks->items[i]);
	*breaks = (struct cli_list){0};
	for (size_t i = 0; i < rules->count; i++) {
		const char *rule = layout_for_side(rules->items[i], SIDE_A);
		if (!catalogue_find(rule ? rule : layout_for_side(rules->items[i], SIDE_B), error))
			return false;
	}
	const json_t *all = json_object_get(catalogue_rules(error), "rules");
	if (all && validation->test) {
		struct selection selection;
		if (!selection_load(&selection, &(struct cli_list){{validation->test}, 1}, error))
			return false;
		bool ok = adopt_case(validation, &selection, error);
		selection_free(&selection);
		return ok;
	}
	for (size_t i = 0, count = rules->count ? 0 : json_array_size(all); i < count; i++)
		cli_list_add(rules, api_text(json_array_get(all, i), "name"));
	return all;
}

static json_t *attempt(struct validation *validation, const char *rule, unsigned slot)
{
	struct attempt *plan = &validation->attempt;
	char *files = validation->out ? xasprintf("%s/%s", validation->out, rule ? rule : "sound") : NULL;
	plan->keep = files;
	plan->lab.net = pool_net(plan->lab.net, validation->jobs, slot);
	if (rule)
		cli_list_add(&plan->lab.breaks, rule);
	json_t *result = attempt_run(plan);
	free(files);
	return result;
}

static json_t *perform_sound(void *context, size_t task, unsigned slot)
{
	(void)task;
	return attempt(context, NULL, slot);
}

static json_t *perform_broken(void *context, size_t task, unsigned slot)
{
	struct validation *validation = context;
	return attempt(validation, validation->rules.items[task], slot);
}

static bool was_carried_out(struct validation *validation, const json_t *result, const char *failure)
{
	if ((!result || json_object_get(result, "error")) && !validation->trouble.text[0])
		error_set(&validation->trouble, "%s", result ? api_text(result, "error") : failure);
	return !validation->trouble.text[0];
}

static void add_to_junit(struct validation *validation, const char *name, bool passed, const char *detail,
			 const json_t *result)
{
	const char *verdict = passed ? "pass" : "fail";
	json_array_append_new(validation->junit,
			      json_pack("{s:s, s:s, s:s, s:O*, s:[{s:s, s:s, s:s}]}", "suite", "validate", "id",
					name, "verdict", verdict, "seconds", json_object_get(result, "seconds"),
					"checks", "id", name, "verdict", verdict, "detail", detail));
}

static bool deliver_sound(void *context, size_t task, json_t *result, const char *failure)
{
	(void)task;
	struct validation *validation = context;
	validation->sound = result;
	if (!was_carried_out(validation, result, failure))
		return false;
	json_object_del(result, "acted");
	bool passed = json_is_true(json_object_get(result, "passed"));
	add_to_junit(validation, "sound core", passed, api_text(result, "ending"), result);
	if (validation->arguments.json)
		return true;
	printf("%-16s %s\n", passed ? "passes" : "FAILS", "the sound core");
	fflush(stdout);
	char line[256];
	for (struct span rest = span_of(api_text(result, "output")), text;
	     !passed && span_next_line(&rest, &text);)
		fprintf(stderr, "  | %s\n", span_printable(text, line, sizeof line));
	return true;
}

static char *explain(const char *rule, enum finding finding, const json_t *result)
{
	const json_t *entry = catalogue_find(strchr(rule, ':') ? strchr(rule, ':') + 1 : rule, NULL);
	if (finding == MISSED)
		return xasprintf("it still passed without this: %s (%s)", api_text(entry, "summary"),
				 api_text(entry, "clause"));
	if (finding == CAUGHT)
		return xasprintf("it %s", api_text(result, "ending"));
	if (json_is_true(json_object_get(result, "passed")))
		return xstrdup("the rule did not act in its traffic");
	return xasprintf("the rule did not act, yet it %s: is it flaky?", api_text(result, "ending"));
}

static bool deliver_broken(void *context, size_t task, json_t *result, const char *failure)
{
	struct validation *validation = context;
	const char *rule = validation->rules.items[task];
	bool ok = was_carried_out(validation, result, failure);
	if (ok) {
		json_int_t acted = json_integer_value(json_object_get(result, "acted"));
		enum finding finding = !acted                                            ? NEVER_EXERCISED
				       : json_is_true(json_object_get(result, "passed")) ? MISSED
											 : CAUGHT;
		char *detail = explain(rule, finding, result);
		validation->counts[finding]++;
		json_array_append_new(validation->faults,
				      json_pack("{s:s, s:s, s:I, s:s}", "rule", rule, "result",
						finding_names[finding], "acted", acted, "detail", detail));
		if (finding != NEVER_EXERCISED || validation->test)
			add_to_junit(validation, rule, finding == CAUGHT, detail, result);
		if (!validation->arguments.json)
			printf("%-16s %-34s %s\n", finding_names[finding], rule, detail);
		fflush(stdout);
		free(detail);
	}
	json_decref(result);
	return ok;
}

/* Returns whether the script is good; `reason` says why either way. */
static bool weigh(const struct validation *validation, struct error *reason)
{
	const size_t *counts = validation->counts;
	if (!json_is_true(json_object_get(validation->sound, "passed")))
		return error_set(reason, "The command must pass against the sound core, but it %s.",
				 api_text(validation->sound, "ending"));
	const char *fault =
		!counts[CAUGHT]  ? "The command caught no fault, so it has not been shown to check anything."
		: counts[MISSED] ? "The command lets faults through."
		: counts[NEVER_EXERCISED] && validation->test
			? "The command's traffic does not exercise every rule of the case, which counts as missed."
			: NULL;
	error_set(reason, "%zu caught, %zu missed, %zu never exercised. %s", counts[CAUGHT], counts[MISSED],
		  counts[NEVER_EXERCISED], fault ? fault : "The command notices every fault in its traffic.");
	return !fault;
}

static int conclude(struct validation *validation)
{
	struct error reason, error;
	bool good = weigh(validation, &reason);
	add_to_junit(validation, "verdict", good, reason.text, NULL);
	json_t *results = json_pack("{s:s, s:s, s:s*, s:O, s:O}", "verdict", good ? "pass" : "fail", "reason",
				    reason.text, "case", validation->test, "sound", validation->sound, "faults",
				    validation->faults);
	bool written = !validation->out || results_write(validation->out, results, validation->junit, &error);
	if (validation->arguments.json)
		cli_print_json(json_incref(results));
	else
		puts(reason.text);
	json_decref(results);
	return !written ? cli_fail(CLI_USAGE, "%s", error.text) : good ? CLI_OK : CLI_FAILED;
}

static int validate(struct validation *validation)
{
	struct error *trouble = &validation->trouble;
	if (!choose_rules(validation, trouble) ||
	    (validation->out && !paths_make_folder(validation->out, trouble)))
		return cli_fail(CLI_USAGE, "%s", trouble->text);
	pool_run(&(struct pool){1, 1, validation, perform_sound, deliver_sound});
	if (!trouble->text[0] && json_is_true(json_object_get(validation->sound, "passed")))
		pool_run(&(struct pool){validation->rules.count, validation->jobs, validation, perform_broken,
					deliver_broken});
	return trouble->text[0] ? cli_fail(CLI_USAGE, "%s", trouble->text) : conclude(validation);
}

int validate_command(int argc, char **argv)
{
	struct validation validation = {.attempt.timeout_s = DEFAULT_TIMEOUT_S, .jobs = 1};
	const struct cli_option options[] = {
		{"case", "ID", "break the rules that this case notices, in a lab set up as for it",
		 .text = &validation.test},
		{"rule", "[a:|b:]RULE", "break this rule; repeatable (by default, every rule)",
		 .list = &validation.rules},
		{"timeout", "SECONDS", "for each run of the command (60)",
		 .number = &validation.attempt.timeout_s, .min = 1, .max = 86400},
		{"jobs", "N", "labs side by side: the command must take its addresses from the environment",
		 'j', .number = &validation.jobs, .min = 1, .max = POOL_JOBS_MAX},
		{"out", "DIR", "write results.json, junit.xml, and each run's capture, output and log",
		 .text = &validation.out},
		{0},
	};
	const struct cli_command command = {
		.name = "validate",
		.operands = "-- COMMAND [ARGUMENT...]",
		.about =
			"Runs your test script against the sound core, where it must exit with 0, and then once for each broken\n"
			"rule, where it must not. Its environment has IMSLAB_NET, IMSLAB_PCAP (up to date after `imslab flush`),\n"
			"IMSLAB_A_DOMAIN, IMSLAB_A_PCSCF, IMSLAB_B_ICSCF and so on.",
		.min_operands = 1,
		.options = options,
		.lab = &validation.attempt.lab,
		.lab_use = CLI_LAB_STARTS,
	};
	cli_parse(&command, argc, argv, &validation.arguments);
	validation.attempt.command = validation.arguments.operands.items;
	validation.borrowed = json_array();
	validation.faults = json_array();
	validation.junit = json_array();
	int status = validate(&validation);
	json_decref(validation.borrowed);
	json_decref(validation.faults);
	json_decref(validation.junit);
	json_decref(validation.sound);
	return status;
}
