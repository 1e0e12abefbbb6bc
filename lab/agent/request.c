/* The requests that an agent sends. */
#include "lab/agent/agent.h"

#include <stdio.h>
#include <stdlib.h>

enum {
	SIP_PORT = 5060
};

/* A request while it is being built. */
struct outgoing {
	struct agent *agent;
	const struct send_options *options;
	const char *method;
	struct agent_dialog *dialog;
	const struct packet *binding; /* the REGISTER of a callee whose home network the agent plays */
	bool initial, protected;
	struct hop hop;
	struct draft draft;
};

static bool is(const struct outgoing *out, const char *method)
{
	return text_equal(out->method, method);
}

struct netaddr agent_resolve(const struct agent *agent, const char *route, const char *uri)
{
	struct capture_uri next = route ? capture_name_addr(span_of(route)) : capture_uri(span_of(uri));
	char host[256];
	snprintf(host, sizeof(host), "%.*s", SPAN_ARGS(next.host));
	struct netaddr address;
	if (netaddr_parse(&address, host, next.port ? next.port : SIP_PORT))
		return address;
	for (unsigned i = 0; i < CASE_NETWORKS; i++) {
		const struct network *network = agent->troupe->cast.networks[i];
		for (size_t m = 0; network && m < network->member_count; m++)
			if (text_equal_nocase(network->members[m].name, host))
				return network->members[m].advertised;
	}
	return agent->next_hop;
}

static bool open_dialog(struct outgoing *out, struct error *error)
{
	struct agent *agent = out->agent;
	const struct send_options *options = out->options;
	const struct agent *callee = troupe_agent(agent->troupe, options->to);
	const char *remote = callee ? agent_var(callee, "public") : options->to;
	if (is(out, "REGISTER")) {
		struct registration *registration = &agent->registration;
		if (!registration->dialog)
			registration->dialog =
				agent_dialog_start(agent, "REGISTER", agent_var(agent, "public"));
		out->dialog = registration->dialog;
	} else if (remote) {
		out->initial = true;
		out->dialog = agent_dialog_start(agent, out->method, remote);
		agent_dialog_name(agent, out->dialog, options->dialog);
		out->binding = agent_plays(agent, PARTY_NETWORK) ? registrar_binding(agent, remote) : NULL;
	} else {
		out->dialog = agent_dialog_for(agent, options->dialog, out->method, error);
	}
	if (out->dialog)
		out->dialog->used = ++agent->count;
	return out->dialog;
}

static void copy_routes(struct draft *draft, const struct draft *routes)
{
	for (const struct draft_header *route = routes->headers; route; route = route->next)
		draft_add(draft, "Route", "%s", route->value);
}

static struct netaddr path_of(const struct packet *binding)
{
	char *first = span_copy(capture_value(&binding->message, "Path"));
	struct netaddr address = agent_resolve(binding->agent, first, NULL);
	free(first);
	return address;
}

/* TS 24.229 5.4.3.3: to a registered user's contact, along the Path. */
static void compose_delivery(struct outgoing *out)
{
	const struct capture_message *binding = &out->binding->message;
	struct capture_header entry = {0};
	while (capture_next_value(binding, "Path", &entry))
		draft_add(&out->draft, "Route", "%.*s", SPAN_ARGS(entry.value));
	draft_add(&out->draft, "P-Called-Party-ID", "<%s>", out->draft.uri);
	free(out->draft.uri);
	out->draft.uri = span_copy(capture_name_addr(capture_value(binding, "Contact")).text);
}

static bool choose_hop(struct outgoing *out, struct error *error)
{
	const struct agent *agent = out->agent;
	const struct send_options *options = out->options;
	const struct agreement *agreement = &agent->agreement;
	out->protected = agreement->newest.client && !options->unprotected;
	out->hop = (struct hop){
		.port = out->protected ? agreement->newest.client : agent->ports[0],
		.peer = out->protected ? agreement->newest.pcscf : agent->next_hop,
		.tcp = options->transport == SEND_DEFAULT ? agent->party->tcp : options->transport == SEND_TCP,
	};
	if (options->next_hop)
		return netaddr_parse(&out->hop.peer, options->next_hop, SIP_PORT) ||
		       error_set(error, "'%s' is no IP address", options->next_hop);
	if (agent_plays(agent, PARTY_PHONE) || is(out, "REGISTER"))
		return true;

	const char *service_route = draft_get(&agent->registration.service_route, "Route");
	if (!out->initial)
		out->hop.peer =
			agent_resolve(agent, draft_get(&out->dialog->routes, "Route"), out->dialog->target);
	else if (out->binding)
		out->hop.peer = path_of(out->binding);
	else if (service_route && !agent->party->next_hop)
		out->hop.peer = agent_resolve(agent, service_route, NULL);
	return true;
}

