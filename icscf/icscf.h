/* The I-CSCF (TS 24.229 5.3): it asks the HSS which S-CSCF serves a user, and keeps no state beyond a
 * transaction. Where the network has no border, it is also the entry point. */
#pragma once

#include "common/cx/cx.h"
#include "common/proxy/proxy.h"
#include "icscf/rules.h"

struct icscf {
	const struct network *network;
	struct proxy *proxy;
	struct cx *cx;
};

struct txn_data {
	struct cx_call *query;
	const char *identity;       /* that the HSS is asked about */
	bool originating;           /* an AS sends it on a user's behalf */
	const struct member *scscf; /* where it was sent, if that is one of ours */
	uint64_t failed;            /* members that did not serve it, by their index */
	const char *received_ioi;   /* of a request that goes straight to an AS */
	bool to_server;
};

extern const struct proxy_ops icscf_proxy_ops;

static inline struct icscf *icscf_of(const struct txn *txn)
{
	return txn_owner(txn);
}

/* register.c */
void register_route(struct txn *txn);

/* locate.c */
void locate_terminating(struct txn *txn);
void locate_originating(struct txn *txn);

/* select.c */
bool select_check_capabilities(const struct network *network, struct error *error);
/* The URI of the S-CSCF to use: `assigned` if the HSS names one, else the best for `wanted` that has not
 * failed. NULL if there is none. */
const char *select_scscf(struct txn *txn, const char *assigned, const struct cx_capabilities *wanted);
/* Whether there is an S-CSCF to turn to if the present one fails. */
bool select_has_alternative(const struct txn *txn);
/* Notes that the present one has failed. Returns `select_has_alternative`. */
bool select_give_up(struct txn *txn);

/* server.c */
/* Sends it straight to the AS that hosts a public service identity; to the Request-URI if `server` is NULL. */
void server_forward(struct txn *txn, const char *server);
void server_returning(struct txn *txn, msg_t *response);
