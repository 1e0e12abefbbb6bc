/* A phone's registration (TS 24.229 5.1.1), and what a scripted P-CSCF adds to it (5.2.2). */
#include "lab/agent/agent.h"

#include "common/auth/aka.h"
#include "common/auth/digest.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A SIM that asks for resynchronisation claims to be this far ahead of the network. */
enum {
	RESYNC_LEAD = 1 << 16
};

/* The parameters of a challenge, unquoted. */
struct challenge {
	char realm[256], nonce[512], opaque[512], algorithm[32];
	bool qop, aka;
};

static struct challenge read_challenge(const struct packet *response)
{
	struct span header = capture_value(&response->message, "WWW-Authenticate");
	struct challenge challenge = {.qop = capture_param(header, "qop").size};
	span_printable(capture_param(header, "realm"), challenge.realm, sizeof(challenge.realm));
	span_printable(capture_param(header, "nonce"), challenge.nonce, sizeof(challenge.nonce));
	span_printable(capture_param(header, "opaque"), challenge.opaque, sizeof(challenge.opaque));
	span_printable(capture_param(header, "algorithm"), challenge.algorithm, sizeof(challenge.algorithm));
	challenge.aka = span_starts_nocase(span_of(challenge.algorithm), "AKA");
	return challenge;
}

static bool solve(const struct agent *agent, const char *nonce, struct aka_vector *vector, uint64_t *sqn,
		  struct error *error)
{
	if (!aka_nonce_decode(nonce, vector->rand, vector->autn))
		return error_set(error, "the challenge's nonce does not hold RAND and AUTN");
	return milenage_answer(&agent->registration.secret, vector, sqn) ||
	       error_set(error, "the challenge's AUTN was not made with the key of %s", agent->party->name);
}

bool registration_solve(const struct agent *agent, const struct packet *challenge, struct aka_vector *vector,
			struct error *error)
{
	uint64_t sqn;
	return solve(agent, read_challenge(challenge).nonce, vector, &sqn, error);
}

/* Works out the secret for the response, and adds AUTS if the step asks for it (RFC 3310 3.4). */
static bool find_password(const struct agent *agent, const struct challenge *challenge,
			  enum challenge_answer how, struct buffer *password, struct buffer *header,
			  struct error *error)
{
	if (!challenge->aka) {
		const char *own = agent_var(agent, "password");
		buffer_printf(password, "%s", own ? own : CAST_PASSWORD);
		return how != ANSWER_RESYNC || error_set(error, "only an AKA challenge can be resynchronised");
	}
	struct aka_vector vector;
	uint64_t sqn = 0;
	if (!solve(agent, challenge->nonce, &vector, &sqn, error))
		return false;
	if (how != ANSWER_RESYNC) {
		buffer_append(password, vector.res, sizeof(vector.res));
		return true;
	}
	uint8_t auts[AKA_AUTS_SIZE];
	char text[AKA_AUTS_TEXT_SIZE];
	milenage_auts(&agent->registration.secret, vector.rand, sqn + RESYNC_LEAD, auts);
	aka_auts_encode(auts, text);
	buffer_printf(header, ", auts=\"%s\"", text);
	return true;
}

static bool answer_challenge(struct agent *agent, const char *uri, enum challenge_answer how,
			     struct buffer *header, struct error *error)
{
	struct challenge challenge = read_challenge(agent->registration.challenge);
	enum digest_hash hash;
	if (!digest_hash_from_name(challenge.algorithm[0] ? challenge.algorithm : NULL, &hash))
		return error_set(error, "the challenge asks for the unknown algorithm %s", challenge.algorithm);

	char count[9], cnonce[DIGEST_NONCE_SIZE], ha1[DIGEST_HEX_SIZE], response[DIGEST_HEX_SIZE];
	snprintf(count, sizeof(count), "%08x", ++agent->registration.nonce_count);
	digest_nonce(cnonce);
	struct digest_params params = {.nonce = challenge.nonce,
				       .uri = uri,
				       .qop = challenge.qop ? "auth" : NULL,
				       .nc = count,
				       .cnonce = cnonce};
	buffer_printf(header, ", realm=\"%s\", nonce=\"%s\"", challenge.realm, challenge.nonce);
	if (challenge.algorithm[0])
		buffer_printf(header, ", algorithm=%s", challenge.algorithm);
	if (challenge.opaque[0])
		buffer_printf(header, ", opaque=\"%s\"", challenge.opaque);
	if (challenge.qop)
		buffer_printf(header, ", qop=auth, nc=%s, cnonce=\"%s\"", count, cnonce);

