/* The API's short form of a filter criterion. Every trigger named must hold, and any value of a list will do,
 * which is the conjunctive normal form of TS 29.228 B.2.3. */
#include "hss-stub/criteria.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/json.h"
#include "hss-stub/markup.h"
#include "hss-stub/row.h"

enum trigger {
	TRIGGER_METHOD,
	TRIGGER_CASE,
	TRIGGER_REQUEST_URI,
	TRIGGER_HEADER,
	TRIGGER_SDP,
	TRIGGER_COUNT,
};

/* The triggers come first, and each list of choices is in the order of the schema's values. */
static const char *const keys[] = {"method",       "case",   "request_uri",      "header",
				   "sdp",          "server", "priority",         "handling",
				   "service_info", "part",   "include_register", NULL};
static const char *const cases[] = {
	"originating",      "terminating", "terminating_unregistered", "originating_unregistered",
	"originating_cdiv", NULL};
static const char *const handlings[] = {"continue", "terminate", NULL};
static const char *const parts[] = {"registered", "unregistered", NULL};

static bool choose(const char *text, const char *const *choices, size_t *index, struct error *error)
{
	struct buffer list = {0};

	for (*index = 0; choices[*index]; ++*index)
		if (text_equal_nocase(text, choices[*index]))
			return true;
	for (size_t i = 0; choices[i]; i++)
		buffer_printf(&list, "%s%s", i ? ", " : "", choices[i]);
	error_set(error, "'%s' is not one of %s", text ? text : "", list.text);
	free(list.text);
	return false;
}

static bool put_choice(struct buffer *xml, const char *element, const char *text, const char *const *choices,
		       struct error *error)
{
	size_t index;

	if (!choose(text, choices, &index, error))
		return false;
	buffer_printf(xml, "<%s>%zu</%s>", element, index, element);
	return true;
}

/* "Name" or "Name: expression". */
static void put_named(struct buffer *xml, const char *element, const char *name_element, const char *text)
{
	char *copy = xstrdup(text), *content = copy;
	char *name = strsep(&content, ":");

	buffer_printf(xml, "<%s>", element);
	markup_element(xml, name_element, text_trim(name));
	markup_element(xml, "Content", content ? text_trim(content) : NULL);
	buffer_printf(xml, "</%s>", element);
	free(copy);
}

static bool put_trigger(struct buffer *xml, enum trigger trigger, const json_t *value, struct error *error)
{
	const char *text = json_string_value(value);

	if (!text)
		return error_set(error, "%s must be text, or a list of texts", keys[trigger]);
	buffer_printf(xml, "<SPT><ConditionNegated>%d</ConditionNegated><Group>%d</Group>", *text == '!',
		      trigger);
	text += *text == '!';
	if (trigger == TRIGGER_METHOD)
		markup_element(xml, "Method", text);
	else if (trigger == TRIGGER_REQUEST_URI)
		markup_element(xml, "RequestURI", text);
	else if (trigger == TRIGGER_HEADER)
		put_named(xml, "SIPHeader", "Header", text);
	else if (trigger == TRIGGER_SDP)
		put_named(xml, "SessionDescription", "Line", text);
	else if (!put_choice(xml, "SessionCase", text, cases, error))
		return false;
	buffer_printf(xml, "</SPT>");
	return true;
}

static bool put_trigger_point(struct buffer *xml, const json_t *fields, struct error *error)
{
	struct buffer triggers = {0};
	bool ok = true;

	for (enum trigger trigger = 0; ok && trigger < TRIGGER_COUNT; trigger++) {
		const json_t *value = json_object_get(fields, keys[trigger]);
		if (value && !json_is_array(value))
			ok = put_trigger(&triggers, trigger, value, error);
		for (size_t i = 0; ok && i < json_array_size(value); i++)
			ok = put_trigger(&triggers, trigger, json_array_get(value, i), error);
	}
	if (triggers.text)
		buffer_printf(xml, "<TriggerPoint><ConditionTypeCNF>1</ConditionTypeCNF>%s</TriggerPoint>",
			      triggers.text);
	free(triggers.text);
	return ok;
}

static bool put_server(struct buffer *xml, const json_t *fields, struct error *error)
{
	const char *server = json_member_text(fields, "server");
	const json_t *handling = json_object_get(fields, "handling");
	const json_t *include = json_object_get(fields, "include_register");

	if (!server)
		return error_set(error, "a criterion needs a server");

	char *uri = xasprintf(
		"%s%s", text_starts(server, "sip:") || text_starts(server, "sips:") ? "" : "sip:", server);
	buffer_printf(xml, "<ApplicationServer>");
	markup_element(xml, "ServerName", uri);
	free(uri);
	if (handling && !put_choice(xml, "DefaultHandling", json_string_value(handling), handlings, error))
		return false;
	markup_element(xml, "ServiceInfo", json_member_text(fields, "service_info"));
	if (json_is_true(include) || cell_is_yes(json_string_value(include)))
		buffer_printf(xml,
			      "<Extension><IncludeRegisterRequest/><IncludeRegisterResponse/></Extension>");
	buffer_printf(xml, "</ApplicationServer>");
	return true;
}

bool criterion_from_json(struct buffer *xml, const json_t *fields, size_t default_priority, struct error *error)
{
	const json_t *priority = json_object_get(fields, "priority"), *part = json_object_get(fields, "part"),
		     *value;
	const char *key;
	size_t index;

	json_object_foreach((json_t *)fields, key, value)
		if (!choose(key, keys, &index, error))
			return false;
	buffer_printf(xml, "<InitialFilterCriteria>");
	if (json_is_string(priority))
		markup_element(xml, "Priority", json_string_value(priority));
	else
		buffer_printf(xml, "<Priority>%" JSON_INTEGER_FORMAT "</Priority>",
			      priority ? json_integer_value(priority) : (json_int_t)default_priority);
	if (!put_trigger_point(xml, fields, error) || !put_server(xml, fields, error) ||
	    (part && !put_choice(xml, "ProfilePartIndicator", json_string_value(part), parts, error)))
		return false;
	buffer_printf(xml, "</InitialFilterCriteria>");
	return true;
}
