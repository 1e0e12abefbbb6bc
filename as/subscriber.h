/* What each user has subscribed to: read from a file, and changed over the HTTP API. */
#pragma once

#include "common/config/doc.h"

enum oip {
	OIP_ON,
	OIP_OFF,
	OIP_OVERRIDE,
};

enum oir {
	OIR_OFF,     /* as the phone asks */
	OIR_DEFAULT, /* restricted unless the phone says Privacy: none */
	OIR_PERMANENT,
};

enum consent {
	CONSENT_ASK,
	CONSENT_ALLOW,
	CONSENT_BLOCK,
};

struct services {
	const char *identity; /* the key of the user's main identity; NULL in the defaults */
	const struct doc *aliases;

	enum oip oip;
	enum oir oir;
	bool acr;
	const struct doc *bar_outgoing;
	bool hold;
	const char *forward_always, *forward_busy, *forward_no_reply;
	unsigned no_reply_ms;

	bool rcs;
	enum consent watchers; /* for those in neither list */
	const struct doc *allow, *block;

	/* With an owner, the identity is a resource list. */
	const char *owner;
	const struct doc *members;
};

typedef void subscribers_changed_fn(void *context, const char *identity);

struct subscribers {
	struct subscriber_name *names;
	unsigned limit;
	subscribers_changed_fn *changed;
	void *context;
};

bool subscribers_load(struct subscribers *table, const char *path, struct error *error);
void subscribers_clear(struct subscribers *table);

/* Adds /api/services and /api/consent. */
void subscribers_serve(struct subscribers *table, subscribers_changed_fn *changed, void *context);

/* The defaults for NULL or an unknown URI. Valid until the next change. */
const struct services *subscribers_find(const struct subscribers *table, const char *uri);

/* Replaces all settings of that identity, or leaves them alone and fails. Takes `doc` over. */
bool subscribers_put(struct subscribers *table, const char *uri, struct doc *doc, struct error *error);

/* Whether one of the URIs of `list`, which may be NULL, is that identity. */
bool identities_include(const struct doc *list, const char *uri);

/* The keys of a user's settings. */
extern const struct doc_field services_fields[];
