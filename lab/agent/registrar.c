/* A scripted home network's answers to REGISTER (TS 24.229 5.4.1.2). It believes any response. */
#include "lab/agent/agent.h"

#include "common/auth/aka.h"

int registrar_status(const struct packet *request)
{
	struct span credentials = capture_value(&request->message, "Authorization");
	return !credentials.data || capture_param(credentials, "response").size ? 200 : 401;
}

const struct packet *registrar_binding(const struct agent *agent, const char *identity)
{
	const struct packet *binding = NULL;
	for (const struct packet *packet = agent->packets; packet; packet = packet->next)
		if (!packet->sent && packet_is(packet, "REGISTER") && packet->final_status == 200 &&
		    span_is(capture_name_addr(capture_value(&packet->message, "To")).text, identity))
			binding = packet;
	return binding;
}

static void compose_challenge(const struct agent *agent, struct draft *draft)
{
	static const uint8_t amf[AKA_AMF_SIZE] = {0xb9, 0xb9};
	uint8_t rand[AKA_RAND_SIZE];
	struct aka_vector vector;
	random_bytes(rand, sizeof(rand));
	milenage_vector(&agent->registration.secret, rand, agent->packet_count, amf, &vector);

	char nonce[AKA_NONCE_TEXT_SIZE], ck[2 * AKA_KEY_SIZE + 1], ik[2 * AKA_KEY_SIZE + 1];
	aka_nonce_encode(vector.rand, vector.autn, nonce);
	hex_encode(ck, vector.ck, AKA_KEY_SIZE);
	hex_encode(ik, vector.ik, AKA_KEY_SIZE);
	draft_add(draft, "WWW-Authenticate",
		  "Digest realm=\"%s\", nonce=\"%s\", algorithm=AKAv1-MD5, qop=\"auth\", ck=\"%s\", ik=\"%s\"",
		  agent_var(agent, "domain"), nonce, ck, ik);
}

static void compose_binding(const struct packet *request, struct draft *draft,
			    const struct send_options *options)
{
	const struct capture_message *message = &request->message;
	struct span contact = capture_value(message, "Contact"), expires = capture_param(contact, "expires");
	if (!expires.size)
		expires = capture_value(message, "Expires");
	if (options->expires || !expires.size)
		expires = span_of(options->expires ? options->expires : "3600");
	if (contact.size)
		draft_add(draft, "Contact", "<%.*s>;expires=%.*s", SPAN_ARGS(capture_name_addr(contact).text),
			  SPAN_ARGS(expires));
}

static void compose_success(const struct packet *request, struct draft *draft)
{
	const struct agent *agent = request->agent;
	struct span identity = capture_name_addr(capture_value(&request->message, "To")).text;
	draft_copy(draft, &request->message, "Path");
	draft_add(draft, "Service-Route", "<sip:orig@%s;lr>", netaddr_host_port(&agent->address).text);
	draft_add(draft, "P-Associated-URI", "<%.*s>", SPAN_ARGS(identity));

	for (size_t i = 0; i < agent->troupe->agent_count; i++) {
		const struct agent *user = agent->troupe->agents[i];
		if (span_is(identity, agent_var(user, "public")) && agent_var(user, "tel")) {
			draft_add(draft, "P-Associated-URI", "<%s>", agent_var(user, "tel"));
			break;
		}
	}
}

void registrar_compose(const struct packet *request, struct draft *draft, const struct send_options *options)
{
	if (draft->status == 401)
		compose_challenge(request->agent, draft);
	if (draft->status / 100 != 2)
		return;
	compose_binding(request, draft, options);
	if (agent_plays(request->agent, PARTY_NETWORK))
		compose_success(request, draft);
}
