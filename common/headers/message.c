/* Whole messages: parsing, building, the request line and the body. */
#include "common/headers/message.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <sofia-sip/msg_buffer.h>
#include <sofia-sip/msg_header.h>
#include <sofia-sip/msg_mclass.h>
#include <sofia-sip/msg_parser.h>
#include <sofia-sip/sip_parser.h>

#include "common/base/text.h"
#include "common/headers/chain.h"
#include "common/headers/method.h"
#include "common/headers/plain.h"
#include "common/headers/wire.h"

/* Nodes only count and copy the entries of Record-Route, and parsing them in every response is dear. */
static void keep_record_route_as_text(msg_mclass_t *class)
{
	static struct msg_hclass_s text;
	msg_href_t *kind = (msg_href_t *)msg_find_hclass(class, "Record-Route:", NULL);

	text = *kind->hr_class;
	text.hc_parse = msg_generic_d;
	text.hc_print = msg_generic_e;
	text.hc_dxtra = msg_generic_dup_xtra;
	text.hc_dup_one = msg_generic_dup_one;
	text.hc_update = NULL;
	text.hc_size = sizeof(msg_generic_t);
	text.hc_params = 0;
	kind->hr_class = &text;
	kind->hr_offset = class->mc_msize;
	class->mc_msize += sizeof(msg_header_t *);
}

const msg_mclass_t *message_class(void)
{
	static msg_mclass_t *class;

	if (!class) {
		method_cure();
		class = sip_extend_mclass(NULL);
		keep_record_route_as_text(class);
	}
	return class;
}

msg_t *message_create(int flags)
{
	msg_t *msg =
		msg_create(message_class(), flags | MSG_DO_EXTRACT_COPY); /* which keeps each line's bytes */

#ifndef IMSLAB_SANITIZE
	/* Room for a usual message, parsed. Of one size, so that the next gets memory that is still in the
	 * cache. */
	su_home_preload(msg_home(msg), 1, 8000);
#endif
	return msg;
}

msg_t *message_parse_by_library(const char *text, size_t size)
{
	msg_t *msg = message_create(0);
	sip_t *sip = sip_object(msg);
	char *room = size ? msg_buf_exact(msg, size + 1) : NULL;

	if (room) {
		memcpy(room, text, size);
		msg_buf_commit(msg, size, true);
		if (msg_extract(msg) <= 0)
			sip->sip_flags |= MSG_FLG_ERROR;
	}
	if (sip->sip_request || sip->sip_status)
		return msg;
	msg_destroy(msg);
	return NULL;
}

msg_t *message_parse_any(const char *text, size_t size)
{
	/* The library would misread the start line after an empty one. */
	for (; size && (*text == '\r' || *text == '\n'); size--)
		text++;
	return message_parse_plain(text, size) ?: message_parse_by_library(text, size);
}

msg_t *message_parse(const char *text, size_t size)
{
	msg_t *msg = message_parse_any(text, size);
	const sip_t *sip = sip_object(msg);

	if (sip && sip->sip_separator && !(sip->sip_flags & MSG_FLG_ERROR))
		return msg;
	msg_destroy(msg);
	return NULL;
}

const char *message_text(msg_t *msg, size_t *size)
{
	struct buffer text = {0};

	buffer_append(&text, "", 0);
	wire_message(&text, msg, NULL);
	char *copy = message_strndup(msg, text.text, text.length);
	if (size)
		*size = text.length;
	free(text.text);
	return copy;
}

static msg_t *finish(struct buffer *text)
{
	msg_t *msg = message_parse(text->text, text->length);
	free(text->text);
	return msg;
}

msg_t *message_request(const char *method, const char *uri, const char *from, const char *to,
		       const char *call_id, unsigned cseq)
{
	const char *parts[] = {method, uri, from, to, call_id};
	struct buffer text = {0};

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		if (!parts[i] || strpbrk(parts[i], "\r\n"))
			return NULL;
	buffer_printf(
		&text,
		"%s %s SIP/2.0\r\nMax-Forwards: 70\r\nFrom: %s\r\nTo: %s\r\nCall-ID: %s\r\nCSeq: %u %s\r\n"
		"Content-Length: 0\r\n\r\n",
		method, uri, from, to, call_id, cseq, method);
	msg_t *msg = finish(&text);
	if (msg && !sip_object(msg)->sip_error)
		return msg;
	msg_destroy(msg);
	return NULL;
}

msg_t *message_response(msg_t *request, int status, const char *tag)
{
	struct buffer text = {0};

	wire_response(&text, request, status, NULL, tag);
	return finish(&text);
}

const char *message_uri(msg_t *request)
{
	return url_as_string(msg_home(request), sip_object(request)->sip_request->rq_url);
}

bool message_set_uri(msg_t *request, const char *uri)
{
	sip_t *sip = sip_object(request);

	if (!uri || strpbrk(uri, " \t\r\n"))
		return false;
	char *text = message_printf(request, "%s %s SIP/2.0\r\n", sip->sip_request->rq_method_name, uri);
	sip_request_t *line = sip_request_make(msg_home(request), text);
	if (!line)
		return false;
	/* RFC 3261 19.1.1: a Request-URI has no headers. Otherwise the spelling is kept. */
	if (!line->rq_url->url_headers) {
		line->rq_common->h_data = text;
		line->rq_common->h_len = strlen(text);
	}
	line->rq_url->url_headers = NULL;
	return msg_header_replace(request, NULL, (msg_header_t *)sip->sip_request, (msg_header_t *)line) == 0;
}

void message_set_body(msg_t *msg, const char *type, const void *body, size_t size)
{
	sip_t *sip = sip_object(msg);

	while (sip->sip_payload)
		msg_header_remove(msg, NULL, (msg_header_t *)sip->sip_payload);
	if (type)
		header_set(msg, "Content-Type", "%s", type);
	else
		header_remove(msg, "Content-Type");
	if (type && size)
		msg_header_insert(msg, NULL,
				  (msg_header_t *)sip_payload_create(msg_home(msg), body, (isize_t)size));
	header_set(msg, "Content-Length", "%zu", type ? size : 0);
}

bool message_is_initial(const sip_t *request)
{
	return !request->sip_to->a_tag;
}

bool message_creates_dialog(const sip_t *request)
{
	sip_method_t method = request->sip_cseq->cs_method;

	return message_is_initial(request) &&
	       (method == sip_method_invite || method == sip_method_subscribe || method == sip_method_refer);
}

bool message_refreshes_target(const sip_t *request)
{
	sip_method_t method = request->sip_cseq->cs_method;

	return !message_is_initial(request) &&
	       (method == sip_method_invite || method == sip_method_update || method == sip_method_subscribe ||
		method == sip_method_notify || method == sip_method_refer);
}

bool message_deregisters(const sip_t *request)
{
	for (const sip_contact_t *contact = request->sip_contact; contact; contact = contact->m_next) {
		unsigned long seconds = request->sip_expires ? request->sip_expires->ex_delta : 1;
		if (contact->m_expires && !text_to_unsigned(contact->m_expires, UINT32_MAX, &seconds))
			seconds = 1;
		if (seconds)
			return false;
	}
	return request->sip_contact != NULL;
}
