/* Which service gets a request (TS 24.229 5.7). */
#include "as/as.h"

#include "as/endpoint.h"
#include "as/services.h"
#include "as/telephony/telephony.h"
#include "common/headers/charging.h"
#include "common/headers/params.h"

static bool (*const initial_services[])(struct txn *txn) = {
	barring_refuses,
	capability_refuses,
	conference_takes,
	presence_takes,
};

const struct services *served_services(const struct txn *txn)
{
	const struct as *as = txn_owner(txn);
	return subscribers_find(&as->subscribers, txn_data(txn)->served);
}

/* 5.7.1.3A. An S-CSCF that sends no P-Served-User can say the case by `orig` or `term` in the server's name. */
static void find_served_user(struct txn *txn)
{
	struct txn_data *data = txn_data(txn);
	msg_t *request = txn_request(txn);
	const url_t *route = txn_own_route(txn);
	const char *served = header_get(request, "P-Served-User");
	const char *sescase = param_get(request, served, ';', "sescase");
	if (param_get(request, served, ';', "orig-cdiv"))
		data->session_case = SESSION_FORWARDED;
	else if (sescase ? text_equal_nocase(sescase, "orig") : route && uri_param(request, route, "orig"))
		data->session_case = SESSION_ORIGINATING;
	else if (sescase || (route && uri_param(request, route, "term")))
		data->session_case = SESSION_TERMINATING;

	if (served)
		data->served = uri_of(request, served);
	else if (data->session_case == SESSION_ORIGINATING)
		data->served = asserted_identity(request);
	else if (data->session_case == SESSION_TERMINATING)
		data->served = message_uri(request);
}

static void answer_own_request(struct txn *txn)
{
	const sip_t *sip = txn_sip(txn);
	sip_method_t method = sip->sip_request->rq_method;
	if (method == sip_method_register) {
		/* 5.7.1.1: no service here needs the registration state. */
		msg_t *response = txn_response(txn, 200);
		header_copy(response, txn_request(txn), "Expires");
		txn_respond(txn, response);
	} else if (method == sip_method_options && !sip->sip_request->rq_url->url_user) {
		txn_reply(txn, 200);
	} else {
		txn_reject(txn, 404, "%s is no conference or service of this server",
			   message_uri(txn_request(txn)));
	}
}

static void on_initial_request(struct txn *txn)
{
	const sip_t *sip = txn_sip(txn);
	if (!neighbour_is_node(txn_sender(txn))) {
		txn_reject(txn, 403, "only the network's own nodes may start something here");
		return;
	}
	find_served_user(txn);
	for (size_t i = 0; i < ARRAY_SIZE(initial_services); i++)
		if (initial_services[i](txn))
			return;
	if (sip->sip_route && !proxy_is_self(txn_proxy(txn), sip->sip_request->rq_url))
		relay_initial(txn);
	else
		answer_own_request(txn);
}

static void on_request(struct txn *txn)
{
	const sip_t *sip = txn_sip(txn);
	if (message_is_initial(sip))
		on_initial_request(txn);
	else if (!sip->sip_route && proxy_is_self(txn_proxy(txn), sip->sip_request->rq_url))
		endpoint_receive(txn);
	else
		relay_subsequent(txn);
}

static void add_charging(struct txn *txn, msg_t *response)
{
	const struct as *as = txn_owner(txn);
	msg_t *request = txn_request(txn);
	if (!header_present(request, CHARGING_VECTOR) || !rule_on(txn, RULE_CHARGING))
		return;
	header_copy(response, request, CHARGING_VECTOR);
	charging_remove_access_info(response);
	charging_set(response, "term-ioi", charging_ioi(response, IOI_SERVER, as->node->network->ioi));
}

static void on_returning(struct txn *txn, msg_t *response)
{
	if (!txn_data(txn)->relayed)
		add_charging(txn, response);
	identity_restore_from(txn, response);
}

const struct proxy_ops as_proxy_ops = {
	.data_size = sizeof(struct txn_data),
	.request = on_request,
	.returning = on_returning,
	.cancelled = forwarding_stop,
	.destroy = forwarding_stop,
};
