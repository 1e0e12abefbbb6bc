/* The S-CSCF (TS 24.229 5.4): registrar, and the proxy that applies a user's services. */
#pragma once

#include <uthash.h>

#include "common/cx/cx.h"
#include "common/dialog/dialog.h"
#include "common/enum/enum.h"
#include "common/store/store.h"
#include "scscf/rules.h"
#include "scscf/settings.h"

struct scscf {
	struct node *node;
	const struct network *network;
	struct settings settings;
	char *uri; /* its name at the HSS */

	struct proxy *proxy;
	struct dialogs *dialogs;
	struct cx *cx;
	struct store *store;
	struct enum_resolver *numbers;

	struct subscriber *subscribers;
	struct subscriber_key *subscriber_keys;
	struct wildcard_shape *wildcard_shapes;
	size_t binding_count;
	struct challenge *challenges;
	struct watcher *watchers;
	struct visit *visits;
	struct notice *notices;
};

extern const struct node_program scscf_program;

/* A random name, short because it travels in Route headers. */
struct label {
	char text[17];
};
struct label label_random(void);
struct label label_from(const char *text);

/* Serves the JSON API and the gauges. */
void api_start(struct scscf *scscf);
void api_status(void *state, json_t *status);
