#include "hss-stub/table.h"

#include "common/headers/uri.h"
#include "common/profile/profile.h"
#include "hss-stub/sheet.h"

struct user *table_user(const struct table *table, const char *impi)
{
	struct user *user;

	HASH_FIND_STR(table->users, impi, user);
	return user;
}

static struct identity *find_key(const struct table *table, const char *key)
{
	struct identity *identity;

	HASH_FIND_STR(table->identities, key, identity);
	if (!identity)
		HASH_FIND_STR(table->wildcards, key, identity);
	return identity;
}

const struct identity *table_identity(const struct table *table, const char *uri)
{
	struct identity_key key = identity_key(uri);
	const struct identity *identity = find_key(table, key.text[0] ? key.text : uri);

	for (const struct identity *each = table->wildcards; each && !identity; each = each->hh.next)
		if (strcmp(each->uri, uri) == 0 ||
		    (key.text[0] && profile_wildcard_covers(each->uri, key.text)))
			identity = each;
	return identity;
}

bool table_has_room(const struct table *table, const struct user *user, struct error *error)
{
	for (size_t i = 0; i < user->identity_count; i++) {
		const struct identity *taken = find_key(table, user->identities[i].key);
		if (taken && strcmp(user_impi(taken->user), user_impi(user)) != 0)
			return error_set(error, "%s already belongs to %s", user->identities[i].uri,
					 user_impi(taken->user));
	}
	return true;
}

static struct identity **index_of(struct table *table, const struct identity *identity)
{
	return identity->wildcard ? &table->wildcards : &table->identities;
}

void table_remove(struct table *table, struct user *user)
{
	for (struct identity *each = user->identities; each < user->identities + user->identity_count; each++)
		HASH_DEL(*index_of(table, each), each);
	HASH_DEL(table->users, user);
	user_release(user);
}

void table_put(struct table *table, struct user *user)
{
	struct user *old = table_user(table, user_impi(user));

	user_hold(user);
	if (old)
		table_remove(table, old);
	for (struct identity *each = user->identities; each < user->identities + user->identity_count; each++) {
		const struct identity *taken = find_key(table, each->key);
		if (taken) /* another front end has moved it; the store has the rest of that user */
			table_remove(table, taken->user);
		HASH_ADD_KEYPTR(hh, *index_of(table, each), each->key, strlen(each->key), each);
	}
	HASH_ADD_KEYPTR(hh, table->users, user_impi(user), strlen(user_impi(user)), user);
}

void table_clear(struct table *table)
{
	while (table->users)
		table_remove(table, table->users);
}

struct reading {
	struct table *table;
	struct criteria_library *library;
};

static bool add_row(void *arg, struct row *row, struct error *error)
{
	const struct reading *reading = arg;
	struct user *user = user_create(row, reading->library, error);
	bool ok = user && table_has_room(reading->table, user, error);

	if (ok && table_user(reading->table, user_impi(user)))
		ok = error_set(error, "%s has a row already", user_impi(user));
	if (ok)
		table_put(reading->table, user);
	user_release(user);
	return ok;
}

bool table_read(struct table *table, const char *text, struct criteria_library *library, struct error *error)
{
	return sheet_read(text, add_row, &(struct reading){table, library}, error);
}
