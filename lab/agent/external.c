/* A party that is somebody's real phone: it is told what to do, and watched in the capture. */
#include "lab/agent/agent.h"

#include <stdio.h>

static bool is_registration_of(const struct agent *agent, const struct capture_message *message)
{
	enum capture_role role = message->to.actor->role;
	return message->protocol == CAPTURE_SIP && message->status == 200 &&
	       span_is(message->method, "REGISTER") && message->from.actor->role == CAPTURE_ROLE_PCSCF &&
	       (!message->to.actor->declared || role == CAPTURE_ROLE_UE) &&
	       span_is_nocase(capture_name_addr(capture_value(message, "To")).text, agent_var(agent, "public"));
}

static struct netaddr destination(const struct capture_message *message)
{
	char text[CAPTURE_ADDRESS_TEXT];
	struct netaddr address = {0};
	netaddr_parse(&address, capture_address_format(&message->to.address, text), 0);
	return address;
}

static bool has_registered(void *context)
{
	struct agent *agent = context;
	const struct capture *capture = agent->troupe->capture;
	while (!netaddr_is_set(&agent->address) && agent->watched < capture_count(capture)) {
		const struct capture_message *message = capture_at(capture, agent->watched++);
		if (is_registration_of(agent, message) && !troupe_agent(agent->troupe, message->to.actor->name))
			agent->address = destination(message);
	}
	return netaddr_is_set(&agent->address);
}

bool external_register(struct agent *agent, struct error *error)
{
	struct troupe *troupe = agent->troupe;
	if (netaddr_is_set(&agent->address))
		return true;
	fprintf(stderr, "%s: register %s (private identity %s) through the P-CSCF at %s\n", agent->party->name,
		agent_var(agent, "public"), agent_var(agent, "private"),
		netaddr_host_port(&agent->next_hop).text);
	if (!troupe_await(troupe, troupe->timeout_ms, has_registered, agent)) {
		troupe->inconclusive = true;
		return error_set(error, "no phone registered as %s", agent_var(agent, "public"));
	}
	agent_declare(agent, &agent->address);
	cast_name_place(&troupe->cast, agent->party, &agent->address);
	return true;
}

void external_watch(struct agent *agent)
{
	const struct capture *capture = agent->troupe->capture;
	while (netaddr_is_set(&agent->address) && agent->watched < capture_count(capture)) {
		const struct capture_message *message = capture_at(capture, agent->watched++);
		struct netaddr to = destination(message);
		if (message->protocol == CAPTURE_SIP && netaddr_same_host(&to, &agent->address) &&
		    (!message->to.actor->declared || text_equal(message->to.actor->name, agent->party->name)))
			agent_overhear(agent, message->bytes);
	}
}

void external_prompt(const struct agent *agent, const struct send_options *options)
{
	const struct agent *callee = troupe_agent(agent->troupe, options->to);
	const char *target = callee ? agent_var(callee, "public") : options->to;
	const char *name = agent->party->name, *direction = options->media.direction;
	if (target && text_equal(options->what, "INVITE"))
		fprintf(stderr, "%s: dial %s\n", name, target);
	else if (target)
		fprintf(stderr, "%s: send %s to %s\n", name, options->what, target);
	else if (text_equal(options->what, "BYE") || text_equal(options->what, "CANCEL"))
		fprintf(stderr, "%s: hang up (%s)\n", name, options->what);
	else if (text_equal(options->what, "200") && text_equal(options->method, "INVITE"))
		fprintf(stderr, "%s: answer\n", name);
	else if (direction)
		fprintf(stderr, "%s: %s the call (%s)\n", name,
			text_equal(direction, "sendrecv") ? "resume" : "hold", options->what);
	else
		fprintf(stderr, "%s: should send %s\n", name, options->what);
}
