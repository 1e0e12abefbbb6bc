/* TS 24.229 5.2.6.3.2A and TS 23.380 4.4: the S-CSCF of the Service-Route does not answer. */
#include "pcscf/pcscf.h"

/* The network's next S-CSCF, in a circle, that the request has not been sent to. */
static const struct member *stand_in(const struct network *network, const struct branch *failed)
{
	const struct member *member = failed->next.member;
	if (!member || member->role != ROLE_SCSCF)
		return NULL;
	int others = -1;
	for (const struct member *each = NULL; (each = network_member(network, ROLE_SCSCF, each));)
		others++;
	if (failed->label >= others)
		return NULL;
	member = network_member(network, ROLE_SCSCF, member);
	return member ? member : network_member(network, ROLE_SCSCF, NULL);
}

/* S-CSCFs that share a store can serve each other's users, so the phone need not notice. */
static bool try_elsewhere(struct txn *txn, const struct branch *failed)
{
	msg_t *request = txn_request(txn);
	const struct member *scscf = stand_in(pcscf_of(txn)->network, failed);
	url_t *route = scscf ? uri_parse(request, header_get(request, "Route")) : NULL;
	if (!route || !pcscf_of(txn)->node->store)
		return false;
	route->url_host = message_printf(request, "%s", netaddr_uri_host(&scscf->advertised).text);
	route->url_port = message_printf(request, "%u", netaddr_port(&scscf->advertised));
	header_remove_first(request, "Route");
	header_prepend(request, "Route", "<%s>", uri_text(request, route));

	struct branch *branch = txn_forward(txn, NULL);
	if (branch)
		branch->label = failed->label + 1;
	return true;
}

enum response_action restoration_on_response(struct txn *txn, struct branch *branch, msg_t *response)
{
	int status = sip_object(response)->sip_status->st_status;
	if (!branch->local || branch->responded || status == 487)
		return RESPONSE_RELAY;
	/* A late answer to anything but an INVITE may be the far end's, so silence shows nothing. */
	if (status == 408 && txn_sip(txn)->sip_request->rq_method != sip_method_invite)
		return RESPONSE_RELAY;
	if (!try_elsewhere(txn, branch))
		txn_reject_with(txn, alternative_service(txn, 504, "restoration", "initial-registration"),
				"its S-CSCF, %s, cannot be reached; the phone is asked to register again",
				header_get(txn_request(txn), "Route"));
	return RESPONSE_HANDLED;
}
