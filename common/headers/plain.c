/* sofia-sip checks its whole chain of lines after adding each, and allocates each by itself. So an ordinary
 * datagram is cut into lines here, and the library only parses their values. Folded or malformed lines, a
 * repeated header and a body of another length are left to it altogether. */
#include "common/headers/plain.h"

#include <string.h>

#include <sofia-sip/bnf.h>
#include <sofia-sip/msg_header.h>

#include "common/headers/chain.h"

struct reading {
	msg_t *msg;
	sip_t *sip;
	msg_header_t **end; /* of the chain */
	char *bytes;        /* which stay as they came */
	char *values;       /* the same again, which parsing cuts up */
};

/* Takes the bytes from `begin` to `end` as a line of that kind. */
static msg_header_t *new_line(struct reading *reading, const msg_href_t *kind, size_t begin, size_t end)
{
	size_t size = kind->hr_class->hc_size;
	msg_header_t *line = memset(message_alloc(reading->msg, size), 0, size);

	line->sh_class = kind->hr_class;
	line->sh_data = reading->bytes + begin;
	line->sh_len = end - begin;
	return line;
}

static bool append(struct reading *reading, const msg_href_t *kind, msg_header_t *line)
{
	msg_header_t **list = (msg_header_t **)((char *)reading->sip + kind->hr_offset);

	if (*list && (line->sh_class->hc_kind == msg_kind_single || line->sh_class->hc_kind == msg_kind_list))
		return false;
	while (*list)
		list = &(*list)->sh_next;
	*list = *reading->end = line;
	line->sh_prev = reading->end;
	/* The first entry holds the whole line, and the others point at its end. */
	for (const char *end = (const char *)line->sh_data + line->sh_len; line->sh_next; line = line->sh_next)
		line->sh_next->sh_data = end;
	reading->end = &line->sh_succ;
	return true;
}

/* The value runs from `value` to the CR LF before `end`. */
static bool parse_line(struct reading *reading, const msg_href_t *kind, size_t begin, size_t value, size_t end)
{
	msg_header_t *line = new_line(reading, kind, begin, end);
	size_t stop = end - 2;

	if (value == stop || IS_WS(reading->bytes[value]) || IS_WS(reading->bytes[stop - 1]))
		return false;
	reading->values[stop] = '\0';
	return kind->hr_class->hc_parse(msg_home(reading->msg), line, reading->values + value,
					(isize_t)(stop - value)) >= 0 &&
	       append(reading, kind, line);
}

static bool parse_header(struct reading *reading, size_t begin, size_t end)
{
	const char *name = reading->bytes + begin, *colon = memchr(name, ':', end - begin);
	const msg_href_t *kind = colon ? header_kind(name, colon - name) : NULL;

	if (!kind)
		return false;
	if (kind->hr_class == sip_unknown_class)
		return parse_line(reading, kind, begin, begin, end);
	const char *value = colon + 1;
	while (IS_WS(*value))
		value++;
	return parse_line(reading, kind, begin, value - reading->bytes, end);
}

/* Just past its CR LF; or 0 if it has none, or holds a NUL or a bare CR or LF. */
static size_t line_end(const struct reading *reading, size_t begin)
{
	const char *line = reading->bytes + begin, *cr = strchr(line, '\r');

	return cr && strchr(line, '\n') == cr + 1 ? cr + 2 - reading->bytes : 0;
}

static bool parse_body(struct reading *reading, size_t separator, size_t size)
{
	const msg_mclass_t *class = message_class();
	const sip_content_length_t *length = reading->sip->sip_content_length;
	size_t begin = separator + 2;

	if (!length || length->l_length != size - begin)
		return false;
	msg_header_t *line = new_line(reading, class->mc_separator, separator, begin);
	strcpy(line->sh_separator->sep_data, "\r\n");
	append(reading, class->mc_separator, line);
	if (begin < size) {
		line = new_line(reading, class->mc_payload, begin, size);
		line->sh_payload->pl_data = reading->bytes + begin;
		line->sh_payload->pl_len = size - begin;
		append(reading, class->mc_payload, line);
		reading->sip->sip_flags |= MSG_FLG_FRAGS;
	}
	reading->sip->sip_flags |= MSG_FLG_HEADERS | MSG_FLG_BODY | MSG_FLG_COMPLETE;
	return true;
}

static bool parse(struct reading *reading, size_t size)
{
	const msg_mclass_t *class = message_class();
	const char *first = reading->bytes;
	size_t begin, end = line_end(reading, 0);
	bool is_response = strncmp(first, "SIP/", 4) == 0;

	if (!end || !parse_line(reading, is_response ? class->mc_status : class->mc_request, 0, 0, end))
		return false;
	for (begin = end; (end = line_end(reading, begin)) > begin + 2; begin = end)
		if (!parse_header(reading, begin, end))
			return false;
	return end && parse_body(reading, begin, size);
}

msg_t *message_parse_plain(const char *text, size_t size)
{
	msg_t *msg = message_create(0);
	struct reading reading = {msg, sip_object(msg), msg_chain_head(msg), message_strndup(msg, text, size),
				  message_strndup(msg, text, size)};

	if (parse(&reading, size)) {
		chain_close(msg, reading.end);
		return msg;
	}
	msg_destroy(msg);
	return NULL;
}
