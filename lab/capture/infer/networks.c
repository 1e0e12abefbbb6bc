/* The domain that each node serves, and from the domains the networks. */
#include "lab/capture/infer/survey.h"

#include "lab/capture/diameter.h"

#define MAX_NETWORKS 26

static bool is_domain(struct span text)
{
	struct capture_address address;

	return text.size && text.size < 256 && memchr(text.data, '.', text.size) &&
	       !memchr(text.data, ' ', text.size) && !capture_address_parse(text, &address) &&
	       !span_is_nocase(text, "anonymous.invalid");
}

static void claim(struct survey_node *node, struct span domain, enum evidence evidence)
{
	if (evidence > node->domain_evidence && is_domain(domain)) {
		node->domain = domain;
		node->domain_evidence = evidence;
	}
}

/* The host of the first URI in a header that has one: a tel URI has none. */
static struct span domain_in(const struct capture_message *message, const char *name)
{
	struct capture_header header = {0};

	while (capture_next_value(message, name, &header))
		if (is_domain(capture_name_addr(header.value).host))
			return capture_name_addr(header.value).host;
	return (struct span){0};
}

static void weigh_register(const struct survey_step *step)
{
	struct span home = domain_in(step->message, "To"),
		    visited = capture_value(step->message, "P-Visited-Network-ID");
	struct span name = {0};

	if (step->from->role == CAPTURE_ROLE_UE)
		claim(step->from, home, EVIDENCE_PROCEDURE);
	if (step->from->role == CAPTURE_ROLE_PCSCF && span_split_list(&visited, ';', &name))
		claim(step->from, span_unquote(name), EVIDENCE_PROCEDURE);
	if (step->to->role == CAPTURE_ROLE_SCSCF || (step->to->role == CAPTURE_ROLE_ICSCF && step->after))
		claim(step->to, home, EVIDENCE_PROCEDURE);
	else if (step->to->role == CAPTURE_ROLE_PEER)
		claim(step->to, home, EVIDENCE_ROUTING);
	else if (step->to->role == CAPTURE_ROLE_ICSCF)
		claim(step->to, home,
		      EVIDENCE_NEIGHBOUR); /* it refused, perhaps because the user is not its own */
}

static void weigh_request(const struct survey_step *step)
{
	const struct capture_message *message = step->message;
	struct span caller = domain_in(message, "P-Asserted-Identity"), callee = capture_uri(message->uri).host;
	enum capture_role from = step->from->role, to = step->to->role;

	if (!caller.data)
		caller = domain_in(message, "From");
	if (from == CAPTURE_ROLE_UE || from == CAPTURE_ROLE_PEER)
		claim(step->from, caller, EVIDENCE_HINT);
	if (to == CAPTURE_ROLE_UE)
		claim(step->to, domain_in(message, "P-Called-Party-ID"), EVIDENCE_HINT);
	if (to == CAPTURE_ROLE_SCSCF &&
	    (survey_is_originating(message) || (from == CAPTURE_ROLE_PCSCF && step->vias > 1)))
		claim(step->to, caller, EVIDENCE_ROUTING);
	else if (to == CAPTURE_ROLE_ICSCF || (to == CAPTURE_ROLE_SCSCF && from == CAPTURE_ROLE_ICSCF))
		claim(step->to, callee, EVIDENCE_ROUTING);
	else if (to == CAPTURE_ROLE_PEER ||
		 (to == CAPTURE_ROLE_IBCF && from == CAPTURE_ROLE_IBCF && !step->after))
		claim(step->to, callee, EVIDENCE_HINT);
}

static void weigh(const struct survey_step *step)
{
	struct capture_avp realm = {0};

	if (step->message->application == CAPTURE_APPLICATION_CX && !step->from->server &&
	    capture_next_avp(step->message, "Origin-Realm", &realm))
		claim(step->from, realm.data, EVIDENCE_HINT);
	if (!step->initial)
		return;
	claim(step->from, capture_param(capture_value_at(step->message, "Via", 1), "tokenized-by"),
	      EVIDENCE_NAME);
	if (span_is(step->message->method, "REGISTER"))
		weigh_register(step);
	else
		weigh_request(step);
}

