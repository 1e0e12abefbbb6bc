/* Whom the S-CSCF serves. A subscriber is one implicit registration set: its profile, and the contacts that are
 * bound to all of its identities. Never keep a subscriber or a binding across a wait: look it up again. */
#pragma once

#include "common/headers/uri.h"
#include "scscf/scscf.h"

/* What last happened to a contact, in the words of RFC 3680. */
enum binding_event {
	BINDING_REGISTERED,
	BINDING_REFRESHED,
	BINDING_SHORTENED,
	/* From here on it has ended, and waits only for `deregister_settle`. */
	BINDING_EXPIRED,
	BINDING_UNREGISTERED,
	BINDING_DEACTIVATED,
	BINDING_REJECTED,
};

struct binding {
	struct binding *next;
	struct subscriber *subscriber;
	struct label id;
	char *impi;
	char *impu;              /* the identity that the REGISTER named */
	char *uri, *params;      /* the Contact; `params` is "" or ";a=b;c", without expires */
	char *instance, *reg_id; /* the device (RFC 5626), or NULL */
	char *gruu;              /* the user part of its temporary GRUU, or NULL if it has no GRUUs */
	char *path;
	const struct peer *visited; /* NULL at home */
	char *call_id;
	unsigned cseq;
	char *nonce; /* of the challenge that it answered */
	enum cx_scheme scheme;
	enum binding_event event;
	bool emergency;
	bool must_authenticate;
	struct timer expiry;
};

struct subscriber {
	struct scscf *scscf;
	struct label id;
	struct profile *profile;
	char *user_data;          /* the profile as XML; kept only for the store */
	char *charging_addresses; /* from the HSS, or NULL */
	struct binding *bindings;
	struct watcher *watchers;
	struct timer idle; /* runs while it is served without being registered */
	bool borrowed;     /* read from the store, and the HSS has not yet said that it is ours */

	struct subscriber_key *keys;
	struct subscriber *prev, *next;
};

/* Takes the profile over. */
struct subscriber *subscriber_create(struct scscf *scscf, struct label id, struct profile *profile);
/* Frees its bindings and watchers too, and tells nobody. */
void subscriber_free(struct subscriber *subscriber);

/* Whether it has a live binding of that private identity; of any, if that is NULL. */
bool subscriber_is_registered(const struct subscriber *subscriber, const char *impi);
/* How long its last binding will live, emergency ones aside; 0 if it has none. */
unsigned subscriber_remaining_s(const struct subscriber *subscriber);
/* For the log: its default identity. */
const char *subscriber_name(const struct subscriber *subscriber);

/* An empty one, for the caller to fill. */
struct binding *binding_create(struct subscriber *subscriber, struct label id);
void binding_free(struct binding *binding);
/* The live one with that id, or NULL. */
struct binding *binding_find(const struct subscriber *subscriber, const char *id);
void binding_end(struct binding *binding, enum binding_event event);
bool binding_is_live(const struct binding *binding);
unsigned binding_remaining_s(const struct binding *binding);
/* Its Contact, parsed, on `msg`; NULL if that is malformed. */
sip_contact_t *binding_contact(msg_t *msg, const struct binding *binding);
const char *binding_event_name(enum binding_event event);

/* Rounded up, so that a fresh timer gives the seconds that it was started with. */
unsigned remaining_seconds(const struct timer *timer);

/* index.c */

/* Call it after a change of profile, or of a binding's private identity or GRUU. */
void subscriber_index(struct subscriber *subscriber);
void subscriber_unindex(struct subscriber *subscriber);
/* By public identity, in any spelling, or by a wildcard that covers it. `url` may be NULL. */
struct subscriber *subscriber_find(const struct scscf *scscf, const url_t *url);
/* The same for a URI or a name-addr. */
struct subscriber *subscriber_find_text(const struct scscf *scscf, const char *uri);
/* By its id, or by the user part of a temporary GRUU. */
struct subscriber *subscriber_named(const struct scscf *scscf, const char *name);
/* The next set of that private identity after `after` (NULL: the first). */
struct subscriber *subscriber_owned(const struct scscf *scscf, const char *impi,
				    const struct subscriber *after);
