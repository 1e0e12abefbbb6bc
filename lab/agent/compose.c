/* The parts that an agent's requests and responses have in common. */
#include "lab/agent/agent.h"

#include <stdlib.h>
#include <string.h>

static const char access_network[] = "3GPP-E-UTRAN-FDD; utran-cell-id-3gpp=0010100010019B01";

/* Stays the same from case to case, and differs between the devices of a user. */
static unsigned device_number(const struct agent *agent)
{
	unsigned number = 1;
	for (const struct case_party *other = agent->troupe->cast.test->parties; other != agent->party; other++)
		number += other->home == agent->party->home && text_equal(other->user, agent->party->user);
	return number;
}

void compose_contact(const struct agent *agent, struct draft *draft)
{
	const char *params = agent->party->contact_params ? agent->party->contact_params : "";
	if (text_equal(draft->method, "REGISTER") && !strstr(params, "+sip.instance"))
		draft_add(draft, "Contact", "<%s>;+sip.instance=\"<urn:uuid:00000000-0000-4000-8000-%012u>\"%s",
			  agent_var(agent, "contact"), device_number(agent), params);
	else
		draft_add(draft, "Contact", "<%s>%s", agent_var(agent, "contact"), params);
}

/* TS 24.229 4.5.4: type 1 between a P-CSCF and the home network, type 2 between home networks. */
static void compose_charging(const struct agent *agent, struct draft *draft, const struct packet *request)
{
	const struct network *network = agent->troupe->cast.networks[agent->party->visited];
	bool registering = request ? packet_is(request, "REGISTER") : text_equal(draft->method, "REGISTER");
	struct span received = request ? capture_value(&request->message, "P-Charging-Vector") : span_of(NULL);
	struct span icid = capture_param(received, "icid-value"), origin = capture_param(received, "orig-ioi");
	struct random_token fresh = random_token();

	struct buffer vector = {0};
	buffer_printf(&vector, "icid-value=\"%.*s\"", SPAN_ARGS(icid.size ? icid : span_of(fresh.text)));
	if (origin.size)
		buffer_printf(&vector, ";orig-ioi=\"%.*s\"", SPAN_ARGS(origin));
	if (registering)
		buffer_printf(&vector, ";%s-ioi=\"Type 1 %s\"", request ? "term" : "orig", network->ioi);
	else if (agent_plays(agent, PARTY_NETWORK))
		buffer_printf(&vector, ";%s-ioi=%s", request ? "term" : "orig", network->ioi);
	draft_add(draft, "P-Charging-Vector", "%s", vector.text);
	free(vector.text);
}

static void compose_node(const struct agent *agent, struct draft *draft, const struct packet *request)
{
	struct span method = request ? request->message.method : span_of(draft->method);
	bool initial = !capture_param(request ? capture_value(&request->message, "To")
					      : span_of(draft_get(draft, "To")),
				      "tag")
				.data;
	if (initial && !span_is(method, "REGISTER") && draft->status < 300)
		draft_add(draft, "P-Asserted-Identity", "<%s>", agent_var(agent, "public"));
	compose_charging(agent, draft, request);

	bool proxies = agent_plays(agent, PARTY_NETWORK) || agent_plays(agent, PARTY_PCSCF);
	if (proxies && agent->party->record_route && method_refreshes_target(method) && draft->status < 300)
		draft_push(draft, "Record-Route", "<sip:%s;lr>", netaddr_host_port(&agent->address).text);
}

void compose_role(const struct agent *agent, struct draft *draft, const struct packet *request)
{
	bool hop_by_hop = draft->status == 100 ||
			  (request ? packet_is(request, "CANCEL") : text_equal(draft->method, "CANCEL"));
	if (!hop_by_hop && !agent_plays(agent, PARTY_PHONE))
		compose_node(agent, draft, request);
	if (draft->status != 100 && (agent_plays(agent, PARTY_PHONE) || agent_plays(agent, PARTY_PCSCF)))
		draft_add(draft, "P-Access-Network-Info", "%s", access_network);
}

static void compose_text(struct draft *draft, const struct send_options *options)
{
	static const char filler[] = "The quick brown fox jumps over the lazy dog. ";
	struct buffer body = {0};
	for (const char *c = options->body; c && *c; c++) {
		if (*c == '\n' && (c == options->body || c[-1] != '\r'))
			buffer_append(&body, "\r", 1);
		buffer_append(&body, c, 1);
	}
	while (body.length < options->size)
		buffer_append(&body, &filler[body.length % strlen(filler)], 1);
	if (body.length || options->type)
		draft_set_body(draft, options->type ? options->type : "text/plain", body.text, body.length);
	free(body.text);
}

/* Makes the body the first part of a multipart one. `part` has the second one's headers, and its `body`. */
static void add_part(struct draft *draft, const struct doc *part)
{
	struct draft second = {0};
	struct buffer body = {0};
	compose_text(&second, &(struct send_options){.body = doc_text(part, "body")});
	buffer_printf(&body, "--part\r\nContent-Type: %s\r\n\r\n%.*s\r\n--part\r\n",
		      draft_get(draft, "Content-Type"), (int)draft->body.length, draft->body.text);
	DOC_FOREACH(header, part)
		if (header->text && !text_equal(header->key, "body"))
			buffer_printf(&body, "%s: %s\r\n", header->key, header->text);
	buffer_printf(&body, "\r\n%.*s\r\n--part--\r\n", (int)second.body.length,
		      second.body.length ? second.body.text : "");
	draft_set_body(draft, "multipart/mixed;boundary=part", body.text, body.length);
	draft_clear(&second);
	free(body.text);
}

bool compose_body(struct agent_dialog *dialog, struct draft *draft, const struct send_options *options,
		  bool describe, struct error *error)
{
	if (options->body || options->size) {
		compose_text(draft, options);
		if (text_equal_nocase(options->type, "application/sdp") && draft->body.length)
			media_described(&dialog->media);
		return true;
	}
	if (text_equal(draft->method, "MESSAGE"))
		compose_text(draft, &(struct send_options){.body = "Hello", .type = options->type});
	if (media_is_unwanted(&options->media) || !(describe || media_is_wanted(&options->media)))
		return true;

	char *sdp = media_describe(&dialog->media, &options->media, error);
	if (sdp)
		draft_set_body(draft, options->type ? options->type : "application/sdp", sdp, strlen(sdp));
	if (sdp && options->part)
		add_part(draft, options->part);
	free(sdp);
	return sdp;
}

bool compose_edits(const struct agent *agent, struct draft *draft, const struct send_options *options,
		   struct error *error)
{
	if (agent->party->headers && draft->status != 100) {
		struct doc *own = cast_expand(&agent->troupe->cast, agent->party->headers, error);
		if (!own)
			return false;
		draft_replace_all(draft, own);
		doc_free(own);
	}
	if (options->uri && draft->method)
		xreplace(&draft->uri, options->uri);
	draft_replace_all(draft, options->headers);
	draft_push_all(draft, options->add);
	return true;
}
