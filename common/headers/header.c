/* Headers by name, and lists of their entries. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "common/headers/chain.h"
#include "common/headers/message.h"
#include "common/headers/params.h"

static void values_add(msg_t *msg, struct values *values, const char *item)
{
	size_t count = values->count;

	/* The room doubles at each power of two. */
	if (!count || (count >= 8 && !(count & (count - 1)))) {
		const char **larger = message_alloc(msg, (count ? 2 * count : 8) * sizeof(*larger));
		values->items = count ? memcpy(larger, values->items, count * sizeof(*larger)) : larger;
	}
	values->items[values->count++] = item;
}

static void split_into(msg_t *msg, struct values *values, const char *text, char separator)
{
	for (char *rest = message_strdup(msg, text); rest;) {
		char *item = rest, *end = rest + param_span(rest, separator);
		rest = *end ? end + 1 : NULL;
		*end = '\0';
		item = text_trim(item);
		if (*item)
			values_add(msg, values, item);
	}
}

struct values values_split(msg_t *msg, const char *text)
{
	struct values values = {0};

	split_into(msg, &values, text, ',');
	return values;
}

const char *values_join(msg_t *msg, struct values values)
{
	struct buffer text = {0};

	for (size_t i = 0; i < values.count; i++) {
		buffer_append_text(&text, i ? ", " : "");
		buffer_append_text(&text, values.items[i]);
	}
	const char *joined = message_strdup(msg, text.text);
	free(text.text);
	return joined;
}

struct values values_slice(struct values values, size_t from, size_t to)
{
	to = to < values.count ? to : values.count;
	return from < to ? (struct values){values.items + from, to - from} : (struct values){0};
}

struct values values_reversed(msg_t *msg, struct values values)
{
	struct values reversed = {0};

	while (values.count)
		values_add(msg, &reversed, values.items[--values.count]);
	return reversed;
}

static unsigned kind_of(const struct header_name *name)
{
	return name->kind->hr_class->hc_kind;
}

static bool is_one_entry(const struct header_name *name, const char *value)
{
	return !strchr(value, ',') || header_has_one_entry_a_line(name) || !value[param_span(value, ',')];
}

bool header_present(msg_t *msg, const char *name)
{
	const struct header_name found = header_name(name);

	return chain_next(msg, &found, NULL) != NULL;
}

const char *header_get(msg_t *msg, const char *name)
{
	const struct header_name found = header_name(name);
	const msg_header_t *header = chain_next(msg, &found, NULL);
	const char *value = header ? chain_value(msg, header) : NULL;

	if (!value || !found.parsed || is_one_entry(&found, value))
		return value;
	return text_trim(message_strndup(msg, value, param_span(value, ',')));
}

struct values header_values(msg_t *msg, const char *name)
{
	const struct header_name found = header_name(name);
	struct values values = {0};

	for (msg_header_t *header = NULL; (header = chain_next(msg, &found, header));) {
		const char *value = chain_value(msg, header);
		if (value && ((*value && !strchr(value, ',')) || header_has_one_entry_a_line(&found)))
			values_add(msg, &values, value);
		else if (value)
			split_into(msg, &values, value, ',');
	}
	return values;
}

/* RFC 3323 separates the values of Privacy by semicolons, and many phones by commas. */
static struct values tokens_of(msg_t *msg, const char *name)
{
	struct values lines = header_values(msg, name), tokens = {0};

	if (strcasecmp(name, "Privacy") != 0)
		return lines;
	for (size_t i = 0; i < lines.count; i++) {
		struct values parts = values_split(msg, lines.items[i]);
		for (size_t j = 0; j < parts.count; j++)
			split_into(msg, &tokens, parts.items[j], ';');
	}
	return tokens;
}

bool header_has_token(msg_t *msg, const char *name, const char *token)
{
	struct values tokens = tokens_of(msg, name);

	for (size_t i = 0; i < tokens.count; i++)
		if (strcasecmp(tokens.items[i], token) == 0)
			return true;
	return false;
}

/* The new lines, if any, go in before the old ones go out, so that they stand in the same place. Returns
 * whether there were old ones. */
