#include "common/media/body.h"

#include <stdio.h>
#include <string.h>

#include <sofia-sip/sip_header.h>
#include <sofia-sip/su_string.h>

enum {
	NESTING_LIMIT = 4,
	BOUNDARY_LIMIT = 70, /* RFC 2046 5.1.1 */
};

struct search {
	su_home_t *home;
	const char *type;
	struct body_part *found;
};

static bool search_body(const struct search *search, const sip_content_type_t *type, struct body_part body,
			int depth);

static const char *after_line(const char *at, const char *end)
{
	const char *newline = memchr(at, '\n', end - at);
	return newline ? newline + 1 : end;
}

/* A part is its headers, an empty line and its content. */
static bool search_part(const struct search *search, const char *at, const char *end, int depth)
{
	const sip_content_type_t *type = NULL;
	while (at < end && *at != '\r' && *at != '\n') {
		const char *line = at;
		do
			at = after_line(at, end);
		while (at < end && (*at == ' ' || *at == '\t'));
		const char *colon = memchr(line, ':', at - line);
		if (colon && colon - line >= 12 && su_casenmatch(line, "Content-Type", 12))
			type = sip_content_type_make(search->home,
						     su_strndup(search->home, colon + 1, at - colon - 1));
	}
	at = after_line(at, end);
	return search_body(search, type, (struct body_part){at, end - at}, depth + 1);
}

static const char *find_delimiter(const char *at, const char *end, const char *delimiter)
{
	size_t size = strlen(delimiter);
	for (; (size_t)(end - at) > size; at = after_line(at, end))
		if (memcmp(at, delimiter, size) == 0 && strchr("-\r\n \t", at[size]))
			return at;
	return NULL;
}

static bool search_parts(const struct search *search, const char *boundary, struct body_part body, int depth)
{
	char delimiter[BOUNDARY_LIMIT + 3];
	boundary += *boundary == '"';
	snprintf(delimiter, sizeof delimiter, "--%.*s", (int)strcspn(boundary, "\""), boundary);
	const char *end = body.data + body.size;
	const char *at = find_delimiter(body.data, end, delimiter);
	while (at && at[strlen(delimiter)] != '-') {
		const char *start = after_line(at, end);
		if (!(at = find_delimiter(start, end, delimiter)))
			break;
		/* The line end before a delimiter belongs to the delimiter. */
		const char *stop = at - (at > start);
		stop -= stop > start && stop[-1] == '\r';
		if (search_part(search, start, stop, depth))
			return true;
	}
	return false;
}

static bool search_body(const struct search *search, const sip_content_type_t *type, struct body_part body,
			int depth)
{
	const char *name = type && type->c_type ? type->c_type : "text/plain";
	if (su_casematch(name, search->type)) {
		*search->found = body;
		return true;
	}
	if (!type || !su_casenmatch(name, "multipart/", 10) || depth >= NESTING_LIMIT)
		return false;
	const char *boundary = msg_params_find(type->c_params, "boundary");
	return boundary && search_parts(search, boundary, body, depth);
}

bool body_find(const sip_t *sip, const char *type, struct body_part *part)
{
	if (!sip->sip_payload || sip->sip_payload->pl_len == 0)
		return false;
	su_home_t home[1] = {SU_HOME_INIT(home)};
	struct body_part body = {sip->sip_payload->pl_data, sip->sip_payload->pl_len};
	bool found = search_body(&(struct search){home, type, part}, sip->sip_content_type, body, 0);
	su_home_deinit(home);
	return found;
}
