/* Takes a sample of the traffic, and finds the sockets that belong to one node. */
#include "lab/capture/infer/survey.h"

#include "lab/capture/diameter.h"

#include <utlist.h>

/* More messages of one kind between two sockets would say nothing new. */
#define SAMPLE_PER_KIND 32
#define SIP_PORT 5060

struct kind {
	uint64_t key;
	unsigned count;
	UT_hash_handle hh;
};

static struct survey_host *host_at(struct survey *survey, const struct capture_address *address)
{
	struct survey_host *host;

	HASH_FIND(hh, survey->hosts, address->ip, sizeof address->ip, host);
	if (!host) {
		host = capture_keep(survey->capture, sizeof *host);
		memcpy(host->ip, address->ip, sizeof host->ip);
		HASH_ADD(hh, survey->hosts, ip, sizeof host->ip, host);
	}
	return host;
}

struct survey_node *survey_node_at(struct survey *survey, const struct capture_address *address)
{
	struct survey_node *node;

	HASH_FIND(hh, survey->nodes, address, sizeof *address, node);
	if (!node) {
		node = capture_keep(survey->capture, sizeof *node);
		node->address = *address;
		node->host = host_at(survey, address);
		node->actor = capture_declared_at(survey->capture, address);
		LL_PREPEND2(node->host->sockets, node, next_on_host);
		HASH_ADD(hh, survey->nodes, address, sizeof node->address, node);
	}
	for (; node->leader; node = node->leader)
		if (node->leader->leader)
			node->leader = node->leader->leader;
	return node;
}

/* Sockets on two hosts, or declared to be two nodes, are never joined. */
static void join(struct survey *survey, const struct capture_address *first,
		 const struct capture_address *second)
{
	if (!capture_same_host(first, second))
		return;

	struct survey_node *a = survey_node_at(survey, first), *b = survey_node_at(survey, second);

	if (a == b || (a->actor && b->actor && a->actor != b->actor))
		return;
	b->leader = a;
	if (!a->actor)
		a->actor = b->actor;
}

static struct capture_list take_sample(struct capture *capture)
{
	struct capture_list sample = {0};
	struct kind *kinds = NULL, *kind;

	for (size_t i = 0; i < capture->messages.count; i++) {
		struct capture_message *message = capture->messages.items[i];
		struct capture_flow flow = {message->from.address, message->to.address};
		uint64_t key = span_hash((struct span){(const char *)&flow, sizeof flow},
					 span_hash(message->method, message->request));

		HASH_FIND_BYHASHVALUE(hh, kinds, &key, sizeof key, (unsigned)key, kind);
		if (!kind) {
			kind = capture_keep(capture, sizeof *kind);
			kind->key = key;
			HASH_ADD_BYHASHVALUE(hh, kinds, key, sizeof key, (unsigned)key, kind);
		}
		if (kind->count++ < SAMPLE_PER_KIND)
			capture_list_add(&sample, message);
	}
	HASH_CLEAR(hh, kinds);
	return sample;
}

/* A request may leave from any port, but its Via names the one where the sender listens. Behind a NAT it
 * names another host, and then says nothing about this one. */
static void join_by_via(struct survey *survey, const struct capture_message *request)
{
	struct capture_via via = capture_via(capture_value(request, "Via"));
	struct capture_address listening = request->from.address;

	if (!via.host.size)
		return;
	capture_address_parse(via.host, &listening);
	listening.port = via.port ? (uint16_t)via.port : SIP_PORT;
	join(survey, &listening, &request->from.address);
}

static void join_by_hops(struct survey *survey, const struct capture_hop *hops)
{
	for (size_t i = 0; i < survey->count; i++) {
		const struct capture_message *message = survey->steps[i].message;

		survey_node_at(survey, &message->from.address);
		survey_node_at(survey, &message->to.address);
		if (message->protocol != CAPTURE_SIP)
			continue;
		if (message->request)
			join_by_via(survey, message);
		if (hops[i].certain)
			join(survey, &survey->steps[hops[i].before].message->to.address,
			     &message->from.address);
		if (hops[i].request != CAPTURE_NO_MESSAGE) {
			const struct capture_message *request = survey->steps[hops[i].request].message;

			join(survey, &request->to.address, &message->from.address);
			join(survey, &request->from.address, &message->to.address);
		}
	}
}

static void find_leaders(struct survey *survey)
{
	for (struct survey_step *step = survey->steps; step < survey->steps + survey->count; step++) {
		step->from = survey_node_at(survey, &step->message->from.address);
		step->to = survey_node_at(survey, &step->message->to.address);
	}
}

