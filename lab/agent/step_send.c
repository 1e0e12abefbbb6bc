/* The steps `send` and `register`. */
#include "lab/agent/step.h"

#include <ctype.h>
#include <regex.h>
#include <string.h>

#define OPTION(name, member, doc_type) STEP_FIELD(name, struct send_step, options.member, doc_type)

enum {
	MAX_BODY = 500000,
	MAX_CHALLENGES = 3,
};

struct send_step {
	struct send_options options;
	const struct doc *protected;
};

static const char *const transports[] = {"default", "udp", "tcp", NULL};
static const char *const answers[] = {"right", "wrong", "empty", "resync", "fresh", NULL};

static const struct doc_field send_fields[] = {
	{OPTION("send", what, DOC_TEXT), .required = true},
	{OPTION("by", by, DOC_TEXT), .required = true},
	{OPTION("to", to, DOC_TEXT)},
	{OPTION("dialog", dialog, DOC_TEXT)},
	{OPTION("for", method, DOC_TEXT)},
	{OPTION("reliable", reliable, DOC_BOOL)},
	{OPTION("fork", fork, DOC_BOOL)},
	{OPTION("media", media.types, DOC_TEXTS)},
	{OPTION("direction", media.direction, DOC_TEXT)},
	{OPTION("sdp", media.lines, DOC_TEXTS)},
	{OPTION("file-size", media.file_size, DOC_UNSIGNED), .min = 1},
	{OPTION("part", part, DOC_TREE)},
	{0},
};

static const struct doc_field register_fields[] = {
	{OPTION("register", by, DOC_TEXT), .required = true},
	{0},
};

static const struct doc_field message_fields[] = {
	{OPTION("expires", expires, DOC_TEXT)},
	{OPTION("body", body, DOC_TEXT)},
	{OPTION("type", type, DOC_TEXT)},
	{OPTION("size", size, DOC_UNSIGNED), .max = MAX_BODY},
	{OPTION("transport", transport, DOC_CHOICE), .choices = transports},
	{OPTION("next-hop", next_hop, DOC_TEXT)},
	{OPTION("auth", auth, DOC_CHOICE), .choices = answers},
	{OPTION("uri", uri, DOC_TEXT)},
	{OPTION("headers", headers, DOC_TREE)},
	{OPTION("add", add, DOC_TREE)},
	{OPTION("edit", edit, DOC_TREE)},
	{DOC_FIELD(struct send_step, protected, DOC_TREE)},
	{0},
};

static bool holds_only_text(const struct doc *doc)
{
	for (size_t i = 0; i < doc_item_count(doc); i++)
		if (doc_item(doc, i)->kind != DOC_SCALAR)
			return false;
	return true;
}

bool step_validate_headers(const struct doc *headers, struct error *error)
{
	if (!case_require_map(headers, error))
		return false;
	DOC_FOREACH(header, headers)
		if (header->kind != DOC_NULL && !holds_only_text(header))
			return doc_error(header, error, "'%s' takes text, a list of texts, or ~", header->key);
	return true;
}

static bool validate_edits(const struct doc *edits, struct error *error)
{
	if (!case_require_map(edits, error))
		return false;
	DOC_FOREACH(edit, edits) {
		regex_t pattern;
		if (edit->kind != DOC_LIST || doc_count(edit) != 2 || !holds_only_text(edit))
			return doc_error(edit, error, "an edit is [PATTERN, TEXT]; write \"\" for no text");
		if (strchr(edit->first->text, '$'))
			continue;
		if (regcomp(&pattern, edit->first->text, REG_EXTENDED))
			return doc_error(edit, error, "'%s' is no regular expression", edit->first->text);
		regfree(&pattern);
	}
	return true;
}

static bool validate_message(const struct test_case *test, const struct doc *step, struct error *error)
{
	(void)test;
	bool protected;
	return step_validate_headers(doc_get(step, "headers"), error) &&
	       step_validate_headers(doc_get(step, "add"), error) &&
	       validate_edits(doc_get(step, "edit"), error) &&
	       (!doc_get(step, "protected") || doc_to_bool(doc_get(step, "protected"), &protected, error));
}

static bool validate_send(const struct test_case *test, const struct doc *step, struct error *error)
{
	const char *what = step->first->text, *to = doc_text(step, "to");
	bool is_response = isdigit((unsigned char)what[0]);
	unsigned long status;
	if (is_response && !(text_to_unsigned(what, 699, &status) && status >= 100))
		return doc_error(step, error, "'%s' is no status from 100 to 699", what);
	if (is_response && to)
		return doc_error(step, error, "a response takes no 'to'");
	if (!is_response && (doc_get(step, "for") || doc_get(step, "reliable") || doc_get(step, "fork")))
		return doc_error(step, error, "'for', 'reliable' and 'fork' are for responses");
	if (to && !strpbrk(to, ":$") && !case_party(test, to))
		return doc_error(step, error, "'%s' is neither a URI nor among the parties of %s", to,
				 test->id);
	return step_validate_headers(doc_get(step, "part"), error) && validate_message(test, step, error);
}

