/* The Contact header of a REGISTER, and what it does to the bindings (RFC 3261 10.3, RFC 5626). */
#pragma once

#include "scscf/request.h"

/* False if the REGISTER has been refused for what its Contact and Expires say. */
bool contacts_are_valid(struct txn *txn);
/* False if it has been refused: it is out of order, or there is no room for it. `subscriber` may be NULL. */
bool contacts_are_admitted(struct txn *txn, const struct subscriber *subscriber);
/* Whether it makes or refreshes a binding, rather than removing or only asking. */
bool contacts_bind(struct txn *txn);
/* Makes, refreshes and ends bindings. Returns whether it changed any. */
bool contacts_apply(struct txn *txn, struct subscriber *subscriber);
/* Puts the bindings into the 200. */
void contacts_list(struct txn *txn, const struct subscriber *subscriber, msg_t *response);
