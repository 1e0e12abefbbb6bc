/* Who sent a request, and whose word counts (TS 24.229 4.4). */
#pragma once

#include "scscf/request.h"

/* The sender or, if that is our own I-CSCF or IBCF, whoever handed the request to them. */
struct neighbour trust_origin(struct txn *txn);
/* The address that a Via's sender had, as its receiver saw it. False if that is a name. */
bool trust_via_address(const sip_via_t *via, struct netaddr *address);

bool neighbour_has_role(struct neighbour neighbour, enum role role);
bool neighbour_is_known(struct neighbour neighbour);
/* Our own P-CSCF, or a trusted network that may be a visited one: its word about a phone counts. */
bool neighbour_vouches_for_phones(struct neighbour neighbour);
/* Whether no IBCF stands between us and an untrusted network, so that the screening falls to us. */
bool trust_ends_here(const struct network *network, struct neighbour neighbour);

/* Removes what a message's sender has no right to assert. */
void trust_screen(struct txn *txn, msg_t *msg, struct neighbour sender);
