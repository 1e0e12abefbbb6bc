/* What every node program does alike: options, configuration, rules, mirror, HTTP server, event loop, signals.
 */
#pragma once

#include <sofia-sip/su_wait.h>

#include "common/config/network.h"
#include "common/rule/rule.h"

struct store;

struct node {
	su_root_t *root;
	const struct network *network;
	const struct member *self;
	struct store *store; /* NULL: state lives in memory */
	int ready_fd;        /* -1 once told, or if nobody asked */
	bool ready;
};

struct node_program {
	enum role role;
	const char *name; /* "ims-pcscf" */
	const char *summary;
	const struct rule *rules;
	size_t rule_count;
	size_t state_size; /* the node's own struct, which the functions below get zeroed as `state` */

	/* Reads the node's settings and files. Opens no socket: `--check` ends after it. */
	bool (*configure)(void *state, struct node *node, struct error *error);
	/* Opens its sockets. Calls `node_ready`, now or later. */
	bool (*start)(void *state, struct node *node, struct error *error);
	/* Adds fields to GET /api/status. Optional. */
	void (*status)(void *state, json_t *status);
	/* Frees everything, also after `configure` or `start` has failed. */
	void (*stop)(void *state);
};

int node_main(const struct node_program *program, int argc, char **argv);

/* The node can serve. Further calls do nothing. */
void node_ready(struct node *node);

/* The resolver file that points sofia-sip at the network's DNS server, for SRESTAG_RESOLV_CONF and
 * `sres_resolver_create`. */
const char *node_resolver_file(const struct node *node);
