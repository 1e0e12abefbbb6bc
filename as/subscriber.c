#include "as/subscriber.h"

#include <stdlib.h>

#include <uthash.h>
#include <utlist.h>

#include "common/base/text.h"
#include "common/headers/uri.h"

enum {
	LIST_LIMIT = 256
};

struct subscriber {
	struct services services; /* points into `doc` */
	struct doc *doc;
	struct subscriber_name *names; /* the main one first */
};

struct subscriber_name {
	char *key;
	struct subscriber *subscriber;
	struct subscriber_name *next;
	UT_hash_handle hh;
};

static const struct services defaults = {.no_reply_ms = 20000, .rcs = true};

#define FIELD(member, type) DOC_FIELD(struct services, member, type)
const struct doc_field services_fields[] = {
	{FIELD(aliases, DOC_TEXTS)},
	{FIELD(oip, DOC_CHOICE), .choices = (const char *const[]){"true", "false", "override", NULL}},
	{FIELD(oir, DOC_CHOICE), .choices = (const char *const[]){"off", "default", "permanent", NULL}},
	{FIELD(acr, DOC_BOOL)},
	{FIELD(bar_outgoing, DOC_TEXTS)},
	{FIELD(hold, DOC_BOOL)},
	{FIELD(forward_always, DOC_TEXT)},
	{FIELD(forward_busy, DOC_TEXT)},
	{FIELD(forward_no_reply, DOC_TEXT)},
	{FIELD(no_reply_ms, DOC_UNSIGNED), .min = 1, .max = 180000},
	{FIELD(rcs, DOC_BOOL)},
	{FIELD(watchers, DOC_CHOICE), .choices = (const char *const[]){"ask", "allow", "block", NULL}},
	{FIELD(allow, DOC_TEXTS)},
	{FIELD(block, DOC_TEXTS)},
	{FIELD(owner, DOC_TEXT)},
	{FIELD(members, DOC_TEXTS)},
	{0},
};

static struct subscriber *find(const struct subscribers *table, const char *uri)
{
	struct subscriber_name *name = NULL;
	if (uri && table->names) {
		struct identity_key key = identity_key(uri);
		HASH_FIND_STR(table->names, key.text, name);
	}
	return name ? name->subscriber : NULL;
}

const struct services *subscribers_find(const struct subscribers *table, const char *uri)
{
	const struct subscriber *subscriber = find(table, uri);
	return subscriber ? &subscriber->services : &defaults;
}

bool identities_include(const struct doc *list, const char *uri)
{
	for (size_t i = 0; i < doc_item_count(list); i++)
		if (identity_equal(doc_item(list, i)->text, uri))
			return true;
	return false;
}

/* A plus sign stands only before a number, unless a spreadsheet has made 3.36E+10 of it. */
static bool is_identity(const char *text)
{
	struct identity_key key = identity_key(text);
	const char *digits = text_starts(key.text, "tel:") ? key.text + strlen("tel:+") : "";
	return !strpbrk(text, "<>\"? \t\r\n") && *key.text && digits[strcspn(digits, "+;")] != '+';
}

static bool is_destination(const char *text)
{
	bool is_prefix = text[0] == '+' && text[1 + strspn(text + 1, "0123456789")] == '\0';
	return is_prefix || text_equal(text, "all") || (text[0] == '@' && text[1]) || is_identity(text);
}

static bool check_values(const struct doc *values, bool (*valid)(const char *), const char *expected,
			 struct error *error)
{
	if (doc_item_count(values) > LIST_LIMIT)
		return doc_error(values, error, "%s has more than %d entries", values->key, LIST_LIMIT);
	for (size_t i = 0; i < doc_item_count(values); i++) {
		const struct doc *item = doc_item(values, i);
		if (item->text && !valid(item->text))
			return doc_error(item, error, "%s: \"%s\" is not %s", values->key, item->text,
					 expected);
	}
	return true;
}

