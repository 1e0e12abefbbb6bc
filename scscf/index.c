/* Finding a subscriber by any of its names, at a cost that does not depend on how many there are. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <utlist.h>

#include "scscf/subscriber.h"

/* One table holds every name. The kind is the first byte of the key. */
enum key_kind {
	KEY_PUBLIC = 'u',
	KEY_PRIVATE = 'i',
	KEY_NAME = 'n',
	KEY_WILDCARD = 'w', /* the fixed text around its expression */
};

struct subscriber_key {
	UT_hash_handle hh;
	struct subscriber_key *twin; /* the same text, for another subscriber; only the first is in the table */
	struct subscriber_key *next; /* of the same subscriber */
	struct subscriber *subscriber;
	char text[];
};

/* How much fixed text stands before and after a wildcard's expression. Many wildcards share few shapes, and a
 * shape says which part of an identity to look up. */
struct wildcard_shape {
	size_t before, after;
	struct wildcard_shape *next;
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
	if (!name || strlen(name) >= IDENTITY_KEY_MAX)
		return NULL;
	text[0] = (char)kind;
	memcpy(text + 1, name, strlen(name) + 1);
	return key_lookup(scscf, text);
}

static void key_add(struct subscriber *subscriber, enum key_kind kind, const char *name)
{
	if (!name || !*name || strlen(name) >= IDENTITY_KEY_MAX)
		return;
	struct subscriber_key *first = key_find(subscriber->scscf, kind, name);
	for (const struct subscriber_key *twin = first; twin; twin = twin->twin) {
		if (twin->subscriber == subscriber)
			return;
	}
	size_t length = 1 + strlen(name);
	struct subscriber_key *key = xcalloc(1, sizeof(*key) + length + 1);
	key->text[0] = (char)kind;
	memcpy(key->text + 1, name, length);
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

/* Wildcarded identities (TS 23.003 13.5) */

/* Both ends of `text` in lower case, with "!" between. Empty if it is too short or too long for that. */
static struct identity_key fixed_text(const char *text, const struct wildcard_shape *shape)
{
	struct identity_key fixed = {""};
	size_t size = strlen(text), kept = shape->before + shape->after;
	if (kept > size || kept + 1 >= sizeof(fixed.text))
		return fixed;
	char *end = mempcpy(fixed.text, text, shape->before);
	*end++ = '!';
	memcpy(end, text + size - shape->after, shape->after);
	for (char *each = fixed.text; *each; each++)
		*each = (char)tolower((unsigned char)*each);
	return fixed;
}

static void wildcard_add(struct subscriber *subscriber, const char *wildcard)
{
	const char *open = strchr(wildcard, '!'), *close = strrchr(wildcard, '!');
	if (open == close)
		return;
	struct wildcard_shape wanted = {.before = (size_t)(open - wildcard), .after = strlen(close + 1)};
	struct identity_key fixed = fixed_text(wildcard, &wanted);
	struct wildcard_shape *shape = subscriber->scscf->wildcard_shapes;
	while (shape && (shape->before != wanted.before || shape->after != wanted.after))
		shape = shape->next;
	if (!shape && fixed.text[0]) {
		shape = xcalloc(1, sizeof(*shape));
		*shape = wanted;
		LL_APPEND(subscriber->scscf->wildcard_shapes, shape);
	}
	key_add(subscriber, KEY_WILDCARD, fixed.text);
}

static bool covers(const struct profile *profile, const char *identity)
{
	for (size_t i = 0; i < profile->identity_count; i++) {
		if (profile_wildcard_covers(profile->identities[i].wildcard, identity))
			return true;
	}
	return false;
}

static struct subscriber *wildcard_find(const struct scscf *scscf, const char *identity)
{
	for (const struct wildcard_shape *shape = scscf->wildcard_shapes; shape; shape = shape->next) {
		const struct subscriber_key *key =
			key_find(scscf, KEY_WILDCARD, fixed_text(identity, shape).text);
		for (; key; key = key->twin) {
			if (covers(key->subscriber->profile, identity))
				return key->subscriber;
		}
	}
	return NULL;
}

/* Subscribers */

void subscriber_unindex(struct subscriber *subscriber)
{
	struct scscf *scscf = subscriber->scscf;
	struct subscriber_key *key, *next_key;
	LL_FOREACH_SAFE(subscriber->keys, key, next_key)
		key_free(scscf, key);
	subscriber->keys = NULL;
	if (scscf->subscriber_keys)
		return;
	struct wildcard_shape *shape, *next_shape;
	LL_FOREACH_SAFE(scscf->wildcard_shapes, shape, next_shape)
		free(shape);
	scscf->wildcard_shapes = NULL;
}

void subscriber_index(struct subscriber *subscriber)
{
	const struct profile *profile = subscriber->profile;
	subscriber_unindex(subscriber);
	key_add(subscriber, KEY_NAME, subscriber->id.text);
	key_add(subscriber, KEY_PRIVATE, profile->private_id);
	for (size_t i = 0; i < profile->identity_count; i++) {
		key_add(subscriber, KEY_PUBLIC, profile->identities[i].key);
		if (profile->identities[i].wildcard)
			wildcard_add(subscriber, profile->identities[i].wildcard);
	}
	for (const struct binding *binding = subscriber->bindings; binding; binding = binding->next) {
		key_add(subscriber, KEY_PRIVATE, binding->impi);
		key_add(subscriber, KEY_NAME, binding->gruu);
	}
}

static struct subscriber *by_identity(const struct scscf *scscf, const char *identity)
{
	const struct subscriber_key *key = key_find(scscf, KEY_PUBLIC, identity);
	return key ? key->subscriber : *identity ? wildcard_find(scscf, identity) : NULL;
}

struct subscriber *subscriber_find(const struct scscf *scscf, const url_t *url)
{
	return by_identity(scscf, identity_key_of(url).text);
}

struct subscriber *subscriber_find_text(const struct scscf *scscf, const char *uri)
{
	return by_identity(scscf, identity_key(uri).text);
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
