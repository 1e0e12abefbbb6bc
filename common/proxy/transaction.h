/* RFC 3261 17 with RFC 6026. These keep bytes and a digest, where sofia-sip's nta keeps whole parsed messages
 * for 32 s. */
#pragma once

#include <stdint.h>

#include "common/transport/transport.h"

struct proxy;
struct txn;
struct outgoing;
struct server_transaction;
struct client_transaction;

#define BRANCH_SIZE 32

/* Of what a request and its responses, or an INVITE and its CANCEL, have in common. */
static inline uint64_t transaction_digest(const sip_t *sip, const char *branch, const char *method)
{
	uint64_t digest = text_digest(sip->sip_cseq->cs_seq, branch);

	digest = text_digest(digest, method);
	digest = text_digest(digest, sip->sip_from->a_tag);
	return text_digest(digest, sip->sip_call_id->i_id);
}

/* server_transaction.c */

/* Whether a request is a repeat, or the ACK of a failure, and so has been dealt with. */
bool server_absorb(struct proxy *proxy, const sip_t *request, const struct flow *source);
/* Whether the INVITE that a CANCEL is for is known. `unanswered` is its txn, or NULL after the final response.
 */
bool server_find_invite(struct proxy *proxy, const sip_t *cancel, const struct flow *source,
			struct txn **unanswered);
/* NULL if the request needs none. It is the txn's until the final response, or until it is abandoned. */
struct server_transaction *server_begin(struct txn *txn);
/* Notes a response that has been sent, to send it again when that is due. */
void server_responded(struct server_transaction *transaction, int status, const struct flow *flow,
		      const struct buffer *bytes);
void server_abandon(struct server_transaction *transaction);
void servers_clear(struct proxy *proxy);

/* client_transaction.c */

/* Sends the owner's request on a flow. `outgoing_on_response` and `outgoing_on_unreachable` tell what comes of
 * it, never before this returns. The owner times it out. */
struct client_transaction *client_transaction_start(struct outgoing *owner, const struct flow *flow);
/* An ACK for a 2xx has no transaction. */
void client_transaction_send_ack(const struct outgoing *owner, const struct flow *flow);
/* RFC 3261 9.1. The CANCEL is repeated until it is answered, and nobody is told. */
void client_transaction_cancel(struct client_transaction *invite, const char *reason);
/* The owner hears no more of it. NULL is allowed. */
void client_transaction_end(struct client_transaction *transaction);
/* Borrows `response`. */
void client_transactions_receive(struct proxy *proxy, msg_t *response, const struct flow *source);
void client_transactions_clear(struct proxy *proxy);
