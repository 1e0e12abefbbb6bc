/* Messages as the bytes that are sent. They are appended to `out`. */
#pragma once

#include "common/base/text.h"
#include "common/headers/message.h"

/* The first of its lines, which follow by `sh_succ` and all have their bytes. */
const msg_header_t *wire_lines(msg_t *msg);
/* `top_via` is a whole line to put above the message's own Vias, or NULL. */
void wire_message(struct buffer *out, msg_t *msg, const char *top_via);
/* A response without a body, with the Via, From, To, Call-ID and CSeq lines that the request has. A NULL phrase
 * is the usual one. `tag` may be NULL, and is added to a To that has none. */
void wire_response(struct buffer *out, msg_t *request, int status, const char *phrase, const char *tag);
/* The value of one entry, written anew from its parsed fields. */
const char *wire_field(su_home_t *home, const msg_header_t *header);
