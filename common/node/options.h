/* The command line of a node program. */
#pragma once

#include "common/node/node.h"

enum node_action {
	NODE_RUN,
	NODE_CHECK,
	NODE_LIST_RULES,
	NODE_HELP,
	NODE_VERSION,
};

struct node_options {
	enum node_action action;
	const char *file, *name, *collector, *store_url;
	const char **assignments, **broken;
	size_t assignment_count, broken_count;
	unsigned net;
	int ready_fd;
	bool verbose;
};

bool node_options_parse(struct node_options *options, int argc, char **argv, struct error *error);
void node_options_clear(struct node_options *options);
void node_print_help(const struct node_program *program);
