/* Which checks of which cases say that they fail without which rule. */
#pragma once

#include "lab/run/run.h"

/* {RULE: {CASE: [CHECK]}} for the selected cases. NULL if one of them cites a rule that does not exist. */
json_t *citations_of(const struct selection *selection, struct error *error);

/* The role with that key, such as "scscf", in any letter case and with or without its dash. */
bool citations_node(const char *name, enum role *role, struct error *error);
