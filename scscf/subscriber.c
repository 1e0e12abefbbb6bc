#include "scscf/subscriber.h"

#include <stdlib.h>
#include <string.h>

#include <utlist.h>

#include "scscf/watcher.h"

/* One table holds every name that finds a subscriber. The kind is the first byte of the key. */
enum key_kind {
	KEY_PUBLIC = 'u',
	KEY_PRIVATE = 'i',
	KEY_NAME = 'n',
};

struct subscriber_key {
	UT_hash_handle hh;
	struct subscriber_key *twin; /* the same text, for another subscriber; only the first is in the table */
	struct subscriber_key *next; /* of the same subscriber */
	struct subscriber *subscriber;
	char text[];
};

static struct subscriber_key *key_lookup(const struct scscf *scscf, const char *text)
{
	struct subscriber_key *key;
	HASH_FIND_STR(scscf->subscriber_keys, text, key);
	return key;
}

static struct subscriber_key *key_find(const struct scscf *scscf, enum key_kind kind, const char *name)
{
	char text[IDENTITY_KEY_MAX + 1];
	bool fits = name && (size_t)snprintf(text, sizeof(text), "%c%s", kind, name) < sizeof(text);
	return fits ? key_lookup(scscf, text) : NULL;
}

static void key_add(struct subscriber *subscriber, enum key_kind kind, const char *name)
{
	if (!name || !*name)
		return;
	struct subscriber_key *first = key_find(subscriber->scscf, kind, name);
	for (const struct subscriber_key *twin = first; twin; twin = twin->twin) {
		if (twin->subscriber == subscriber)
			return;
	}
	size_t length = strlen(name) + 1;
	if (length > IDENTITY_KEY_MAX)
		return;
	struct subscriber_key *key = xcalloc(1, sizeof(*key) + length + 1);
	snprintf(key->text, length + 1, "%c%s", kind, name);
	key->subscriber = subscriber;
	LL_PREPEND(subscriber->keys, key);
	if (first)
		LL_APPEND2(first, key, twin);
	else
		HASH_ADD(hh, subscriber->scscf->subscriber_keys, text, length, key);
}

static void key_free(struct scscf *scscf, struct subscriber_key *key)
{
	struct subscriber_key *first = key_lookup(scscf, key->text);
	if (first == key) {
		HASH_DEL(scscf->subscriber_keys, key);
		if (key->twin)
			HASH_ADD(hh, scscf->subscriber_keys, text, strlen(key->text), key->twin);
	} else {
		LL_DELETE2(first, key, twin);
	}
	free(key);
}

static void unindex(struct subscriber *subscriber)
{
	struct subscriber_key *key, *next;
	LL_FOREACH_SAFE(subscriber->keys, key, next)
		key_free(subscriber->scscf, key);
	subscriber->keys = NULL;
	if (subscriber->wildcard_prev)
		DL_DELETE2(subscriber->scscf->wildcard_subscribers, subscriber, wildcard_prev, wildcard_next);
	subscriber->wildcard_prev = NULL;
}

void subscriber_index(struct subscriber *subscriber)
{
	const struct profile *profile = subscriber->profile;
	unindex(subscriber);
	key_add(subscriber, KEY_NAME, subscriber->id.text);
	key_add(subscriber, KEY_PRIVATE, profile->private_id);
	for (size_t i = 0; i < profile->identity_count; i++) {
		key_add(subscriber, KEY_PUBLIC, identity_key(profile->identities[i].uri).text);
		if (profile->identities[i].wildcard && !subscriber->wildcard_prev)
			DL_APPEND2(subscriber->scscf->wildcard_subscribers, subscriber, wildcard_prev,
				   wildcard_next);
	}
	for (const struct binding *binding = subscriber->bindings; binding; binding = binding->next) {
		key_add(subscriber, KEY_PRIVATE, binding->impi);
		key_add(subscriber, KEY_NAME, binding->gruu);
	}
}

struct subscriber *subscriber_create(struct scscf *scscf, struct label id, struct profile *profile)
{
	struct subscriber *subscriber = xcalloc(1, sizeof(*subscriber));
	*subscriber = (struct subscriber){.scscf = scscf, .id = id, .profile = profile};
	DL_APPEND(scscf->subscribers, subscriber);
	subscriber_index(subscriber);
	return subscriber;
}

