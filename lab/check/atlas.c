#include "lab/check/atlas.h"

#include "common/base/alloc.h"
#include "lab/capture/dns.h"
#include "lab/capture/sip.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <uthash.h>

struct sighting_key {
	const struct capture_actor *actor; /* NULL stands for any */
	struct capture_address address;
};

struct sighting {
	struct sighting_key key;
	UT_hash_handle hh;
};

struct alias {
	char name[CAPTURE_DNS_NAME];
	struct capture_address address;
	UT_hash_handle hh;
};

struct atlas {
	struct sighting *sightings;
	struct alias *aliases;
};

static void make_key(struct sighting_key *key, const struct capture_actor *actor,
		     const struct capture_address *address)
{
	memset(key, 0, sizeof(*key));
	key->actor = actor;
	key->address = *address;
}

bool atlas_uses(const struct atlas *atlas, const struct capture_actor *actor,
		const struct capture_address *address)
{
	struct sighting_key key;
	struct sighting *found;
	make_key(&key, actor, address);
	HASH_FIND(hh, atlas->sightings, &key, sizeof(key), found);
	return found;
}

bool atlas_taken(const struct atlas *atlas, const struct capture_address *address)
{
	return atlas_uses(atlas, NULL, address);
}

static bool note(struct atlas *atlas, const struct capture_actor *actor, const struct capture_address *address)
{
	if (atlas_uses(atlas, actor, address))
		return false;
	struct sighting *sighting = xcalloc(1, sizeof(*sighting));
	make_key(&sighting->key, actor, address);
	HASH_ADD(hh, atlas->sightings, key, sizeof(sighting->key), sighting);
	return true;
}

static void note_address(struct atlas *atlas, const struct capture_actor *actor, struct capture_address address)
{
	if (!note(atlas, actor, &address))
		return;
	note(atlas, NULL, &address);
	address.port = 0;
	note(atlas, actor, &address);
	note(atlas, NULL, &address);
}

static bool fold_name(struct span host, char name[CAPTURE_DNS_NAME])
{
	if (!host.size || host.size >= CAPTURE_DNS_NAME)
		return false;
	for (size_t i = 0; i < host.size; i++)
		name[i] = (char)tolower((unsigned char)host.data[i]);
	name[host.size] = '\0';
	return true;
}

bool atlas_resolve(const struct atlas *atlas, struct span host, struct capture_address *address)
{
	char name[CAPTURE_DNS_NAME];
	struct alias *alias;
	if (!fold_name(host, name))
		return false;
	if (capture_address_parse(host, address))
		return true;
	HASH_FIND_STR(atlas->aliases, name, alias);
	if (alias)
		*address = alias->address;
	return alias;
}

/* The first evidence for a name stands. */
static void note_name(struct atlas *atlas, struct span host, struct capture_address address)
{
	struct capture_address known;
	if (!host.size || host.size >= CAPTURE_DNS_NAME || atlas_resolve(atlas, host, &known))
		return;
	struct alias *alias = xcalloc(1, sizeof(*alias));
	fold_name(host, alias->name);
	alias->address = address;
	alias->address.port = 0;
	HASH_ADD_STR(atlas->aliases, name, alias);
}

static void note_names(struct atlas *atlas, const struct capture_message *message)
{
	struct capture_address address;
	if (message->protocol == CAPTURE_DNS) {
		for (struct capture_record record = {0}; capture_next_answer(message, &record);)
			if (record.type[0] == 'A' && capture_address_parse(span_of(record.target), &address))
				note_name(atlas, span_of(record.name), address);
	} else if (message->protocol == CAPTURE_SIP && message->request) {
		note_name(atlas, capture_via(capture_value(message, "Via")).host, message->from.address);
		/* A phone's Route proves nothing: it may be wrong on purpose. */
		if (message->interface != CAPTURE_ON_GM)
			note_name(atlas, capture_name_addr(capture_value(message, "Route")).host,
				  message->to.address);
	}
}

struct atlas *atlas_new(const struct capture *capture)
{
	struct atlas *atlas = xcalloc(1, sizeof(*atlas));
	for (size_t i = 0; i < capture_actor_count(capture); i++)
		note_address(atlas, capture_actor_at(capture, i), capture_actor_at(capture, i)->address);
	for (size_t i = 0; i < capture_count(capture); i++) {
		const struct capture_message *message = capture_at(capture, i);
		note_address(atlas, message->from.actor, message->from.address);
		note_address(atlas, message->to.actor, message->to.address);
		note_names(atlas, message);
	}
	return atlas;
}

void atlas_free(struct atlas *atlas)
{
	struct sighting *sighting, *next_sighting;
	HASH_ITER(hh, atlas->sightings, sighting, next_sighting) {
		HASH_DEL(atlas->sightings, sighting);
		free(sighting);
	}
	struct alias *alias, *next_alias;
	HASH_ITER(hh, atlas->aliases, alias, next_alias) {
		HASH_DEL(atlas->aliases, alias);
		free(alias);
	}
	free(atlas);
}
