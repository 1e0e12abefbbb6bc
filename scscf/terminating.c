/* TS 24.229 5.4.3.3: an initial request for the served user, up to their filter criteria. */
#include "scscf/departure.h"
#include "scscf/gruu.h"
#include "scscf/hss.h"
#include "scscf/trust.h"
#include "scscf/watcher.h"

static const struct binding *binding_of_gruu(struct txn *txn, const struct subscriber *subscriber)
{
	const struct binding *binding = subscriber ? subscriber->bindings : NULL;
	while (binding && !(binding_is_live(binding) &&
			    gruu_names(txn_request(txn), txn_sip(txn)->sip_request->rq_url, binding)))
		binding = binding->next;
	return binding;
}

static void serve(struct txn *txn, struct subscriber *subscriber)
{
	struct txn_data *data = txn_data(txn);
	msg_t *request = txn_request(txn);
	const struct profile_identity *identity =
		profile_find_identity(subscriber->profile, uri_parse(request, data->served_user));
	departure_note_user(txn, subscriber);

	if (!identity)
		txn_reject(txn, 404, "%s is no longer in the user's profile", data->served_user);
	else if (identity->barred && rule_on(txn, RULE_BARRED_CALLEE))
		txn_reject(txn, 404, "%s is barred; see `imslab user unbar`", data->served_user);
	else if (gruu_is(request, txn_sip(txn)->sip_request->rq_url) && !binding_of_gruu(txn, subscriber) &&
		 rule_on(txn, RULE_GRUU))
		txn_reject(txn, 480, "no registered device of %s has this GRUU", identity->uri);
	else if (regevent_is_for(txn, subscriber))
		regevent_subscribe(txn, subscriber);
	else if (service_admit_initial(txn, identity, false))
		isc_begin(txn, subscriber, identity,
			  subscriber->bindings ? IFC_TERMINATING_REGISTERED : IFC_TERMINATING_UNREGISTERED);
}

/* Of URIs at the S-CSCF's own address, only a temporary GRUU stands for a user. */
static void serve_temporary_gruu(struct txn *txn)
{
	struct subscriber *subscriber =
		subscriber_named(scscf_of(txn), txn_sip(txn)->sip_request->rq_url->url_user);
	const struct binding *binding = binding_of_gruu(txn, subscriber);
	if (!binding) {
		txn_reject(txn, 404,
			   "its Request-URI names this S-CSCF, but no temporary GRUU that is still valid");
		return;
	}
	const struct profile_identity *identity =
		profile_find_identity(subscriber->profile, uri_parse(txn_request(txn), binding->impu));
	txn_data(txn)->served_user =
		message_printf(txn_request(txn), "%s",
			       identity && !identity->barred ? identity->uri : subscriber_name(subscriber));
	serve(txn, subscriber);
}

void terminating_request(struct txn *txn)
{
	struct txn_data *data = txn_data(txn);
	msg_t *request = txn_request(txn);
	/* The way from here is the served user's to decide, not the caller's. */
	header_remove(request, "Route");
	onward_normalise_number(txn);

	url_t user = *txn_sip(txn)->sip_request->rq_url;
	if (proxy_is_self(txn_proxy(txn), &user)) {
		serve_temporary_gruu(txn);
		return;
	}
	if (user.url_type != url_tel && !uri_param(request, &user, "user"))
		user.url_params = NULL;
	user.url_headers = NULL;
	data->served_user = uri_text(request, &user);
	hss_serve(txn, data->served_user, serve);
}
