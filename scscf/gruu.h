/* URIs that reach one device of a user (RFC 5627; TS 24.229 5.4.7A). */
#pragma once

#include "scscf/subscriber.h"

/* Each gives NULL if the binding has none. */
const char *gruu_public(msg_t *msg, const char *identity, const struct binding *binding);
const char *gruu_temporary(msg_t *msg, const struct binding *binding);
bool gruu_is(msg_t *msg, const url_t *url);
/* Whether `url`, a GRUU of either kind, names that binding's device. */
bool gruu_names(msg_t *msg, const url_t *url, const struct binding *binding);
