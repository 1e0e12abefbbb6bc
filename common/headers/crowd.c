/* sofia-sip checks all lines of a message whenever it adds or removes one, so thousands of short lines or list
 * entries would hold a node up for seconds. It has no setting for this, and reads connections by itself. */
#include "common/headers/crowd.h"

#include <dlfcn.h>
#include <sys/param.h>

#include <sofia-sip/msg_buffer.h>
#include <sofia-sip/msg_header.h>
#include <sofia-sip/msg_parser.h>
#include <sofia-sip/sip_header.h>

static size_t cap = 1024;

void crowd_allow(size_t entries)
{
	cap = MAX(cap, 4 * entries);
}

static bool ends_line(char c)
{
	return c == '\r' || c == '\n';
}

/* Where the line begins that passes the cap, or SIZE_MAX. `count` lines have been read already. */
static size_t surplus_at(const char *text, size_t size, size_t count)
{
	size_t at = 0;

	while (!count && at < size && (ends_line(text[at]) || text[at] == ' ' || text[at] == '\t'))
		at++;
	while (at < size && !ends_line(text[at])) {
		size_t begin = at, commas = 0;
		for (; at < size && !ends_line(text[at]); at++)
			commas += text[at] == ',';
		count += count ? 1 + commas : 1; /* the start line is no list */
		if (count > cap)
			return begin;
		at += at + 1 < size && text[at] == '\r' && text[at + 1] == '\n' ? 2 : 1;
	}
	return SIZE_MAX;
}

bool crowd_is_in(const char *text, size_t size)
{
	return size >= cap && surplus_at(text, size, 0) != SIZE_MAX;
}

/* Stands in for the library's own. The head is made to end at the cap, so that a refusal can still be sent. */
__attribute__((visibility("default"))) int msg_extract(msg_t *msg)
{
	static __typeof__(msg_extract) *original;
	sip_t *sip = sip_object(msg);
	char *text = msg_buf_committed_data(msg);
	size_t count = 0;

	if (!original)
		original = (__typeof__(msg_extract) *)dlsym(RTLD_NEXT, "msg_extract");
	if (!sip || !text || sip->sip_flags & MSG_FLG_BODY)
		return original(msg);
	for (const msg_header_t *line = *msg_chain_head(msg); line; line = line->sh_succ)
		count++;
	size_t surplus = surplus_at(text, msg_buf_committed(msg), count);
	if (surplus == SIZE_MAX)
		return original(msg);
	text[surplus] = '\r';
	original(msg);
	sip->sip_flags |= MESSAGE_CROWDED | MSG_FLG_ERROR | MSG_FLG_COMPLETE;
	return -1;
}
