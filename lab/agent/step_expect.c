/* The steps `expect` and `never`. */
#include "lab/agent/expectation.h"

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
		if (expectation_is_status(pattern) &&
		    (strlen(pattern) != 3 || pattern[strspn(pattern, "0123456789x")]))
			return doc_error(step, error, "'%s' is no status, such as 180 or 4xx", pattern);
	}
	unsigned ms;
	struct error cause;
	if (doc_text(step, "within") && !step_read_seconds(doc_text(step, "within"), &ms, &cause))
		return doc_error(step, error, "%s", cause.text);
	return validate_texts(doc_get(step, "with"), error) && validate_texts(doc_get(step, "save"), error);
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
	packet_describe(&text, expectation_find(agent, options));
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
