/* What each node is, from what TS 24.229 and TS 29.228 have only such a node do. */
#include "lab/capture/infer/survey.h"

#include "lab/capture/diameter.h"

void survey_claim_role(struct survey_node *node, enum capture_role role, enum evidence evidence)
{
	if (role != CAPTURE_ROLE_UNKNOWN && evidence > node->role_evidence) {
		node->role = role;
		node->role_evidence = evidence;
	}
}

/* "scscf.example.net", "s-cscf1" and the like. */
static enum capture_role role_in_name(struct span host)
{
	static const enum capture_role named[] = {CAPTURE_ROLE_PCSCF, CAPTURE_ROLE_ICSCF, CAPTURE_ROLE_SCSCF,
						  CAPTURE_ROLE_ECSCF, CAPTURE_ROLE_IBCF,  CAPTURE_ROLE_MGCF};
	struct span label = {0};

	span_split(&host, '.', &label);
	for (size_t i = 0; i < ARRAY_SIZE(named); i++)
		if (span_contains_nocase(label, capture_role_name(named[i])) ||
		    span_contains_nocase(label, capture_role_title(named[i])))
			return named[i];
	return CAPTURE_ROLE_UNKNOWN;
}

static bool has(const struct capture_message *message, const char *header)
{
	return capture_value(message, header).data;
}

static bool is_register(const struct survey_step *step)
{
	return span_is(step->message->method, "REGISTER");
}

bool survey_is_originating(const struct capture_message *request)
{
	struct capture_uri route = capture_name_addr(capture_value(request, "Route"));

	return span_starts_nocase(route.user, "orig") || capture_param(route.params, "orig").data;
}

static void weigh_cx(const struct survey_step *step)
{
	const struct capture_message *message = step->message;
	struct survey_node *client = step->from->server ? step->to : step->from;
	bool query = message->command == CAPTURE_CX_UA || message->command == CAPTURE_CX_LI;
	enum capture_role role = query ? CAPTURE_ROLE_ICSCF : CAPTURE_ROLE_SCSCF;

	survey_claim_role(client == step->from ? step->to : step->from, CAPTURE_ROLE_HSS, EVIDENCE_PROCEDURE);
	survey_claim_role(client, role, EVIDENCE_PROCEDURE);
	/* On a shared host, the SIP socket that asks is most likely the one that has just had a request. */
	if (message->request && client == step->from && client->host->last_invoked)
		survey_claim_role(client->host->last_invoked, role, EVIDENCE_HINT);
}

static void weigh_register(const struct survey_step *step)
{
	if (step->vias == 2 && has(step->message, "Path")) {
		survey_claim_role(step->from, CAPTURE_ROLE_PCSCF, EVIDENCE_ROUTING);
	} else if (step->vias == 1 && step->from->identity.data && !step->from->relays) {
		survey_claim_role(step->from, CAPTURE_ROLE_UE, EVIDENCE_ROUTING);
	} else if (step->vias == 1 && !step->from->identity.data) {
		/* A third-party REGISTER comes from the S-CSCF's own URI. */
		survey_claim_role(step->from, CAPTURE_ROLE_SCSCF, EVIDENCE_HINT);
		survey_claim_role(step->to, CAPTURE_ROLE_AS, EVIDENCE_ROUTING);
	}
}

static void weigh_request(const struct survey_step *step)
{
	const struct capture_message *message = step->message;
	bool from_core = has(message, "P-Charging-Vector") || has(message, "P-Asserted-Identity");

	step->to->host->last_invoked = step->to;
	survey_claim_role(step->from, role_in_name(capture_via(capture_value(message, "Via")).host),
			  EVIDENCE_NAME);
	if (capture_param(capture_value_at(message, "Via", 1), "tokenized-by").data)
		survey_claim_role(step->from, CAPTURE_ROLE_IBCF, EVIDENCE_NAME);
	if (!step->initial)
		return;
	if (is_register(step)) {
		weigh_register(step);
		return;
	}
	if (step->vias == 1 && !step->from->relays && !from_core) {
		/* A phone's Route may start with the S-CSCF, whatever it really sends to. */
		survey_claim_role(step->from, CAPTURE_ROLE_UE, EVIDENCE_HINT);
		return;
	}
	if (survey_is_originating(message))
		survey_claim_role(step->to, CAPTURE_ROLE_SCSCF, EVIDENCE_ROUTING);
	survey_claim_role(step->to, role_in_name(capture_name_addr(capture_value(message, "Route")).host),
			  EVIDENCE_ROUTING);
}

/* TS 24.229 5.4.3.2: towards an AS, the S-CSCF puts itself next in Route. */
static bool returns_to_sender(const struct capture_message *request)
{
	struct capture_uri next = capture_name_addr(capture_value_at(request, "Route", 1));
	struct capture_via sender = capture_via(capture_value(request, "Via"));

	return next.host.size &&
	       (span_equal_nocase(next.host, sender.host) || role_in_name(next.host) == CAPTURE_ROLE_SCSCF);
}

/* The role of a node that passes on an initial request which it got from inside the core. */
static enum capture_role role_of_relay(const struct survey_step *step)
{
	const struct survey_step *after = step->after;
	const char *header = is_register(step) ? "Path" : "Record-Route";

