/* Parameters of one header value: `a=b;c="d"` (P-Charging-Vector), `<uri>;a=b` (those after the URI), or with
 * the separator ',' `Digest a="b", c=d`. Results live as long as `msg`. */
#pragma once

#include "common/headers/message.h"

/* The value without its quotes; "" for a bare name; NULL if it is absent or `text` is NULL. */
const char *param_get(msg_t *msg, const char *text, char separator, const char *name);
/* `text` without that parameter, however often it stands there. */
const char *param_without(msg_t *msg, const char *text, char separator, const char *name);
/* `text` with that parameter last. `value` is put as it is, so quote it where needed; NULL gives a bare name.
 */
const char *param_with(msg_t *msg, const char *text, char separator, const char *name, const char *value);
/* A quoted-string. */
const char *param_quoted(msg_t *msg, const char *value);
/* `value` itself if it is a token, else quoted. */
const char *param_value(msg_t *msg, const char *value);

/* The length of `text` up to the first `separator` that is outside quotes and angle brackets. */
size_t param_span(const char *text, char separator);
