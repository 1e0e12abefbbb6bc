/* imslab status */
#include <stdio.h>

#include "common/base/text.h"
#include "lab/cli/commands.h"
#include "lab/launch/api.h"

enum {
	ROWS_MAX = 50
};

/* Adds the entries of a node's list to `all`, each with the node's name in front. */
static void add_entries(json_t *all, const json_t *node, const json_t *entries)
{
	for (size_t i = 0; i < json_array_size(entries); i++) {
		json_t *entry = json_pack("{s:s}", "node", api_text(node, "name"));
		json_object_update_missing(entry, json_array_get(entries, i));
		json_array_append_new(all, entry);
	}
}

static void fetch_list(json_t *report, const json_t *node, const char *key, const char *path)
{
	json_t *answer;
	api_call(node, "GET", path, NULL, &answer, NULL);
	add_entries(json_object_get(report, key), node, json_object_get(answer, key));
	json_decref(answer);
}

/* Whether the node is well. `shown` is its entry in the report. */
static bool inspect(json_t *report, const json_t *node, json_t *shown)
{
	struct error error;
	json_t *status = NULL;
	int health = api_call(node, "GET", "/health", NULL, NULL, &error);
	bool open = health &&
		    api_call(node, "GET", "/api/status", NULL, &status, health == 200 ? &error : NULL) == 200;
	bool well = open && health == 200;
	json_object_set_new(shown, "state", json_string(well ? "up" : health ? "failing" : "down"));
	if (!well)
		json_object_set_new(shown, "problem", json_string(error.text));
	if (open) {
		json_object_set(shown, "status", status);
		add_entries(json_object_get(report, "cx"), node, json_object_get(status, "cx"));
	}
	const char *role = api_text(node, "role");
	if (open && (text_equal(role, role_key(ROLE_PCSCF)) || text_equal(role, role_key(ROLE_SCSCF)))) {
		fetch_list(report, node, "registrations", "/api/registrations");
		fetch_list(report, node, "dialogs", "/api/dialogs");
	}
	json_decref(status);
	return well;
}

static void print_section(const char *title, const json_t *entries, const char *const *keys)
{
	size_t count = json_array_size(entries);
	printf("\n%s: %zu\n", title, count);
	json_t *rows = json_array();
	for (size_t i = 0; i < count && i < ROWS_MAX; i++)
		json_array_append(rows, json_array_get(entries, i));
	if (count)
		cli_print_table(rows, keys);
	if (count > ROWS_MAX)
		printf("... and %zu more: --json shows all\n", count - ROWS_MAX);
	json_decref(rows);
}

static void print_report(const json_t *report)
{
	const json_t *nodes = json_object_get(report, "nodes"), *broken = json_object_get(report, "broken");
	cli_print_table(nodes, (const char *[]){"name", "address", "state", NULL});
	for (size_t i = 0; i < json_array_size(broken); i++)
		printf("BROKEN ON PURPOSE: %s\n", json_string_value(json_array_get(broken, i)));
	print_section("Cx links", json_object_get(report, "cx"),
		      (const char *[]){"node", "peer", "open", NULL});
	print_section("Registrations", json_object_get(report, "registrations"),
		      (const char *[]){"node", "impu", "contact", "expires", NULL});
	print_section("Dialogs", json_object_get(report, "dialogs"),
		      (const char *[]){"node", "call_id", "from", "to", "state", NULL});
	for (size_t i = 0; i < json_array_size(nodes); i++)
		if (*api_text(json_array_get(nodes, i), "problem"))
			cli_fail(CLI_FAILED, "%s", api_text(json_array_get(nodes, i), "problem"));
}

int status_command(int argc, char **argv)
{
	struct launch_options options = {0};
	struct cli_arguments arguments;
	const struct cli_command command = {
		.name = "status",
		.about = "Shows the nodes of a running lab, their Cx links, registrations and dialogs.\n"
			 "The exit status is 1 if no lab runs or a node is not well.",
		.lab = &options,
	};
	cli_parse(&command, argc, argv, &arguments);
	struct error error;
	json_t *lab = api_find_lab(&options, &error);
	if (!lab)
		return cli_fail(CLI_FAILED, "%s", error.text);

	json_t *report = api_without_tokens(lab), *node;
	json_object_update_new(report, json_pack("{s:[], s:[], s:[]}", "cx", "registrations", "dialogs"));
	bool well = true;
	size_t index;
	json_array_foreach(json_object_get(lab, "nodes"), index, node)
		well &= inspect(report, node, json_array_get(json_object_get(report, "nodes"), index));
	if (arguments.json)
		cli_print_json(json_incref(report));
	else
		print_report(report);
	json_decref(report);
	json_decref(lab);
	return well ? CLI_OK : CLI_FAILED;
}
