#include "common/headers/params.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <sofia-sip/bnf.h>

#include "common/base/text.h"

#define SPACE " \t"

static const char *closing_quote(const char *text)
{
	for (text += strcspn(text, "\"\\"); *text == '\\'; text += strcspn(text, "\"\\"))
		text += text[1] ? 2 : 1;
	return text;
}

size_t param_span(const char *text, char separator)
{
	const char stops[] = {separator, '"', '<', '\0'};
	const char *c = text + strcspn(text, stops);

	while (*c && *c != separator) {
		c = *c == '"' ? closing_quote(c + 1) : strchrnul(c, '>');
		if (*c)
			c += 1 + strcspn(c + 1, stops);
	}
	return c - text;
}

/* Credentials start with their scheme, which belongs to no parameter. */
static const char *first_param(const char *text, char separator)
{
	const char *word = text + strspn(text, SPACE);
	const char *after = word + strcspn(word, SPACE "=,");

	if (separator != ',' || !strchr(SPACE, *after))
		return word;
	after += strspn(after, SPACE);
	return *after == '=' || *after == ',' ? word : after;
}

static const char *next_param(const char *param, char separator)
{
	param += param_span(param, separator);
	return *param ? param + 1 + strspn(param + 1, SPACE) : param;
}

/* What follows the name, or NULL if this is another parameter. */
static const char *after_name(const char *param, char separator, const char *name)
{
	if (strncasecmp(param, name, strlen(name)) != 0)
		return NULL;
	param += strlen(name);
	param += strspn(param, SPACE);
	return !*param || *param == '=' || *param == separator ? param : NULL;
}

static const char *unquoted(msg_t *msg, const char *value, size_t size)
{
	char *copy = text_trim(message_strndup(msg, value, size)), *out = copy;

	if (*copy != '"')
		return copy;
	for (const char *in = copy + 1; *in && *in != '"'; in++) {
		if (*in == '\\' && in[1])
			in++;
		*out++ = *in;
	}
	*out = '\0';
	return copy;
}

const char *param_get(msg_t *msg, const char *text, char separator, const char *name)
{
	for (const char *param = text ? first_param(text, separator) : ""; *param;
	     param = next_param(param, separator)) {
		const char *rest = after_name(param, separator, name);
		if (rest)
			return *rest == '=' ? unquoted(msg, rest + 1, param_span(rest + 1, separator)) : "";
	}
	return NULL;
}

/* Returns whether any parameter is left. */
static bool copy_without(struct buffer *out, const char *text, char separator, const char *name)
{
	const char *param = first_param(text, separator);
	bool any = false;

	buffer_append(out, text, param - text);
	for (; *param; param = next_param(param, separator)) {
		if (after_name(param, separator, name) || *param == separator)
			continue;
		if (any)
			buffer_append(out, separator == ',' ? ", " : &separator, separator == ',' ? 2 : 1);
		buffer_append(out, param, param_span(param, separator));
		any = true;
	}
	return any;
}

static const char *keep(msg_t *msg, struct buffer *text)
{
	const char *copy = message_strdup(msg, text->text);

	free(text->text);
	return copy;
}

const char *param_without(msg_t *msg, const char *text, char separator, const char *name)
{
	struct buffer out = {0};

	if (text)
		copy_without(&out, text, separator, name);
	return keep(msg, &out);
}

const char *param_with(msg_t *msg, const char *text, char separator, const char *name, const char *value)
{
	struct buffer out = {0};

	if (copy_without(&out, text ?: "", separator, name))
		buffer_printf(&out, separator == ',' ? "%c " : "%c", separator);
	else if (out.length && !isspace((unsigned char)out.text[out.length - 1]))
		buffer_append(&out, " ", 1);
	buffer_printf(&out, "%s%s%s", name, value ? "=" : "", value ?: "");
	return keep(msg, &out);
}

const char *param_quoted(msg_t *msg, const char *value)
{
	struct buffer out = {0};

	buffer_append(&out, "\"", 1);
	for (; *value; value++) {
		if (*value == '"' || *value == '\\')
			buffer_append(&out, "\\", 1);
		buffer_append(&out, iscntrl((unsigned char)*value) ? " " : value, 1);
	}
	buffer_append(&out, "\"", 1);
	return keep(msg, &out);
}

const char *param_value(msg_t *msg, const char *value)
{
	return *value && !value[span_token(value)] ? value : param_quoted(msg, value);
}
