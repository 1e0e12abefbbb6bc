/* The steps `expect` and `never`. */
#include "lab/agent/step.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define KEY(name, member, doc_type) STEP_FIELD(name, struct expectation, member, doc_type)

static const struct doc_field expect_fields[] = {
	{KEY("expect", what, DOC_TEXTS), .required = true},
	{KEY("optional", optional, DOC_BOOL)},
	{KEY("save", save, DOC_TREE)},
	{0},
};

static const struct doc_field never_fields[] = {
	{KEY("never", what, DOC_TEXTS), .required = true},
	{0},
};

static const struct doc_field selection_fields[] = {
	{KEY("at", at, DOC_TEXT), .required = true}, {KEY("for", method, DOC_TEXT)},
	{KEY("dialog", dialog, DOC_TEXT)},           {KEY("with", with, DOC_TREE)},
	{KEY("within", within, DOC_TEXT)},           {0},
};

/* Expectations of which one is awaited. */
struct vigil {
	struct troupe *troupe;
	const struct expectation *expectations;
	size_t count;
	int met;
};

static bool is_status(const char *pattern)
{
	return isdigit((unsigned char)pattern[0]);
}

static bool validate_texts(const struct doc *map, struct error *error)
{
	if (!case_require_map(map, error))
		return false;
	DOC_FOREACH(item, map)
		if (item->kind != DOC_SCALAR)
			return doc_error(item, error, "'%s' takes text", item->key);
	return true;
}

static bool validate(const struct test_case *test, const struct doc *step, struct error *error)
{
	(void)test;
	for (size_t i = 0; i < doc_item_count(step->first); i++) {
		const char *pattern = doc_item(step->first, i)->text;
		if (is_status(pattern) && (strlen(pattern) != 3 || pattern[strspn(pattern, "0123456789x")]))
			return doc_error(step, error, "'%s' is no status, such as 180 or 4xx", pattern);
	}
	unsigned ms;
	struct error cause;
	if (doc_text(step, "within") && !step_read_seconds(doc_text(step, "within"), &ms, &cause))
		return doc_error(step, error, "%s", cause.text);
	return validate_texts(doc_get(step, "with"), error) && validate_texts(doc_get(step, "save"), error);
}

/* Only "100" stands for 100, which is hop by hop and says nothing. */
bool status_fits(const struct doc *patterns, int status)
{
	for (size_t i = 0; i < doc_item_count(patterns); i++) {
		const char *pattern = doc_item(patterns, i)->text;
		if (!is_status(pattern) || (status == 100 && strcmp(pattern, "100")))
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
			       : status_fits(expectation->what, message->status)))
		return false;
	DOC_FOREACH(condition, expectation->with)
		if (!holds(message, condition->key, condition->text))
			return false;

	const struct agent_dialog *named = agent_dialog_named(packet->agent, expectation->dialog);
	bool starts = message->request && !packet_is(packet, "CANCEL") &&
		      !capture_param(capture_value(message, "To"), "tag").data;
	return !named || starts || packet->dialog == named;
}

/* The oldest message at `agent` that fits and that no step has taken, or NULL. */
static struct packet *expectation_find(struct agent *agent, const struct expectation *expectation)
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
		if (!is_status(doc_item(expectation->what, i)->text))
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

static void describe_packet(struct buffer *text, const struct packet *packet)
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
		describe_packet(&text, instead);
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

static struct span entry_of(const struct capture_message *message, const char *name, long long number)
{
	struct capture_header entry = {0};
	while (capture_next_value(message, name, &entry))
		if (--number <= 0)
			return entry.value;
	return span_of(NULL);
}

/* "Header", "Header.2", "Header uri", "Header;param", "uri" or "body". */
static struct span extract(const struct capture_message *message, const char *source)
{
	if (text_equal(source, "body") || text_equal(source, "uri"))
		return source[0] == 'b' ? message->body : message->uri;
	size_t length = strcspn(source, " ;");
	char *name = xstrndup(source, length);
	char *dot = strchr(name, '.');
	if (dot)
		*dot = '\0';
	struct span value = entry_of(message, name, dot ? span_number(span_of(dot + 1)) : 1);
	free(name);
	if (!value.data || !source[length])
		return value;
	struct capture_uri uri = capture_name_addr(value);
	if (source[length] == ' ')
		return uri.text;
	struct span parameter = capture_param(value, source + length + 1);
	return parameter.data ? parameter : capture_param(uri.params, source + length + 1);
}

static bool save(struct troupe *troupe, const struct packet *packet, const struct doc *wanted,
		 struct error *error)
{
	DOC_FOREACH(item, wanted) {
		struct span value = extract(&packet->message, item->text);
		if (!value.data)
			return error_set(error, "the message that %s got has no %s", packet->agent->party->name,
					 item->text);
		char *text = span_copy(value);
		vars_set(&troupe->cast.vars, item->key, text);
		free(text);
	}
	return true;
}

static bool run_expect(struct troupe *troupe, struct agent *agent, void *options, struct error *error)
{
	const struct expectation *expectation = options;
	if (expectation_await(troupe, expectation, 1, expectation->optional, error) < 0)
		return expectation->optional;
	struct packet *packet = expectation_find(agent, expectation);
	agent_dialog_name(agent, packet->dialog, expectation->dialog);
	return agent_take(packet, error) && save(troupe, packet, expectation->save, error);
}

static bool run_never(struct troupe *troupe, struct agent *agent, void *options, struct error *error)
{
	if (expectation_await(troupe, options, 1, true, error) < 0)
		return true;
	struct buffer text = {0};
	describe_packet(&text, expectation_find(agent, options));
	error_set(error, "%s, which it should not", text.text);
	free(text.text);
	return false;
}

const struct step_kind step_expect = {
	.name = "expect",
	.fields = expect_fields,
	.more_fields = selection_fields,
	.size = sizeof(struct expectation),
	.party_key = "at",
	.validate = validate,
	.run = run_expect,
};

const struct step_kind step_never = {
	.name = "never",
	.fields = never_fields,
	.more_fields = selection_fields,
	.size = sizeof(struct expectation),
	.party_key = "at",
	.validate = validate,
	.run = run_never,
};
