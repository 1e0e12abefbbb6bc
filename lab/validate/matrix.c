/* imslab matrix: each case against the sound core, then once for each rule that it cites, with that rule
 * broken. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/base/text.h"
#include "lab/cli/commands.h"
#include "lab/launch/api.h"
#include "lab/launch/catalogue.h"
#include "lab/launch/pool.h"
#include "lab/validate/citations.h"

enum {
	SOUND_TIMEOUT_MS = 5000,
	BROKEN_TIMEOUT_MS = 1000,
	JOBS_PER_CPU = 3, /* a broken run mostly waits for a message that never comes */
};

struct cell {
	const struct test_case *test;
	const char *rule;     /* NULL for the sound run */
	const json_t *checks; /* the ids of those that cite it */
};

struct matrix {
	struct cli_arguments arguments;
	struct cli_list rules;
	const char *node;
	enum role role;
	struct run_options run;
	struct selection selection;
	struct cell *cells;
	size_t cell_count, rule_count, case_count, citation_count;
	json_t *faults;
};

static void add_fault(struct matrix *matrix, const char *kind, const struct cell *cell, const char *check,
		      const char *detail)
{
	json_array_append_new(matrix->faults, json_pack("{s:s, s:s*, s:s*, s:s*, s:s}", "kind", kind, "rule",
							cell->rule, "case", cell->test ? cell->test->id : NULL,
							"check", check, "detail", detail));
	if (matrix->arguments.json)
		return;
	printf("%-9s  %s  %s%s%s: %s\n", kind, cell->rule ? cell->rule : "(no rule broken)",
	       cell->test ? cell->test->id : "", check ? " " : "", check ? check : "", detail);
	fflush(stdout);
}

static bool is_chosen(const struct matrix *matrix, const char *rule)
{
	return (!matrix->rules.count || cli_list_has(&matrix->rules, rule)) &&
	       (!matrix->node || catalogue_is_of(rule, matrix->role));
}

static void add_cell(struct matrix *matrix, struct cell cell)
{
	matrix->cells = xrealloc(matrix->cells, (matrix->cell_count + 1) * sizeof cell);
	matrix->cells[matrix->cell_count++] = cell;
	matrix->citation_count += json_array_size(cell.checks);
	matrix->case_count += !cell.rule;
}

static void lay_out(struct matrix *matrix, json_t *citations, const json_t *rules)
{
	for (size_t i = 0; i < json_array_size(rules); i++) {
		const char *rule = api_text(json_array_get(rules, i), "name");
		bool cited = json_object_get(citations, rule);
		matrix->rule_count += cited && is_chosen(matrix, rule);
		/* Some of the cases need not notice every rule, unless it was asked for by name. */
		if (!cited && is_chosen(matrix, rule) &&
		    (!matrix->arguments.operands.count || matrix->rules.count))
			add_fault(matrix, "unnoticed", &(struct cell){.rule = rule}, NULL,
				  "no check cites this rule");
	}
	for (size_t i = 0; i < matrix->selection.list.count; i++) {
		const struct test_case *test = matrix->selection.list.cases[i];
		size_t first = matrix->cell_count;
		const char *rule;
		json_t *cases;
		json_object_foreach(citations, rule, cases) {
			if (!is_chosen(matrix, rule) || !json_object_get(cases, test->id))
				continue;
			if (matrix->cell_count == first)
				add_cell(matrix, (struct cell){.test = test});
			add_cell(matrix, (struct cell){test, rule, json_object_get(cases, test->id)});
		}
	}
}

static json_t *perform(void *context, size_t task, unsigned slot)
{
	(void)slot;
	struct matrix *matrix = context;
	const struct cell *cell = &matrix->cells[task];
	struct run_options *options = &matrix->run;
	options->lab.net = LAUNCH_NET_AUTO;
	if (cell->rule)
		cli_list_add(&options->lab.breaks, cell->rule);
	else if (options->timeout_ms < SOUND_TIMEOUT_MS)
		options->timeout_ms = SOUND_TIMEOUT_MS;
	return perform_case(&matrix->selection, cell->test, options);
}

static void judge(struct matrix *matrix, const struct cell *cell, const json_t *checks)
{
	for (size_t i = 0; !cell->rule && i < json_array_size(checks); i++) {
		const json_t *check = json_array_get(checks, i);
		if (!text_equal(api_text(check, "verdict"), "pass")) {
			add_fault(matrix, "unsound", cell, api_text(check, "id"), api_text(check, "detail"));
			return;
		}
	}
	for (size_t i = 0; i < json_array_size(cell->checks); i++) {
		const char *id = json_string_value(json_array_get(cell->checks, i));
		const char *verdict = api_text(api_item(checks, "id", id), "verdict");
		if (!text_equal(verdict, "fail"))
			add_fault(matrix, "survivor", cell, id,
				  text_equal(verdict, "pass") ? "it passes without the rule"
							      : "it is only inconclusive without the rule");
	}
}

