#include "common/rule/rule.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/log.h"
#include "common/base/text.h"
#include "common/tap/tap.h"

static struct {
	const char *node;
	const struct rule *table;
	size_t count;
	bool broken[RULES_MAX];
	uint64_t acted[RULES_MAX];
} rules;

void rules_install(const char *node, const struct rule *table, size_t count)
{
	assert(count <= RULES_MAX);
	memset(&rules, 0, sizeof(rules));
	rules.node = node;
	rules.table = table;
	rules.count = count;
}

bool rules_break(const char *name, struct error *error)
{
	const char *nearest = NULL;

	for (size_t i = 0; i < rules.count; i++) {
		const struct rule *rule = &rules.table[i];
		if (strcmp(rule->name, name) == 0) {
			rules.broken[i] = true;
			log_warning("RULE BROKEN ON PURPOSE: %s (%s). This node does not conform: %s",
				    rule->name, rule->clause, rule->summary);
			return true;
		}
		if (!nearest || text_distance(name, rule->name) < text_distance(name, nearest))
			nearest = rule->name;
	}
	return error_set(error, "this node has no rule '%s'; the nearest is '%s'", name, nearest ?: "none");
}

bool rule_ask(struct rule_notes *notes, unsigned rule)
{
	rules.acted[rule]++;
	if (notes)
		notes->asked[rule / 64] |= UINT64_C(1) << rule % 64;
	return !rules.broken[rule];
}

void rule_notes_mirror(const struct rule_notes *notes, const char *call_id, const char *cseq, int status,
		       const char *why)
{
	struct buffer text = {0};

	if (!tap_is_open())
		return;
	for (size_t i = 0; notes && i < rules.count; i++)
		if (notes->asked[i / 64] >> i % 64 & 1)
			buffer_printf(&text, "%s%s%s",
				      text.length ? ", " : "rules: ", rules.broken[i] ? "!" : "",
				      rules.table[i].name);
	if (why)
		buffer_printf(&text, "%swhy: %s", text.length ? "\n" : "", why);
	if (text.length)
		tap_note(call_id, cseq, status, text.text);
	free(text.text);
}

json_t *rules_to_json(bool live)
{
	json_t *list = json_array();

	for (size_t i = 0; i < rules.count; i++) {
		const struct rule *rule = &rules.table[i];
		json_t *entry = json_pack("{ss ss ss ss}", "name", rule->name, "node", rules.node, "clause",
					  rule->clause, "summary", rule->summary);
		if (live) {
			json_object_set_new(entry, "acted", json_integer(rules.acted[i]));
			json_object_set_new(entry, "broken", json_boolean(rules.broken[i]));
		}
		json_array_append_new(list, entry);
	}
	return json_pack("{so}", "rules", list);
}
