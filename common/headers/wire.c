#include "common/headers/wire.h"

#include <ctype.h>

#include <sofia-sip/msg_header.h>
#include <sofia-sip/sip_status.h>

/* Received lines and those of our edits have their bytes already, so the library's encoder seldom has to run.
 */
const msg_header_t *wire_lines(msg_t *msg)
{
	const msg_header_t *line = *msg_chain_head(msg);

	while (line && line->sh_data)
		line = line->sh_succ;
	if (line)
		msg_prepare(msg);
	return *msg_chain_head(msg);
}

void wire_message(struct buffer *out, msg_t *msg, const char *top_via)
{
	const sip_t *sip = sip_object(msg);
	const msg_header_t *line = wire_lines(msg);
	const msg_header_t *below_top_via = sip->sip_via ? (const msg_header_t *)sip->sip_via : line->sh_succ;

	for (; line; line = line->sh_succ) {
		if (top_via && line == below_top_via)
			buffer_append_text(out, top_via);
		buffer_append(out, line->sh_data, line->sh_len);
	}
}

static bool is_echoed(const sip_t *request, const void *line, int status)
{
	return ((const msg_header_t *)line)->sh_class == sip_via_class || line == request->sip_from ||
	       line == request->sip_to || line == request->sip_call_id || line == request->sip_cseq ||
	       (line == request->sip_timestamp && status == 100); /* RFC 3261 8.2.6.1 */
}

void wire_response(struct buffer *out, msg_t *request, int status, const char *phrase, const char *tag)
{
	const sip_t *sip = sip_object(request);

	buffer_append_text(out, "SIP/2.0 ");
	buffer_append_text(out, unsigned_text(status).text);
	buffer_append_text(out, " ");
	buffer_append_text(out, phrase ?: sip_status_phrase(status) ?: "Unknown");
	buffer_append_text(out, "\r\n");
	for (const msg_header_t *line = wire_lines(request); line; line = line->sh_succ) {
		const char *bytes = line->sh_data;
		size_t size = line->sh_len;
		if (!size || !is_echoed(sip, line, status))
			continue;
		while (size && isspace((unsigned char)bytes[size - 1]))
			size--;
		buffer_append(out, bytes, size);
		if (tag && line == (const msg_header_t *)sip->sip_to && !sip->sip_to->a_tag) {
			buffer_append_text(out, ";tag=");
			buffer_append_text(out, tag);
		}
		buffer_append_text(out, "\r\n");
	}
	buffer_append_text(out, "Content-Length: 0\r\n\r\n");
}

/* sip_header_as_string() leaves out the last word of a long value, and its NUL: the encoders want a byte to
 * spare. */
const char *wire_field(su_home_t *home, const msg_header_t *header)
{
	issize_t size = msg_header_field_e(NULL, 0, header, 0);
	char *value = size >= 0 ? su_zalloc(home, size + 2) : NULL;

	if (value)
		msg_header_field_e(value, size + 2, header, 0);
	return value;
}