static const struct send_options *options_of(void *decoded)
{
	struct send_step *step = decoded;
	bool protected = true;
	if (step->protected)
		doc_to_bool(step->protected, &protected, NULL);
	step->options.unprotected = !protected;
	return &step->options;
}

/* Of the requests that still need a final response, the one that a step took last. */
static struct packet *request_to_answer(const struct agent *agent, const struct send_options *options)
{
	const struct agent_dialog *dialog = agent_dialog_named(agent, options->dialog);
	struct packet *found = NULL;
	for (struct packet *packet = agent->packets; packet; packet = packet->next)
		if (packet->taken && packet->message.request && packet->dialog && !packet_is(packet, "ACK") &&
		    (!packet->final_status || (options->fork && packet_is(packet, "INVITE"))) &&
		    (!options->method || packet_is(packet, options->method)) &&
		    (!options->dialog || packet->dialog == dialog) && (!found || packet->taken > found->taken))
			found = packet;
	return found;
}

static bool run_send(struct troupe *troupe, struct agent *agent, void *decoded, struct error *error)
{
	(void)troupe;
	const struct send_options *options = options_of(decoded);
	if (agent->external) {
		external_prompt(agent, options);
		return true;
	}
	long long status = span_number(span_of(options->what));
	if (status < 0)
		return agent_request(agent, options, error);

	struct packet *request = request_to_answer(agent, options);
	if (!request)
		return error_set(error, "%s has no expected %s left to answer", agent->party->name,
				 options->method ? options->method : "request");
	request->dialog->used = ++agent->count;
	return agent_respond(request, (int)status, options, error);
}

static bool has_final_response(void *request)
{
	return ((const struct packet *)request)->final_status;
}

/* Sends one REGISTER, and takes its final response. */
static const struct packet *exchange_register(struct agent *agent, const struct send_options *options,
					      struct error *error)
{
	struct packet *request = agent_request(agent, options, error);
	if (!request)
		return NULL;
	troupe_await(agent->troupe, agent->troupe->timeout_ms, has_final_response, request);
	for (struct packet *packet = request; packet; packet = packet->next)
		if (packet->request == request && packet->message.status >= 200)
			return agent_take(packet, error) ? packet : NULL;
	error_set(error, "the REGISTER of %s got no final response", agent->party->name);
	return NULL;
}

/* A scripted home network takes its part in a whole registration with no steps of its own. */
static void let_networks_register(const struct troupe *troupe, bool on)
{
	for (size_t i = 0; i < troupe->agent_count; i++)
		troupe->agents[i]->registrar = on && agent_plays(troupe->agents[i], PARTY_NETWORK);
}

bool step_register_agent(struct agent *agent, const struct send_options *given, struct error *error)
{
	if (agent->external)
		return external_register(agent, error);
	struct send_options options = *given;
	options.what = "REGISTER";
	let_networks_register(agent->troupe, true);
	const struct packet *response = exchange_register(agent, &options, error);
	if (options.auth == ANSWER_FRESH)
		options.auth = ANSWER_RIGHT;
	options.unprotected = false;
	for (unsigned i = 0; i < MAX_CHALLENGES && response && response->message.status == 401; i++)
		response = exchange_register(agent, &options, error);
	let_networks_register(agent->troupe, false);

	if (!response || response->message.status == 200)
		return response;
	char label[80];
	troupe_settle_briefly(agent->troupe);
	agent->troupe->refusal = troupe_origin(agent->troupe, &response->message);
	return error_set(error, "the REGISTER of %s got %s", agent->party->name,
			 capture_message_label(&response->message, label, sizeof(label)));
}

static bool run_register(struct troupe *troupe, struct agent *agent, void *decoded, struct error *error)
{
	if (!step_register_agent(agent, options_of(decoded), error))
		return false;
	troupe_settle_briefly(troupe);
	return true;
}

const struct step_kind step_send = {
	.name = "send",
	.fields = send_fields,
	.more_fields = message_fields,
	.size = sizeof(struct send_step),
	.party_key = "by",
	.validate = validate_send,
	.run = run_send,
};

const struct step_kind step_register = {
	.name = "register",
	.fields = register_fields,
	.more_fields = message_fields,
	.size = sizeof(struct send_step),
	.party_key = "register",
	.validate = validate_message,
	.run = run_register,
};
