/* imslab check: the verdicts of the cases on a capture taken anywhere. */
#include "common/base/text.h"
#include "lab/agent/cast.h"
#include "lab/check/search.h"
#include "lab/check/trial.h"
#include "lab/cli/cli.h"
#include "lab/cli/commands.h"
#include "lab/run/run.h"
#include "lab/run/verdicts.h"

#include <stdlib.h>
#include <string.h>

/* With no case named, hundreds are tried, and a flow is judged only where it first occurs. */
enum {
	MAX_SURVEYED = 5000
};

struct job {
	struct cli_list cases, maps, assignments;
	bool complete, spoil;
	struct check_variable variables[CLI_LIST_MAX];
	size_t variable_count;
	struct selection selection;
	struct stage stage;
	json_t *verdicts;
	enum verdict gravest;
};

/* Nothing in a capture tells how a core was configured. The suite `extra` is about choices of our own core. */
static bool needs_arranging(const struct test_case *test)
{
	for (size_t i = 0; i < test->party_count; i++)
		if (test->parties[i].plays != PARTY_PHONE || test->parties[i].sec_agree)
			return true;
	return text_equal(test->suite, "extra") || test->users || test->lab.both || test->lab.settings[0] ||
	       test->lab.settings[1] || test->lab.border != BORDER_NONE;
}

/* With no case named, one applies if each criterion finds its stimulus and its message. The rest of the flow
 * may differ from the case's without anybody being at fault. */
static bool judge_if_applicable(const struct stage *stage, struct check_results *results, json_t *left_out)
{
	bool decided = false;
	for (size_t i = 0; i < stage->list->count; i++) {
		const struct check *check = &stage->list->checks[i];
		struct trial trial = trial_begin(stage, check);
		struct finding finding = trial_judge(&trial);
		if (check->when || check->demand.message) {
			if (trial.flow_differs)
				return false;
			decided |= finding.at != NOWHERE;
		} else if (finding.verdict == VERDICT_FAIL || trial.flow_differs) {
			json_object_set_new(left_out, check->id,
					    json_sprintf("the flow differs at %s", finding.expected));
			continue;
		}
		results_add_finding(results, stage, check, &finding);
	}
	return decided;
}

static bool judge(struct job *job, struct check_results *results, json_t *left_out)
{
	const struct stage *stage = &job->stage;
	if (!job->cases.count)
		return judge_if_applicable(stage, results, left_out);
	for (size_t i = 0; i < stage->list->count; i++)
		(job->spoil ? results_add_spoiled : results_add_judged)(results, stage,
									&stage->list->checks[i]);
	return true;
}

static json_t *actor_json(const struct capture_actor *actor)
{
	char address[CAPTURE_ADDRESS_TEXT];
	return json_sprintf("%s at %s", actor->name, capture_address_format(&actor->address, address));
}

static json_t *cast_json(const struct stage *stage)
{
	json_t *cast = json_object();
	for (size_t i = 0; i < stage->list->party_count; i++)
		if (stage->cast[i].actor)
			json_object_set_new(cast, stage->list->parties[i], actor_json(stage->cast[i].actor));
	for (int i = 0; i < CHECK_NETWORKS; i++) {
		const char *domain = capture_domain(stage->capture, stage->networks[i]);
		if (domain)
			json_object_set_new(cast, check_network_names[i], json_string(domain));
	}
	return cast;
}

/* The lab's own captures name their actors, and miss no hop. */
static bool is_from_lab(const struct job *job)
{
	const struct capture *capture = job->stage.capture;
	for (size_t i = 0; i < capture_actor_count(capture) && !job->maps.count; i++)
		if (capture_actor_at(capture, i)->declared)
			return true;
	return false;
}

static bool check_case(struct job *job, const struct test_case *test, struct error *error)
{
	struct search_part parts[CASE_MAX_PARTIES];
	for (size_t i = 0; i < test->party_count; i++) {
		const struct case_party *party = &test->parties[i];
		bool whole_side = party->plays == PARTY_NETWORK || party->plays == PARTY_PCSCF;
		parts[i] = (struct search_part){cast_capture_role(party),
						whole_side ? !party->visited : PLACE_ANY};
	}
	struct check_list *list = selection_checks(&job->selection, test, test->checks, error);
	if (!list)
		return false;

	struct check_scene scene = {.variables = job->variables,
				    .variable_count = job->variable_count,
				    .searched = !is_from_lab(job) || !job->cases.count,
				    .partial = !is_from_lab(job) && !job->complete};
	stage_set(&job->stage, list, &scene);
	for (size_t i = 0; i < test->party_count; i++)
		scene.searched |= !job->stage.cast[i].actor;
	bool wanted = job->cases.count || !search_is_hopeless(&job->stage);
	if (wanted && scene.searched)
		search_flow(&job->stage, parts);

	struct check_results results = {0};
	json_t *left_out = json_object();
	if (wanted && judge(job, &results, left_out)) {
		json_array_append_new(job->verdicts,
				      json_pack("{ss ss ss ss so so sO}", "id", test->id, "suite", test->suite,
						"summary", test->summary, "verdict",
						verdict_name(results.verdict), "cast", cast_json(&job->stage),
						"checks", check_results_json(&results), "not_applied",
						left_out));
		job->gravest = results.verdict > job->gravest ? results.verdict : job->gravest;
	}
	json_decref(left_out);
	check_results_free(&results);
	check_list_free(list);
	return true;
}