/* A network that is known by address takes the best-attested domain of its nodes, or of its phones. */
static void name_known_networks(struct survey *survey, bool phones)
{
	for (enum evidence evidence = EVIDENCE_PROCEDURE; evidence > EVIDENCE_NONE; evidence--) {
		for (struct survey_node *node = survey->nodes; node; node = node->hh.next) {
			if (node->domain_evidence != evidence || !node->network ||
			    (node->role == CAPTURE_ROLE_UE) != phones ||
			    capture_domain(survey->capture, node->network) ||
			    capture_network_of(survey->capture, node->domain))
				continue;

			char *name = span_copy(node->domain);

			capture_declare_domain(survey->capture, node->network, name);
			free(name);
		}
	}
}

/* A phone's network is the one that it registers with, whatever its address. */
static void take_network_of_domain(const struct survey *survey, struct survey_node *node)
{
	const char *network = capture_network_of(survey->capture, node->domain);

	if (network && (!node->network || (node->identity.data && node->role_evidence != EVIDENCE_DECLARED)))
		node->network = network;
}

static bool founds_network(const struct survey *survey, const struct survey_node *node)
{
	return !node->network && node->domain.data && !capture_network_of(survey->capture, node->domain) &&
	       (node->role != CAPTURE_ROLE_UE || node->domain_evidence == EVIDENCE_PROCEDURE ||
		!survey->capture->domains) &&
	       node->speaks_sip;
}

static bool is_taken(const struct survey *survey, const char *network)
{
	for (const struct survey_node *node = survey->nodes; node; node = node->hh.next)
		if (node->network && !strcmp(node->network, network))
			return true;
	return capture_domain(survey->capture, network);
}

/* The other domains become networks a, b, ... in alphabetical order. */
static void name_new_networks(struct survey *survey)
{
	for (char network[2] = "a"; network[0] < 'a' + MAX_NETWORKS; network[0]++) {
		char *first = NULL;

		if (is_taken(survey, network))
			continue;
		for (const struct survey_node *node = survey->nodes; node; node = node->hh.next) {
			char *name = founds_network(survey, node) ? span_copy(node->domain) : NULL;

			if (name && (!first || strcasecmp(name, first) < 0))
				xreplace(&first, name);
			free(name);
		}
		if (!first)
			return;
		capture_declare_domain(survey->capture, network, first);
		free(first);
	}
}

static bool is_cscf(const struct survey_node *node)
{
	return node->role == CAPTURE_ROLE_PCSCF || node->role == CAPTURE_ROLE_ICSCF ||
	       node->role == CAPTURE_ROLE_SCSCF;
}

/* Whether two nodes that talk are in one network, short of evidence that they are not. */
static bool stays_with(const struct survey_node *node, const struct survey_node *other)
{
	switch (node->role) {
	case CAPTURE_ROLE_PEER:
	case CAPTURE_ROLE_DNS:
		return false;
	case CAPTURE_ROLE_UE:
		return other->role == CAPTURE_ROLE_PCSCF;
	case CAPTURE_ROLE_PCSCF:
		return is_cscf(other) || other->role == CAPTURE_ROLE_IBCF || other->role == CAPTURE_ROLE_UE;
	case CAPTURE_ROLE_IBCF:
		return is_cscf(other);
	default:
		return is_cscf(other) || other->role == CAPTURE_ROLE_IBCF || other->role == CAPTURE_ROLE_HSS;
	}
}

static void inherit(struct survey_node *node, const struct survey_node *other)
{
	if (!node->network && stays_with(node, other))
		node->network = other->network;
}

/* A DNS server that two networks ask belongs to neither. */
static void place_dns_server(const struct survey_step *step)
{
	if (step->message->protocol != CAPTURE_DNS || !step->message->request || !step->from->network ||
	    step->to->role_evidence == EVIDENCE_DECLARED)
		return;
	step->to->network = !step->to->network || !strcmp(step->to->network, step->from->network)
				    ? step->from->network
				    : "";
}

void survey_find_networks(struct survey *survey)
{
	const struct survey_step *end = survey->steps + survey->count;

	for (const struct survey_step *step = survey->steps; step < end; step++)
		weigh(step);
	name_known_networks(survey, false);
	name_known_networks(survey, true);
	name_new_networks(survey);
	for (struct survey_node *node = survey->nodes; node; node = node->hh.next)
		take_network_of_domain(survey, node);
	/* From the S-CSCF, the farthest node is the phone behind a P-CSCF behind an IBCF. */
	for (int round = 0; round < 3; round++) {
		for (const struct survey_step *step = survey->steps; step < end; step++) {
			inherit(step->from, step->to);
			inherit(step->to, step->from);
		}
	}
	for (const struct survey_step *step = survey->steps; step < end; step++)
		place_dns_server(step);
}
