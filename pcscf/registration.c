#include "pcscf/registration.h"

#include <stdio.h>
#include <stdlib.h>

#include <utlist.h>

#include "common/base/log.h"
#include "pcscf/pcscf.h"

#define PATH_USER "term-"

struct identity_group {
	struct identity *members;
	UT_hash_handle hh;
	char key[];
};

/* Identities */

static struct identity_group *group_of(const struct pcscf *pcscf, const struct identity_key *key)
{
	struct identity_group *group;
	HASH_FIND_STR(pcscf->identity_groups, key->text, group);
	return group;
}

struct identity *identity_find(const struct pcscf *pcscf, const struct identity_key *key)
{
	const struct identity_group *group = group_of(pcscf, key);
	return group ? group->members : NULL;
}

const char *identity_name(const struct identity *identity)
{
	return identity->group->key;
}

struct identity *registration_identity(const struct registration *registration, const char *value)
{
	if (!value)
		return NULL;
	struct identity_key key = identity_key(value);
	for (struct identity *identity = registration->identities; identity; identity = identity->next)
		if (!identity->barred && text_equal(identity_name(identity), key.text))
			return identity;
	return NULL;
}

/* By what is written, not by the key, which gives a SIP URI with user=phone in its tel form. */
static bool has_scheme(const struct identity *identity, const char *scheme)
{
	const char *bracket = strrchr(identity->value, '<');
	return strncasecmp(bracket ? bracket + 1 : identity->value, scheme, strlen(scheme)) == 0;
}

bool identity_is_tel(const struct identity *identity)
{
	return has_scheme(identity, "tel:");
}

const struct identity *registration_default(const struct registration *registration, const char *scheme)
{
	for (const struct identity *identity = registration->identities; identity; identity = identity->next)
		if (!identity->barred && has_scheme(identity, scheme))
			return identity;
	return NULL;
}

void registration_add_identity(struct registration *registration, const char *value, bool barred)
{
	struct identity_key key = identity_key(value);
	if (!key.text[0])
		return;
	struct identity_group *group = group_of(registration->pcscf, &key);
	if (!group) {
		size_t size = strlen(key.text) + 1;
		group = xcalloc(1, sizeof *group + size);
		memcpy(group->key, key.text, size);
		HASH_ADD_STR(registration->pcscf->identity_groups, key, group);
	}

	struct identity *identity = xcalloc(1, sizeof *identity);
	*identity = (struct identity){
		.value = xstrdup(value), .barred = barred, .registration = registration, .group = group};
	LL_APPEND(registration->identities, identity);
	DL_APPEND2(group->members, identity, group_prev, group_next);
}

void registration_remove_identity(struct identity *identity)
{
	struct identity_group *group = identity->group;
	LL_DELETE(identity->registration->identities, identity);
	DL_DELETE2(group->members, identity, group_prev, group_next);
	if (!group->members) {
		HASH_DEL(identity->registration->pcscf->identity_groups, group);
		free(group);
	}
	free(identity->value);
	free(identity);
}

void registration_clear_identities(struct registration *registration)
{
	while (registration->identities)
		registration_remove_identity(registration->identities);
}

/* Registrations */

struct registration *registration_find(const struct pcscf *pcscf, const char *token)
{
	struct registration *registration = NULL;
	if (token)
		HASH_FIND_STR(pcscf->registrations, token, registration);
	return registration;
}

struct registration *registration_named(const struct pcscf *pcscf, const url_t *url)
{
	if (!url || !url->url_user || !text_starts(url->url_user, PATH_USER))
		return NULL;
	return registration_find(pcscf, url->url_user + strlen(PATH_USER));
}

const char *registration_uri(const struct pcscf *pcscf, msg_t *msg, const char *token)
{
	return message_printf(msg, "sip:" PATH_USER "%s@%s", token, proxy_host_port(pcscf->proxy));
}

struct registration *registration_latest(const struct association *association, bool emergency)
{
	struct registration *first = emergency ? association->emergency : association->ordinary;
	return first && first->active ? first : NULL;
}

bool registration_is_active_over(const struct association *association)
{
	return registration_latest(association, false) || registration_latest(association, true);
}

