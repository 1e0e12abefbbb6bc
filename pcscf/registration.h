/* What the P-CSCF keeps from the 200 to a REGISTER (TS 24.229 5.2.2.1): one device's registration of one
 * implicit set. Its token stands in Path, and owns its dialogs. */
#pragma once

#include "common/base/text.h"
#include "common/base/timer.h"
#include "common/headers/uri.h"
#include "pcscf/association.h"

struct identity {
	char *value; /* as in P-Associated-URI, with any display name */
	bool barred; /* only the To of the REGISTER: it finds the registration, but is never asserted */
	struct registration *registration;
	struct identity *next; /* of that registration; the default one is first */

	struct identity_group *group;
	struct identity *group_prev, *group_next; /* the same identity in other registrations */
};

/* The strings that a registration is made of; the last three may be NULL. */
struct binding {
	const char *domain;  /* of the home network */
	const char *contact; /* URI */
	const char *impi;
	const char *device; /* +sip.instance and reg-id */
	const char *service_route;
	bool emergency;
};

struct registration {
	struct pcscf *pcscf;
	struct random_token token;
	struct association *association;
	char *domain, *contact, *impi, *device, *service_route;
	bool emergency;
	/* Once it has ended it lingers, for the last NOTIFY and BYE to reach the phone. */
	bool active;
	struct identity *identities;
	struct timer expiry;
	struct subscription *subscription;

	UT_hash_handle hh;
	struct registration *prev, *next; /* of the association */
};

struct registration *registration_find(const struct pcscf *pcscf, const char *token);
/* By a URI that `registration_uri` made. NULL is allowed. */
struct registration *registration_named(const struct pcscf *pcscf, const url_t *url);
/* "sip:term-TOKEN@host:port", on `msg`. */
const char *registration_uri(const struct pcscf *pcscf, msg_t *msg, const char *token);
/* The latest active one of that kind, or NULL. */
struct registration *registration_latest(const struct association *association, bool emergency);
bool registration_is_active_over(const struct association *association);
/* Whether one more can be made. */
bool registrations_have_room(const struct pcscf *pcscf);
uint64_t registration_grace_ms(const struct pcscf *pcscf);

/* Makes the registration of that token, or updates it and moves it to `association`. With `seconds` 0 it only
 * lingers: that is how an unregistered emergency caller is known. */
struct registration *registration_bind(struct association *association, const char *token,
				       const struct binding *binding, unsigned seconds);
void registration_end(struct registration *registration, const char *why);
void registrations_free(struct pcscf *pcscf);

/* The first of those with that identity, in any registration; `group_next` leads to the others. */
struct identity *identity_find(const struct pcscf *pcscf, const struct identity_key *key);
const char *identity_name(const struct identity *identity);
bool identity_is_tel(const struct identity *identity);
/* Its own entry for a URI or name-addr, unless that is barred. NULL is allowed. */
struct identity *registration_identity(const struct registration *registration, const char *value);
/* Its first identity whose URI has that scheme ("sip:", "tel:"), or any with "". */
const struct identity *registration_default(const struct registration *registration, const char *scheme);
void registration_add_identity(struct registration *registration, const char *value, bool barred);
void registration_remove_identity(struct identity *identity);
void registration_clear_identities(struct registration *registration);
