/* Reading and editing a SIP message by header name, whether or not sofia-sip parses that header. Lines that are
 * not edited keep their bytes. Edit only through these functions; read parsed fields with `sip_object(msg)`.
 * Returned strings and lists live as long as the message. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include <sofia-sip/msg.h>
#include <sofia-sip/sip.h>
#include <sofia-sip/sip_extra.h>
#include <sofia-sip/sip_header.h>

#include "common/base/alloc.h"

struct values {
	const char **items;
	size_t count;
};

/* The parser's table, with the extension headers. Record-Route stays text: `sip_record_route` is NULL. */
const msg_mclass_t *message_class(void);
/* An empty one, for a parser to fill. */
msg_t *message_create(int flags);
/* As much as can be read: NULL only if there is no start line. */
msg_t *message_parse_any(const char *text, size_t size);
/* NULL if it is not SIP. Free with `msg_destroy`. */
msg_t *message_parse(const char *text, size_t size);
/* The bytes that would be sent, NUL-terminated. `size` may be NULL. */
const char *message_text(msg_t *msg, size_t *size);
/* A request with Max-Forwards and no Via. `from` and `to` are header values, with their tags. NULL if a part is
 * malformed. */
msg_t *message_request(const char *method, const char *uri, const char *from, const char *to,
		       const char *call_id, unsigned cseq);
/* A response with the Via, From, To, Call-ID and CSeq of `request`. `tag` may be NULL, and is added to a To
 * that has none. */
msg_t *message_response(msg_t *request, int status, const char *tag);
/* A copy to edit, which shares the original's strings and keeps it alive. Not of a message in which a header
 * that may stand once stands twice. */
msg_t *message_copy(msg_t *original);

/* All these live as long as the message. A NULL text gives NULL. */
void *message_alloc(msg_t *msg, size_t size);
char *message_strdup(msg_t *msg, const char *text);
char *message_strndup(msg_t *msg, const char *text, size_t length);
char *message_printf(msg_t *msg, const char *format, ...) PRINTF_LIKE(2);
char *message_vprintf(msg_t *msg, const char *format, va_list args) __attribute__((format(printf, 2, 0)));

const char *message_uri(msg_t *request);
bool message_set_uri(msg_t *request, const char *uri);
/* A NULL type removes the body. */
void message_set_body(msg_t *msg, const char *type, const void *body, size_t size);

/* Outside a dialog: it has no To tag. */
bool message_is_initial(const sip_t *request);
/* An initial INVITE, SUBSCRIBE or REFER. */
bool message_creates_dialog(const sip_t *request);
/* INVITE, UPDATE, SUBSCRIBE, NOTIFY or REFER within a dialog. */
bool message_refreshes_target(const sip_t *request);

/* A REGISTER whose contacts all have the expiry 0. */
bool message_deregisters(const sip_t *request);

/* Names are matched in any case, and also find the compact form. */
bool header_present(msg_t *msg, const char *name);
/* The first line's value (for a list that the stack parses, its first entry), or NULL. */
const char *header_get(msg_t *msg, const char *name);
/* Every entry of every line, split at commas. Credentials and challenges are one entry a line. */
struct values header_values(msg_t *msg, const char *name);
/* Whether an entry is `token`, as in Supported or Require. For Privacy, entries are split at semicolons too. */
bool header_has_token(msg_t *msg, const char *name, const char *token);

/* These return false, and change nothing, if the value is malformed or holds a line break. */
bool header_append(msg_t *msg, const char *name, const char *format, ...) PRINTF_LIKE(3);
bool header_prepend(msg_t *msg, const char *name, const char *format, ...) PRINTF_LIKE(3);
bool header_set(msg_t *msg, const char *name, const char *format, ...) PRINTF_LIKE(3);
/* Replaces the header by these entries, a line each. */
bool header_set_values(msg_t *msg, const char *name, struct values values);
/* Appends the entries that `source` has. */
void header_copy(msg_t *msg, msg_t *source, const char *name);

/* Removes every line of that name, malformed ones too. Returns whether there was one. */
bool header_remove(msg_t *msg, const char *name);
bool header_remove_first(msg_t *msg, const char *name);
bool header_remove_token(msg_t *msg, const char *name, const char *token);

/* Splits a comma-separated text, minding quotes and angle brackets. */
struct values values_split(msg_t *msg, const char *text);
/* "a, b, c", or NULL if there are none. */
const char *values_join(msg_t *msg, struct values values);
struct values values_slice(struct values values, size_t from, size_t to);
struct values values_reversed(msg_t *msg, struct values values);
