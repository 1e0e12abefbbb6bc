/* Who is who in a capture of a lab. */
#include <stdlib.h>

#include "lab/launch/launch.h"

static const enum capture_role capture_roles[ROLE_COUNT] = {
	[ROLE_PCSCF] = CAPTURE_ROLE_PCSCF, [ROLE_ICSCF] = CAPTURE_ROLE_ICSCF, [ROLE_SCSCF] = CAPTURE_ROLE_SCSCF,
	[ROLE_IBCF] = CAPTURE_ROLE_IBCF,   [ROLE_HSS] = CAPTURE_ROLE_HSS,     [ROLE_AS] = CAPTURE_ROLE_AS,
};

static bool shares_address(const struct network *network, const struct member *member)
{
	for (const struct member *other = network->members; other < network->members + network->member_count;
	     other++)
		if (other != member && netaddr_same_host(&other->address, &member->address))
			return true;
	return false;
}

static void declare_member(struct capture *capture, const struct network *network, enum side side,
			   const struct member *member)
{
	bool one_of_several =
		network_member(network, member->role, network_member(network, member->role, NULL));
	/* Checks know a node by its first address, and by those that they see it use. */
	const struct netaddr *const addresses[] = {&member->advertised, &member->address};
	for (size_t i = 0; i < ARRAY_SIZE(addresses); i++) {
		struct netaddr_text text = shares_address(network, member) ? netaddr_host_port(addresses[i])
									   : netaddr_host(addresses[i]);
		capture_declare(capture, text.text, capture_roles[member->role], side_name(side),
				one_of_several ? member->name : NULL);
	}
}

void launch_declare(const struct launch *lab, struct capture *capture)
{
	for (enum side side = 0; side < SIDE_COUNT; side++) {
		const struct network *network = launch_network(lab, side);
		if (!network)
			continue;
		capture_declare_domain(capture, side_name(side), network->domain);
		for (size_t i = 0; i < network->member_count; i++)
			declare_member(capture, network, side, &network->members[i]);
		if (netaddr_is_set(&network->dns.address))
			capture_declare(capture, netaddr_host_port(&network->dns.address).text,
					CAPTURE_ROLE_DNS, side_name(side), NULL);
	}
}

bool launch_record(struct launch *lab, const char *path, struct error *error)
{
	struct capture *capture = capture_new();
	launch_declare(lab, capture);
	char *map = capture_map_comment(capture);
	collector_comment(launch_collector(lab), map);
	free(map);
	capture_free(capture);
	return collector_record(launch_collector(lab), path, error);
}
