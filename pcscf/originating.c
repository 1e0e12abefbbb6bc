/* TS 24.229 5.2.6.3: a phone's request outside a dialog. */
#include "pcscf/pcscf.h"

/* What a P-CSCF that lets anybody in would do. */
static void forward_unregistered(struct txn *txn)
{
	msg_t *request = txn_request(txn);
	const struct member *scscf = network_member(pcscf_of(txn)->network, ROLE_SCSCF, NULL);
	header_set(request, ASSERTED_IDENTITY, "<%s>", uri_text(request, txn_sip(txn)->sip_from->a_url));
	if (scscf && !header_present(request, "Route"))
		header_set(request, "Route", "<sip:%s;lr;orig>", netaddr_host_port(&scscf->advertised).text);
	txn_forward(txn, NULL);
}

static struct registration *admit(struct txn *txn, const struct association *association)
{
	struct registration *registration = association ? identity_sender(txn, association, false) : NULL;
	if (registration)
		return registration;

	registration = association ? identity_sender(txn, association, true) : NULL;
	if (registration) {
		if (!rule_on(txn, RULE_PCSCF_EMERGENCY_ONLY))
			return registration;
		txn_reject(txn, 403,
			   "it is no emergency request, and the phone has only an emergency registration");
	} else if (rule_on(txn, RULE_PCSCF_REGISTERED_ONLY)) {
		txn_reject(
			txn, 403,
			"it is not registered from this address and port: send REGISTER first, from the same socket");
	} else {
		forward_unregistered(txn);
	}
	return NULL;
}

/* A tool that is given only our address, as SIPp is, names us as the callee's domain. */
static void complete_target(struct txn *txn, const struct registration *registration)
{
	msg_t *request = txn_request(txn);
	const url_t *target = txn_sip(txn)->sip_request->rq_url;
	if (target->url_user && proxy_is_self(txn_proxy(txn), target))
		message_set_uri(request,
				message_printf(request, "sip:%s@%s%s", target->url_user, registration->domain,
					       uri_param(request, target, "user") ? ";user=phone" : ""));
}

/* 4.5.4: the home network settles with the visited one. */
static void name_visited_network(struct txn *txn, const struct registration *registration)
{
	const struct network *network = pcscf_of(txn)->network;
	msg_t *request = txn_request(txn);
	if (txn_data(txn)->icid && !network_is_home(network, registration->domain) &&
	    rule_on(txn, RULE_PCSCF_REQUEST_IOI))
		charging_set(request, "orig-ioi", charging_ioi(request, IOI_VISITED, network->ioi));
}

void originating_request(struct txn *txn, struct association *association)
{
	struct txn_data *data = txn_data(txn);
	data->direction = FROM_PHONE;
	agreement_strip(txn);
	screen_from_phone(txn, txn_request(txn));

	const char *service = emergency_service(txn);
	if (service && emergency_request(txn, association, service))
		return;
	const struct registration *registration = admit(txn, association);
	if (!registration ||
	    !route_enforce(txn, registration->service_route, RULE_PCSCF_SERVICE_ROUTE, "the Service-Route") ||
	    !session_admit(txn))
		return;

	data->token = registration->token;
	complete_target(txn, registration);
	const struct identity *identity = identity_assert(txn, registration);
	charge_request(txn, NULL);
	name_visited_network(txn, registration);
	if (!route_begin_dialog(txn, registration, identity ? identity_name(identity) : NULL))
		return;

	/* A registrar that gave no Service-Route must still see the request (RFC 3608 6.1). */
	struct hop hop = {0};
	if (!header_present(txn_request(txn), "Route")) {
		home_entry(pcscf_of(txn), txn_request(txn), registration->domain, 0, &hop);
		if (!hop.uri)
			header_set(txn_request(txn), "Route", "<sip:%s;lr>", registration->domain);
	}
	if (!hop.uri) {
		home_via_border(txn);
		txn_on_response(txn, restoration_on_response);
	}
	txn_forward(txn, &hop);
}
