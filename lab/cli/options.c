#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "common/base/version.h"
#include "lab/launch/launch.h"

enum {
	OPTIONS_MAX = 48,
	FIRST_LONG = 256
};

struct parser {
	const struct cli_command *command;
	struct cli_option options[OPTIONS_MAX];
	size_t count;
	const char *net;
	bool help, version;
};

void cli_list_add(struct cli_list *list, const char *item)
{
	if (list->count == CLI_LIST_MAX)
		exit(cli_fail(CLI_USAGE, "more than %d arguments of one kind", CLI_LIST_MAX));
	list->items[list->count++] = item;
	list->items[list->count] = NULL;
}

bool cli_list_has(const struct cli_list *list, const char *item)
{
	for (size_t i = 0; i < list->count; i++)
		if (text_equal(list->items[i], item))
			return true;
	return false;
}

static const struct cli_option *find(const struct parser *parser, const char *name)
{
	for (size_t i = 0; i < parser->count; i++)
		if (text_equal(parser->options[i].name, name))
			return &parser->options[i];
	return NULL;
}

/* A command's own option hides a shared one of the same name. */
static void add(struct parser *parser, const struct cli_option *table)
{
	for (; table && table->name && parser->count < OPTIONS_MAX; table++)
		if (!find(parser, table->name))
			parser->options[parser->count++] = *table;
}

static void add_lab_options(struct parser *parser, struct launch_options *lab, enum cli_lab_use use)
{
	const struct cli_option running[] = {
		{"net", "N",
		 use == CLI_LAB_STARTS ? "put the lab on 127.N.0.0/16 (default 10); auto takes a free one"
				       : "the lab on 127.N.0.0/16 (default 10)",
		 .text = &parser->net},
		{"conf", "DIR", "another configuration folder, in the form of conf/", .text = &lab->conf},
		{"only", "a|b", "one network alone", .text = &lab->only},
		{0},
	};
	const struct cli_option starting[] = {
		{"border", "none|ibcf|hiding", "how the networks meet (default none)", .text = &lab->border},
		{"store", "URL", "keep state in redis://[:PASSWORD@]HOST:PORT/DB", .text = &lab->store},
		{"break", "[a:|b:]RULE", "turn a rule off; repeatable", .list = &lab->breaks},
		{"set", "[a:|b:]KEY=YAML", "override a line of the configuration; repeatable",
		 .list = &lab->settings},
		{"without-as", NULL, "leave the application servers' addresses free", .flag = &lab->without_as},
		{"log", "FILE", "append the nodes' logs to FILE; - is standard error", .text = &lab->log},
		{0},
	};
	add(parser, running);
	if (use == CLI_LAB_STARTS)
		add(parser, starting);
}

static void print_help(const struct parser *parser)
{
	const struct cli_command *command = parser->command;
	printf("Usage: imslab %s [OPTION...]%s%s\n\n%s\n\nOptions:\n", command->name,
	       command->operands ? " " : "", command->operands ? command->operands : "", command->about);
	for (const struct cli_option *option = parser->options; option < parser->options + parser->count;
	     option++) {
		char left[96];
		snprintf(left, sizeof left, "--%s %s", option->name, option->value ? option->value : "");
		if (option->letter)
			printf("  -%c, %-26s %s\n", option->letter, left, option->help);
		else
			printf("      %-26s %s\n", left, option->help);
	}
}

static _Noreturn void wrong_usage(const struct parser *parser, const struct error *error)
{
	exit(cli_fail(CLI_USAGE, "%s; see `imslab %s --help`", error->text, parser->command->name));
}

static bool store(const struct cli_option *option, const char *value, struct error *error)
{
	unsigned long number;
	unsigned max = option->max ? option->max : UINT32_MAX;
	if (option->flag)
		*option->flag = true;
	else if (option->text)
		*option->text = value;
	else if (option->list)
		cli_list_add(option->list, value);
	else if (text_to_unsigned(value, max, &number) && number >= option->min)
		*option->number = number;
	else
		return error_set(error, "--%s takes a number from %u to %u, not '%s'", option->name,
				 option->min, max, value);
	return true;
}

static const struct cli_option *option_of(const struct parser *parser, int code)
{
	for (size_t i = 0; code && i < parser->count; i++)
		if (code == parser->options[i].letter || code == FIRST_LONG + (int)i)
			return &parser->options[i];
	return NULL;
}

