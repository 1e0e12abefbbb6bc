/* TS 24.229 5.2.6.4: a request for a phone, and the phone's responses. */
#include "pcscf/pcscf.h"

static bool names_flow(msg_t *request, const struct flow *flow)
{
	const url_t *target = sip_object(request)->sip_request->rq_url;
	struct netaddr named;
	return target->url_host &&
	       netaddr_parse(&named, message_printf(request, "%s:%s", target->url_host, url_port(target)), 0) &&
	       netaddr_equal(&named, &flow->remote);
}

static void send_to_phone(struct txn *txn, struct association *association)
{
	if (!association_reach(association)) {
		txn_reject(txn, 480, "the phone's connection has closed, and only the phone can open another");
		return;
	}
	struct hop hop = association_hop(association);
	if (association_is_protected(association)) {
		if (!rule_on(txn, RULE_PCSCF_PROTECTED_VIA))
			hop.flow.local_port = 0;
	} else if (!names_flow(txn_request(txn), &hop.flow) && !rule_on(txn, RULE_PCSCF_NAT)) {
		hop = (struct hop){0};
	}

	msg_t *request = txn_copy_request(txn);
	screen_to_phone(txn, request);
	route_show_phone(txn, request, association);
	txn_fork(txn, request, &hop);
}

static enum response_action on_response(struct txn *txn, struct branch *branch, msg_t *response)
{
	if (branch->local && sip_object(response)->sip_status->st_status == 503) {
		txn_reject(txn, 480, "the phone's port is closed: it has gone without de-registering");
		return RESPONSE_HANDLED;
	}
	if (branch->local)
		return RESPONSE_RELAY;
	if (!route_police_response(txn, branch, response))
		return RESPONSE_DROP;

	screen_from_phone(txn, response);
	identity_assert_response(txn, response);
	charge_response(txn, branch, response);
	return RESPONSE_RELAY;
}

void terminating_forward(struct txn *txn, const struct registration *registration)
{
	txn_data(txn)->direction = TO_PHONE;
	txn_on_response(txn, on_response);
	if (registration) {
		txn_data(txn)->token = registration->token;
		send_to_phone(txn, registration->association);
	} else {
		screen_to_phone(txn, txn_request(txn));
		txn_forward(txn, NULL);
	}
}

void terminating_request(struct txn *txn)
{
	msg_t *request = txn_request(txn);
	struct txn_data *data = txn_data(txn);
	const struct registration *registration = registration_named(pcscf_of(txn), txn_own_route(txn));
	if (!registration || !registration->active) {
		txn_reject(txn, 480, "its Route is not the Path of a phone that is registered here");
		return;
	}
	if (!home_is_sender(txn, registration)) {
		txn_reject(txn, 403, "it does not come from the phone's home network, %s",
			   registration->domain);
		return;
	}
	if (!session_admit(txn))
		return;

	const struct identity *called =
		registration_identity(registration, header_get(request, "P-Called-Party-ID"));
	if (!called)
		called = registration_default(registration, "");
	data->direction = TO_PHONE;
	data->called = called ? message_strdup(request, called->value) : NULL;
	data->icid = charging_get(request, "icid-value");
	if (route_begin_dialog(txn, registration, called ? identity_name(called) : NULL))
		terminating_forward(txn, registration);
}
