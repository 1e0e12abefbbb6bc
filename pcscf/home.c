/* The way to a user's home network, be it this one or a peer, and who may speak for it. */
#include "pcscf/pcscf.h"

static const struct peer *peer_of(const struct network *network, const char *domain)
{
	for (size_t i = 0; i < network->peer_count; i++)
		if (text_equal_nocase(network->peers[i].domain, domain))
			return &network->peers[i];
	return NULL;
}

bool home_is_known(const struct pcscf *pcscf, const char *domain)
{
	return domain && (network_is_home(pcscf->network, domain) || peer_of(pcscf->network, domain));
}

bool home_is_sender(const struct txn *txn, const struct registration *registration)
{
	const struct network *network = pcscf_of(txn)->network;
	const struct netaddr *source = &txn_source(txn)->remote;
	if (network_has_role_at(network, ROLE_SCSCF, source) || network_has_role_at(network, ROLE_IBCF, source))
		return true;

	/* A peer speaks only for its own roaming users, and never past a border. */
	const struct peer *peer = txn_sender(txn).peer;
	if (!peer || (network->border != BORDER_NONE && !peer->direct))
		return false;
	return !registration || peer == peer_of(network, registration->domain);
}

bool home_entry(const struct pcscf *pcscf, msg_t *request, const char *domain, int attempt, struct hop *hop)
{
	*hop = (struct hop){0};
	/* The proxy tries a peer's entry points in turn by itself. */
	if (!network_is_home(pcscf->network, domain))
		return attempt == 0;

	const struct member *icscf = network_member(pcscf->network, ROLE_ICSCF, NULL);
	while (icscf && attempt--)
		icscf = network_member(pcscf->network, ROLE_ICSCF, icscf);
	if (!icscf)
		return false;
	hop->uri = message_printf(request, "sip:%s", netaddr_host_port(&icscf->address).text);
	if (network_member(pcscf->network, ROLE_ICSCF, icscf))
		hop->timeout_ms = pcscf->network->timers.cx_ms * 2 + pcscf->network->timers.entry_ms;
	return true;
}

void home_via_border(struct txn *txn)
{
	if (proxy_needs_border(txn_proxy(txn), txn_request(txn)) && rule_on(txn, RULE_PCSCF_BORDER))
		proxy_route_via_border(txn_proxy(txn), txn_request(txn));
}

void home_own_via_border(const struct pcscf *pcscf, msg_t *request, struct rule_notes *notes)
{
	if (proxy_needs_border(pcscf->proxy, request) && rule_ask(notes, RULE_PCSCF_BORDER))
		proxy_route_via_border(pcscf->proxy, request);
}
