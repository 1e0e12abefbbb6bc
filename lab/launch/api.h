/* Talking to the nodes of a running lab, this process's own or another's. Every call blocks, for a few
 * seconds at most.
 *
 * A lab is described by {"net", "pid", "border", "networks": [{"network", "domain", "dns"}], "nodes": [NODE]},
 * and a NODE by {"name", "role", "network", "domain", "address", "http", "pid"}: `role` as in role_key(),
 * `network` "a" or "b", `address` and `http` as IP:PORT. It has a "token" too if the API needs one. */
#pragma once

#include <jansson.h>

#include "lab/launch/launch.h"

/* The description of the lab that runs on the options' net; failing that, with --conf, of the nodes which
 * that folder names, whoever started them. NULL if there is neither: the status is CLI_FAILED. */
json_t *api_find_lab(const struct launch_options *options, struct error *error);

/* The next node in that role after `after`, or the first one if that is NULL. */
const json_t *api_node(const json_t *lab, enum role role, const json_t *after);

/* A string member of a description, "" if it is absent. */
const char *api_text(const json_t *object, const char *key);

/* The first object of `array` whose `key` is that text, or NULL. */
json_t *api_item(const json_t *array, const char *key, const char *text);

/* One request to a node. `path` is already percent-encoded; `body` is NULL or borrowed. Returns the HTTP
 * status, or 0 if no answer came. Unless that is 2xx, `error` has the cause, in the node's own words if it gave
 * any. `answer` may be NULL; otherwise it gets the JSON body, or NULL, for the caller to release. */
int api_call(const json_t *node, const char *method, const char *path, const json_t *body, json_t **answer,
	     struct error *error);

/* `text` percent-encoded as one segment of a path or as a query value. The caller frees the result. */
char *api_escape(const char *text);

/* A copy of a lab's description that may be printed. */
json_t *api_without_tokens(const json_t *lab);
