/* Session timers at a proxy (RFC 4028 section 8). */
#pragma once

#include "common/proxy/proxy.h"

struct session_timer {
	bool required;     /* otherwise the endpoints' own timers are only followed */
	unsigned interval; /* seconds; put in a request that has none */
	unsigned minimum;
};

#define SESSION_TIMER_DEFAULTS ((struct session_timer){.interval = 1800, .minimum = 90})

/* For a DOC_SECTION row named session_timer. */
extern const struct doc_field session_timer_fields[];

/* For any request about to be forwarded; it acts on INVITE and UPDATE. False if it has answered 422.
 * The node's two rules: refusing an interval below the minimum, and supplying one. */
bool session_timer_admit(const struct session_timer *policy, struct txn *txn, unsigned refuse_rule,
			 unsigned supply_rule);

/* Whether that response settles the session's interval: it is a 2xx to an INVITE or UPDATE. */
bool session_timer_settled_by(const sip_t *response);
/* Completes such a response if only the sender of the request knows timers. Returns the seconds after which
 * the session has lapsed, or 0 if it has no timer: the argument for `dialog_set_lifetime`. */
unsigned session_timer_settle(const struct session_timer *policy, struct txn *txn, msg_t *response);
