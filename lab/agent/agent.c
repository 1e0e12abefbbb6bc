#include "lab/agent/agent.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
	FIRST_PORT = 5060,
	PORT_STEP = 10,
	PORT_TRIES = 200,
};

bool agent_plays(const struct agent *agent, enum party_role role)
{
	return agent->party->plays == role;
}

const char *agent_var(const struct agent *agent, const char *field)
{
	return vars_get_field(&agent->troupe->cast.vars, agent->party->name, field);
}

void agent_declare(const struct agent *agent, const struct netaddr *address)
{
	const struct case_party *party = agent->party;
	unsigned network = agent_plays(agent, PARTY_PCSCF) ? party->visited : party->home;
	struct netaddr_text text = netaddr_port(address) ? netaddr_host_port(address) : netaddr_host(address);
	capture_declare(agent->troupe->capture, text.text, cast_capture_role(party), case_network_name(network),
			party->name);
	agent->troupe->cast_changed = true;
}

static struct port *open_port(struct agent *agent, uint16_t first, unsigned tries, struct error *error)
{
	if (agent->port_count == AGENT_MAX_PORTS) {
		error_set(error, "%s has opened %d ports, and may have no more", agent->party->name,
			  AGENT_MAX_PORTS);
		return NULL;
	}
	struct netaddr address = agent->address;
	for (unsigned i = 0; i < tries; i++) {
		address = netaddr_with_port(&address, first + i * PORT_STEP);
		struct port *port = port_open(agent->troupe->root, &address, agent_receive, agent);
		if (port) {
			agent_declare(agent, &address);
			return agent->ports[agent->port_count++] = port;
		}
		if (errno != EADDRINUSE)
			break;
	}
	error_set(error, "%s cannot listen at %s: %s", agent->party->name, netaddr_host_port(&address).text,
		  strerror(errno));
	return NULL;
}

struct port *agent_add_port(struct agent *agent, uint16_t first, struct error *error)
{
	return open_port(agent, first, PORT_TRIES, error);
}

struct netaddr_text agent_sent_by(const struct agent *agent, const struct port *port)
{
	struct netaddr address = *port_address(port);
	if (agent->party->via)
		netaddr_parse(&address, agent->party->via, netaddr_port(&address));
	return netaddr_host_port(&address);
}

/* The user part of its Contact: that of its public identity. */
static struct span contact_user(const struct agent *agent)
{
	struct span user = capture_uri(span_of(agent_var(agent, "public"))).user;
	return user.size ? user : span_of(agent->party->name);
}

static void publish(struct agent *agent)
{
	struct cast *cast = &agent->troupe->cast;
	const struct case_party *party = agent->party;
	const struct port *port = agent->agreement.server ? agent->agreement.server : agent->ports[0];
	cast_name_place(cast, party, port_address(port));

	struct netaddr_text host = agent_sent_by(agent, port);
	struct netaddr phone;
	if (agent_plays(agent, PARTY_PCSCF) && cast_bearer(cast, party, &phone)) {
		phone = netaddr_with_port(&phone, FIRST_PORT + (party - cast->test->parties) * PORT_STEP);
		host = netaddr_host_port(&phone);
	}
	vars_set_field(&cast->vars, party->name, "contact", "sip:%.*s@%s%s", SPAN_ARGS(contact_user(agent)),
		       host.text, party->tcp ? ";transport=tcp" : "");
}

static bool load_secret(struct agent *agent, struct error *error)
{
	const char *key = agent_var(agent, "k"), *op = agent_var(agent, "op"), *opc = agent_var(agent, "opc");
	struct aka_secret *secret = &agent->registration.secret;
	uint8_t operator_key[AKA_KEY_SIZE];
	for (enum party_auth scheme = 0; case_auth_names[scheme]; scheme++)
		if (text_equal_nocase(agent_var(agent, "auth"), case_auth_names[scheme]))
			agent->registration.scheme = scheme;
	if (!hex_decode(secret->k, AKA_KEY_SIZE, key ? key : CAST_KEY) ||
	    !hex_decode(operator_key, AKA_KEY_SIZE, op ? op : CAST_OP) ||
	    (opc && !hex_decode(secret->opc, AKA_KEY_SIZE, opc)))
		return error_set(error, "the AKA keys of %s are not 32 hexadecimal digits each",
				 agent->party->name);
	if (!opc)
		milenage_derive_opc(secret, operator_key);
	return true;
}

static bool take_place(struct agent *agent, struct error *error)
{
	const struct cast *cast = &agent->troupe->cast;
	const struct case_party *party = agent->party;
	struct netaddr claimed;
	if (party->via && !netaddr_parse(&claimed, party->via, 0))
		return doc_error(party->doc, error, "'%s' is no IP address", party->via);
	if (!cast_place(cast, party, &agent->address, error) || !load_secret(agent, error))
		return false;

	uint16_t wanted = netaddr_port(&agent->address);
	if (!open_port(agent, wanted ? wanted : FIRST_PORT, wanted ? 1 : PORT_TRIES, error))
		return false;
	agent->address = *port_address(agent->ports[0]);
	if (party->sec_agree && !agreement_open(agent, error))
		return false;
	publish(agent);
	return true;
}

struct agent *agent_open(struct troupe *troupe, const struct case_party *party, struct error *error)
{
	struct agent *agent = xcalloc(1, sizeof(*agent));
	agent->troupe = troupe;
	agent->party = party;
	agent->external = cli_list_has(troupe->externals, party->name);
	if (cast_next_hop(&troupe->cast, party, &agent->next_hop, error) &&
	    (agent->external || take_place(agent, error)))
		return agent;
	agent_close(agent);
	return NULL;
}

void agent_close(struct agent *agent)
{
	agreement_close(agent);
	for (size_t i = 0; i < agent->port_count; i++)
		port_close(agent->ports[i]);
	while (agent->packets) {
		struct packet *packet = agent->packets;
		agent->packets = packet->next;
		timer_stop(&packet->retransmit);
		free(packet);
	}
	while (agent->dialogs) {
		struct agent_dialog *dialog = agent->dialogs;
		agent->dialogs = dialog->next;
		agent_dialog_free(dialog);
	}
	draft_clear(&agent->registration.service_route);
	free(agent);
}
