/* A set's record is kept under its id, and each of its identities points there. */
#include "scscf/persist.h"

#include "common/base/json.h"
#include "common/base/log.h"

#define REGISTRATION "scscf.registration"
#define IDENTITY "scscf.identity"

/* A record outlives its last binding, so that an S-CSCF that was down then can still tell everybody. */
enum {
	GRACE_S = 3600
};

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
		const char *key = subscriber->profile->identities[i].key;
		if (ttl_s)
			store_put(store, IDENTITY, key, json_pack("{ss}", "id", subscriber->id.text), ttl_s,
				  NULL, NULL);
		else
			store_delete(store, IDENTITY, key, NULL, NULL);
	}
	if (!ttl_s)
		return store_delete(store, REGISTRATION, subscriber->id.text, done, arg);
	return store_put(store, REGISTRATION, subscriber->id.text, record_write(subscriber), ttl_s, done, arg);
}

void persist_behind(const struct subscriber *subscriber)
{
	if (subscriber->scscf->store && subscriber->bindings && !subscriber->borrowed)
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
	return subscriber_find_text(scscf_of(txn), txn_data(txn)->wanted);
}

static void go_on(struct txn *txn)
{
	if (!txn_answered(txn))
		txn_data(txn)->restored(txn, in_memory(txn));
}

/* If the HSS still names another S-CSCF, that one goes on holding the registration. We serve this one request
 * from the copy and drop it, or it would grow stale and one day expire in the other's name. */
static void on_takeover_saa(void *arg, const struct cx_saa *saa)
{
	struct txn *txn = arg;
	struct subscriber *subscriber = in_memory(txn);
	txn_data(txn)->cx_call = NULL;
	if (subscriber && subscriber->borrowed && saa && cx_succeeded(saa->result)) {
		log_info("has taken over %s from the store", subscriber_name(subscriber));
		subscriber->borrowed = false;
		persist_behind(subscriber);
	}
	go_on(txn);
	subscriber = in_memory(txn);
	if (subscriber && subscriber->borrowed)
		subscriber_free(subscriber);
	txn_release(txn);
}

static void on_record(void *arg, enum store_status status, json_t *record)
{
	struct txn *txn = arg;
	struct scscf *scscf = scscf_of(txn);
	struct subscriber *subscriber = NULL;
	txn_data(txn)->store_call = NULL;
	if (status == STORE_OK && !in_memory(txn) && !subscriber_named(scscf, json_member_text(record, "id")))
		subscriber = record_read(scscf, record);
	if (subscriber && subscriber != in_memory(txn)) {
		subscriber_free(subscriber); /* the identity has left that set since the pointer was written */
		subscriber = NULL;
	}
	if (!subscriber) {
		go_on(txn);
		txn_release(txn);
		return;
	}
	subscriber->borrowed = true;
	struct cx_sar sar = {
		.impi = subscriber->bindings->impi,
		.impu = subscriber->bindings->impu,
		.server_name = scscf->uri,
		.type = CX_ASSIGN_RE_REGISTRATION,
		.has_user_data = true,
	};
	txn_data(txn)->cx_call = cx_send_sar(scscf->cx, &sar, on_takeover_saa, txn);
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
