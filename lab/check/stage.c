#include "lab/check/stage.h"

#include "common/base/text.h"
#include "lab/capture/sip.h"
#include "lab/check/atlas.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
	SIP_PORT = 5060
};

void stage_open(struct stage *stage, const struct capture *capture)
{
	*stage = (struct stage){
		.capture = capture, .count = capture_count(capture), .atlas = atlas_new(capture)};
	stage->messages = xcalloc(stage->count + 1, sizeof(*stage->messages));
	for (size_t i = 0; i < stage->count; i++)
		stage->messages[i] = capture_at(capture, i);
}

void stage_close(struct stage *stage)
{
	atlas_free(stage->atlas);
	free(stage->messages);
}

static struct casting cast_party(const struct stage *stage, const char *name)
{
	struct casting casting = {0};
	for (size_t i = 0; i < capture_actor_count(stage->capture); i++) {
		const struct capture_actor *actor = capture_actor_at(stage->capture, i);
		if (actor->declared && text_equal(actor->name, name))
			return (struct casting){.actor = actor};
	}
	for (size_t i = 0; i < stage->scene->party_count; i++) {
		const struct check_party *party = &stage->scene->parties[i];
		if (!text_equal(party->name, name) || !party->address)
			continue;
		casting.has_address = capture_address_parse(span_of(party->address), &casting.address);
		casting.address.port = (uint16_t)party->port;
	}
	return casting;
}

void stage_set(struct stage *stage, const struct check_list *list, const struct check_scene *scene)
{
	stage->list = list;
	stage->scene = scene;
	stage->start = 0;
	memcpy(stage->networks, check_network_names, sizeof(stage->networks));
	for (size_t i = 0; i < list->party_count; i++)
		stage->cast[i] = cast_party(stage, list->parties[i]);
}

static bool is_at(const struct stage *stage, const struct capture_endpoint *end, const struct place *place)
{
	if (place->party != PLACE_ANY) {
		const struct casting *casting = &stage->cast[place->party];
		if (!casting->has_address)
			return casting->actor == end->actor;
		return capture_same_host(&casting->address, &end->address) &&
		       (!casting->address.port || casting->address.port == end->address.port);
	}
	if (place->network != PLACE_ANY && !text_equal(end->actor->network, stage->networks[place->network]))
		return false;
	if (place->role != PLACE_ANY)
		return (int)end->actor->role == place->role;
	return place->network == PLACE_ANY || end->actor->role != CAPTURE_ROLE_UE;
}

bool stage_is_at(const struct stage *stage, const struct capture_endpoint *end, const struct place *places)
{
	for (const struct place *place = places; place; place = place->next)
		if (is_at(stage, end, place))
			return true;
	return false;
}

bool stage_sees(const struct stage *stage, const struct selector *selector)
{
	if (!stage->scene->partial)
		return true;
	for (size_t i = 0; i < stage->count; i++) {
		const struct capture_message *message = stage->messages[i];
		if (message->protocol == selector->protocol &&
		    stage_is_at(stage, &message->from, selector->from) &&
		    stage_is_at(stage, &message->to, selector->to))
			return true;
		/* A tap that shows one direction of a hop is taken to show the other. */
		if (message->protocol == selector->protocol &&
		    stage_is_at(stage, &message->to, selector->from) &&
		    stage_is_at(stage, &message->from, selector->to))
			return true;
	}
	return false;
}

static bool in_domain(struct span host, const char *domain)
{
	size_t size = domain ? strlen(domain) : 0;
	return size && host.size >= size && span_is_nocase(span_skip(host, host.size - size), domain) &&
	       (host.size == size || host.data[host.size - size - 1] == '.');
}

/* For a name that the traffic does not tie to an address: "scscf.DOMAIN" is taken at its word. */
static bool named_after(const struct stage *stage, const struct host_name *name, const struct place *place)
{
	if (place->party != PLACE_ANY)
		return false;
	bool in_network = place->network == PLACE_ANY;
	if (!in_network) {
		char variable[16];
		snprintf(variable, sizeof(variable), "%s.domain", check_network_names[place->network]);
		char *domain = stage_variable(stage, span_of(variable));
		in_network = in_domain(name->tokenized_by.data ? name->tokenized_by : name->host, domain);
		free(domain);
	}
	if (place->role == PLACE_ANY || !in_network)
		return in_network;
	return !name->tokenized_by.data && span_starts_nocase(name->host, capture_role_name(place->role));
}

static bool answers_at(const struct stage *stage, const struct capture_actor *actor,
		       struct capture_address address, unsigned port, bool strict)
{
	if (!atlas_uses(stage->atlas, actor, &address))
		return false;
	address.port = (uint16_t)(port ? port : SIP_PORT);
	if (atlas_uses(stage->atlas, actor, &address))
		return true;
	/* On a shared host, the port decides. A node that only sent, over TCP, has not shown where it listens.
	 */
	return !atlas_taken(stage->atlas, &address) && (!strict || address.port == SIP_PORT);
}

static bool in_known_domain(const struct stage *stage, const struct host_name *name)
{
	for (int network = 0; network < CHECK_NETWORKS; network++)
		if (named_after(stage, name,
				&(struct place){.party = PLACE_ANY, .network = network, .role = PLACE_ANY}))
			return true;
	return false;
}

static bool names_network(const struct place *places)
{
	for (const struct place *place = places; place; place = place->next)
		if (place->party == PLACE_ANY && place->role == PLACE_ANY)
			return true;
	return false;
}

enum truth stage_names(const struct stage *stage, const struct host_name *name, const struct place *places,
		       bool strict)
{
	struct capture_address address;
	bool resolved = !name->tokenized_by.data && atlas_resolve(stage->atlas, name->host, &address);
	bool place_seen = false;
	for (size_t i = 0; i < capture_actor_count(stage->capture); i++) {
		const struct capture_actor *actor = capture_actor_at(stage->capture, i);
		if (!stage_is_at(stage, &(struct capture_endpoint){actor->address, actor}, places))
			continue;
		place_seen = true;
		if (resolved && answers_at(stage, actor, address, name->port, strict))
			return TRUTH_YES;
	}
	for (const struct place *place = places; place; place = place->next)
		if ((!resolved || !place_seen) && name->host.size && named_after(stage, name, place))
			return TRUTH_YES;
	if (!stage->scene->partial)
		return TRUTH_NO;
	/* A network has more nodes than the capture may show, and an unseen host could be one. */
	bool known = resolved ? atlas_taken(stage->atlas, &address)
			      : !name->host.size || in_known_domain(stage, name);
	return place_seen && (known || !names_network(places)) ? TRUTH_NO : TRUTH_UNKNOWN;
}

bool same_transaction(const struct capture_message *a, const struct capture_message *b)
{
	if (a->protocol != b->protocol || a->cseq != b->cseq || !span_equal(a->call_id, b->call_id))
		return false;
	/* Each end of a dialog counts for itself, so the same CSeq can occur in both directions. */
	return a->protocol != CAPTURE_SIP ||
	       (span_equal(a->method, b->method) && span_equal(capture_param(capture_value(a, "From"), "tag"),
							       capture_param(capture_value(b, "From"), "tag")));
}

long stage_request_of(const struct stage *stage, long at)
{
	const struct capture_message *response = stage->messages[at];
	if (response->request)
		return at;
	while (at--) {
		const struct capture_message *request = stage->messages[at];
		if (request->request && request->from.actor == response->to.actor &&
		    request->to.actor == response->from.actor && same_transaction(request, response))
			break;
	}
	return at;
}
