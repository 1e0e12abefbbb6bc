/* sofia-sip keeps each header twice: in a list per kind, and in the chain of lines that it sends. Its own
 * editing functions misplace or lose lines of a received message, so these keep both in step. Private to
 * common/. */
#pragma once

#include <sofia-sip/msg_mclass.h>

#include "common/headers/message.h"

struct header_name {
	const char *text;
	const msg_href_t *kind; /* the parser's entry: that of unknown headers if it has none */
	bool parsed;
};

struct header_name header_name(const char *text);
/* The parser's entry for these bytes; NULL if they are no name, or longer than any that it knows. */
const msg_href_t *header_kind(const char *name, size_t length);
/* Commas in it are no separators. */
bool header_has_one_entry_a_line(const struct header_name *name);

/* The next header of that name after `after` (NULL: the first), malformed ones included. */
msg_header_t *chain_next(msg_t *msg, const struct header_name *name, const msg_header_t *after);
/* The value as it stands on the wire, unfolded; NULL for an entry whose line an earlier entry holds. */
const char *chain_value(msg_t *msg, const msg_header_t *header);

/* The entries of "name: value", not yet in the message; NULL if it is malformed. */
msg_header_t *chain_make(msg_t *msg, const struct header_name *name, const char *value);
/* Puts them before or after the others of their name, or else at the end of the headers. */
void chain_insert(msg_t *msg, const struct header_name *name, msg_header_t *entries, bool first);
void chain_remove(msg_t *msg, msg_header_t *header);
/* After a chain has been built by hand. `end` is the last line's link to a successor. */
void chain_close(msg_t *msg, msg_header_t **end);
/* Whether it is the second line of a header that may stand only once. Copying such a message aborts. */
bool chain_is_repeat(const sip_error_t *error);