static bool replace_all(msg_t *msg, const struct header_name *name, msg_header_t *entries)
{
	msg_header_t *header = chain_next(msg, name, NULL);
	bool found = header != NULL;

	if (entries)
		chain_insert(msg, name, entries, true);
	for (msg_header_t *next; header; header = next) {
		next = chain_next(msg, name, header);
		chain_remove(msg, header);
	}
	return found;
}

bool header_remove(msg_t *msg, const char *name)
{
	const struct header_name found = header_name(name);

	return replace_all(msg, &found, NULL);
}

enum placement {
	PLACE_FIRST,
	PLACE_LAST,
	PLACE_ALONE,
};

static bool put(msg_t *msg, const char *name, const char *value, enum placement placement)
{
	const struct header_name found = header_name(name);

	/* The stack holds all lines of a token list, such as Require, in one struct. */
	if (kind_of(&found) == msg_kind_list && placement != PLACE_ALONE) {
		const char *old = values_join(msg, header_values(msg, name));
		if (old)
			value = placement == PLACE_FIRST ? message_printf(msg, "%s, %s", value, old)
							 : message_printf(msg, "%s, %s", old, value);
	}
	msg_header_t *entries = chain_make(msg, &found, value);
	if (!entries)
		return false;
	if (placement == PLACE_ALONE || kind_of(&found) == msg_kind_single || kind_of(&found) == msg_kind_list)
		replace_all(msg, &found, entries);
	else
		chain_insert(msg, &found, entries, placement == PLACE_FIRST);
	return true;
}

bool header_append(msg_t *msg, const char *name, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	const char *value = message_vprintf(msg, format, args);
	va_end(args);
	return put(msg, name, value, PLACE_LAST);
}

bool header_prepend(msg_t *msg, const char *name, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	const char *value = message_vprintf(msg, format, args);
	va_end(args);
	return put(msg, name, value, PLACE_FIRST);
}

bool header_set(msg_t *msg, const char *name, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	const char *value = message_vprintf(msg, format, args);
	va_end(args);
	return put(msg, name, value, PLACE_ALONE);
}

bool header_set_values(msg_t *msg, const char *name, struct values values)
{
	const struct header_name found = header_name(name);

	if (values.count && (kind_of(&found) == msg_kind_list || kind_of(&found) == msg_kind_single))
		return put(msg, name, values_join(msg, values), PLACE_ALONE);

	msg_header_t *first = NULL, **tail = &first;
	for (size_t i = 0; i < values.count; i++) {
		if (!(*tail = chain_make(msg, &found, values.items[i])))
			return false;
		while (*tail)
			tail = &(*tail)->sh_next;
	}
	replace_all(msg, &found, first);
	return true;
}

void header_copy(msg_t *msg, msg_t *source, const char *name)
{
	const struct header_name found = header_name(name);

	for (msg_header_t *header = NULL; (header = chain_next(source, &found, header));) {
		const char *value = chain_value(source, header);
		if (value)
			put(msg, name, value, PLACE_LAST);
	}
}

bool header_remove_first(msg_t *msg, const char *name)
{
	const struct header_name found = header_name(name);
	msg_header_t *header = chain_next(msg, &found, NULL);
	const char *value = header ? chain_value(msg, header) : NULL;

	if (!header)
		return false;
	if (kind_of(&found) != msg_kind_list && (!value || is_one_entry(&found, value))) {
		chain_remove(msg, header);
		return true;
	}
	return header_set_values(msg, name, values_slice(header_values(msg, name), 1, SIZE_MAX));
}

bool header_remove_token(msg_t *msg, const char *name, const char *token)
{
	struct values tokens = tokens_of(msg, name);
	struct buffer kept = {0};
	bool found = false;

	for (size_t i = 0; i < tokens.count; i++) {
		if (strcasecmp(tokens.items[i], token) == 0)
			found = true;
		else
			buffer_printf(&kept, "%s%s",
				      !kept.length                  ? ""
				      : strcasecmp(name, "Privacy") ? ", "
								    : ";",
				      tokens.items[i]);
	}
	if (found && kept.length)
		put(msg, name, kept.text, PLACE_ALONE);
	else if (found)
		header_remove(msg, name);
	free(kept.text);
	return found;
}
