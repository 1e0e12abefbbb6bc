/* The services that see each initial request, in the order of the table in dispatch.c. Each returns true if it
 * has answered the request, and may otherwise edit it for those that follow. */
#pragma once

#include "as/as.h"

bool barring_refuses(struct txn *txn); /* outgoing barring and ACR */
bool capability_refuses(struct txn *txn);
bool conference_takes(struct txn *txn); /* for the factory or a conference */
bool presence_takes(struct txn *txn);
