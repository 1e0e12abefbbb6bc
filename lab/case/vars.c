#include "lab/case/vars.h"

#include "common/base/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct variable *find(const struct vars *vars, const char *name, size_t length)
{
	struct variable *variable = vars->first;
	while (variable && (strlen(variable->name) != length || strncmp(variable->name, name, length)))
		variable = variable->next;
	return variable;
}

void vars_set(struct vars *vars, const char *name, const char *value)
{
	struct variable *variable = find(vars, name, strlen(name));
	if (!variable) {
		variable = xcalloc(1, sizeof(*variable));
		variable->name = xstrdup(name);
		variable->next = vars->first;
		vars->first = variable;
	}
	xreplace(&variable->value, value);
}

void vars_set_field(struct vars *vars, const char *owner, const char *field, const char *format, ...)
{
	char value[512];
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(value, sizeof(value), format, arguments);
	va_end(arguments);

	char *name = xasprintf("%s.%s", owner, field);
	vars_set(vars, name, value);
	free(name);
}

const char *vars_get_field(const struct vars *vars, const char *owner, const char *field)
{
	char *name = xasprintf("%s.%s", owner, field);
	const struct variable *variable = find(vars, name, strlen(name));
	free(name);
	return variable ? variable->value : NULL;
}

void vars_clear(struct vars *vars)
{
	while (vars->first) {
		struct variable *variable = vars->first;
		vars->first = variable->next;
		free(variable->name);
		free(variable->value);
		free(variable);
	}
}

static bool is_word(char c)
{
	return isalnum((unsigned char)c) || c == '_';
}

size_t vars_name_length(const char *text)
{
	if (!isalpha((unsigned char)text[0]))
		return 0;
	size_t length = 1;
	while (is_word(text[length]) ||
	       ((text[length] == '-' || text[length] == '.') && is_word(text[length + 1])))
		length++;
	return length;
}

/* `text` follows a dollar sign. Returns how much of it was used, or -1. */
static int expand_one(const struct vars *vars, const char *text, struct buffer *out, struct error *error)
{
	bool braced = text[0] == '{';
	const char *name = text + braced;
	size_t length = vars_name_length(name);
	if (!length || (braced && name[length] != '}')) {
		buffer_append(out, "$", 1);
		return text[0] == '$';
	}
	const struct variable *variable = find(vars, name, length);
	if (!variable) {
		error_set(error, "$%.*s is not a variable here", (int)length, name);
		return -1;
	}
	buffer_printf(out, "%s", variable->value);
	return (int)length + 2 * braced;
}

char *vars_expand(const struct vars *vars, const char *text, struct error *error)
{
	struct buffer out = {0};
	for (const char *dollar; (dollar = strchr(text, '$'));) {
		buffer_append(&out, text, dollar - text);
		int used = expand_one(vars, dollar + 1, &out, error);
		if (used < 0) {
			free(out.text);
			return NULL;
		}
		text = dollar + 1 + used;
	}
	buffer_printf(&out, "%s", text);
	return out.text ? out.text : xstrdup("");
}

bool vars_expand_doc(const struct vars *vars, struct doc *doc, struct error *error)
{
	if (doc->kind == DOC_SCALAR && strchr(doc->text, '$')) {
		struct error cause;
		char *text = vars_expand(vars, doc->text, &cause);
		if (!text)
			return doc_error(doc, error, "%s", cause.text);
		free(doc->text);
		doc->text = text;
	}
	for (struct doc *item = doc->first; item; item = item->next)
		if (!vars_expand_doc(vars, item, error))
			return false;
	return true;
}