static struct span registered_identity(const struct survey_step *step)
{
	if (!step->initial || step->vias != 1 || !span_is(step->message->method, "REGISTER") ||
	    !capture_name_addr(capture_value(step->message, "From")).user.size)
		return (struct span){0};
	return capture_name_addr(capture_value(step->message, "To")).text;
}

bool survey_is_same_phone(const struct survey_node *a, const struct survey_node *b)
{
	return span_equal_nocase(a->identity, b->identity) &&
	       (!a->instance.size || !b->instance.size || span_equal_nocase(a->instance, b->instance));
}

static void note_phone(const struct survey_step *step)
{
	struct survey_node *phone = step->from;
	struct survey_host *host = phone->host;

	if (phone->identity.data || !(phone->identity = registered_identity(step)).data)
		return;
	phone->instance = capture_param(capture_value(step->message, "Contact"), "+sip.instance");
	if (!host->registered)
		host->registered = phone;
	host->shared |= !survey_is_same_phone(host->registered, phone);
}

static void note_server(const struct survey_step *step)
{
	const struct capture_message *message = step->message;
	bool from_hss = message->command == CAPTURE_CX_RT || message->command == CAPTURE_CX_PP;

	if (message->protocol == CAPTURE_DNS || message->application == CAPTURE_APPLICATION_CX)
		(message->request != from_hss ? step->to : step->from)->server = true;
}

/* A host is shared if a request that one of its sockets began reaches another, or two phones register. */
static void find_shared_hosts(struct survey *survey, const struct capture_hop *hops)
{
	size_t *origins = xcalloc(survey->count + 1, sizeof *origins);

	for (size_t i = 0; i < survey->count; i++) {
		const struct survey_step *step = &survey->steps[i];

		origins[i] = hops[i].before == CAPTURE_NO_MESSAGE ? i : origins[hops[i].before];
		note_server(step);
		note_phone(step);
		if (step->message->protocol != CAPTURE_SIP)
			continue;

		const struct survey_node *origin = survey->steps[origins[i]].from;

		step->to->host->shared |= origin != step->to && origin->host == step->to->host;
		step->to->host->shared |= step->from != step->to && step->from->host == step->to->host;
	}
	free(origins);
}

static void join_whole_hosts(struct survey *survey)
{
	for (struct survey_host *host = survey->hosts; host; host = host->hh.next) {
		const struct survey_node *first = host->registered;

		for (struct survey_node *node = host->sockets; node && !host->shared;
		     node = node->next_on_host) {
			if (node->server)
				continue;
			first = first ? first : node;
			join(survey, &first->address, &node->address);
		}
	}
}

static void note_behaviour(struct survey *survey, const struct capture_hop *hops)
{
	for (size_t i = 0; i < survey->count; i++) {
		struct survey_step *step = &survey->steps[i];

		if (step->message->protocol != CAPTURE_SIP)
			continue;
		step->from->speaks_sip = step->to->speaks_sip = true;
		if (!step->message->request)
			continue;
		step->from->relays |= step->vias > 1;
		step->passed_on = hops[i].before != CAPTURE_NO_MESSAGE;
		if (step->passed_on && !survey->steps[hops[i].before].after)
			survey->steps[hops[i].before].after = step;
	}
}

void survey_start(struct survey *survey, struct capture *capture)
{
	struct capture_list sample = take_sample(capture);
	const struct capture_message **messages = xcalloc(sample.count + 1, sizeof *messages);

	*survey = (struct survey){.capture = capture, .count = sample.count};
	survey->steps = xcalloc(sample.count + 1, sizeof *survey->steps);
	for (size_t i = 0; i < sample.count; i++) {
		const struct capture_message *message = messages[i] = sample.items[i];

		survey->steps[i].message = message;
		if (message->protocol == CAPTURE_SIP && message->request) {
			survey->steps[i].vias = capture_count_values(message, "Via");
			survey->steps[i].initial = !capture_param(capture_value(message, "To"), "tag").data &&
						   !span_is(message->method, "CANCEL");
		}
	}

	struct capture_hop *hops = capture_link_hops(messages, sample.count);

	join_by_hops(survey, hops);
	find_leaders(survey);
	find_shared_hosts(survey, hops);
	join_whole_hosts(survey);
	find_leaders(survey);
	note_behaviour(survey, hops);
	free(hops);
	free(messages);
	free(sample.items);
}

void survey_end(struct survey *survey)
{
	for (struct survey_host *host = survey->hosts; host; host = host->hh.next)
		free(host->actors.items);
	HASH_CLEAR(hh, survey->hosts);
	HASH_CLEAR(hh, survey->nodes);
	free(survey->steps);
}
