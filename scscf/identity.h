/* A served user's public identities in headers, and the GRUUs of their devices. */
#pragma once

#include "scscf/request.h"

/* `"Display Name" <uri>` */
const char *identity_name_addr(msg_t *msg, const struct profile_identity *identity);
/* Whether it can stand for the user: neither barred nor a wildcard. */
bool identity_is_usable(const struct profile_identity *identity);
/* If the message asserts just one of the user's identities, adds its other form. */
void identity_add_alias(struct txn *txn, msg_t *msg, enum scscf_rule rule);

/* RFC 5627. Each gives NULL if the binding has none. */
const char *gruu_public(msg_t *msg, const char *identity, const struct binding *binding);
const char *gruu_temporary(msg_t *msg, const struct binding *binding);
bool gruu_is(msg_t *msg, const url_t *url);
/* Whether `url`, a GRUU of either kind, names that binding's device. */
bool gruu_names(msg_t *msg, const url_t *url, const struct binding *binding);
