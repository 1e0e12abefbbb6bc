/* The reg event package (RFC 3680; TS 24.229 5.4.2.1): who watches a subscriber, and what they are told. */
#pragma once

#include "scscf/request.h"

struct watcher {
	UT_hash_handle hh; /* by `tag` */
	struct subscriber *subscriber;
	struct watcher *prev, *next;
	char *tag; /* ours */
	struct leg leg;
	char *event; /* the Event value, which may have an id */
	enum party party;
	/* A phone's subscription ends with its binding, a P-CSCF's with the last binding through its Path
	 * entry. */
	struct label binding;
	char *path_entry;
	unsigned version;
	struct timer expiry;
	struct client *notify;
};

/* An empty one, for the caller to fill. */
struct watcher *watcher_create(struct subscriber *subscriber, const char *tag);
void watcher_expire_after(struct watcher *watcher, uint64_t ms);
void watcher_free(struct watcher *watcher);

/* Whether the request is a SUBSCRIBE to that subscriber's registration state. */
bool regevent_is_for(struct txn *txn, const struct subscriber *subscriber);
void regevent_subscribe(struct txn *txn, struct subscriber *subscriber);
/* A request within a dialog, addressed to the S-CSCF itself. */
void regevent_refresh(struct txn *txn);
/* Tells all watchers the present state. `former` is the profile before a change of identities, or NULL. */
void regevent_notify(struct subscriber *subscriber, const struct profile *former);

/* The full state as application/reginfo+xml. */
void reginfo_set_body(msg_t *notify, const struct subscriber *subscriber, const struct profile *former,
		      unsigned version);
