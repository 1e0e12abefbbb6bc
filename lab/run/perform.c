/* One case from start to end: its lab, its parties, its verdicts and its files. */
#include "lab/run/run.h"

#include "common/base/json.h"
#include "common/base/text.h"
#include "common/tap/tap.h"
#include "lab/agent/agent.h"
#include "lab/launch/catalogue.h"
#include "lab/report/report.h"

#include <stdlib.h>
#include <string.h>

struct performance {
	const struct selection *selection;
	const struct test_case *test;
	const struct run_options *options;
	struct troupe troupe;
	struct error error;
};

static json_t *result_new(const struct test_case *test, struct check_results *results)
{
	json_t *result = json_pack("{s:s, s:s?, s:s, s:s*, s:s, s:o}", "id", test->id, "suite", test->suite,
				   "summary", test->summary, "note", test->note, "verdict",
				   verdict_name(results->verdict), "checks", check_results_json(results));
	check_results_free(results);
	return result;
}

json_t *perform_result_of(const struct test_case *test, enum verdict verdict, const char *check,
			  const char *detail)
{
	struct check_results results = {0};
	char text[sizeof(struct error)];
	check_results_add(&results, check, verdict, span_printable(span_of(detail), text, sizeof(text)));
	return result_new(test, &results);
}

static json_t *with_error(json_t *result, const struct error *error)
{
	char text[sizeof(*error)];
	if (!json_object_get(result, "error"))
		json_object_set_new(result, "error",
				    json_string(span_printable(span_of(error->text), text, sizeof(text))));
	json_object_set_new(result, "verdict", json_string(verdict_name(VERDICT_FAIL)));
	return result;
}

static json_t *not_started(const struct performance *performance)
{
	const struct error *error = &performance->error;
	json_t *result =
		with_error(perform_result_of(performance->test, VERDICT_FAIL, "lab", error->text), error);
	json_object_set_new(result, "started", json_false());
	return result;
}

/* The caller frees the result. */
static char *out_path(const struct performance *performance, const char *extension)
{
	return xasprintf("%s/%s.%s", performance->options->out, performance->test->id, extension);
}

static bool start_lab(struct performance *performance)
{
	const struct launch_options *given = &performance->options->lab;
	json_t *settings = plan_settings(performance->test, given, &performance->error);
	if (!settings)
		return false;
	struct launch_options options = *given;
	options.settings = (struct cli_list){0};
	for (size_t i = 0; i < json_array_size(settings); i++)
		cli_list_add(&options.settings, json_string_value(json_array_get(settings, i)));
	for (size_t i = 0; i < given->settings.count; i++)
		cli_list_add(&options.settings, given->settings.items[i]);
	if (plan_border(performance->test))
		options.border = plan_border(performance->test);
	performance->troupe.lab = launch_start(performance->troupe.root, &options, &performance->error);
	json_decref(settings);
	return performance->troupe.lab;
}

static void on_frame(void *capture, const struct capture_frame *frame)
{
	capture_feed(capture, frame);
}

static bool start_capture(struct performance *performance)
{
	struct collector *collector = launch_collector(performance->troupe.lab);
	char *path = performance->options->out ? out_path(performance, "pcapng") : NULL;
	collector_drain(collector);
	collector_listen(collector, on_frame, performance->troupe.capture);
	bool ok = collector_record(collector, path, &performance->error);
	free(path);
	return ok && (tap_open(netaddr_host_port(collector_address(collector)).text) ||
		      error_set(&performance->error, "cannot reach the collector: %m"));
}

static bool stop_capture(struct performance *performance, struct error *error)
{
	struct collector *collector = launch_collector(performance->troupe.lab);
	launch_flush(performance->troupe.lab);
	tap_close();
	collector_listen(collector, NULL, NULL);
	capture_finish(performance->troupe.capture);
	return collector_record(collector, NULL, error);
}

/* The checks are told who is who by the configuration. The rest they learn from the traffic. */
static bool is_for_checks(const struct variable *variable)
{
	static const char *const fields[] = {".domain", ".ioi", ".public", ".private", ".tel"};
	const char *dot = strchr(variable->name, '.');
	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		if (text_equal(dot, fields[i]))
			return true;
	return false;
}

static void judge(const struct performance *performance, const struct check_list *checks,
		  struct check_results *results)
{
	const struct troupe *troupe = &performance->troupe;
	struct check_party parties[CASE_MAX_PARTIES];
	struct netaddr_text hosts[CASE_MAX_PARTIES];
	struct check_variable variables[8 * CASE_MAX_PARTIES];
	struct check_scene scene = {
		.parties = parties, .variables = variables, .partial = troupe_is_foreign(troupe)};
	for (size_t i = 0; i < troupe->agent_count; i++) {
		const struct agent *agent = troupe->agents[i];
		if (!netaddr_is_set(&agent->address))
			continue;
		hosts[i] = netaddr_host(&agent->address);
		parties[scene.party_count++] = (struct check_party){
			agent->party->name, hosts[i].text,
			troupe_has_address_alone(troupe, agent) ? 0 : netaddr_port(&agent->address)};
	}
	for (const struct variable *variable = troupe->cast.vars.first; variable; variable = variable->next)
		if (is_for_checks(variable) && scene.variable_count < ARRAY_SIZE(variables))
			variables[scene.variable_count++] =
				(struct check_variable){variable->name, variable->value};
	check_list_judge(checks, troupe->capture, &scene, results);
}

