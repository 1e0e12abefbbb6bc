/* Registrations and their watchers in the store, so that a restarted S-CSCF carries on and another can take its
 * users over (TS 23.380 4). Without a store, all of this does nothing. */
#pragma once

#include "scscf/request.h"

/* At start-up: loads the users that this S-CSCF was serving. */
bool persist_load(struct scscf *scscf, struct error *error);
/* Finds the subscriber of `uri` in memory, or else takes it over from the store. `found` may run at once; it
 * does not run if the request is cancelled meanwhile. */
void persist_find(struct txn *txn, const char *uri, subscriber_fn *found);

/* Both write the live bindings, or delete the record if none is left. The first needs a store. */
struct store_call *persist_now(const struct subscriber *subscriber, store_done_fn *done, void *arg);
void persist_behind(const struct subscriber *subscriber);

/* The record. Reading gives NULL, with a log line, if it is damaged. */
json_t *record_write(const struct subscriber *subscriber);
struct subscriber *record_read(struct scscf *scscf, json_t *record);
