/* Gives every message's ends an actor, declared or inferred. */
#include "lab/capture/infer/survey.h"

#include <stdio.h>

/* Beyond so many phones behind one address, a phone's sockets are no longer matched with each other. */
#define MAX_ACTORS_SEARCHED 64

static void take_what_is_given(struct survey *survey)
{
	for (struct survey_node *node = survey->nodes; node; node = node->hh.next) {
		if (node->leader || !node->actor)
			continue;
		node->role = node->actor->role;
		node->role_evidence = EVIDENCE_DECLARED;
		node->network = node->actor->network[0] ? node->actor->network : NULL;
	}
}

static bool is_same_actor(const struct survey_node *node, const struct survey_node *founder)
{
	if (node->role == CAPTURE_ROLE_UNKNOWN)
		/* A socket that only asks DNS, or carries MSRP, belongs to whoever else is on the host. */
		return !node->speaks_sip && founder->role != CAPTURE_ROLE_DNS;
	if (node->role != founder->role ||
	    (node->network && founder->network && strcmp(node->network, founder->network)))
		return false;
	if (node->role == CAPTURE_ROLE_UE)
		return node->identity.data && survey_is_same_phone(node, founder);
	return true;
}

/* Of the nodes on one host, the S-CSCF is the likeliest to ask DNS. */
static const struct survey_node *find_founder(const struct survey_node *node)
{
	const struct capture_list *founders = &node->host->actors;
	const struct survey_node *found = NULL;

	for (size_t i = 0; i < founders->count && i < MAX_ACTORS_SEARCHED; i++) {
		const struct survey_node *founder = founders->items[i];

		if (is_same_actor(node, founder) && (!found || founder->role == CAPTURE_ROLE_SCSCF))
			found = founder;
	}
	return found;
}

static void name_phone(struct capture_actor *actor, const struct survey_node *node)
{
	char text[CAPTURE_ADDRESS_TEXT];
	struct capture_uri identity = capture_uri(node->identity);

	if (identity.user.size)
		span_printable(span_skip(identity.text, identity.scheme.size + 1), actor->name,
			       sizeof actor->name);
	else
		snprintf(actor->name, sizeof actor->name, "UE %s",
			 capture_address_format(&actor->address, text));
}

static void give_actor(struct capture *capture, struct survey_node *node)
{
	const struct survey_node *founder = node->actor ? NULL : find_founder(node);

	if (founder) {
		node->actor = founder->actor;
		return;
	}
	if (!node->actor) {
		struct capture_address address = node->address;

		address.port = node->host->shared ? address.port : 0;

		struct capture_actor *actor = capture_add_actor(capture, node->role, node->network, &address);

		if (node->role == CAPTURE_ROLE_UE)
			name_phone(actor, node);
		node->actor = actor;
	}
	capture_list_add(&node->host->actors, node);
}

/* Declared nodes first, then SIP nodes, so that the others can join them. */
static int rank(const struct survey_node *node)
{
	return node->role_evidence == EVIDENCE_DECLARED ? 0
	       : node->speaks_sip                       ? 1
	       : node->role != CAPTURE_ROLE_UNKNOWN     ? 2
							: 3;
}

static void assign(struct survey *survey, struct capture_endpoint *end)
{
	if (!end->actor->declared)
		end->actor = survey_node_at(survey, &end->address)->actor;
}

void capture_infer_actors(struct capture *capture)
{
	struct survey survey;

	survey_start(&survey, capture);
	capture_forget_guesses(capture);
	take_what_is_given(&survey);
	survey_apply_plan(&survey);
	survey_find_roles(&survey);
	survey_find_networks(&survey);
	for (int turn = 0; turn <= 3; turn++)
		for (struct survey_node *node = survey.nodes; node; node = node->hh.next)
			if (!node->leader && rank(node) == turn)
				give_actor(capture, node);
	for (size_t i = 0; i < capture->messages.count; i++) {
		struct capture_message *message = capture->messages.items[i];

		assign(&survey, &message->from);
		assign(&survey, &message->to);
		message->interface = capture_interface_of(message);
	}
	survey_end(&survey);
}
