/* imslab rules */
#include <stdio.h>
#include <string.h>

#include "lab/cli/commands.h"
#include "lab/launch/api.h"
#include "lab/launch/catalogue.h"
#include "lab/validate/citations.h"

enum {
	CASES_SHOWN = 6,
	FEW_RULES = 3
};

struct query {
	struct cli_arguments arguments;
	struct cli_list cases;
	const char *node;
	enum role role;
};

static bool mentions(const json_t *rule, const char *word)
{
	return strcasestr(api_text(rule, "name"), word) || strcasestr(api_text(rule, "clause"), word) ||
	       strcasestr(api_text(rule, "summary"), word);
}

static bool matches(const struct query *query, const json_t *rule, const json_t *noticed_by)
{
	for (size_t i = 0; i < query->arguments.operands.count; i++)
		if (!mentions(rule, query->arguments.operands.items[i]))
			return false;
	return (!query->node || catalogue_is_of(api_text(rule, "name"), query->role)) &&
	       (!query->cases.count || noticed_by);
}

static json_t *describe(const json_t *rule, json_t *noticed_by)
{
	json_t *entry = json_deep_copy(rule), *cases = json_array(), *checks;
	const char *id;
	json_object_foreach(noticed_by, id, checks)
		json_array_append_new(cases, json_string(id));
	json_object_set_new(entry, "cases", cases);
	json_object_set_new(entry, "checks", noticed_by ? json_incref(noticed_by) : json_object());
	return entry;
}

static void print_rule(const json_t *rule, bool in_full)
{
	const json_t *cases = json_object_get(rule, "cases");
	size_t count = json_array_size(cases),
	       shown = in_full || count <= CASES_SHOWN ? count : CASES_SHOWN - 1;
	printf("%s  (%s)\n    %s\n    Noticed by%s", api_text(rule, "name"), api_text(rule, "clause"),
	       api_text(rule, "summary"), count ? ":" : " no case");
	for (size_t i = 0; i < shown; i++) {
		const char *id = json_string_value(json_array_get(cases, i));
		const json_t *checks = json_object_get(json_object_get(rule, "checks"), id);
		printf(in_full ? "\n      %s:" : " %s", id);
		for (size_t k = 0; in_full && k < json_array_size(checks); k++)
			printf(" %s", json_string_value(json_array_get(checks, k)));
	}
	if (shown < count)
		printf(" and %zu more", count - shown);
	putchar('\n');
}

/* A word that no rule mentions is most likely a misspelt name. */
static bool check_words(const struct cli_list *words, const json_t *rules, struct error *error)
{
	for (size_t w = 0; w < words->count; w++) {
		bool known = false;
		for (size_t i = 0; i < json_array_size(rules); i++)
			known |= mentions(json_array_get(rules, i), words->items[w]);
		if (!known && !catalogue_find(words->items[w], error))
			return false;
	}
	return true;
}

static void print_matches(const struct query *query, const json_t *rules, const json_t *citations)
{
	json_t *found = json_array(), *rule;
	size_t index;
	json_array_foreach(rules, index, rule) {
		json_t *noticed_by = json_object_get(citations, api_text(rule, "name"));
		if (matches(query, rule, noticed_by))
			json_array_append_new(found, describe(rule, noticed_by));
	}
	if (query->arguments.json) {
		cli_print_json(json_pack("{s:o}", "rules", found));
		return;
	}
	json_array_foreach(found, index, rule)
		print_rule(rule, query->cases.count || json_array_size(found) <= FEW_RULES);
	printf("%zu of %zu rules. `--break RULE` turns one off.\n", json_array_size(found),
	       json_array_size(rules));
	json_decref(found);
}

int rules_command(int argc, char **argv)
{
	struct query query = {0};
	const struct cli_option options[] = {
		{"node", "NODE", "only those of pcscf, icscf, scscf, ibcf, hss or as", .text = &query.node},
		{"case", "ID|SUITE|FILE", "only those that it notices; repeatable", .list = &query.cases},
		{0},
	};
	const struct cli_command command = {
		.name = "rules",
		.operands = "[WORD...]",
		.about =
			"Lists the named rules: the clause, what the node does, and the cases that fail without it.\n"
			"With words, only the rules that have all of them in their name, clause or sentence.",
		.options = options,
	};
	cli_parse(&command, argc, argv, &query.arguments);

	struct error error;
	struct selection selection;
	const json_t *rules = json_object_get(catalogue_rules(&error), "rules");
	if (!rules || (query.node && !citations_node(query.node, &query.role, &error)) ||
	    !check_words(&query.arguments.operands, rules, &error) ||
	    !selection_load(&selection, &query.cases, &error))
		return cli_fail(CLI_USAGE, "%s", error.text);
	json_t *citations = citations_of(&selection, &error);
	selection_free(&selection);
	if (!citations)
		return cli_fail(CLI_USAGE, "%s", error.text);
	print_matches(&query, rules, citations);
	json_decref(citations);
	return CLI_OK;
}
