#include "common/headers/chain.h"

#include <ctype.h>
#include <string.h>

#include <sofia-sip/msg_header.h>
#include <sofia-sip/msg_parser.h>

#include "common/base/text.h"
#include "common/headers/wire.h"

/* The library's look-up was a thirtieth of a node's time, and a node meets the same few dozen names. */
const msg_href_t *header_kind(const char *name, size_t length)
{
	static struct {
		const msg_href_t *kind;
		uint8_t length;
		char text[55]; /* with its colon */
	} recent[64];
	isize_t value_at;

	if (!length || length + 2 > sizeof(recent->text))
		return NULL;
	__auto_type entry = &recent[(5 * length + name[0] + (size_t)3 * name[length - 1]) % ARRAY_SIZE(recent)];
	if (entry->length == length && memcmp(entry->text, name, length) == 0)
		return entry->kind;
	strcpy(mempcpy(entry->text, name, length), ":");
	entry->length = length;
	entry->kind = msg_find_hclass(message_class(), entry->text, &value_at);
	if ((size_t)value_at != length + 1 || entry->kind == message_class()->mc_error)
		entry->kind = NULL;
	return entry->kind;
}

struct header_name header_name(const char *text)
{
	const msg_href_t *kind = header_kind(text, strlen(text)) ?: message_class()->mc_unknown;
	bool parsed = kind->hr_class != sip_unknown_class;

	return (struct header_name){
		.text = parsed ? kind->hr_class->hc_name : text, .kind = kind, .parsed = parsed};
}

bool header_has_one_entry_a_line(const struct header_name *name)
{
	return name->parsed && (name->kind->hr_class->hc_kind == msg_kind_single || strstr(name->text, "Auth"));
}

static msg_header_t **list_of(sip_t *sip, const struct header_name *name)
{
	return (msg_header_t **)((char *)sip + name->kind->hr_offset);
}

static bool is_named(const msg_header_t *header, const struct header_name *name)
{
	if (header->sh_class == sip_unknown_class)
		return !name->parsed && strcasecmp(header->sh_unknown->un_name, name->text) == 0;
	if (header->sh_class == sip_error_class)
		return text_equal_nocase(header->sh_error->er_name, name->text);
	return header->sh_class == name->kind->hr_class;
}

msg_header_t *chain_next(msg_t *msg, const struct header_name *name, const msg_header_t *after)
{
	sip_t *sip = sip_object(msg);
	msg_header_t *header;

	/* Malformed lines are not in the list of their kind. */
	if (sip->sip_error) {
		header = after ? after->sh_succ : *msg_chain_head(msg);
		while (header && !is_named(header, name))
			header = header->sh_succ;
		return header;
	}
	header = after ? after->sh_next : *list_of(sip, name);
	while (header && !is_named(header, name))
		header = header->sh_next;
	return header;
}

static char *unfolded(msg_t *msg, const char *text, size_t size)
{
	while (size && isspace((unsigned char)text[size - 1]))
		size--;
	for (; size && isspace((unsigned char)*text); size--)
		text++;
	char *copy = message_strndup(msg, text, size);
	bool is_folded = memchr(text, '\n', size) || memchr(text, '\r', size);
	for (char *fold = copy; is_folded && (fold = strpbrk(fold, "\r\n"));) {
		const char *rest = fold + strspn(fold, " \t\r\n");
		*fold++ = ' ';
		memmove(fold, rest, strlen(rest) + 1);
	}
	return copy;
}

const char *chain_value(msg_t *msg, const msg_header_t *header)
{
	const char *line = header->sh_data;

	if (header->sh_class == sip_unknown_class && !line)
		return header->sh_unknown->un_value;
	if (!line)
		return wire_field(msg_home(msg), header);
	const char *colon = memchr(line, ':', header->sh_len);
	return colon ? unfolded(msg, colon + 1, line + header->sh_len - colon - 1) : NULL;
}