static bool check_cases(struct job *job, struct error *error)
{
	const struct case_list *list = &job->selection.list;
	if (!job->cases.count && job->stage.count > MAX_SURVEYED) {
		cli_fail(CLI_OK, "warning: with no --case, only the first %d of %zu messages are searched",
			 MAX_SURVEYED, job->stage.count);
		job->stage.count = MAX_SURVEYED;
	}
	bool ok = selection_load(&job->selection, &job->cases, error);
	for (size_t i = 0; ok && i < list->count; i++)
		if (job->cases.count || !needs_arranging(list->cases[i]))
			ok = check_case(job, list->cases[i], error);
	selection_free(&job->selection);
	return ok;
}

static void print_pairs(json_t *pairs, const char *opening, const char *link)
{
	const char *key;
	json_t *value;
	json_object_foreach(pairs, key, value) {
		char text[FINDING_TEXT];
		printf("%s%s%s%s", opening, key, link,
		       span_printable(span_of(json_string_value(value)), text, sizeof(text)));
		opening = ", ";
	}
	if (json_object_size(pairs))
		putchar('\n');
}

static void print_case(const json_t *verdict)
{
	verdicts_print_case(stdout, verdict);
	print_pairs(json_object_get(verdict, "not_applied"), "      not applied: ", ", as ");
	print_pairs(json_object_get(verdict, "cast"), "      where ", " is ");
}

static int report(const struct job *job, bool json)
{
	for (size_t i = 0; capture_warning(job->stage.capture, i); i++)
		cli_fail(CLI_OK, "warning: %s", capture_warning(job->stage.capture, i));
	if (json)
		cli_print_json(json_pack("{sO}", "cases", job->verdicts));
	for (size_t i = 0; !json && i < json_array_size(job->verdicts); i++)
		print_case(json_array_get(job->verdicts, i));
	if (!json_array_size(job->verdicts))
		return cli_fail(
			CLI_FAILED,
			"inconclusive: no case's flow is among the %zu messages. `imslab show` gives the roles that "
			"were inferred, --map corrects them, and --case ID says what is missing for one case",
			job->stage.count);
	if (!json)
		verdicts_print_totals(stdout, job->verdicts);
	return job->gravest == VERDICT_PASS ? CLI_OK : CLI_FAILED;
}

static bool read_variables(struct job *job, struct error *error)
{
	for (size_t i = 0; i < job->assignments.count; i++) {
		const char *text = job->assignments.items[i], *equals = strchr(text, '=');
		if (!equals || !equals[1] || !memchr(text, '.', (size_t)(equals - text)))
			return error_set(error, "--var %s: write NAME=VALUE, such as a.ioi=example.net", text);
		job->variables[job->variable_count++] =
			(struct check_variable){xstrndup(text, (size_t)(equals - text)), equals + 1};
	}
	return true;
}

int check_command(int argc, char **argv)
{
	struct job job = {0};
	const struct cli_option options[] = {
		{"case", "ID", "Look for this case, suite or case file; may be repeated", .list = &job.cases},
		{"map", "ADDRESS=ROLE@NET", "Say who is at an address, such as 10.0.0.5:6060=scscf@a",
		 .list = &job.maps},
		{"var", "NAME=VALUE", "Give a variable that the capture does not show, such as a.ioi",
		 .list = &job.assignments},
		{"complete", NULL, "The capture covers every hop: one that is silent carried nothing",
		 .flag = &job.complete},
		{"spoil", NULL, "Prove that the case's checks fail on doctored copies of the capture",
		 .flag = &job.spoil},
		{0},
	};
	const struct cli_command command = {
		.name = "check",
		.operands = "CAPTURE",
		.about =
			"Gives the verdicts of test cases on a pcap or pcapng file, whatever its users and domains are "
			"called. With no --case, it applies every case whose stimuli are in the traffic.",
		.min_operands = 1,
		.max_operands = 1,
		.options = options,
	};
	struct cli_arguments arguments;
	cli_parse(&command, argc, argv, &arguments);
	if (job.spoil && !job.cases.count)
		return cli_fail(CLI_USAGE, "--spoil needs --case");

	struct error error;
	struct capture *capture = read_variables(&job, &error)
					  ? capture_open(arguments.operands.items[0], job.maps.items, &error)
					  : NULL;
	int status = CLI_USAGE;
	if (capture) {
		stage_open(&job.stage, capture);
		job.verdicts = json_array();
		if (check_cases(&job, &error))
			status = report(&job, arguments.json);
		json_decref(job.verdicts);
		stage_close(&job.stage);
		capture_free(capture);
	}
	while (job.variable_count)
		free((char *)job.variables[--job.variable_count].name);
	return status == CLI_USAGE ? cli_fail(CLI_USAGE, "%s", error.text) : status;
}
