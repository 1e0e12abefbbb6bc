/* sofia-sip parses what it reads from a connection by msg_extract(), with no hook before it. This one stands in
 * for it. */
#include "common/transport/extract.h"

#include <dlfcn.h>
#include <string.h>

#include <sofia-sip/bnf.h>
#include <sofia-sip/msg_buffer.h>
#include <sofia-sip/msg_header.h>

#include "common/headers/crowd.h"

#define FROM_CONNECTION (1 << 14) /* among the flags that the library leaves to its user */

static __typeof__(msg_extract) *original;

msg_t *extract_message_create(int flags)
{
	return message_create(flags | FROM_CONNECTION);
}

/* RFC 3261 7.5. The library passes over empty lines only if nothing has come after them yet. */
static void skip_empty_lines(msg_t *msg)
{
	char *text = msg_buf_committed_data(msg);
	size_t size = msg_buf_committed(msg), at = 0;

	while (at < size && IS_LWS(text[at]))
		at++;
	if (!at || at == size)
		return;
	char first = text[at];
	text[at] = '\0';
	original(msg);
	text[at] = first;
}

static int give_up(msg_t *msg, unsigned flags)
{
	sip_object(msg)->sip_flags |= flags | MSG_FLG_ERROR | MSG_FLG_COMPLETE;
	return -1;
}

/* The library takes a NUL in the head for the end of what has come, and would wait for more. */
static bool is_stuck(msg_t *msg)
{
	return !(sip_object(msg)->sip_flags & MSG_FLG_BODY) &&
	       memchr(msg_buf_committed_data(msg), '\0', msg_buf_committed(msg));
}

/* The head is made to end at the cap, so that a refusal can still be sent. */
static int extract_under_cap(msg_t *msg)
{
	char *text = msg_buf_committed_data(msg);
	size_t count = 0;

	for (const msg_header_t *line = *msg_chain_head(msg); line; line = line->sh_succ)
		count++;
	size_t surplus = crowd_surplus_at(text, msg_buf_committed(msg), count);
	if (surplus == SIZE_MAX)
		return original(msg);
	text[surplus] = '\r';
	original(msg);
	return give_up(msg, MESSAGE_CROWDED);
}

__attribute__((visibility("default"))) int msg_extract(msg_t *msg)
{
	const sip_t *sip = sip_object(msg);

	if (!original)
		original = (__typeof__(msg_extract) *)dlsym(RTLD_NEXT, "msg_extract");
	if (!sip || !(sip->sip_flags & FROM_CONNECTION) || sip->sip_flags & MSG_FLG_BODY)
		return original(msg);
	if (!*msg_chain_head(msg))
		skip_empty_lines(msg);
	int outcome = extract_under_cap(msg);
	return outcome == 0 && is_stuck(msg) ? give_up(msg, 0) : outcome;
}
