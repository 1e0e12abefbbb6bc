#include "lab/collector/notes.h"

#include <stdlib.h>
#include <string.h>
#include <utlist.h>

#include "common/base/alloc.h"
#include "lab/capture/span.h"

/* A message may wait for DNS and a connection, or never leave at all. */
enum {
	NOTES_MAX = 256,
	NOTE_LIFE_US = 8000000
};

struct note {
	struct netaddr author;
	int64_t time_us;
	char *key; /* "CALL-ID NUMBER METHOD STATUS" */
	char *text;
	struct note *prev, *next;
};

static void drop(struct note **notes, struct note *note)
{
	DL_DELETE(*notes, note);
	free(note->key);
	free(note->text);
	free(note);
}

void notes_clear(struct note **notes)
{
	while (*notes)
		drop(notes, *notes);
}

void notes_add(struct note **notes, const struct hep_packet *packet)
{
	struct span rest = {(const char *)packet->payload, packet->size}, key;
	if (!span_next_line(&rest, &key) || !rest.size)
		return;
	struct note *note;
	size_t count;
	DL_COUNT(*notes, note, count);
	if (count >= NOTES_MAX)
		drop(notes, *notes);
	note = xcalloc(1, sizeof *note);
	note->author = packet->from;
	note->time_us = packet->time_us;
	note->key = span_copy(key);
	note->text = span_copy(rest);
	DL_APPEND(*notes, note);
}

static bool is_field(struct span name, const char *full, const char *compact)
{
	return span_is_nocase(span_trim(name), full) || span_is_nocase(span_trim(name), compact);
}

/* The key of the message that `text` starts with, or NULL; see notes_take() for `size`. */
static char *read_key(struct span text, size_t *size)
{
	struct span rest = text, line, name, call_id = {0}, cseq = {0}, number;
	long long body_size = -1;
	if (!span_next_line(&rest, &line))
		return NULL;
	long long status = span_starts_nocase(line, "SIP/2.0 ") ? span_number(span_skip(line, 8)) : 0;
	while (span_next_line(&rest, &line) && line.size && span_split(&line, ':', &name)) {
		if (is_field(name, "Call-ID", "i"))
			call_id = span_trim(line);
		else if (span_is_nocase(span_trim(name), "CSeq"))
			cseq = span_trim(line);
		else if (is_field(name, "Content-Length", "l"))
			body_size = span_number(span_trim(line));
	}
	if (!call_id.size || !span_split(&cseq, ' ', &number))
		return NULL;
	if (body_size >= 0 && (size_t)body_size < rest.size)
		*size = text.size - rest.size + body_size;
	return xasprintf("%.*s %lld %.*s %lld", SPAN_ARGS(call_id), span_number(number),
			 SPAN_ARGS(span_trim(cseq)), status);
}

char *notes_take(struct note **notes, const struct hep_packet *packet, size_t *size)
{
	while (*notes && packet->time_us - (*notes)->time_us > NOTE_LIFE_US)
		drop(notes, *notes);
	char *key = read_key((struct span){(const char *)packet->payload, packet->size}, size);
	char *text = NULL;
	for (struct note *note = *notes; key && note; note = note->next) {
		bool anonymous = note->author.any.sa_family == AF_INET && !note->author.v4.sin_addr.s_addr;
		if (!strcmp(note->key, key) && (anonymous || netaddr_same_host(&note->author, &packet->from))) {
			text = xstrdup(note->text);
			drop(notes, note);
			break;
		}
	}
	free(key);
	return text;
}
