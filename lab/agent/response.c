/* The responses that an agent sends. */
#include "lab/agent/agent.h"

#include <stdlib.h>

/* Back the way that the request came, except from a protected server port over UDP (TS 33.203 7.1). */
static struct hop return_hop(const struct packet *request)
{
	const struct agreement *agreement = &request->agent->agreement;
	if (!request->hop.tcp && agreement->newest.client && request->hop.port == agreement->server)
		return (struct hop){.port = agreement->newest.client, .peer = agreement->newest.pcscf};
	return request->hop;
}

static void compose_core(const struct packet *request, struct draft *draft)
{
	const struct capture_message *message = &request->message;
	bool sets_route = method_refreshes_target(message->method) && draft->status > 100;
	struct span to = capture_value(message, "To");
	draft_copy(draft, message, "Via");
	if (sets_route)
		draft_copy(draft, message, "Record-Route");
	draft_copy(draft, message, "From");
	if (draft->status == 100 || capture_param(to, "tag").data)
		draft_copy(draft, message, "To");
	else
		draft_add(draft, "To", "%.*s;tag=%s", SPAN_ARGS(to), request->dialog->tag);
	draft_copy(draft, message, "Call-ID");
	draft_copy(draft, message, "CSeq");
	if (sets_route && draft->status < 300)
		compose_contact(request->agent, draft);
}

static void compose_expires(const struct packet *request, struct draft *draft,
			    const struct send_options *options)
{
	struct span asked = capture_value(&request->message, "Expires");
	struct span granted = options->expires ? span_of(options->expires)
			      : asked.size     ? asked
					       : span_of("3600");
	draft_add(draft, "Expires", "%.*s", SPAN_ARGS(granted));
	if (packet_is(request, "PUBLISH"))
		draft_add(draft, "SIP-ETag", "%s", random_token().text);
}

/* Whether the response has SDP unless the step says otherwise (RFC 3261 13.2.1, RFC 3262 5, RFC 3311 5.2). */
static bool describes(const struct packet *request, int status)
{
	bool success = status >= 200 && status < 300;
	if (packet_is(request, "INVITE"))
		return !request->described && (success || status == 183);
	return success && request->dialog->media.state == MEDIA_ASKED &&
	       (packet_is(request, "UPDATE") || packet_is(request, "PRACK"));
}

static bool compose(struct packet *request, struct draft *draft, const struct send_options *options,
		    struct error *error)
{
	struct agent_dialog *dialog = request->dialog;
	int status = draft->status;
	if (options->fork) {
		xreplace(&dialog->tag, random_token().text);
		request->described = false;
	}
	compose_core(request, draft);
	if (options->reliable) {
		draft_add(draft, "Require", "100rel");
		draft_add(draft, "RSeq", "%u", ++request->rseq);
	}
	if (packet_is(request, "REGISTER"))
		registrar_compose(request, draft, options);
	else if (status / 100 == 2 && (packet_is(request, "SUBSCRIBE") || packet_is(request, "PUBLISH")))
		compose_expires(request, draft, options);
	compose_role(request->agent, draft, request);

	/* Until it is given reliably, each response to an INVITE with an offer answers that offer anew. */
	bool offered = capture_body(&request->message, "application/sdp").size;
	if (status > 100 && packet_is(request, "INVITE") && offered && !request->described)
		media_follow(&dialog->media, &request->message, NULL);
	if (!compose_body(dialog, draft, options, describes(request, status), error))
		return false;
	request->described |= options->reliable && draft->body.length;
	if (status >= 300 && offered)
		dialog->media.state = MEDIA_SETTLED;
	return true;
}

/* `expect: ACK` after a 2xx means the ACK of that 2xx, not one that an earlier failure got. */
static void pass_over_acks(struct agent *agent)
{
	for (struct packet *packet = agent->packets; packet; packet = packet->next)
		if (!packet->sent && !packet->taken && packet->message.request && packet_is(packet, "ACK"))
			packet->taken = ++agent->count;
}

static void remember(struct packet *request, struct packet *response)
{
	int status = response->message.status;
	response->request = request;
	request->reply = response;
	if (status < 200)
		return;
	request->final_status = status;
	for (struct packet *other = request->agent->packets; other != response; other = other->next)
		if (other->request == request && other->message.status < 200)
			timer_stop(&other->retransmit);
	if (status < 300 && packet_is(request, "INVITE"))
		pass_over_acks(request->agent);
}

struct packet *agent_respond(struct packet *request, int status, const struct send_options *options,
			     struct error *error)
{
	struct draft draft = {.status = status};
	struct packet *response = NULL;
	struct hop hop = return_hop(request);
	if (options->unprotected)
		hop = (struct hop){.port = request->agent->ports[0], .peer = request->agent->next_hop};
	if (options->next_hop && !netaddr_parse(&hop.peer, options->next_hop, netaddr_port(&hop.peer)))
		error_set(error, "'%s' is no IP address", options->next_hop);
	else if (compose(request, &draft, options, error) &&
		 compose_edits(request->agent, &draft, options, error) &&
		 draft_edit_all(&draft, options->edit, error))
		response = agent_transmit(request->agent, &draft, &hop, request->dialog, error);
	if (response)
		remember(request, response);
	draft_clear(&draft);
	return response;
}
