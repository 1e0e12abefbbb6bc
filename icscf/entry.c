/* Every request comes here first: who may send what, and which procedure takes it. */
#include "common/base/text.h"
#include "common/headers/charging.h"
#include "common/headers/trust.h"
#include "common/headers/uri.h"
#include "icscf/icscf.h"

static bool bypasses_border(const struct txn *txn)
{
	struct neighbour sender = txn_sender(txn);

	return icscf_of(txn)->network->border != BORDER_NONE && !sender.member &&
	       !(sender.peer && sender.peer->direct);
}

/* A peer may name us in Route by our domain. Returns the entry that named us either way. */
static const url_t *take_own_route(struct txn *txn)
{
	const sip_route_t *route = txn_sip(txn)->sip_route;

	if (txn_own_route(txn) || !route || !network_is_home(icscf_of(txn)->network, route->r_url->url_host))
		return txn_own_route(txn);
	header_remove_first(txn_request(txn), "Route");
	return route->r_url;
}

/* TS 24.229 5.3.2.1: a request that has a Route needs no look-up. But this node relays nothing outward. */
static void follow_route(struct txn *txn)
{
	if (proxy_next_neighbour(txn_proxy(txn), txn_request(txn)).member)
		txn_forward(txn, NULL);
	else
		txn_reject(txn, 403, "its Route leads out of %s", icscf_of(txn)->network->domain);
}

static void supply_icid(struct txn *txn)
{
	msg_t *request = txn_request(txn);
	const char *vector = header_get(request, CHARGING_VECTOR);

	if (!charging_get(request, "icid-value") && rule_on(txn, RULE_ICSCF_ICID))
		header_set(request, CHARGING_VECTOR, "icid-value=%s%s%s", random_token().text,
			   vector && *vector ? ";" : "", vector ?: "");
}

static void route_initial(struct txn *txn, bool trusted)
{
	msg_t *request = txn_request(txn);
	bool originating = uri_param(request, take_own_route(txn), "orig") != NULL;
	bool routed = txn_sip(txn)->sip_route != NULL;

	if (!trusted && (originating || routed) && rule_on(txn, RULE_ICSCF_ORIG_UNTRUSTED)) {
		txn_reject(
			txn, 403,
			"only a trusted sender may use 'orig' or a Route of its own; see peers and as in the configuration");
		return;
	}
	supply_icid(txn);
	if (routed)
		follow_route(txn);
	else if (originating)
		locate_originating(txn);
	else
		locate_terminating(txn);
}

static void on_request(struct txn *txn)
{
	msg_t *request = txn_request(txn);
	bool trusted = neighbour_is_trusted(txn_sender(txn));

	if (bypasses_border(txn) && rule_on(txn, RULE_ICSCF_BORDER)) {
		txn_reject(txn, 403, "the network has a border, so its entry point is the IBCF");
		return;
	}
	if (!message_is_initial(txn_sip(txn)) && txn_sip(txn)->sip_request->rq_method != sip_method_register) {
		txn_reject(txn, trusted ? 481 : 403,
			   "the I-CSCF is part of no dialog; the sender has ignored Record-Route");
		return;
	}
	if (!trusted && trust_has_assertions(request) && rule_on(txn, RULE_ICSCF_SCREEN))
		trust_remove_assertions(request);

	if (txn_sip(txn)->sip_request->rq_method != sip_method_register)
		route_initial(txn, trusted);
	else if (!trusted && rule_on(txn, RULE_ICSCF_REGISTER_UNTRUSTED))
		txn_reject(txn, 403, "a REGISTER must come from a P-CSCF of this network or of a trusted peer");
	else
		register_route(txn);
}

static void on_returning(struct txn *txn, msg_t *response)
{
	struct neighbour receiver = txn_sender(txn);
	bool at_home =
		receiver.member ? receiver.member->home : receiver.peer && receiver.peer->charging_addresses;

	server_returning(txn, response);
	if (!at_home && header_present(response, CHARGING_ADDRESSES) &&
	    rule_on(txn, RULE_ICSCF_WITHHOLD_ADDRESSES))
		header_remove(response, CHARGING_ADDRESSES);
	if (!neighbour_is_trusted(receiver))
		trust_remove_confidences(response);
}

static void on_keep(struct txn *txn)
{
	struct txn_data *data = txn_data(txn);

	data->identity = txn_keep(txn, data->identity);
	data->received_ioi = txn_keep(txn, data->received_ioi);
}

static void on_destroy(struct txn *txn)
{
	cx_cancel(txn_data(txn)->query);
}

const struct proxy_ops icscf_proxy_ops = {
	.data_size = sizeof(struct txn_data),
	.request = on_request,
	.returning = on_returning,
	.keep = on_keep,
	.destroy = on_destroy,
};
