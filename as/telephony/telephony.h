/* The supplementary services of multimedia telephony, a file each. */
#pragma once

#include "as/as.h"

#define NOTE_HIDES_FROM "hides-from" /* on a dialog */

/* OIR and OIP, on an initial request. */
void identity_apply(struct txn *txn);
/* Takes back what OIP has done, since the call is to go to somebody else. */
void identity_withdraw(struct txn *txn);
void identity_hide_from(struct txn *txn);
void identity_restore_from(struct txn *txn, msg_t *response);

/* For a request within a dialog, from the served user. */
void hold_watch(struct txn *txn, const char *served);

/* Sends an INVITE on to the served user, or to where that user has calls forwarded. */
void forwarding_deliver(struct txn *txn);
void forwarding_stop(struct txn *txn);
