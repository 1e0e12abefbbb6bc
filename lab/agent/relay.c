/* An application server as a stateless proxy (RFC 3261 16.11). */
#include "lab/agent/agent.h"

#include <stdlib.h>

#define BRANCH_SUFFIX ".as"

static void relay_request(const struct packet *request, struct draft *draft, struct hop *hop)
{
	const struct agent *agent = request->agent;
	struct netaddr_text own = netaddr_host_port(&agent->address);
	long long hops = span_number(capture_value(&request->message, "Max-Forwards"));
	if (hops == 0)
		hop->port = NULL;
	draft_set(draft, "Max-Forwards", "%lld", hops > 0 ? hops - 1 : 70);
	draft_pop(draft, "Route");
	draft_push(draft, "Via", "SIP/2.0/%s %s;branch=%.*s" BRANCH_SUFFIX, hop->tcp ? "TCP" : "UDP", own.text,
		   SPAN_ARGS(packet_branch(request)));
	if (agent->party->record_route && method_refreshes_target(request->message.method))
		draft_push(draft, "Record-Route", "<sip:%s;lr>", own.text);
	hop->peer = agent_resolve(agent, draft_get(draft, "Route"), draft->uri);
}

static void relay_response(const struct packet *response, struct draft *draft, struct hop *hop)
{
	draft_pop(draft, "Via");
	struct span branch = capture_via(span_of(draft_get(draft, "Via"))).branch;
	hop->port = NULL;
	for (const struct packet *other = response->agent->packets; other; other = other->next)
		if (other->message.request && span_equal(packet_branch(other), branch))
			*hop = other->hop;
}

void relay_packet(const struct packet *packet)
{
	struct draft draft = {0};
	struct hop hop = packet->hop;
	draft_from(&draft, &packet->message);
	(packet->message.request ? relay_request : relay_response)(packet, &draft, &hop);
	if (hop.port && compose_edits(packet->agent, &draft, &(struct send_options){0}, NULL)) {
		struct buffer bytes = draft_print(&draft);
		hop_send(&hop, (struct span){bytes.text, bytes.length}, NULL);
		free(bytes.text);
	}
	draft_clear(&draft);
}