/* Only the name is repeated: the value may be a URL with a password. */
static bool unknown_option(const struct parser *parser, const char *word, struct error *error)
{
	const struct cli_option *known = option_of(parser, optopt);
	if (known)
		return error_set(error, "--%s takes no value", known->name);
	if (optopt)
		return error_set(error, "there is no option -%c", optopt);
	char name[64];
	snprintf(name, sizeof name, "%.*s", (int)strcspn(word + 2, "="), word + 2);
	const char *nearest = parser->options[0].name;
	for (size_t i = 1; i < parser->count; i++)
		if (text_distance(name, parser->options[i].name) < text_distance(name, nearest))
			nearest = parser->options[i].name;
	if (text_distance(name, nearest) <= (strlen(name) > 4 ? 2 : 1))
		return error_set(error, "there is no option --%s (did you mean --%s?)", name, nearest);
	return error_set(error, "there is no option --%s", name);
}

static bool read_options(struct parser *parser, int argc, char **argv, struct cli_list *operands,
			 struct error *error)
{
	struct option longs[OPTIONS_MAX + 1] = {0};
	char shorts[2 * OPTIONS_MAX + 3] = "-:", *end = shorts + 2;
	for (size_t i = 0; i < parser->count; i++) {
		const struct cli_option *option = &parser->options[i];
		longs[i] = (struct option){option->name, !option->flag, NULL, FIRST_LONG + (int)i};
		if (option->letter)
			end += sprintf(end, "%c%s", option->letter, option->flag ? "" : ":");
	}
	optind = 0;
	for (int code; (code = getopt_long(argc, argv, shorts, longs, NULL)) != -1;) {
		if (code == 1)
			cli_list_add(operands, optarg);
		else if (code == ':')
			return error_set(error, "%s needs a value", argv[optind - 1]);
		else if (code == '?')
			return unknown_option(parser, argv[optind - 1], error);
		else if (!store(option_of(parser, code), optarg, error))
			return false;
	}
	while (optind < argc)
		cli_list_add(operands, argv[optind++]);
	return true;
}

/* IMSLAB_NET lets a script under `imslab validate` use the other commands as they are. */
static bool read_net(const struct parser *parser, struct error *error)
{
	const struct cli_command *command = parser->command;
	const char *text =
		parser->net || command->lab_use == CLI_LAB_STARTS ? parser->net : getenv("IMSLAB_NET");
	unsigned long net;
	if (!command->lab || !text)
		return true;
	if (command->lab_use == CLI_LAB_STARTS && text_equal(text, "auto"))
		net = LAUNCH_NET_AUTO;
	else if (!text_to_unsigned(text, 255, &net) || net == 0)
		return error_set(error, "%s takes a number from 1 to 255, not '%s'",
				 parser->net ? "--net" : "IMSLAB_NET", text);
	command->lab->net = net;
	return true;
}

static bool check_operands(const struct cli_command *command, const struct cli_list *operands,
			   struct error *error)
{
	size_t most = !command->operands ? 0 : command->max_operands ? command->max_operands : CLI_LIST_MAX;
	if (operands->count < command->min_operands)
		return error_set(error, "%s needs %s", command->name, command->operands);
	return operands->count <= most || error_set(error, "unexpected argument '%s'", operands->items[most]);
}

void cli_parse(const struct cli_command *command, int argc, char **argv, struct cli_arguments *arguments)
{
	struct parser parser = {.command = command};
	const struct cli_option common[] = {
		{"json", NULL, "print JSON, and nothing else, on standard output", .flag = &arguments->json},
		{"help", NULL, "print this help", 'h', .flag = &parser.help},
		{"version", NULL, "print the version", .flag = &parser.version},
		{0},
	};
	*arguments = (struct cli_arguments){0};
	add(&parser, command->options);
	if (command->lab)
		add_lab_options(&parser, command->lab, command->lab_use);
	add(&parser, common);

	struct error error;
	if (!read_options(&parser, argc, argv, &arguments->operands, &error))
		wrong_usage(&parser, &error);
	if (parser.help)
		print_help(&parser);
	else if (parser.version)
		printf("imslab %s\n", imslab_version());
	if (parser.help || parser.version)
		exit(CLI_OK);
	if (!read_net(&parser, &error) || !check_operands(command, &arguments->operands, &error))
		wrong_usage(&parser, &error);
}