bool registrations_have_room(const struct pcscf *pcscf)
{
	return HASH_COUNT(pcscf->registrations) < pcscf->network->limits.registrations;
}

/* As long as a transaction can last. */
uint64_t registration_grace_ms(const struct pcscf *pcscf)
{
	return 64ULL * pcscf->network->timers.t1_ms;
}

static struct registration **list_of(const struct registration *registration)
{
	struct association *association = registration->association;
	return registration->emergency ? &association->emergency : &association->ordinary;
}

/* Returns the association, for the caller to collect; NULL if it had none. */
static struct association *leave(struct registration *registration)
{
	struct association *former = registration->association;
	if (former)
		DL_DELETE(*list_of(registration), registration);
	registration->pcscf->active_registrations -= registration->active;
	return former;
}

static void join(struct registration *registration, struct association *association, bool active)
{
	registration->association = association;
	registration->active = active;
	registration->pcscf->active_registrations += active;
	if (active)
		DL_PREPEND(*list_of(registration), registration);
	else
		DL_APPEND(*list_of(registration), registration);
}

static void registration_free(struct registration *registration, bool tell)
{
	subscription_free(registration, tell);
	registration_clear_identities(registration);
	timer_stop(&registration->expiry);
	association_collect(leave(registration));
	HASH_DEL(registration->pcscf->registrations, registration);
	free(registration->domain);
	free(registration->contact);
	free(registration->impi);
	free(registration->device);
	free(registration->service_route);
	free(registration);
}

void registrations_free(struct pcscf *pcscf)
{
	while (pcscf->registrations)
		registration_free(pcscf->registrations, false);
}

/* An emergency call outlives the registration; any other dialog goes with it. */
static void on_grace_over(struct timer *timer)
{
	struct registration *registration = CONTAINER_OF(timer, struct registration, expiry);
	struct pcscf *pcscf = registration->pcscf;
	const char *token = registration->token.text;

	for (struct dialog *dialog = dialogs_owned(pcscf->dialogs, token, NULL), *next; dialog; dialog = next) {
		next = dialogs_owned(pcscf->dialogs, token, dialog);
		if (!emergency_is_dialog(dialog))
			dialog_forget(dialog);
	}
	if (dialogs_owned(pcscf->dialogs, token, NULL))
		timer_start(timer, registration_grace_ms(pcscf), on_grace_over);
	else
		registration_free(registration, true);
}

void registration_end(struct registration *registration, const char *why)
{
	if (!registration->active)
		return;
	const struct identity *identity = registration_default(registration, "");
	log_info("%s at %s is no longer registered: %s",
		 identity ? identity_name(identity) : registration->contact,
		 netaddr_host_port(&registration->association->flow.remote).text, why);
	join(registration, leave(registration), false);
	timer_start(&registration->expiry, registration_grace_ms(registration->pcscf), on_grace_over);
}

static void on_expiry(struct timer *timer)
{
	registration_end(CONTAINER_OF(timer, struct registration, expiry), "it was not refreshed in time");
}

struct registration *registration_bind(struct association *association, const char *token,
				       const struct binding *binding, unsigned seconds)
{
	struct pcscf *pcscf = association->pcscf;
	struct registration *registration = registration_find(pcscf, token);
	if (!registration) {
		registration = xcalloc(1, sizeof *registration);
		registration->pcscf = pcscf;
		snprintf(registration->token.text, sizeof registration->token.text, "%s", token);
		HASH_ADD_STR(pcscf->registrations, token.text, registration);
	}
	xreplace(&registration->domain, binding->domain);
	xreplace(&registration->contact, binding->contact);
	xreplace(&registration->impi, binding->impi);
	xreplace(&registration->device, binding->device);
	xreplace(&registration->service_route, binding->service_route);

	struct association *former = leave(registration);
	registration->emergency = binding->emergency;
	join(registration, association, seconds > 0);
	if (former)
		association_collect(former);
	if (seconds)
		timer_start(&registration->expiry, seconds * 1000ULL, on_expiry);
	else
		timer_start(&registration->expiry, registration_grace_ms(pcscf), on_grace_over);
	return registration;
}
