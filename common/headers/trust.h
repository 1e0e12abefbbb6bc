/* The edge of the trust domain (TS 24.229 4.4, RFC 3325). */
#pragma once

#include "common/headers/message.h"

/* Whether it has a header that counts only if a trusted node wrote it, and the removal of those. */
bool trust_has_assertions(msg_t *msg);
void trust_remove_assertions(msg_t *msg);

/* Whether it has something that must stay within the trust domain, and the removal of that: where the user is,
 * whom and what the network serves, and an identity for which privacy was asked. */
bool trust_has_confidences(msg_t *msg);
void trust_remove_confidences(msg_t *msg);