static bool deliver(void *context, size_t task, json_t *result, const char *failure)
{
	struct matrix *matrix = context;
	const struct cell *cell = &matrix->cells[task];
	if (!result || json_object_get(result, "error"))
		add_fault(matrix, "error", cell, NULL, result ? api_text(result, "error") : failure);
	else
		judge(matrix, cell, json_object_get(result, "checks"));
	if (isatty(STDERR_FILENO))
		fprintf(stderr, task + 1 < matrix->cell_count ? "%zu/%zu\r" : "\33[K", task + 1,
			matrix->cell_count);
	json_decref(result);
	return true;
}

static int conclude(struct matrix *matrix)
{
	size_t faults = json_array_size(matrix->faults), broken = matrix->cell_count - matrix->case_count;
	if (matrix->arguments.json)
		cli_print_json(json_pack("{s:i, s:i, s:i, s:i, s:O}", "rules", (int)matrix->rule_count, "cases",
					 (int)matrix->case_count, "broken_runs", (int)broken, "citations",
					 (int)matrix->citation_count, "faults", matrix->faults));
	else
		printf("%zu rules, %zu cases, %zu runs with a broken rule, %zu checks that had to fail: %zu fault%s\n",
		       matrix->rule_count, matrix->case_count, broken, matrix->citation_count, faults,
		       faults == 1 ? "" : "s");
	if (!faults && !broken)
		return cli_fail(CLI_FAILED, "these cases cite no such rule, so nothing has been shown");
	return faults ? CLI_FAILED : CLI_OK;
}

static bool check_filters(struct matrix *matrix, struct error *error)
{
	for (size_t i = 0; i < matrix->rules.count; i++)
		if (!catalogue_find(matrix->rules.items[i], error))
			return false;
	return catalogue_rules(error) && (!matrix->node || citations_node(matrix->node, &matrix->role, error));
}

static unsigned default_jobs(void)
{
	unsigned jobs = JOBS_PER_CPU * pool_processors();
	return jobs < POOL_JOBS_MAX / 2 ? jobs : POOL_JOBS_MAX / 2;
}

int matrix_command(int argc, char **argv)
{
	struct matrix matrix = {.run = {.jobs = default_jobs(), .timeout_ms = BROKEN_TIMEOUT_MS}};
	const struct cli_option options[] = {
		{"rule", "RULE", "only that rule; repeatable", .list = &matrix.rules},
		{"node", "NODE", "only the rules of pcscf, icscf, scscf, ibcf, hss or as",
		 .text = &matrix.node},
		{"jobs", "N", "labs side by side, on free nets (3 per CPU)", 'j', .number = &matrix.run.jobs,
		 .min = 1, .max = POOL_JOBS_MAX},
		{"timeout-ms", "MS", "how long a step of a broken run waits (1000)",
		 .number = &matrix.run.timeout_ms, .min = 1, .max = 60000},
		{0},
	};
	const struct cli_command command = {
		.name = "matrix",
		.operands = "[ID|SUITE|FILE...]",
		.about =
			"Holds test cases to their word. Each must pass against the sound core, and every check that cites a\n"
			"rule must fail when that rule is broken. If no case is named, every rule must be cited by one.",
		.options = options,
	};
	cli_parse(&command, argc, argv, &matrix.arguments);

	struct error error;
	if (!check_filters(&matrix, &error) ||
	    !selection_load(&matrix.selection, &matrix.arguments.operands, &error))
		return cli_fail(CLI_USAGE, "%s", error.text);
	json_t *citations = citations_of(&matrix.selection, &error);
	int status = citations ? CLI_OK : cli_fail(CLI_USAGE, "%s", error.text);
	if (citations) {
		matrix.faults = json_array();
		lay_out(&matrix, citations, json_object_get(catalogue_rules(NULL), "rules"));
		pool_run(&(struct pool){matrix.cell_count, matrix.run.jobs, &matrix, perform, deliver});
		status = conclude(&matrix);
	}
	json_decref(matrix.faults);
	json_decref(citations);
	free(matrix.cells);
	selection_free(&matrix.selection);
	return status;
}