	struct buffer password = {0};
	bool ok = find_password(agent, &challenge, how, &password, header, error);
	if (how == ANSWER_WRONG)
		buffer_printf(&password, "!");
	digest_ha1(hash, agent_var(agent, "private"), challenge.realm, password.text ? password.text : "",
		   password.length, ha1);
	digest_response(hash, ha1, &params, &(struct digest_request){.method = "REGISTER"}, response);
	buffer_printf(header, ", response=\"%s\"", how == ANSWER_EMPTY ? "" : response);
	free(password.text);
	return ok;
}

/* TS 24.229 7.2A.2.2, for a P-CSCF that believes what its phone has answered. */
static const char *integrity(const struct agent *agent, bool answers)
{
	if (agent->registration.scheme == PARTY_AUTH_AKA)
		return answers ? "yes" : "no";
	return agent->registration.active ? "ip-assoc-yes" : "ip-assoc-pending";
}

static bool compose_authorization(struct agent *agent, struct draft *draft, enum challenge_answer how,
				  struct error *error)
{
	static const char *const algorithms[] = {
		[PARTY_AUTH_AKA] = "AKAv1-MD5", [PARTY_AUTH_DIGEST] = "MD5", [PARTY_AUTH_SHA256] = "SHA-256"};
	bool answers = agent->registration.challenge && how != ANSWER_FRESH, ok = true;
	if (!answers && agent->registration.scheme == PARTY_AUTH_EARLY)
		return true;

	struct buffer header = {0};
	buffer_printf(&header, "Digest username=\"%s\", uri=\"%s\"", agent_var(agent, "private"), draft->uri);
	if (answers)
		ok = answer_challenge(agent, draft->uri, how, &header, error);
	else
		buffer_printf(&header, ", realm=\"%s\", nonce=\"\", response=\"\", algorithm=%s",
			      agent_var(agent, "domain"), algorithms[agent->registration.scheme]);
	if (agent_plays(agent, PARTY_PCSCF))
		buffer_printf(&header, ", integrity-protected=\"%s\"", integrity(agent, answers));
	draft_add(draft, "Authorization", "%s", header.text);
	free(header.text);
	return ok;
}

bool registration_compose(struct agent *agent, struct draft *draft, const struct send_options *options,
			  struct error *error)
{
	if (!agent_var(agent, "private"))
		return error_set(error, "%s has no user to register", agent->party->name);
	free(draft->uri);
	draft->uri = xasprintf("sip:%s", agent_var(agent, "domain"));
	compose_contact(agent, draft);
	draft_add(draft, "Expires", "%s", options->expires ? options->expires : "600000");
	draft_add(draft, "Supported", "path");
	if (agent_plays(agent, PARTY_PCSCF)) {
		draft_add(draft, "Path", "<sip:term@%s;lr>", netaddr_host_port(&agent->address).text);
		draft_add(draft, "Require", "path");
		draft_add(draft, "P-Visited-Network-ID", "%s",
			  agent->troupe->cast.networks[agent->party->visited]->domain);
	}
	bool fresh = !agent->registration.challenged || options->auth == ANSWER_FRESH;
	return compose_authorization(agent, draft, options->auth, error) &&
	       (!agent->party->sec_agree || agreement_compose_register(agent, draft, fresh, error));
}

static void follow_success(struct registration *registration, const struct packet *response)
{
	response->agent->agreement.established = response->agent->agreement.newest;
	registration->challenged = false;
	registration->active = span_number(capture_value(&response->request->message, "Expires")) != 0;
	if (!registration->active)
		return;
	draft_clear(&registration->service_route);
	struct capture_header entry = {0};
	while (capture_next_value(&response->message, "Service-Route", &entry))
		draft_add(&registration->service_route, "Route", "%.*s", SPAN_ARGS(entry.value));
}

bool registration_follow(const struct packet *response, struct error *error)
{
	struct registration *registration = &response->agent->registration;
	if (response->message.status / 100 == 2)
		follow_success(registration, response);
	if (response->message.status != 401)
		return true;
	registration->challenge = response;
	registration->challenged = true;
	registration->nonce_count = 0;
	return !response->agent->party->sec_agree || agreement_follow(response, error);
}
