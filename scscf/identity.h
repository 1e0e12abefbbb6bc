/* A served user's public identities in headers. */
#pragma once

#include "scscf/request.h"

/* `"Display Name" <uri>` */
const char *identity_name_addr(msg_t *msg, const struct profile_identity *identity);
/* Whether it can stand for the user: neither barred nor a wildcard. */
bool identity_is_usable(const struct profile_identity *identity);
/* If the message asserts just one of the user's identities, adds its other form. */
void identity_add_alias(struct txn *txn, msg_t *msg, enum scscf_rule rule);