	if (after->to->role == CAPTURE_ROLE_UE ||
	    (!is_register(step) && !after->to->relays && !has(after->message, "P-Charging-Vector") &&
	     step->to->host != after->to->host && capture_count_values(step->message, "Route") == 1))
		return CAPTURE_ROLE_PCSCF;
	if (!span_equal(capture_value(step->message, header), capture_value(after->message, header)))
		return CAPTURE_ROLE_IBCF;
	for (; after; after = after->after)
		if (after->to->role == CAPTURE_ROLE_IBCF || after->to->role == CAPTURE_ROLE_ICSCF)
			return CAPTURE_ROLE_IBCF;
	return CAPTURE_ROLE_ICSCF;
}

static enum capture_role role_beyond_pcscf(const struct survey_step *step)
{
	size_t routes = capture_count_values(step->message, "Route");

	if (is_register(step))
		return step->after ? role_of_relay(step) : CAPTURE_ROLE_ICSCF;
	if (span_starts_nocase(step->message->uri, "urn:service:sos"))
		return CAPTURE_ROLE_ECSCF;
	if (!step->to->relays && !routes && (step->vias > 1 || !has(step->message, "P-Charging-Vector")))
		return CAPTURE_ROLE_UE;
	return step->after && routes > 1 ? role_of_relay(step) : CAPTURE_ROLE_SCSCF;
}

static enum capture_role role_of_receiver(const struct survey_step *step)
{
	switch (step->from->role) {
	case CAPTURE_ROLE_UE:
		return step->to->relays || is_register(step) || has(step->message, "Route") ? CAPTURE_ROLE_PCSCF
											    : CAPTURE_ROLE_UE;
	case CAPTURE_ROLE_PCSCF:
		return role_beyond_pcscf(step);
	case CAPTURE_ROLE_ICSCF:
		return CAPTURE_ROLE_SCSCF;
	case CAPTURE_ROLE_SCSCF:
		if (returns_to_sender(step->message))
			return CAPTURE_ROLE_AS;
		return step->after ? role_of_relay(step) : CAPTURE_ROLE_UNKNOWN;
	case CAPTURE_ROLE_IBCF:
		return step->after ? role_of_relay(step) : CAPTURE_ROLE_UNKNOWN;
	default:
		return CAPTURE_ROLE_UNKNOWN;
	}
}

static enum capture_role role_of_sender(const struct survey_step *step)
{
	if (step->to->role == CAPTURE_ROLE_UE && step->from->relays)
		return CAPTURE_ROLE_PCSCF;
	if (step->to->role == CAPTURE_ROLE_ICSCF && step->passed_on && has(step->message, "Route"))
		return CAPTURE_ROLE_IBCF;
	if (step->to->role != CAPTURE_ROLE_SCSCF || !survey_is_originating(step->message))
		return CAPTURE_ROLE_UNKNOWN;
	return step->vias == 1 ? CAPTURE_ROLE_AS : step->vias == 2 ? CAPTURE_ROLE_PCSCF : CAPTURE_ROLE_UNKNOWN;
}

static void follow_requests(const struct survey *survey)
{
	for (const struct survey_step *step = survey->steps; step < survey->steps + survey->count; step++) {
		if (step->initial && step->from != step->to) {
			survey_claim_role(step->from, role_of_sender(step), EVIDENCE_NEIGHBOUR);
			survey_claim_role(step->to, role_of_receiver(step), EVIDENCE_NEIGHBOUR);
		}
	}
}

/* A SIP node about which nothing more is known is a phone if it faces the access side, else a peer. */
static void settle(struct survey_node *node, const struct survey_node *other)
{
	bool access = other->role == CAPTURE_ROLE_PCSCF || other->role == CAPTURE_ROLE_UE;

	if (other->role == CAPTURE_ROLE_UE && node->relays)
		survey_claim_role(node, CAPTURE_ROLE_PCSCF, EVIDENCE_NEIGHBOUR);
	else if (access && !node->relays)
		survey_claim_role(node, CAPTURE_ROLE_UE, EVIDENCE_NEIGHBOUR);
	else if (node->relays || other->relays || other->role != CAPTURE_ROLE_UNKNOWN)
		survey_claim_role(node, CAPTURE_ROLE_PEER, EVIDENCE_NEIGHBOUR);
}

void survey_find_roles(struct survey *survey)
{
	const struct survey_step *end = survey->steps + survey->count;

	for (const struct survey_step *step = survey->steps; step < end; step++) {
		if (step->message->protocol == CAPTURE_DNS)
			survey_claim_role(step->message->request ? step->to : step->from, CAPTURE_ROLE_DNS,
					  EVIDENCE_PROCEDURE);
		else if (step->message->application == CAPTURE_APPLICATION_CX)
			weigh_cx(step);
		else if (step->message->protocol == CAPTURE_SIP && step->message->request)
			weigh_request(step);
	}
	/* Twice, since a later request can tell who sent an earlier one. */
	follow_requests(survey);
	follow_requests(survey);
	for (const struct survey_step *step = survey->steps; step < end; step++) {
		if (step->message->protocol == CAPTURE_SIP) {
			settle(step->from, step->to);
			settle(step->to, step->from);
		}
	}
}
