/* The last edits to whatever the S-CSCF sends. They depend only on who receives it. */
#pragma once

#include "scscf/request.h"

void departure_request(struct txn *txn, struct branch *branch);
void departure_response(struct txn *txn, msg_t *response);
/* For a request that the S-CSCF makes itself. With `icid` NULL, it keeps its own or gets a new one. */
void departure_own_request(struct scscf *scscf, msg_t *request, enum party to,
			   const struct subscriber *subscriber, const char *icid, struct rule_notes *notes);

/* These note in the txn's data what the later edits need: from the request as it came, and from the served
 * user, who may be NULL. */
void departure_note_request(struct txn *txn);
void departure_note_user(struct txn *txn, const struct subscriber *subscriber);
