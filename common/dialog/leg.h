/* What it takes to send a request within a dialog (RFC 3261 12): for a node that is an endpoint (a
 * subscription, a conference), and for a proxy that releases a call on somebody's behalf. */
#pragma once

#include <jansson.h>

#include "common/headers/message.h"

struct leg {
	char *call_id;
	char *from, *to; /* header values of the requests that we send, with their tags */
	char *target;    /* their Request-URI */
	char *route;     /* their Route, or NULL */
	unsigned cseq;   /* the last one used */
};

/* As the sender of an initial request: from and to are header values without tags. */
void leg_open(struct leg *leg, const char *from, const char *to, const char *target, const char *route);
/* Takes To, the target and the route set from a response to that request. */
void leg_confirm(struct leg *leg, msg_t *response);
/* As the receiver of an initial request, given our response to it; or of a NOTIFY that outran the 2xx. */
void leg_accept(struct leg *leg, msg_t *request, msg_t *response);
/* Takes the target from the Contact of a later request or response, if it has one. */
void leg_refresh(struct leg *leg, msg_t *msg);
/* Whether a received request belongs to it. While the other end has no tag, any will do. */
bool leg_matches(const struct leg *leg, const sip_t *request);
/* The next request; an ACK repeats the last CSeq. NULL if what the other end gave is malformed. */
msg_t *leg_request(struct leg *leg, const char *method);
void leg_clear(struct leg *leg);

json_t *leg_to_json(const struct leg *leg);
bool leg_from_json(struct leg *leg, const json_t *json);
