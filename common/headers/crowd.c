/* sofia-sip checks all lines of a message whenever it adds or removes one, and comparing two URIs tries each
 * parameter against each. So thousands of either would hold a node up for seconds. */
#include "common/headers/crowd.h"

#include <sys/param.h>

#include <sofia-sip/bnf.h>

static size_t cap = 1024;

void crowd_allow(size_t entries)
{
	cap = MAX(cap, 4 * entries);
}

size_t crowd_surplus_at(const char *text, size_t size, size_t count)
{
	size_t at = 0;

	while (!count && at < size && IS_LWS(text[at]))
		at++;
	while (at < size && !IS_CRLF(text[at])) {
		size_t begin = at, separators = 0;
		for (; at < size && !IS_CRLF(text[at]); at++)
			separators += text[at] == ',' || text[at] == ';';
		count += count ? 1 + separators : 1; /* the start line is always read */
		if (count > cap)
			return begin;
		at += at + 1 < size && text[at] == '\r' && text[at + 1] == '\n' ? 2 : 1;
	}
	return SIZE_MAX;
}

/* The head up to the cap is read, so that a refusal can be sent. */
msg_t *crowd_parse(const char *text, size_t size)
{
	size_t surplus = size < cap ? SIZE_MAX : crowd_surplus_at(text, size, 0);
	msg_t *msg = message_parse_any(text, MIN(size, surplus));

	if (msg && surplus != SIZE_MAX)
		sip_object(msg)->sip_flags |= MESSAGE_CROWDED | MSG_FLG_ERROR;
	return msg;
}
