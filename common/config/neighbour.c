/* Who is who in a network: trust comes from these look-ups, never from a header. */
#include <string.h>

#include "common/base/text.h"
#include "common/config/network.h"

const struct member *network_member(const struct network *network, enum role role, const struct member *after)
{
	for (size_t i = after ? (size_t)(after - network->members) + 1 : 0; i < network->member_count; i++)
		if (network->members[i].role == role)
			return &network->members[i];
	return NULL;
}

static bool member_is_at(const struct member *member, const struct netaddr *address)
{
	return netaddr_same_host(&member->address, address) || netaddr_same_host(&member->advertised, address);
}

struct neighbour network_neighbour_at(const struct network *network, const struct netaddr *address)
{
	struct neighbour found = {0};

	for (size_t i = 0; i < network->member_count; i++) {
		const struct member *member = &network->members[i];
		if (!member_is_at(member, address))
			continue;
		if (netaddr_port(address) == netaddr_port(&member->address))
			return (struct neighbour){.member = member};
		found.member = found.member ?: member;
	}
	for (size_t i = 0; i < network->peer_count && !found.member; i++)
		for (size_t j = 0; j < network->peers[i].address_count; j++)
			if (netaddr_same_host(&network->peers[i].addresses[j], address))
				return (struct neighbour){.peer = &network->peers[i]};
	return found;
}

static bool is_within(const char *host, const char *domain)
{
	size_t length = strlen(host), suffix = strlen(domain);

	return length >= suffix && strcasecmp(host + length - suffix, domain) == 0 &&
	       (length == suffix || host[length - suffix - 1] == '.');
}

struct neighbour network_neighbour_named(const struct network *network, const char *host, uint16_t port)
{
	struct neighbour found = {0};
	struct netaddr address;

	if (!host)
		return found;
	if (netaddr_parse(&address, host, port ? port : 5060))
		return network_neighbour_at(network, &address);
	for (size_t i = 0; i < network->member_count; i++)
		if (text_equal_nocase(network->members[i].name, host))
			return (struct neighbour){.member = &network->members[i]};
	if (network_is_home(network, host))
		return (struct neighbour){.member = network_member(network, ROLE_ICSCF, NULL)};

	/* The longest domain wins, so that pstn.example can be a peer beside example. */
	for (const struct peer *peer = network->peers; peer < network->peers + network->peer_count; peer++)
		if (is_within(host, peer->domain) &&
		    (!found.peer || strlen(peer->domain) > strlen(found.peer->domain)))
			found.peer = peer;
	return found;
}

bool network_has_role_at(const struct network *network, enum role role, const struct netaddr *address)
{
	for (const struct member *member = NULL; (member = network_member(network, role, member));)
		if (member_is_at(member, address))
			return true;
	return false;
}

bool network_is_home(const struct network *network, const char *domain)
{
	return text_equal_nocase(network->domain, domain);
}

bool neighbour_is_node(struct neighbour neighbour)
{
	return neighbour.member && neighbour.member->role != ROLE_AS && neighbour.member->role != ROLE_HSS;
}

bool neighbour_is_trusted(struct neighbour neighbour)
{
	return neighbour.member ? neighbour.member->trusted : neighbour.peer && neighbour.peer->trusted;
}