static void compose_via(struct outgoing *out)
{
	const struct agent *agent = out->agent;
	const struct port *port = out->protected ? agent->agreement.server : out->hop.port;
	bool rport = agent_plays(agent, PARTY_PHONE) && !out->protected;
	draft_add(&out->draft, "Via", "SIP/2.0/%s %s;branch=z9hG4bK%s%s", out->hop.tcp ? "TCP" : "UDP",
		  agent_sent_by(agent, port).text, random_token().text, rport ? ";rport" : "");
	if (agent_plays(agent, PARTY_PCSCF)) {
		struct capture_uri phone = capture_uri(span_of(agent_var(agent, "contact")));
		draft_add(&out->draft, "Via", "SIP/2.0/UDP %.*s:%u;branch=z9hG4bK%s", SPAN_ARGS(phone.host),
			  phone.port, random_token().text);
	}
}

static void compose_route(struct outgoing *out)
{
	const struct agent *agent = out->agent;
	if (!out->initial) {
		copy_routes(&out->draft, &out->dialog->routes);
		return;
	}
	if (out->binding)
		compose_delivery(out);
	bool serves_user = agent_plays(agent, PARTY_AS) && agent->party->user[0];
	if (agent_plays(agent, PARTY_PHONE) || serves_user)
		draft_add(&out->draft, "Route", "<sip:%s;lr%s>", netaddr_host_port(&out->hop.peer).text,
			  serves_user ? ";orig" : "");
	copy_routes(&out->draft, &agent->registration.service_route);
}

/* These exist only inside dialogs, so one sent with `to` claims a dialog that nobody knows. */
static bool needs_dialog(const struct outgoing *out)
{
	return is(out, "BYE") || is(out, "UPDATE") || is(out, "INFO") || is(out, "NOTIFY");
}

static bool compose_core(struct outgoing *out, struct error *error)
{
	struct agent_dialog *dialog = out->dialog;
	struct draft *draft = &out->draft;
	if (is(out, "ACK") && !dialog->answered)
		return error_set(error, "no step has taken a 2xx to INVITE that ACK could acknowledge");
	if (is(out, "PRACK") && !dialog->reliable)
		return error_set(error, "no step has taken a reliable response that PRACK could acknowledge");

	draft->uri = xstrdup(dialog->target);
	compose_via(out);
	draft_add(draft, "Max-Forwards", "70");
	compose_route(out);
	draft_add(draft, "From", "%s;tag=%s", dialog->local, dialog->tag);
	draft_add(draft, "To", "%s%s", dialog->remote, out->initial && needs_dialog(out) ? ";tag=unknown" : "");
	draft_add(draft, "Call-ID", "%s", dialog->call_id);
	draft_add(draft, "CSeq", "%u %s", is(out, "ACK") ? dialog->answered->message.cseq : ++dialog->cseq,
		  out->method);
	if (method_refreshes_target(span_of(out->method)))
		compose_contact(out->agent, draft);
	return true;
}

static void compose_method(struct outgoing *out)
{
	const struct agent_dialog *dialog = out->dialog;
	const char *expires = out->options->expires;
	struct draft *draft = &out->draft;
	if (is(out, "INVITE")) {
		draft_add(draft, "Supported", "100rel");
		draft_add(draft, "Allow",
			  "INVITE, ACK, CANCEL, BYE, PRACK, UPDATE, MESSAGE, OPTIONS, REFER, NOTIFY");
	}
	if (is(out, "PRACK"))
		draft_add(draft, "RAck", "%.*s %u INVITE",
			  SPAN_ARGS(capture_value(&dialog->reliable->message, "RSeq")),
			  dialog->reliable->message.cseq);
	if ((is(out, "SUBSCRIBE") || is(out, "NOTIFY")) && dialog->event && dialog->event[0])
		draft_add(draft, "Event", "%s", dialog->event);
	if (is(out, "NOTIFY") && text_equal(expires, "0"))
		draft_add(draft, "Subscription-State", "terminated");
	else if (is(out, "NOTIFY"))
		draft_add(draft, "Subscription-State", "active;expires=%s", expires ? expires : "600000");
	else if (is(out, "SUBSCRIBE") || is(out, "PUBLISH") || (expires && !is(out, "REGISTER")))
		draft_add(draft, "Expires", "%s", expires ? expires : "3600");
}

