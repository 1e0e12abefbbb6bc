#include "scscf/trust.h"

enum {
	SIP_PORT = 5060
};

bool neighbour_has_role(struct neighbour neighbour, enum role role)
{
	return neighbour.member && neighbour.member->role == role;
}

bool neighbour_is_known(struct neighbour neighbour)
{
	return neighbour.member || neighbour.peer;
}

bool neighbour_vouches_for_phones(struct neighbour neighbour)
{
	return neighbour_has_role(neighbour, ROLE_PCSCF) || (neighbour.peer && neighbour.peer->trusted);
}

static uint16_t via_port(const sip_via_t *via)
{
	unsigned long port;
	return via->v_port && text_to_unsigned(via->v_port, UINT16_MAX, &port) ? (uint16_t)port : SIP_PORT;
}

bool trust_via_address(const sip_via_t *via, struct netaddr *address)
{
	return netaddr_parse(address, via->v_received ? via->v_received : via->v_host, via_port(via));
}

/* The Via beneath an own node's is as good as a packet's source: that node has put the true address there. The
 * port in Via only tells apart nodes that share an address. */
struct neighbour trust_origin(struct txn *txn)
{
	const struct network *network = scscf_of(txn)->network;
	const sip_via_t *via = txn_sip(txn)->sip_via;
	struct netaddr address = netaddr_with_port(&txn_source(txn)->remote, via_port(via));
	struct neighbour origin = network_neighbour_at(network, &address);

	while (neighbour_has_role(origin, ROLE_ICSCF) || neighbour_has_role(origin, ROLE_IBCF)) {
		via = via->v_next;
		if (!via)
			break;
		if (!trust_via_address(via, &address))
			return (struct neighbour){0};
		origin = network_neighbour_at(network, &address);
	}
	return origin;
}

bool trust_ends_here(const struct network *network, struct neighbour neighbour)
{
	if (neighbour.member || neighbour_is_trusted(neighbour))
		return false;
	return network->border == BORDER_NONE || (neighbour.peer && neighbour.peer->direct);
}

void trust_screen(struct txn *txn, msg_t *msg, struct neighbour sender)
{
	if (neighbour_is_trusted(sender))
		return;
	header_remove(msg, SERVED_USER);
	header_remove(msg, ASSERTED_SERVICE);
	if (header_present(msg, ASSERTED_IDENTITY) && rule_on(txn, RULE_TRUST_DOMAIN))
		header_remove(msg, ASSERTED_IDENTITY);
}
