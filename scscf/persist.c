/* A set's record is kept under its id, and each of its identities points there. */
#include "scscf/persist.h"

#include "common/base/json.h"
#include "common/base/log.h"
#include "scscf/hss.h"

#define REGISTRATION "scscf.registration"
#define IDENTITY "scscf.identity"

/* A record outlives its last binding, so that an S-CSCF that was down then can still tell everybody. */
enum { GRACE_S = 3600 };

static unsigned lifetime_s(const struct subscriber *subscriber)
{
	unsigned longest = 0;
	for (const struct binding *binding = subscriber->bindings; binding; binding = binding->next) {
		if (binding_remaining_s(binding) > longest)
			longest = binding_remaining_s(binding);
	}
	return longest ? longest + GRACE_S : 0;
}

/* The store keeps the order of commands, so the record's answer speaks for the pointers too. */
struct store_call *persist_now(const struct subscriber *subscriber, store_done_fn *done, void *arg)
{
	struct store *store = subscriber->scscf->store;
	unsigned ttl_s = lifetime_s(subscriber);
	for (size_t i = 0; i < subscriber->profile->identity_count; i++) {
		struct identity_key key = identity_key(subscriber->profile->identities[i].uri);
		if (ttl_s)
			store_put(store, IDENTITY, key.text, json_pack("{ss}", "id", subscriber->id.text), ttl_s, NULL,
				  NULL);
		else
			store_delete(store, IDENTITY, key.text, NULL, NULL);
	}
	if (!ttl_s)
		return store_delete(store, REGISTRATION, subscriber->id.text, done, arg);
	return store_put(store, REGISTRATION, subscriber->id.text, record_write(subscriber), ttl_s, done, arg);
}

void persist_behind(const struct subscriber *subscriber)
{
	if (subscriber->scscf->store && subscriber->bindings)
		persist_now(subscriber, NULL, NULL);
}

static void load_own(void *arg, const char *key, json_t *record)
{
	(void)key;
	struct scscf *scscf = arg;
	if (text_equal(json_member_text(record, "scscf"), scscf->uri))
		record_read(scscf, record);
}

bool persist_load(struct scscf *scscf, struct error *error)
{
	if (!scscf->store)
		return true;
	if (!store_load(scscf->store, REGISTRATION, load_own, scscf, error))
		return false;
	log_info("%zu contacts are restored from %s", scscf->binding_count, store_name(scscf->store));
	return true;
}

/* Taking over */

static struct subscriber *in_memory(struct txn *txn)
{
	return subscriber_find(scscf_of(txn), uri_parse(txn_request(txn), txn_data(txn)->wanted));
}

static void take_over(struct scscf *scscf, json_t *record)
{
	if (subscriber_named(scscf, json_member_text(record, "id")))
		return;
	const struct subscriber *subscriber = record_read(scscf, record);
	if (!subscriber)
		return;
	log_info("taking over %s from the store", subscriber_name(subscriber));
	hss_tell(scscf, CX_ASSIGN_RE_REGISTRATION, subscriber->bindings->impi, subscriber->bindings->impu);
	persist_behind(subscriber);
}

static void on_record(void *arg, enum store_status status, json_t *record)
{
	struct txn *txn = arg;
	txn_data(txn)->store_call = NULL;
	if (status == STORE_OK && !in_memory(txn))
		take_over(scscf_of(txn), record);
	if (!txn_answered(txn))
		txn_data(txn)->restored(txn, in_memory(txn));
	txn_release(txn);
}

static void on_pointer(void *arg, enum store_status status, json_t *pointer)
{
	struct txn *txn = arg;
	const char *id = status == STORE_OK ? json_member_text(pointer, "id") : NULL;
	if (id)
		txn_data(txn)->store_call = store_get(scscf_of(txn)->store, REGISTRATION, id, on_record, txn);
	else
		on_record(txn, STORE_MISSING, NULL);
}

void persist_find(struct txn *txn, const char *uri, subscriber_fn *found)
{
	struct txn_data *data = txn_data(txn);
	struct store *store = scscf_of(txn)->store;
	data->wanted = uri;
	struct subscriber *subscriber = in_memory(txn);
	if (subscriber || !store || !store_is_up(store)) {
		found(txn, subscriber);
		return;
	}
	data->restored = found;
	txn_hold(txn);
	data->store_call = store_get(store, IDENTITY, identity_key(uri).text, on_pointer, txn);
}
