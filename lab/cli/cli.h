/* The command line of imslab: options from a table, and what every command prints alike. */
#pragma once

#include <jansson.h>

#include "common/base/error.h"

enum cli_status {
	CLI_OK = 0,     /* success, or every verdict is pass */
	CLI_FAILED = 1, /* a verdict is fail or inconclusive, or the action was refused */
	CLI_USAGE = 2,  /* wrong usage, bad configuration, or the lab could not start */
};

#define CLI_LIST_MAX 512

/* Borrowed strings. `items` always ends with NULL. */
struct cli_list {
	const char *items[CLI_LIST_MAX + 1];
	size_t count;
};

void cli_list_add(struct cli_list *list, const char *item);
bool cli_list_has(const struct cli_list *list, const char *item);

/* Exactly one of `flag`, `text`, `number` and `list` says where the value goes. */
struct cli_option {
	const char *name;  /* "out" for --out; NULL ends the table */
	const char *value; /* "DIR", for the help; NULL for a flag */
	const char *help;
	char letter; /* 'o' for -o, or 0 */
	bool *flag;
	const char **text;
	unsigned *number; /* from `min` to `max` */
	unsigned min, max;
	struct cli_list *list; /* the option may be repeated */
};

struct launch_options;

enum cli_lab_use {
	CLI_LAB_RUNNING, /* it talks to a running lab: --net, --conf */
	CLI_LAB_STARTS,  /* also --border, --only, --store, --break, --set, --without-as, --log */
};

struct cli_command {
	const char *name;     /* "run", or "user add" */
	const char *operands; /* "[ID|SUITE|FILE...]", for the help; NULL if it takes none */
	const char *about;    /* a sentence or a few */
	size_t min_operands;
	size_t max_operands;              /* 0: any number, if `operands` is set */
	const struct cli_option *options; /* or NULL */
	struct launch_options *lab;       /* NULL, or where the lab's options go */
	enum cli_lab_use lab_use;
};

struct cli_arguments {
	struct cli_list operands; /* options may come between them; everything after "--" is one */
	bool json;
};

/* argv[0] is the command's name. Knows --help, --version and --json. Does not return after --help or
 * --version (status 0) or wrong usage (status 2), so call it before allocating anything. */
void cli_parse(const struct cli_command *command, int argc, char **argv, struct cli_arguments *arguments);

/* Prints "imslab: ..." on standard error and returns `status`. */
int cli_fail(enum cli_status status, const char *format, ...) PRINTF_LIKE(2);

/* Prints `value` on standard output and takes the reference. */
void cli_print_json(json_t *value);

/* Prints an array of objects as aligned columns, one for each of `keys`, which ends with NULL.
 * Control characters are made harmless. */
void cli_print_table(const json_t *rows, const char *const *keys);
