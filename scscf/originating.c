/* TS 24.229 5.4.3.2: an initial request from the served user, or from a server on their behalf. */
#include "scscf/departure.h"
#include "scscf/hss.h"
#include "scscf/persist.h"
#include "scscf/trust.h"
#include "scscf/watcher.h"

/* The binding that the Service-Route names, else any that was made through the network it comes from. */
static const struct binding *sending_binding(struct txn *txn, const struct subscriber *subscriber)
{
	const struct txn_data *data = txn_data(txn);
	const struct binding *found = NULL;
	if (!subscriber || !neighbour_vouches_for_phones(data->origin))
		return NULL;
	for (const struct binding *binding = subscriber->bindings; binding; binding = binding->next) {
		if (binding_is_live(binding) && !binding->emergency && binding->visited == data->origin.peer &&
		    (!found || text_equal(binding->id.text, data->binding.text)))
			found = binding;
	}
	return found;
}

static void serve(struct txn *txn, struct subscriber *subscriber)
{
	struct txn_data *data = txn_data(txn);
	msg_t *request = txn_request(txn);
	const struct profile_identity *identity =
		profile_find_identity(subscriber->profile, uri_parse(request, data->served_user));
	if (!identity) {
		txn_reject(txn, 403, "%s is not in the user's profile", data->served_user);
		return;
	}
	if (identity->barred && rule_on(txn, RULE_SERVED_USER_CHECK)) {
		txn_reject(txn, 403, "%s is barred; see `imslab user unbar`", data->served_user);
		return;
	}
	departure_note_user(txn, subscriber);
	onward_normalise_number(txn);
	if (regevent_is_for(txn, subscriber)) {
		regevent_subscribe(txn, subscriber);
		return;
	}
	if (service_admit_initial(txn, identity, true))
		isc_begin(txn, subscriber, identity,
			  subscriber_is_registered(subscriber, NULL) ? IFC_ORIGINATING
								     : IFC_ORIGINATING_UNREGISTERED);
}

static void serve_phone(struct txn *txn, struct subscriber *subscriber)
{
	struct txn_data *data = txn_data(txn);
	const struct binding *binding = sending_binding(txn, subscriber);
	data->binding = binding ? binding->id : (struct label){0};
	if (!subscriber)
		txn_reject(txn, 403, "%s is not registered here; the phone must register again",
			   data->served_user);
	else if (!binding && rule_on(txn, RULE_SERVED_USER_CHECK))
		txn_reject(txn, 403, "%s is not registered through the network that sent it",
			   data->served_user);
	else
		serve(txn, subscriber);
}

/* 5.4.3.2 step 1: a server may name the served user apart from the identity that it asserts (RFC 5502). */
static const char *named_user(struct txn *txn, bool from_server)
{
	msg_t *request = txn_request(txn);
	const char *value = from_server ? header_get(request, SERVED_USER) : NULL;
	if (!value)
		value = header_get(request, ASSERTED_IDENTITY);
	return value && uri_parse(request, value) ? uri_of(request, value) : NULL;
}

void originating_request(struct txn *txn, const char *binding_id)
{
	struct txn_data *data = txn_data(txn);
	bool from_server = neighbour_has_role(data->origin, ROLE_AS);
	data->upstream = from_server ? PARTY_SERVER : PARTY_PHONE;
	data->served_user = named_user(txn, from_server);

	if (!data->served_user || (from_server && !neighbour_is_trusted(data->origin))) {
		txn_reject(txn, 403,
			   "it asks for originating service with no identity that a trusted node asserts");
	} else if (from_server) {
		hss_serve(txn, data->served_user, serve);
	} else {
		data->binding = label_from(binding_id);
		persist_find(txn, data->served_user, serve_phone);
	}
}