msg_header_t *chain_make(msg_t *msg, const struct header_name *name, const char *value)
{
	if (!value || strpbrk(value, "\r\n"))
		return NULL;
	size_t name_size = strlen(name->text), size = name_size + strlen(value) + strlen(": \r\n");
	char *line = message_alloc(msg, size + 1);
	char *end = stpcpy(stpcpy(stpcpy(line, name->text), ": "), value);

	msg_header_t *entries =
		msg_header_make(msg_home(msg), name->kind->hr_class, name->parsed ? value : line);
	stpcpy(end, "\r\n");
	/* The first entry holds the whole line and the others point at its end, as in a received message. */
	for (msg_header_t *entry = entries; entry; entry = entry->sh_next) {
		entry->sh_data = entry == entries ? line : line + size;
		entry->sh_len = entry == entries ? size : 0;
	}
	return entries;
}

/* Before the headers that describe the body, where a reader expects it. */
static msg_header_t *end_of_headers(msg_t *msg)
{
	sip_t *sip = sip_object(msg);
	msg_header_t *header = *msg_chain_head(msg);

	while (header && header->sh_class != sip_separator_class)
		header = header->sh_succ;
	if (!header) {
		msg_header_insert(msg, NULL, header = (msg_header_t *)sip_separator_create(msg_home(msg)));
		return header;
	}
	if (sip->sip_content_length && sip->sip_content_length->l_common->h_succ == header)
		header = (msg_header_t *)sip->sip_content_length;
	if (sip->sip_content_type && sip->sip_content_type->c_common->h_succ == header)
		header = (msg_header_t *)sip->sip_content_type;
	return header;
}

static msg_header_t *place_for(msg_t *msg, const struct header_name *name, bool first)
{
	msg_header_t *header = chain_next(msg, name, NULL);

	if (!header && name->kind->hr_class == sip_via_class)
		return (*msg_chain_head(msg))->sh_succ;
	if (!header)
		return end_of_headers(msg);
	if (first)
		return header;
	for (msg_header_t *later; (later = chain_next(msg, name, header));)
		header = later;
	return header->sh_succ ?: end_of_headers(msg);
}

void chain_insert(msg_t *msg, const struct header_name *name, msg_header_t *entries, bool first)
{
	msg_header_t **list = list_of(sip_object(msg), name);
	msg_header_t *before = place_for(msg, name, first), *last = entries;

	for (msg_header_t *entry = entries; entry; last = entry, entry = entry->sh_next) {
		entry->sh_prev = before->sh_prev;
		*entry->sh_prev = entry;
		entry->sh_succ = before;
		before->sh_prev = &entry->sh_succ;
	}
	while (!first && *list)
		list = &(*list)->sh_next;
	last->sh_next = *list;
	*list = entries;
}

bool chain_is_repeat(const sip_error_t *error)
{
	return error->er_common->h_class != sip_error_class;
}

void chain_remove(msg_t *msg, msg_header_t *header)
{
	/* A repeated header waits in the list of errors, from where it would be sent after all. */
	for (sip_error_t **error = &sip_object(msg)->sip_error; *error; error = &(*error)->er_next) {
		if ((msg_header_t *)*error == header) {
			*error = (*error)->er_next;
			break;
		}
	}
	msg_header_remove(msg, NULL, header);
}

/* Only by removing the last line can the library be told. It would check the whole chain, so it sees none. */
void chain_close(msg_t *msg, msg_header_t **end)
{
	msg_header_t **head = msg_chain_head(msg), *first = *head;
	msg_header_t last = {.sh_common = {{.h_class = sip_unknown_class, .h_prev = end}}};

	*head = NULL;
	*end = &last;
	msg_header_remove(msg, NULL, &last);
	*head = first;
}

/* As msg_copy(), but cheaper: the parameter lists are shared too, as no edit changes one in place. */
msg_t *message_copy(msg_t *original)
{
	msg_t *copy = msg_create(msg_mclass(original), (int)sip_object(original)->sip_flags);
	msg_header_t **end = msg_chain_head(copy);

	for (const msg_header_t *line = *msg_chain_head(original); line; line = line->sh_succ) {
		size_t size = line->sh_class->hc_size;
		msg_header_t *same = memcpy(message_alloc(copy, size), line, size);
		msg_header_t **list = msg_hclass_offset(msg_mclass(copy), msg_object(copy), line->sh_class);

		while (*list)
			list = &(*list)->sh_next;
		*list = *end = same;
		same->sh_next = NULL;
		same->sh_prev = end;
		end = &same->sh_succ;
	}
	chain_close(copy, end);
	msg_set_parent(copy, original);
	return copy;
}