/* A CANCEL, and the ACK of a failure, belong to the INVITE's transaction (RFC 3261 9.1 and 17.1.1.3). */
static void compose_sibling(struct draft *draft, const struct packet *invite, const struct packet *to_from)
{
	const struct capture_message *message = &invite->message;
	draft->uri = span_copy(message->uri);
	draft_add(draft, "Via", "%.*s", SPAN_ARGS(capture_value(message, "Via")));
	draft_add(draft, "Max-Forwards", "70");
	draft_copy(draft, message, "Route");
	draft_copy(draft, message, "From");
	draft_copy(draft, &to_from->message, "To");
	draft_copy(draft, message, "Call-ID");
	draft_add(draft, "CSeq", "%u %s", message->cseq, draft->method);
}

void agent_acknowledge(struct packet *failure)
{
	struct draft draft = {.method = xstrdup("ACK")};
	compose_sibling(&draft, failure->request, failure);
	failure->reply = agent_transmit(failure->agent, &draft, &failure->request->hop, failure->dialog, NULL);
	draft_clear(&draft);
}

static bool compose_cancel(struct outgoing *out, struct error *error)
{
	const struct packet *invite = out->dialog->invite;
	if (!invite)
		return error_set(error, "%s has sent no INVITE that it could cancel", out->agent->party->name);
	out->hop = invite->hop;
	compose_sibling(&out->draft, invite, invite);
	compose_role(out->agent, &out->draft, NULL);
	return true;
}

static bool compose(struct outgoing *out, struct error *error)
{
	if (is(out, "CANCEL"))
		return compose_cancel(out, error);
	if (out->options->auth == ANSWER_RESYNC)
		agreement_abandon(out->agent);
	if (!choose_hop(out, error) || !compose_core(out, error))
		return false;
	compose_method(out);
	if (is(out, "REGISTER") && !registration_compose(out->agent, &out->draft, out->options, error))
		return false;
	if (out->protected && !is(out, "ACK"))
		agreement_compose_verify(out->agent, &out->draft);
	compose_role(out->agent, &out->draft, NULL);

	bool answers = (is(out, "ACK") || is(out, "PRACK")) && out->dialog->media.state == MEDIA_ASKED;
	return compose_body(out->dialog, &out->draft, out->options,
			    answers || is(out, "INVITE") || is(out, "UPDATE"), error);
}

/* A step that gives From, as an anonymous caller does, need not think of the tag. */
static void keep_from_tag(struct outgoing *out)
{
	const char *from = draft_get(&out->draft, "From");
	if (from && !capture_param(span_of(from), "tag").data)
		draft_set(&out->draft, "From", "%s;tag=%s", from, out->dialog->tag);
}

/* The dialog is what was really sent, a step's changes included. */
static void remember(const struct outgoing *out, struct packet *packet)
{
	struct agent_dialog *dialog = out->dialog;
	if (is(out, "INVITE"))
		dialog->invite = packet;
	if (is(out, "ACK"))
		dialog->answered->reply = packet;
	if (!out->initial)
		return;
	agent_dialog_set_local(dialog, capture_value(&packet->message, "From"));
	xreplace(&dialog->event, draft_get(&out->draft, "Event"));
	if (draft_get(&out->draft, "Call-ID"))
		xreplace(&dialog->call_id, draft_get(&out->draft, "Call-ID"));
}

struct packet *agent_request(struct agent *agent, const struct send_options *options, struct error *error)
{
	struct outgoing out = {
		.agent = agent,
		.options = options,
		.method = options->what,
		.draft.method = xstrdup(options->what),
	};
	struct packet *packet = NULL;
	if (open_dialog(&out, error) && compose(&out, error) &&
	    compose_edits(agent, &out.draft, options, error)) {
		keep_from_tag(&out);
		if (draft_edit_all(&out.draft, options->edit, error))
			packet = agent_transmit(agent, &out.draft, &out.hop, out.dialog, error);
	}
	if (packet)
		remember(&out, packet);
	draft_clear(&out.draft);
	return packet;
}
