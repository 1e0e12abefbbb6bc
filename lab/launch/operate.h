/* What an operator does to a user by hand: de-registration, re-authentication, reporting a lost bearer. */
#pragma once

#include "lab/launch/layout.h"

/* Asks each node that can do it, in `network` ("a" or "b") or, if that is NULL, in both. `done_by` may be
 * NULL; otherwise it gets the names of the nodes that did it. False if none did. */
bool operate_nodes(const json_t *lab, const char *network, enum launch_action action, const char *impu,
		   json_t *done_by, struct error *error);

enum launch_outcome operate_foreign(const struct layout *layout, enum side side, enum launch_action action,
				    const char *impu, struct error *error);