static bool check(const struct doc *doc, const struct services *services, struct error *error)
{
	static const char *const uri_keys[] = {"aliases", "forward_always", "forward_busy", "forward_no_reply",
					       "allow",   "block",          "owner",        "members"};
	for (size_t i = 0; i < ARRAY_SIZE(uri_keys); i++)
		if (!check_values(doc_get(doc, uri_keys[i]), is_identity, "a SIP or tel URI", error))
			return false;
	if (doc_item_count(services->members) > 0 && !services->owner)
		return doc_error(services->members, error, "a list with members needs an owner");
	return check_values(services->bar_outgoing, is_destination, "all, a URI, a +prefix or an @domain",
			    error);
}

static bool check_aliases(const struct subscribers *table, const struct doc *aliases,
			  const struct subscriber *self, struct error *error)
{
	for (size_t i = 0; i < doc_item_count(aliases); i++) {
		const struct doc *alias = doc_item(aliases, i);
		const struct subscriber *holder = find(table, alias->text);
		if (holder && holder != self)
			return doc_error(alias, error, "%s already belongs to %s", alias->text,
					 holder->services.identity);
	}
	return true;
}

static void add_name(struct subscribers *table, struct subscriber *subscriber, const char *uri)
{
	if (find(table, uri))
		return;
	struct subscriber_name *name = xcalloc(1, sizeof *name);
	name->key = xstrdup(identity_key(uri).text);
	name->subscriber = subscriber;
	LL_APPEND(subscriber->names, name);
	HASH_ADD_KEYPTR(hh, table->names, name->key, strlen(name->key), name);
}

static void subscriber_free(struct subscribers *table, struct subscriber *subscriber)
{
	struct subscriber_name *name, *next;
	LL_FOREACH_SAFE(subscriber->names, name, next) {
		HASH_DEL(table->names, name);
		free(name->key);
		free(name);
	}
	doc_free(subscriber->doc);
	free(subscriber);
}

bool subscribers_put(struct subscribers *table, const char *uri, struct doc *doc, struct error *error)
{
	struct services services = defaults;
	struct subscriber *old = find(table, uri);
	bool ok = (is_identity(uri) || doc_error(doc, error, "\"%s\" is not a SIP or tel URI", uri)) &&
		  (old || HASH_COUNT(table->names) < table->limit ||
		   error_set(error, "the table of services is full: see limits.registrations")) &&
		  doc_decode(doc, services_fields, &services, error) && check(doc, &services, error) &&
		  check_aliases(table, services.aliases, old, error);
	if (!ok) {
		doc_free(doc);
		return false;
	}
	struct identity_key main = identity_key(old ? old->services.identity : uri);
	if (old)
		subscriber_free(table, old);
	struct subscriber *subscriber = xcalloc(1, sizeof *subscriber);
	*subscriber = (struct subscriber){.services = services, .doc = doc};
	add_name(table, subscriber, main.text);
	subscriber->services.identity = subscriber->names->key;
	for (size_t i = 0; i < doc_item_count(services.aliases); i++)
		add_name(table, subscriber, doc_item(services.aliases, i)->text);
	return true;
}

static bool put_all(struct subscribers *table, const struct doc *root, struct error *error)
{
	if (root->kind != DOC_MAP && root->kind != DOC_NULL)
		return doc_error(root, error, "expected a map from public identities to their services");
	DOC_FOREACH(entry, root) {
		if (find(table, entry->key))
			return doc_error(entry, error, "%s has settings already", entry->key);
		if (!subscribers_put(table, entry->key, doc_copy(entry), error))
			return false;
	}
	return true;
}

bool subscribers_load(struct subscribers *table, const char *path, struct error *error)
{
	struct doc *root = doc_load(path, error);
	bool ok = root && put_all(table, root, error);
	doc_free(root);
	return ok;
}

void subscribers_clear(struct subscribers *table)
{
	while (table->names)
		subscriber_free(table, table->names->subscriber);
}
