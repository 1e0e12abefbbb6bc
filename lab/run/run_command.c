/* imslab run */
#include "lab/cli/commands.h"

#include "common/base/text.h"
#include "lab/launch/api.h"
#include "lab/launch/catalogue.h"
#include "lab/launch/paths.h"
#include "lab/launch/pool.h"
#include "lab/report/report.h"
#include "lab/run/run.h"
#include "lab/run/verdicts.h"

#include <stdlib.h>
#include <unistd.h>

enum {
	DEFAULT_TIMEOUT_MS = 5000,
	EXTERNAL_TIMEOUT_MS = 120000,
	JOBS_PER_CPU = 2, /* a case waits for about half of its time */
	MAX_DEFAULT_JOBS = 8,
	LAST_NET = 254,
};

struct tally {
	const struct selection *selection;
	const struct run_options *options;
	json_t *cases;
	enum cli_status status;
	size_t started, refused_in_a_row;
};

static bool choose_jobs(struct run_options *options, size_t cases, struct error *error)
{
	const struct launch_options *lab = &options->lab;
	bool has_own_net = lab->net && lab->net != LAUNCH_NET_AUTO;
	bool is_alone = lab->only || lab->store || options->externals.count;
	if (options->jobs > 1 && is_alone)
		return error_set(error,
				 "with --only, --store or --external the cases run one at a time: drop --jobs");
	if (options->jobs && has_own_net && lab->net + options->jobs - 1 > LAST_NET)
		return error_set(error, "%u jobs from --net %u would pass net %d", options->jobs, lab->net,
				 LAST_NET);
	unsigned wanted = JOBS_PER_CPU * pool_processors();
	if (!options->jobs && !is_alone && !has_own_net && !lab->conf)
		options->jobs = wanted < MAX_DEFAULT_JOBS ? wanted : MAX_DEFAULT_JOBS;
	if (!options->jobs || cases == 1)
		options->jobs = 1;
	return true;
}

static bool check_externals(const struct selection *selection, const struct cli_list *names,
			    struct error *error)
{
	for (size_t i = 0; i < selection->list.count; i++) {
		const struct test_case *test = selection->list.cases[i];
		for (size_t n = 0; n < names->count; n++) {
			const struct case_party *party = case_party(test, names->items[n]);
			if (!party)
				return error_set(
					error,
					"%s has no party '%s'; `imslab list --json %s` names its parties",
					test->id, names->items[n], test->id);
			if (party->plays != PARTY_PHONE || !party->registers)
				return error_set(
					error,
					"in %s, '%s' is not a registered phone, so a real one cannot play it",
					test->id, party->name);
		}
	}
	return true;
}

/* The catalogue of rules is read here, once, for all the jobs. */
static bool prepare(struct run_options *options, const struct selection *selection, struct error *error)
{
	if (!options->timeout_ms)
		options->timeout_ms = options->externals.count ? EXTERNAL_TIMEOUT_MS : DEFAULT_TIMEOUT_MS;
	return choose_jobs(options, selection->list.count, error) &&
	       check_externals(selection, &options->externals, error) &&
	       (!options->out || paths_make_folder(options->out, error)) &&
	       ((!options->out && !options->lab.breaks.count) || catalogue_rules(error));
}

static json_t *perform(void *context, size_t task, unsigned slot)
{
	const struct tally *tally = context;
	struct run_options options = *tally->options;
	options.lab.net = pool_net(options.lab.net, options.jobs, slot);
	return perform_case(tally->selection, tally->selection->list.cases[task], &options);
}

/* One lab that cannot start may be the fault of its case. After two in a row no other is tried. */
static bool deliver(void *context, size_t task, json_t *result, const char *failure)
{
	struct tally *tally = context;
	if (!result) {
		result = perform_result_of(tally->selection->list.cases[task], VERDICT_FAIL, "lab", failure);
		json_object_set_new(result, "error", json_string(failure));
	}
	bool started = !json_is_false(json_object_get(result, "started"));
	tally->started += started;
	tally->refused_in_a_row = started ? 0 : tally->refused_in_a_row + 1;
	if (json_object_get(result, "error") && tally->refused_in_a_row <= 2)
		tally->status =
			cli_fail(CLI_USAGE, "%s: %s", api_text(result, "id"), api_text(result, "error"));
	else if (!text_equal(api_text(result, "verdict"), "pass") && tally->status == CLI_OK)
		tally->status = CLI_FAILED;
	json_array_append_new(tally->cases, result);
	if (started && !tally->options->json)
		verdicts_print_case(stdout, result);
	else if (started && isatty(STDERR_FILENO))
		fprintf(stderr, "%s %s\n", api_text(result, "verdict"), api_text(result, "id"));
	return tally->refused_in_a_row < 2;
}

static bool write_results(const char *folder, const json_t *results, struct error *error)
{
	char *index = xasprintf("%s/index.html", folder);
	bool ok = results_write(folder, results, json_object_get(results, "cases"), error) &&
		  report_write_index(index, results, error);
	free(index);
	return ok;
}

static enum cli_status run(const struct selection *selection, const struct run_options *options)
{
	struct tally tally = {.selection = selection, .options = options, .cases = json_array()};
	json_t *results = json_pack("{s:o}", "cases", tally.cases), *broken = json_array();
	for (size_t i = 0; i < options->lab.breaks.count; i++)
		json_array_append_new(broken, json_string(options->lab.breaks.items[i]));
	if (json_array_size(broken))
		json_object_set(results, "broken", broken);
	json_decref(broken);

	pool_run(&(struct pool){selection->list.count, options->jobs, &tally, perform, deliver});
	struct error error;
	if (options->out && !write_results(options->out, results, &error))
		tally.status = cli_fail(CLI_USAGE, "%s", error.text);
	if (options->json) {
		json_dumpf(results, stdout, RESULTS_FORMAT);
		putchar('\n');
	} else if (tally.started) {
		verdicts_print_totals(stdout, tally.cases);
		if (options->out)
			printf("Call flows and captures: %s/index.html\n", options->out);
	}
	json_decref(results);
	return tally.status;
}

int run_command(int argc, char **argv)
{
	static struct run_options options;
	const struct cli_option table[] = {
		{"out", "DIR",
		 "Write results.json, junit.xml, index.html, and a capture, page and log per case",
		 .text = &options.out},
		{"jobs", "N", "Run N cases side by side, on the nets from --net upwards, or else on free ones",
		 'j', .number = &options.jobs, .min = 1, .max = POOL_JOBS_MAX},
		{"timeout-ms", "MS", "How long a step waits for a message (5000; with --external 120000)",
		 .number = &options.timeout_ms, .min = 1, .max = 3600000},
		{"external", "PARTY", "A real phone plays that party, and is told what to do; repeatable",
		 .list = &options.externals},
		{0},
	};
	const struct cli_command command = {
		.name = "run",
		.operands = "[ID|SUITE|FILE...]",
		.about =
			"Runs test cases, all of them if none is named, each in a fresh lab, and prints a verdict per check.",
		.options = table,
		.lab = &options.lab,
		.lab_use = CLI_LAB_STARTS,
	};
	struct cli_arguments arguments;
	cli_parse(&command, argc, argv, &arguments);
	options.json = arguments.json;

	struct selection selection;
	struct error error;
	if (!selection_load(&selection, &arguments.operands, &error))
		return cli_fail(CLI_USAGE, "%s", error.text);
	int status = prepare(&options, &selection, &error) ? (int)run(&selection, &options)
							   : cli_fail(CLI_USAGE, "%s", error.text);
	selection_free(&selection);
	return status;
}
