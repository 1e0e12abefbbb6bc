/* TS 24.229 5.10.3: which requests from outside may come in, and where they go. */
#include "common/base/text.h"
#include "common/headers/uri.h"
#include "ibcf/ibcf.h"

#define PASS_SIZE 24

const char *entry_dialog_pass(const struct txn *txn)
{
	msg_t *request = txn_request(txn);
	const struct peer *peer = txn_data(txn)->peer;
	const char *owner =
		message_printf(request, "%s %s", peer ? peer->domain : "", txn_sip(txn)->sip_call_id->i_id);

	/* A token begins with its authentication tag, which is all that is needed here. */
	return message_printf(request, "%.*s", PASS_SIZE, token_seal(txn, request, HIDING_DIALOG, owner));
}

static bool untrusted_is_refused(struct txn *txn)
{
	msg_t *request = txn_request(txn);
	const sip_t *sip = txn_sip(txn);

	if (sip->sip_request->rq_method == sip_method_register) {
		if (rule_on(txn, RULE_IBCF_REGISTER_UNTRUSTED))
			txn_reject(txn, 403,
				   "a REGISTER must come from a trusted peer; see peers in the configuration");
	} else if (message_is_initial(sip)) {
		if ((sip->sip_route || uri_param(request, txn_own_route(txn), "orig")) &&
		    rule_on(txn, RULE_IBCF_ORIG_UNTRUSTED))
			txn_reject(
				txn, 403,
				"only a trusted peer may use 'orig' or a Route of its own; see peers in the configuration");
	} else if (!text_equal_nocase(uri_param(request, txn_own_route(txn), "pass"), entry_dialog_pass(txn))) {
		if (rule_on(txn, RULE_IBCF_DIALOG_PARTY))
			txn_reject(txn, 403, "its dialog did not cross the border with this sender");
	}
	return txn_answered(txn);
}

/* A peer may name us in Route by our domain. */
static void take_domain_route(struct txn *txn)
{
	const sip_route_t *route = txn_sip(txn)->sip_route;

	if (!txn_own_route(txn) && route && !route->r_url->url_user &&
	    !uri_param(txn_request(txn), route->r_url, "orig") &&
	    network_is_home(ibcf_of(txn)->network, route->r_url->url_host))
		header_remove_first(txn_request(txn), "Route");
}

static bool route_to_icscf(struct txn *txn)
{
	msg_t *request = txn_request(txn);
	const struct member *icscf = network_member(ibcf_of(txn)->network, ROLE_ICSCF, NULL);

	return header_prepend(request, "Route", "<sip:%s;lr%s>", netaddr_host_port(&icscf->address).text,
			      uri_param(request, txn_own_route(txn), "orig") ? ";orig" : "");
}

bool entry_admit(struct txn *txn)
{
	const struct network *network = ibcf_of(txn)->network;
	const sip_t *sip = txn_sip(txn);

	if (network->border == BORDER_NONE) {
		txn_reject(txn, 403, "the network has no border, so its entry point is the I-CSCF");
		return false;
	}
	take_domain_route(txn);
	if (!far_side_is_trusted(txn) && untrusted_is_refused(txn))
		return false;
	if (!sip->sip_route && (message_is_initial(sip) || sip->sip_request->rq_method == sip_method_register))
		return route_to_icscf(txn);

	const struct member *next = proxy_next_neighbour(txn_proxy(txn), txn_request(txn)).member;
	if (!next || next->role == ROLE_IBCF)
		txn_reject(txn, 403, "its route does not lead to a node of %s, which carries no transit",
			   network->domain);
	return !txn_answered(txn);
}
