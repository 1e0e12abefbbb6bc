#include "lab/agent/expectation.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Expectations of which one is awaited. */
struct vigil {
	struct troupe *troupe;
	const struct expectation *expectations;
	size_t count;
	int met;
};

bool expectation_is_status(const char *pattern)
{
	return isdigit((unsigned char)pattern[0]);
}

/* Only "100" stands for 100, which is hop by hop and says nothing. */
bool expectation_status_fits(const struct doc *patterns, int status)
{
	for (size_t i = 0; i < doc_item_count(patterns); i++) {
		const char *pattern = doc_item(patterns, i)->text;
		if (!expectation_is_status(pattern) || (status == 100 && strcmp(pattern, "100")))
			continue;
		if (pattern[0] - '0' == status / 100 &&
		    (pattern[1] == 'x' || pattern[1] - '0' == status / 10 % 10) &&
		    (pattern[2] == 'x' || pattern[2] - '0' == status % 10))
			return true;
	}
	return false;
}

static bool method_fits(const struct doc *methods, const struct packet *packet)
{
	for (size_t i = 0; i < doc_item_count(methods); i++)
		if (packet_is(packet, doc_item(methods, i)->text))
			return true;
	return false;
}

static bool holds(const struct capture_message *message, const char *name, const char *text)
{
	if (text_equal(name, "body") || text_equal(name, "uri"))
		return span_contains_nocase(name[0] == 'b' ? message->body : message->uri, text);
	struct capture_header header = {0};
	while (capture_next_header(message, name, &header))
		if (span_contains_nocase(header.value, text))
			return true;
	return false;
}

static bool fits(const struct packet *packet, const struct expectation *expectation)
{
	const struct capture_message *message = &packet->message;
	if (packet->sent || packet->taken || (expectation->method && !packet_is(packet, expectation->method)) ||
	    !(message->request ? method_fits(expectation->what, packet)
			       : expectation_status_fits(expectation->what, message->status)))
		return false;
	DOC_FOREACH(condition, expectation->with)
		if (!holds(message, condition->key, condition->text))
			return false;

	const struct agent_dialog *named = agent_dialog_named(packet->agent, expectation->dialog);
	bool starts = message->request && !packet_is(packet, "CANCEL") &&
		      !capture_param(capture_value(message, "To"), "tag").data;
	return !named || starts || packet->dialog == named;
}

struct packet *expectation_find(struct agent *agent, const struct expectation *expectation)
{
	if (agent->external)
		external_watch(agent);
	struct packet *packet = agent->packets;
	while (packet && !fits(packet, expectation))
		packet = packet->next;
	return packet;
}

/* A failure response that no step of the case is prepared for. */
static const struct packet *surprise(const struct troupe *troupe)
{
	for (size_t i = 0; i < troupe->agent_count; i++)
		for (const struct packet *packet = troupe->agents[i]->packets; packet; packet = packet->next)
			if (packet->request && !packet->sent && !packet->taken &&
			    packet->message.status >= 300 &&
			    !steps_expect_status(troupe->cast.test->steps, packet->agent->party->name,
						 packet->message.status))
				return packet;
	return NULL;
}

/* Whether the agent waits only for responses, and all of its requests have had their last. */
static bool is_answered(const struct agent *agent, const struct expectation *expectation)
{
	for (size_t i = 0; i < doc_item_count(expectation->what); i++)
		if (!expectation_is_status(doc_item(expectation->what, i)->text))
			return false;
	for (const struct packet *packet = agent->packets; packet; packet = packet->next)
		if (packet->sent && packet->message.request && !packet->final_status &&
		    !packet_is(packet, "ACK"))
			return false;
	return !agent->external && !agent_plays(agent, PARTY_PROXY);
}

static bool is_met(void *context)
{
	struct vigil *vigil = context;
	for (size_t i = 0; i < vigil->count && vigil->met < 0; i++)
		if (expectation_find(troupe_agent(vigil->troupe, vigil->expectations[i].at),
				     &vigil->expectations[i]))
			vigil->met = (int)i;
	return vigil->met >= 0;
}

static bool is_met_or_hopeless(void *context)
{
	struct vigil *vigil = context;
	bool hopeless = true;
	for (size_t i = 0; i < vigil->count; i++)
		hopeless &= is_answered(troupe_agent(vigil->troupe, vigil->expectations[i].at),
					&vigil->expectations[i]);
	return is_met(vigil) || hopeless || (!vigil->expectations[0].within && surprise(vigil->troupe));
}

void packet_describe(struct buffer *text, const struct packet *packet)
{
	char label[80], method[32];
	buffer_printf(text, "%s got %s", packet->agent->party->name,
		      capture_message_label(&packet->message, label, sizeof(label)));
	if (!packet->message.request)
		buffer_printf(text, " to its %s",
			      span_printable(packet->message.method, method, sizeof(method)));
}

static void explain(const struct vigil *vigil, struct error *error)
{
	struct buffer text = {0};
	for (size_t i = 0; i < vigil->count; i++) {
		const struct expectation *expectation = &vigil->expectations[i];
		buffer_printf(&text, "%s%s got no ", i ? ", and " : "", expectation->at);
		for (size_t w = 0; w < doc_item_count(expectation->what); w++)
			buffer_printf(&text, "%s%s", w ? " or " : "", doc_item(expectation->what, w)->text);
		if (expectation->method)
			buffer_printf(&text, " to its %s", expectation->method);
	}
	const struct packet *instead = surprise(vigil->troupe);
	vigil->troupe->refusal = instead ? troupe_origin(vigil->troupe, &instead->message) : NULL;
	const struct packet *packet =
		instead ? NULL : troupe_agent(vigil->troupe, vigil->expectations[0].at)->packets;
	for (; packet; packet = packet->next)
		if (!packet->sent && !packet->taken && packet->message.status != 100)
			instead = packet;
	if (instead) {
		buffer_printf(&text, "; ");
		packet_describe(&text, instead);
	}
	if (vigil->troupe->refusal)
		buffer_printf(&text, ", from %s", vigil->troupe->refusal->from.actor->name);
	error_set(error, "%s", text.text);
	free(text.text);
}

static unsigned patience(const struct expectation *expectations, size_t count, unsigned usual)
{
	unsigned longest = 0;
	for (size_t i = 0; i < count; i++) {
		unsigned ms = usual;
		if (expectations[i].within)
			step_read_seconds(expectations[i].within, &ms, NULL);
		longest = ms > longest ? ms : longest;
	}
	return longest;
}

int expectation_await(struct troupe *troupe, const struct expectation *expectations, size_t count,
		      bool or_nothing, struct error *error)
{
	struct vigil vigil = {troupe, expectations, count, -1};
	if (!count)
		return -1;
	unsigned ms = patience(expectations, count, or_nothing ? 0 : troupe->timeout_ms);
	if (!or_nothing && troupe->externals->count && ms < troupe->timeout_ms)
		ms = troupe->timeout_ms;
	if (troupe_await(troupe, ms, or_nothing ? is_met : is_met_or_hopeless, &vigil) && vigil.met < 0)
		troupe_await(troupe, 0, is_met, &vigil);
	if (vigil.met < 0)
		explain(&vigil, error);
	return vigil.met;
}