/* A step that failed fails the sequence. If the lab is to blame and not the core, nothing has been shown. */
static void blame_sequence(struct check_results *results, enum verdict verdict, const char *reason)
{
	char detail[sizeof(struct error)];
	span_printable(span_of(reason), detail, sizeof(detail));
	bool has_sequence = false;
	for (struct check_result *check = results->items; check < results->items + results->count; check++) {
		bool is_sequence = text_equal(check->id, "sequence");
		has_sequence |= is_sequence;
		if (is_sequence || (verdict == VERDICT_INCONCLUSIVE && check->verdict == VERDICT_FAIL)) {
			check->verdict = verdict;
			xreplace(&check->detail, detail);
		}
	}
	if (!has_sequence)
		check_results_add(results, "sequence", verdict, detail);
	results->verdict = verdict;
}

/* What the sequence lacks after a refusal is only its consequence. */
static void point_at_refusal(struct check_results *results, const struct capture_message *refusal)
{
	for (struct check_result *check = results->items; check < results->items + results->count; check++) {
		if (!text_equal(check->id, "sequence"))
			continue;
		xreplace(&check->expected, NULL);
		xreplace(&check->seen, NULL);
		xreplace(&check->sender, refusal->from.actor->name);
		check->message = (long)refusal->index;
		check->frame = refusal->frame;
		check->line = 1;
	}
}

static void note_protection(const struct performance *performance, json_t *result)
{
	for (size_t i = 0; i < performance->test->party_count; i++) {
		const struct case_party *party = &performance->test->parties[i];
		const char *protection = cast_protection(&performance->troupe.cast, party->visited);
		if (!text_equal(protection, "none") && party->plays == PARTY_PHONE)
			json_object_set_new(result, "protection", json_string(protection));
	}
}

static bool write_log(const struct performance *performance, struct error *error)
{
	char *path = out_path(performance, "log"), *log = launch_log(performance->troupe.lab);
	FILE *file = fopen(path, "we");
	bool ok = file && fputs(log, file) >= 0;
	ok = (file && fclose(file) == 0 && ok) || error_set(error, "cannot write %s: %m", path);
	free(log);
	free(path);
	return ok;
}

static bool write_files(const struct performance *performance, json_t *result, struct error *error)
{
	const char *id = performance->test->id;
	json_object_set_new(result, "capture", json_sprintf("%s.pcapng", id));
	json_object_set_new(result, "page", json_sprintf("%s.html", id));
	json_object_set_new(result, "log", json_sprintf("%s.log", id));
	json_t *keys = json_object();
	for (unsigned side = 0; side < CASE_NETWORKS; side++)
		if (performance->troupe.cast.networks[side])
			report_add_hiding_key(keys, performance->troupe.cast.networks[side]->doc);
	const struct report_page page = {
		.capture = performance->troupe.capture,
		.title = id,
		.result = result,
		.rules = catalogue_rules(NULL),
		.hiding_keys = keys,
		.index_link = "index.html",
		.capture_link = json_member_text(result, "capture"),
	};
	char *path = out_path(performance, "html");
	bool ok = report_write_page(path, &page, error) && write_log(performance, error);
	free(path);
	json_decref(keys);
	return ok;
}

static json_t *perform_in_lab(struct performance *performance)
{
	struct troupe *troupe = &performance->troupe;
	struct error *reason = &performance->error, trouble;
	if (!start_capture(performance))
		return not_started(performance);
	bool opened = troupe_open(troupe, reason);
	struct doc *moved = cast_move(&troupe->cast, performance->test->checks);
	struct check_list *checks = selection_checks(performance->selection, performance->test, moved, reason);
	doc_free(moved);
	if (!checks)
		return not_started(performance);
	if (!opened && !troupe->inconclusive) {
		check_list_free(checks);
		return not_started(performance);
	}

	bool played = opened && troupe_play(troupe, reason);
	bool recorded = stop_capture(performance, &trouble);
	struct check_results results = {0};
	judge(performance, checks, &results);
	check_list_free(checks);
	if (collector_lost(launch_collector(troupe->lab)))
		blame_sequence(&results, VERDICT_INCONCLUSIVE, "the collector lost mirrored packets");
	else if (!played)
		blame_sequence(&results, troupe->inconclusive ? VERDICT_INCONCLUSIVE : VERDICT_FAIL,
			       reason->text);
	if (!played && troupe->refusal)
		point_at_refusal(&results, troupe->refusal);

	json_t *result = result_new(performance->test, &results);
	note_protection(performance, result);
	if (!recorded || (performance->options->out && !write_files(performance, result, &trouble)))
		with_error(result, &trouble);
	troupe_leave(troupe);
	return result;
}

json_t *perform_case(const struct selection *selection, const struct test_case *test,
		     const struct run_options *options)
{
	struct performance performance = {.selection = selection, .test = test, .options = options};
	if (!plan_is_possible(test, &options->lab, &performance.error))
		return perform_result_of(test, VERDICT_INCONCLUSIVE, "sequence", performance.error.text);

	uint64_t start_ms = clock_ms();
	su_init();
	struct troupe *troupe = &performance.troupe;
	*troupe = (struct troupe){
		.root = su_root_create(NULL),
		.capture = capture_new(),
		.cast.test = test,
		.timeout_ms = options->timeout_ms,
		.externals = &options->externals,
	};
	timers_attach(troupe->root);

	json_t *result = start_lab(&performance) ? perform_in_lab(&performance) : not_started(&performance);
	troupe_close(troupe);
	tap_close();
	if (!launch_stop(troupe->lab, &performance.error))
		with_error(result, &performance.error);
	json_object_set_new(result, "seconds", json_real((double)(clock_ms() - start_ms) / 1000));

	capture_free(troupe->capture);
	timers_detach();
	su_root_destroy(troupe->root);
	su_deinit();
	return result;
}
