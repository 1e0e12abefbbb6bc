/* Verdicts in words, and as JSON. */
#include "common/base/text.h"
#include "lab/check/trial.h"

#include <inttypes.h>
#include <stdlib.h>

const char *verdict_name(enum verdict verdict)
{
	static const char *const names[] = {"pass", "inconclusive", "fail"};
	return names[verdict];
}

static struct check_result *add_result(struct check_results *results, const char *id, enum verdict verdict)
{
	results->items = xrealloc(results->items, (results->count + 1) * sizeof(*results->items));
	struct check_result *result = &results->items[results->count++];
	*result = (struct check_result){.id = xstrdup(id), .verdict = verdict, .message = -1};
	if (verdict > results->verdict)
		results->verdict = verdict;
	return result;
}

void check_results_add(struct check_results *results, const char *id, enum verdict verdict, const char *detail)
{
	add_result(results, id, verdict)->detail = xstrdup(detail ? detail : "");
}

static void print_message(struct buffer *out, const struct capture_message *message)
{
	char label[80];
	buffer_printf(out, "%s from %s to %s (frame %" PRIu64,
		      capture_message_label(message, label, sizeof(label)), message->from.actor->name,
		      message->to.actor->name, message->frame);
}

static char *detail_of(const struct finding *finding, const struct capture_message *message)
{
	struct buffer out = {0};
	if (finding->forbidden)
		buffer_printf(&out, "expected %s; saw ", finding->expected);
	else if (finding->verdict == VERDICT_FAIL)
		buffer_printf(&out, "expected %s; saw %s%s", finding->expected, finding->seen,
			      !message           ? ""
			      : finding->missing ? " after "
						 : " in ");
	else if (finding->verdict == VERDICT_INCONCLUSIVE)
		buffer_printf(&out, "%s%s%s%s", finding->expected, finding->expected[0] ? ": " : "",
			      finding->seen, message ? "; see " : "");
	if (message) {
		print_message(&out, message);
		buffer_printf(&out, finding->line ? ", line %u)" : ")", finding->line);
	}
	return out.text ? out.text : xstrdup("");
}

void results_add_finding(struct check_results *results, const struct stage *stage, const struct check *check,
			 const struct finding *finding)
{
	const struct capture_message *message = finding->at == NOWHERE ? NULL : stage->messages[finding->at];
	struct check_result *result = add_result(results, check->id, finding->verdict);
	result->detail = detail_of(finding, message);
	result->line = finding->line;
	if (message) {
		result->message = (long)message->index;
		result->frame = message->frame;
	}
	if (finding->verdict == VERDICT_FAIL) {
		result->expected = xstrdup(finding->expected);
		result->seen = xstrdup(finding->seen);
		result->sender =
			xstrdup(finding->missing || !message ? finding->owed_by : message->from.actor->name);
	}
	while (check->rules[result->rule_count])
		result->rule_count++;
	result->rules = xcalloc(result->rule_count + 1, sizeof(*result->rules));
	for (size_t i = 0; i < result->rule_count; i++)
		result->rules[i] = xstrdup(check->rules[i]);
}

static json_t *result_json(const struct check_result *result)
{
	json_t *rules = json_array();
	for (size_t i = 0; i < result->rule_count; i++)
		json_array_append_new(rules, json_string(result->rules[i]));
	json_t *json =
		json_pack("{ss ss ss ss* ss* ss* so}", "id", result->id, "verdict",
			  verdict_name(result->verdict), "detail", result->detail, "expected", result->expected,
			  "seen", result->seen, "sender", result->sender, "rules", rules);
	if (result->message >= 0) {
		json_object_set_new(json, "message", json_integer(result->message));
		json_object_set_new(json, "frame", json_integer((json_int_t)result->frame));
	}
	if (result->line)
		json_object_set_new(json, "line", json_integer(result->line));
	return json;
}

json_t *check_results_json(const struct check_results *results)
{
	json_t *checks = json_array();
	for (size_t i = 0; i < results->count; i++)
		json_array_append_new(checks, result_json(&results->items[i]));
	return checks;
}

void check_results_free(struct check_results *results)
{
	for (size_t i = 0; i < results->count; i++) {
		struct check_result *result = &results->items[i];
		for (size_t k = 0; k < result->rule_count; k++)
			free(result->rules[k]);
		free(result->rules);
		free(result->id);
		free(result->detail);
		free(result->expected);
		free(result->seen);
		free(result->sender);
	}
	free(results->items);
	*results = (struct check_results){0};
}
