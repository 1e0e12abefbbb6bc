#include "lab/agent/draft.h"

#include <regex.h>
#include <stdarg.h>
#include <stdlib.h>

#include <sofia-sip/sip_status.h>

/* The link that points at the first header of that name, or at the end of the list. */
static struct draft_header **find(struct draft_header **link, const char *name)
{
	while (*link && !text_equal_nocase((*link)->name, name))
		link = &(*link)->next;
	return link;
}

static void unlink_header(struct draft_header **link)
{
	struct draft_header *header = *link;
	*link = header->next;
	free(header->name);
	free(header->value);
	free(header);
}

static struct draft_header *insert(struct draft_header **link, const char *name, const char *format,
				   va_list arguments)
{
	struct draft_header *header = xcalloc(1, sizeof(*header));
	header->value = xvasprintf(format, arguments);
	header->name = xstrdup(name);
	header->next = *link;
	*link = header;
	return header;
}

static void remove_from(struct draft_header **link, const char *name)
{
	for (link = find(link, name); *link; link = find(link, name))
		unlink_header(link);
}

void draft_clear(struct draft *draft)
{
	while (draft->headers)
		unlink_header(&draft->headers);
	free(draft->method);
	free(draft->uri);
	free(draft->body.text);
	*draft = (struct draft){0};
}

void draft_add(struct draft *draft, const char *name, const char *format, ...)
{
	struct draft_header **place = find(&draft->headers, name);
	for (struct draft_header **link = place; *link; link = find(place, name))
		place = &(*link)->next;
	va_list arguments;
	va_start(arguments, format);
	insert(place, name, format, arguments);
	va_end(arguments);
}

void draft_push(struct draft *draft, const char *name, const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	insert(find(&draft->headers, name), name, format, arguments);
	va_end(arguments);
}

void draft_set(struct draft *draft, const char *name, const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	struct draft_header *header = insert(find(&draft->headers, name), name, format, arguments);
	va_end(arguments);
	remove_from(&header->next, name);
}

void draft_pop(struct draft *draft, const char *name)
{
	struct draft_header **link = find(&draft->headers, name);
	if (*link)
		unlink_header(link);
}

const char *draft_get(const struct draft *draft, const char *name)
{
	struct draft_header *first = draft->headers;
	const struct draft_header *header = *find(&first, name);
	return header ? header->value : NULL;
}

void draft_copy(struct draft *draft, const struct capture_message *message, const char *name)
{
	struct capture_header header = {0};
	while (capture_next_value(message, name, &header))
		draft_add(draft, name, "%.*s", SPAN_ARGS(header.value));
}

void draft_from(struct draft *draft, const struct capture_message *message)
{
	draft->status = message->status;
	if (message->request) {
		draft->method = span_copy(message->method);
		draft->uri = span_copy(message->uri);
	}
	struct capture_header header = {0};
	while (capture_next_header(message, NULL, &header)) {
		char *name = span_copy(header.name);
		if (!text_equal_nocase(name, "Via") && !text_equal_nocase(name, "Route"))
			draft_add(draft, name, "%.*s", SPAN_ARGS(header.value));
		else if (!draft_get(draft, name))
			draft_copy(draft, message, name);
		free(name);
	}
	remove_from(&draft->headers, "Content-Length");
	if (message->body.size)
		buffer_append(&draft->body, message->body.data, message->body.size);
}

void draft_set_body(struct draft *draft, const char *type, const void *data, size_t size)
{
	draft->body.length = 0;
	if (size)
		buffer_append(&draft->body, data, size);
	draft_set(draft, "Content-Type", "%s", type);
}

void draft_replace_all(struct draft *draft, const struct doc *headers)
{
	DOC_FOREACH(header, headers) {
		size_t count = header->kind == DOC_NULL ? 0 : doc_item_count(header);
		if (!count)
			remove_from(&draft->headers, header->key);
		for (size_t i = 0; i < count; i++)
			(i ? draft_add : draft_set)(draft, header->key, "%s", doc_item(header, i)->text);
	}
}

void draft_push_all(struct draft *draft, const struct doc *headers)
{
	DOC_FOREACH(header, headers)
		for (size_t i = header->kind == DOC_NULL ? 0 : doc_item_count(header); i > 0; i--)
			draft_push(draft, header->key, "%s", doc_item(header, i - 1)->text);
}

static bool edit_first(struct draft *draft, const char *name, const regex_t *pattern, const char *text)
{
	for (struct draft_header **link = find(&draft->headers, name); *link;
	     link = find(&(*link)->next, name)) {
		regmatch_t match;
		char *old = (*link)->value;
		if (regexec(pattern, old, 1, &match, 0))
			continue;
		(*link)->value = xasprintf("%.*s%s%s", (int)match.rm_so, old, text, old + match.rm_eo);
		free(old);
		if (!(*link)->value[0])
			unlink_header(link);
		return true;
	}
	return false;
}

bool draft_edit_all(struct draft *draft, const struct doc *edits, struct error *error)
{
	DOC_FOREACH(edit, edits) {
		const char *source = edit->first->text, *text = edit->first->next->text;
		regex_t pattern;
		if (regcomp(&pattern, source, REG_EXTENDED))
			return error_set(error, "'%s' is no regular expression", source);
		bool found = edit_first(draft, edit->key, &pattern, text);
		regfree(&pattern);
		if (!found)
			return error_set(error, "no %s header matches '%s'", edit->key, source);
	}
	return true;
}

struct buffer draft_print(const struct draft *draft)
{
	struct buffer out = {0};
	const char *phrase = sip_status_phrase(draft->status);
	if (draft->method)
		buffer_printf(&out, "%s %s SIP/2.0\r\n", draft->method, draft->uri);
	else
		buffer_printf(&out, "SIP/2.0 %d %s\r\n", draft->status, phrase && *phrase ? phrase : "Other");
	for (const struct draft_header *header = draft->headers; header; header = header->next)
		buffer_printf(&out, "%s: %s\r\n", header->name, header->value);
	if (!draft_get(draft, "Content-Length"))
		buffer_printf(&out, "Content-Length: %zu\r\n", draft->body.length);
	buffer_printf(&out, "\r\n");
	if (draft->body.length)
		buffer_append(&out, draft->body.text, draft->body.length);
	return out;
}
