/* The end of a binding, and all that follows from it (TS 24.229 5.4.1.5 and 5.4.5.1.2). Each of these frees the
 * subscriber when its last binding goes. */
#pragma once

#include "scscf/subscriber.h"

/* Lets the binding expire after that long. */
void deregister_after(struct binding *binding, uint64_t ms);
/* Ends the bindings of a private identity, or all if it is NULL, on the network's initiative. `report` is what
 * to tell the HSS, or CX_ASSIGN_NONE. */
void deregister_user(struct subscriber *subscriber, const char *impi, enum binding_event event,
		     enum cx_assignment report);
/* The same for bindings that the caller has ended. */
void deregister_ended(struct subscriber *subscriber, enum cx_assignment report);
/* After any change of bindings: releases the calls of those that have ended, notifies, and frees them. */
void deregister_settle(struct subscriber *subscriber);

/* 5.4.1.6: shortens the bindings, so that the phones register again and are challenged. */
void reauthenticate(struct subscriber *subscriber);
