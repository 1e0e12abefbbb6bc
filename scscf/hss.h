/* The S-CSCF's side of Cx, apart from authentication (TS 29.228 6.1 and 6.2). */
#pragma once

#include "scscf/request.h"

extern const struct cx_handlers hss_handlers;

/* Sends a SAR whose answer does not matter. */
void hss_tell(struct scscf *scscf, enum cx_assignment type, const char *impi, const char *impu);
/* Refuses the request because of the answer to `command`; `result` is NULL if none came. `status` is for the
 * case that the HSS has turned the user down. */
void hss_refuse(struct txn *txn, const char *command, const enum cx_result *result, int status);
/* The subscriber of `impu`, made or brought up to date from a successful SAA. NULL if the request has been
 * refused instead. */
struct subscriber *hss_take_profile(struct txn *txn, const struct cx_saa *saa, const char *impu);

/* Finds the subscriber of `uri` in memory, in the store, or else at the HSS as an unregistered user. Refuses
 * the request if there is none. */
void hss_serve(struct txn *txn, const char *uri, subscriber_fn *found);
