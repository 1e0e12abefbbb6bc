/* Finds a case's flow in somebody's capture, whatever its users and networks are called. */
#pragma once

#include "lab/check/stage.h"

/* What a case says of a party. */
struct search_part {
	enum capture_role role; /* that an actor playing it most likely has; a phone must be one */
	int outside;            /* a network of which it is no node, or PLACE_ANY */
};

/* Leaves the stage, which has been set, with the networks, the cast and the start that show most of the flow.
 * Verdicts play no part in the choice. */
void search_flow(struct stage *stage, const struct search_part *parts);
/* A quick test: some check is about a kind of message that nobody sent. */
bool search_is_hopeless(const struct stage *stage);
