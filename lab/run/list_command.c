/* imslab list */
#include "lab/cli/commands.h"

#include "lab/run/run.h"

static json_t *describe_checks(const struct selection *selection, const struct test_case *test)
{
	struct check_list *checks = selection_checks(selection, test, test->checks, NULL);
	json_t *list = json_array();
	for (size_t i = 0; i < check_list_count(checks); i++) {
		json_t *rules = json_array();
		for (const char *const *rule = check_list_rules(checks, i); *rule; rule++)
			json_array_append_new(rules, json_string(*rule));
		json_array_append_new(list,
				      json_pack("{s:s, s:o}", "id", check_list_id(checks, i), "rules", rules));
	}
	check_list_free(checks);
	return list;
}

/* The arguments with which `imslab up` starts the case's lab. */
static json_t *describe_lab(const struct test_case *test, struct error *error)
{
	static const struct launch_options shipped;
	json_t *settings = plan_settings(test, &shipped, error);
	if (!settings)
		return NULL;
	json_t *options = plan_border(test) ? json_pack("[s, s]", "--border", plan_border(test)) : json_array();
	for (size_t i = 0; i < json_array_size(settings); i++) {
		json_array_append_new(options, json_string("--set"));
		json_array_append(options, json_array_get(settings, i));
	}
	json_decref(settings);
	return options;
}

static bool add_details(json_t *row, const struct selection *selection, const struct test_case *test,
			struct error *error)
{
	json_t *parties = json_array();
	for (size_t i = 0; i < test->party_count; i++)
		json_array_append_new(parties, json_string(test->parties[i].name));
	json_object_set_new(row, "file", json_string(test->path));
	json_object_set_new(row, "parties", parties);
	json_object_set_new(row, "checks", describe_checks(selection, test));
	return json_object_set_new(row, "options", describe_lab(test, error)) == 0;
}

int list_command(int argc, char **argv)
{
	const struct cli_command command = {
		.name = "list",
		.operands = "[ID|SUITE|FILE...]",
		.about = "Lists the test cases. With --json also their parties, checks, rules and lab options.",
	};
	struct cli_arguments arguments;
	cli_parse(&command, argc, argv, &arguments);

	struct selection selection;
	struct error error;
	if (!selection_load(&selection, &arguments.operands, &error))
		return cli_fail(CLI_USAGE, "%s", error.text);
	json_t *rows = json_array();
	bool ok = true;
	for (size_t i = 0; ok && i < selection.list.count; i++) {
		const struct test_case *test = selection.list.cases[i];
		json_t *row = json_pack("{s:s, s:s, s:s}", "id", test->id, "suite", test->suite, "summary",
					test->summary);
		ok = !arguments.json || add_details(row, &selection, test, &error);
		json_array_append_new(rows, row);
	}
	if (ok && arguments.json)
		cli_print_json(json_pack("{s:O}", "cases", rows));
	else if (ok)
		cli_print_table(rows, (const char *const[]){"id", "suite", "summary", NULL});
	json_decref(rows);
	selection_free(&selection);
	return ok ? CLI_OK : cli_fail(CLI_USAGE, "%s", error.text);
}
