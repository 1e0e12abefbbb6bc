/* The rules of all nodes, as the node programs themselves list them. */
#pragma once

#include <jansson.h>

#include "common/config/network.h"

/* {"rules": [{"name", "node", "clause", "summary"}]}. Borrowed: it is read once and lives as long as the
 * process. NULL if a program cannot be run. */
json_t *catalogue_rules(struct error *error);

/* That rule's entry. A misspelt name is an error that suggests the nearest ones. */
const json_t *catalogue_find(const char *name, struct error *error);

/* Whether the nodes in that role have the rule. */
bool catalogue_is_of(const char *name, enum role role);
