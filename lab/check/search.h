/* Finds a case's flow in somebody's capture, whatever its users and networks are called. */
#pragma once

#include "lab/check/stage.h"

/* Leaves the stage, which has been set, with the networks, the cast and the start that show most of the flow.
 * `phones` has a bit for each party that is a phone. Verdicts play no part in the choice. */
void search_flow(struct stage *stage, unsigned phones);
/* A quick test: some check is about a kind of message that nobody sent. */
bool search_is_hopeless(const struct stage *stage);
