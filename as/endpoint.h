/* A dialog in which the server is a user agent (TS 24.229 5.7.2 and 5.7.3). A call and subscriptions can share
 * one, so it is counted. */
#pragma once

#include "as/as.h"

/* Gets the requests within the dialog, and must answer each but ACK. */
typedef void endpoint_request_fn(void *owner, struct txn *txn);

struct endpoint {
	struct as *as;
	struct leg leg;
	char *tag, *contact, *icid;
	unsigned references;
	endpoint_request_fn *on_request; /* these three are NULL once the owner has left */
	client_fn *on_answer;
	void *owner;
	struct client *opening; /* our initial request, until its final response */
	bool inviting;
	struct subscription *subscriptions;
	UT_hash_handle hh;
};

/* On whose behalf the server sends initial requests, and by way of which CSCF. */
struct origin {
	char *identity;
	char *route;
	bool anonymous;
};

/* For the sender of an initial request, who must have an asserted identity. */
struct origin origin_of(struct txn *txn);
void origin_clear(struct origin *origin);

/* True if it has answered 420, because the request requires an extension that is not supported. */
bool endpoint_refuses_extensions(struct txn *txn);
/* Says which methods are allowed: by 200 to OPTIONS, and by 405 to anything else. */
void endpoint_refuse_method(struct txn *txn, const char *allowed);

/* Completes our 2xx to an initial request, which the caller then sends. `contact` is a header value, or NULL
 * for the server's own URI. */
struct endpoint *endpoint_accept(struct txn *txn, msg_t *response, const char *contact);

/* A new dialog with its first request, which the caller completes and gives to `endpoint_start`. NULL if the
 * target is malformed. */
struct endpoint *endpoint_open(struct as *as, const struct origin *origin, const char *method,
			       const char *target, const char *contact, msg_t **request);
/* `on_answer` gets the final response; a 2xx to an INVITE has been acknowledged by then. */
void endpoint_start(struct endpoint *endpoint, msg_t *request, const struct rule_notes *notes,
		    client_fn *on_answer);

void endpoint_own(struct endpoint *endpoint, endpoint_request_fn *on_request, void *owner);
/* Gives up the owner's reference. An INVITE that is still open is cancelled. */
void endpoint_leave(struct endpoint *endpoint);
struct endpoint *endpoint_ref(struct endpoint *endpoint);
void endpoint_unref(struct endpoint *endpoint);

/* NULL if the other side's Contact or route is malformed, or the server is stopping. */
msg_t *endpoint_request(struct endpoint *endpoint, const char *method);
/* Sends a request that has nothing to add and whose response does not matter. */
void endpoint_send(struct endpoint *endpoint, const char *method);
/* A 200 with our Contact, to a request that refreshes the target. */
msg_t *endpoint_confirm(struct endpoint *endpoint, struct txn *txn);

void endpoint_receive(struct txn *txn);
void endpoints_stop(struct as *as);
