/* A phone's side of the security agreement (RFC 3329, TS 33.203 7). It installs real ESP if its P-CSCF is
 * configured to; otherwise the protected ports alone stand for the associations. */
#include "lab/agent/agent.h"

#include "common/ipsec/ipsec.h"

#include <stdlib.h>
#include <utlist.h>

enum {
	FIRST_SERVER_PORT = 6101,
	FIRST_CLIENT_PORT = 6102,
};

struct protection {
	struct ipsec_set set;
	struct protection *next;
};

bool agreement_open(struct agent *agent, struct error *error)
{
	agent->agreement.server = agent_add_port(agent, FIRST_SERVER_PORT, error);
	return agent->agreement.server;
}

/* Each authentication has a client port and SPIs of its own (7.4). */
static bool make_offer(struct agent *agent, struct error *error)
{
	struct agreement *agreement = &agent->agreement;
	agreement->offered = agent_add_port(agent, FIRST_CLIENT_PORT, error);
	if (!agreement->offered)
		return false;
	uint32_t spi;
	random_bytes(&spi, sizeof(spi));
	spi = (spi & 0x3ffffffe) | 0x10000;
	struct ipsec_mechanism offer = {
		.integrity = IPSEC_HMAC_SHA1,
		.cipher = IPSEC_AES_CBC,
		.spi_c = spi,
		.spi_s = spi + 1,
		.port_c = netaddr_port(port_address(agreement->offered)),
		.port_s = netaddr_port(port_address(agreement->server)),
	};
	xreplace(&agreement->offer, ipsec_mechanism_text(&offer).text);
	return true;
}

static void require_agreement(struct draft *draft)
{
	draft_set(draft, "Require", "sec-agree");
	draft_set(draft, "Proxy-Require", "sec-agree");
}

bool agreement_compose_register(struct agent *agent, struct draft *draft, bool fresh, struct error *error)
{
	struct agreement *agreement = &agent->agreement;
	bool offer_is_in_use = agreement->offered == agreement->newest.client;
	if ((!agreement->offered || (fresh && offer_is_in_use)) && !make_offer(agent, error))
		return false;
	draft_add(draft, "Security-Client", "%s", agreement->offer);
	require_agreement(draft);
	return true;
}

void agreement_compose_verify(const struct agent *agent, struct draft *draft)
{
	struct capture_header entry = {0};
	while (capture_next_value(&agent->agreement.newest.by->message, "Security-Server", &entry))
		draft_add(draft, "Security-Verify", "%.*s", SPAN_ARGS(entry.value));
	require_agreement(draft);
}

static bool protect(const struct packet *challenge, const struct ipsec_mechanism *server, struct error *error)
{
	struct agent *agent = challenge->agent;
	struct protection *protection = xcalloc(1, sizeof(*protection));
	struct ipsec_set *set = &protection->set;
	LL_PREPEND(agent->agreement.esp, protection);
	*set = (struct ipsec_set){
		.own_host = agent->address, .other_host = agent->next_hop, .other = *server, .may_share = true};
	struct aka_vector vector;
	return ipsec_mechanism_parse(&set->own, agent->agreement.offer) &&
	       registration_solve(agent, challenge, &vector, error) &&
	       ipsec_install(set, vector.ck, vector.ik, error);
}

bool agreement_follow(const struct packet *challenge, struct error *error)
{
	struct agent *agent = challenge->agent;
	struct agreement *agreement = &agent->agreement;
	struct span header = capture_value(&challenge->message, "Security-Server");
	char text[512];
	struct ipsec_mechanism server;
	if (!ipsec_mechanism_parse(&server, span_printable(header, text, sizeof(text))))
		return error_set(error, "the 401 has no usable Security-Server");

	agreement->newest.by = challenge;
	agreement->newest.client = agreement->offered;
	agreement->newest.pcscf = netaddr_with_port(&agent->next_hop, server.port_s);
	struct cast *cast = &agent->troupe->cast;
	vars_set_field(&cast->vars, agent->party->name, "pcscf-port-s", "%u", server.port_s);
	vars_set_field(&cast->vars, agent->party->name, "pcscf-port-c", "%u", server.port_c);
	return !text_equal(cast_protection(cast, agent->party->visited), "esp") ||
	       protect(challenge, &server, error);
}

void agreement_abandon(struct agent *agent)
{
	agent->agreement.newest = agent->agreement.established;
	agent->agreement.offered = NULL;
}

void agreement_close(struct agent *agent)
{
	struct protection *protection, *next;
	LL_FOREACH_SAFE(agent->agreement.esp, protection, next) {
		ipsec_remove(&protection->set);
		free(protection);
	}
	free(agent->agreement.offer);
}