void subscriber_free(struct subscriber *subscriber)
{
	while (subscriber->watchers)
		watcher_free(subscriber->watchers);
	struct binding *binding, *next;
	LL_FOREACH_SAFE(subscriber->bindings, binding, next)
		binding_free(binding);
	unindex(subscriber);
	timer_stop(&subscriber->idle);
	DL_DELETE(subscriber->scscf->subscribers, subscriber);
	profile_unref(subscriber->profile);
	free(subscriber->user_data);
	free(subscriber->charging_addresses);
	free(subscriber);
}

struct subscriber *subscriber_find(const struct scscf *scscf, const url_t *url)
{
	if (!url)
		return NULL;
	const struct subscriber_key *key = key_find(scscf, KEY_PUBLIC, identity_key_of(url).text);
	if (key)
		return key->subscriber;
	struct subscriber *subscriber;
	DL_FOREACH2(scscf->wildcard_subscribers, subscriber, wildcard_next) {
		if (profile_find_identity(subscriber->profile, url))
			break;
	}
	return subscriber;
}

struct subscriber *subscriber_named(const struct scscf *scscf, const char *name)
{
	const struct subscriber_key *key = key_find(scscf, KEY_NAME, name);
	return key ? key->subscriber : NULL;
}

struct subscriber *subscriber_owned(const struct scscf *scscf, const char *impi, const struct subscriber *after)
{
	const struct subscriber_key *key = key_find(scscf, KEY_PRIVATE, impi);
	for (; key && after; key = key->twin) {
		if (key->subscriber == after)
			after = NULL;
	}
	return key ? key->subscriber : NULL;
}

bool subscriber_is_registered(const struct subscriber *subscriber, const char *impi)
{
	for (const struct binding *binding = subscriber->bindings; binding; binding = binding->next) {
		if (binding_is_live(binding) && (!impi || text_equal(binding->impi, impi)))
			return true;
	}
	return false;
}

unsigned subscriber_remaining_s(const struct subscriber *subscriber)
{
	unsigned longest = 0;
	for (const struct binding *binding = subscriber->bindings; binding; binding = binding->next) {
		if (!binding->emergency && binding_remaining_s(binding) > longest)
			longest = binding_remaining_s(binding);
	}
	return longest;
}

const char *subscriber_name(const struct subscriber *subscriber)
{
	const struct profile_identity *identity = profile_default_identity(subscriber->profile);
	return identity ? identity->uri : subscriber->profile->private_id;
}

struct binding *binding_create(struct subscriber *subscriber, struct label id)
{
	struct binding *binding = xcalloc(1, sizeof(*binding));
	binding->subscriber = subscriber;
	binding->id = id;
	LL_APPEND(subscriber->bindings, binding);
	subscriber->scscf->binding_count++;
	timer_stop(&subscriber->idle);
	return binding;
}

void binding_free(struct binding *binding)
{
	char *texts[] = {binding->impi,   binding->impu, binding->uri,  binding->params,  binding->instance,
			 binding->reg_id, binding->gruu, binding->path, binding->call_id, binding->nonce};
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		free(texts[i]);
	timer_stop(&binding->expiry);
	LL_DELETE(binding->subscriber->bindings, binding);
	binding->subscriber->scscf->binding_count--;
	free(binding);
}

struct binding *binding_find(const struct subscriber *subscriber, const char *id)
{
	struct binding *binding = subscriber->bindings;
	while (binding && !(binding_is_live(binding) && text_equal(binding->id.text, id)))
		binding = binding->next;
	return binding;
}

void binding_end(struct binding *binding, enum binding_event event)
{
	binding->event = event;
	timer_stop(&binding->expiry);
}

bool binding_is_live(const struct binding *binding)
{
	return binding->event < BINDING_EXPIRED;
}

unsigned binding_remaining_s(const struct binding *binding)
{
	return remaining_seconds(&binding->expiry);
}

const char *binding_event_name(enum binding_event event)
{
	static const char *const names[] = {"registered",   "refreshed",   "shortened", "expired",
					    "unregistered", "deactivated", "rejected"};
	return names[event];
}

unsigned remaining_seconds(const struct timer *timer)
{
	if (!timer_running(timer))
		return 0;
	uint64_t ms = timer_remaining_ms(timer);
	return ms ? (unsigned)((ms + 999) / 1000) : 1;
}
