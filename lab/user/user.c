#include "lab/user/user.h"

#include <stdio.h>

#include "common/base/text.h"
#include "common/base/version.h"
#include "lab/cli/commands.h"

static const struct {
	const char *name, *about;
	int (*run)(int argc, char **argv);
} commands[] = {
	{"list", "The users and their state", user_list_command},
	{"show", "One user", user_show_command},
	{"add", "Add a user", user_add_command},
	{"set", "Change fields of a user", user_set_command},
	{"remove", "Remove a user, and end their registration", user_remove_command},
	{"bar", "Bar a public identity, or all of a private identity's", user_bar_command},
	{"unbar", "Lift that bar", user_unbar_command},
	{"export", "Write the table as CSV", user_export_command},
	{"import", "Add or replace the users of a CSV file", user_import_command},
	{"generate", "Write a table of many users, for load tests", user_generate_command},
};

static void print_usage(FILE *out)
{
	fputs("Usage: imslab user COMMAND [OPTIONS]\n\nThe HSS user tables of a running lab. Each command has --help.\n\n",
	      out);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(out, "  %-10s %s\n", commands[i].name, commands[i].about);
}

int user_command(int argc, char **argv)
{
	const char *name = argc > 1 ? argv[1] : NULL;

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (text_equal(name, commands[i].name))
			return commands[i].run(argc - 1, argv + 1);
	if (text_equal(name, "--help") || text_equal(name, "-h")) {
		print_usage(stdout);
		return CLI_OK;
	}
	if (text_equal(name, "--version")) {
		printf("imslab %s\n", imslab_version());
		return CLI_OK;
	}
	if (name)
		cli_fail(CLI_USAGE, "user has no command '%s'", name);
	print_usage(stderr);
	return CLI_USAGE;
}

int hss_choice_open(struct hss_choice *choice, struct cli_command *command, int argc, char **argv,
		    struct cli_arguments *arguments)
{
	struct error error;

	command->lab = &choice->options;
	command->lab_use = CLI_LAB_RUNNING;
	cli_parse(command, argc, argv, arguments);
	if (!choice->network)
		choice->network = choice->options.only;
	if (choice->network && !text_equal(choice->network, "a") && !text_equal(choice->network, "b"))
		return cli_fail(CLI_USAGE, "--network is a or b, not '%s'", choice->network);
	choice->lab = api_find_lab(&choice->options, &error);
	if (choice->lab && hss_next(choice, NULL))
		return CLI_OK;
	if (choice->lab)
		error_set(&error, "this lab runs no HSS%s", choice->network ? " in that network" : "");
	return hss_choice_close(choice, false, &error);
}

int hss_choice_close(struct hss_choice *choice, bool ok, const struct error *error)
{
	json_decref(choice->lab);
	return ok ? CLI_OK : cli_fail(CLI_FAILED, "%s", error->text);
}

static bool same_network(const json_t *a, const json_t *b)
{
	return a && b && text_equal(api_text(a, "network"), api_text(b, "network"));
}

const json_t *hss_next(const struct hss_choice *choice, const json_t *after)
{
	const json_t *hss = after;

	do
		hss = api_node(choice->lab, ROLE_HSS, hss);
	while (same_network(hss, after) ||
	       (hss && choice->network && !text_equal(choice->network, api_text(hss, "network"))));
	return hss;
}

int hss_call(const struct hss_choice *choice, const json_t *hss, const char *method, const char *path,
	     const json_t *body, json_t **answer, struct error *error)
{
	int status = 0;

	for (const json_t *each = hss; !status && same_network(each, hss);
	     each = api_node(choice->lab, ROLE_HSS, each))
		status = api_call(each, method, path, body, answer, error);
	return status;
}

void hss_print_remarks(const json_t *answer)
{
	if (json_object_get(answer, "warning"))
		cli_fail(CLI_OK, "warning: %s", api_text(answer, "warning"));
	if (json_is_false(json_object_get(answer, "stored")))
		cli_fail(
			CLI_OK,
			"this change lasts until the lab stops; to keep it, use 'imslab user export', or start "
			"the lab with --store");
}
