/* SDP (RFC 4566) read and edited as lines of text, because sofia-sip's parser and printer alter what they
 * carry. Everything lives on the home given to sdptext_parse(). */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include <sofia-sip/sip.h>

#include "common/base/alloc.h"

enum {
	SDPTEXT_LINE_LIMIT = 1024,
	SDPTEXT_MEDIA_LIMIT = 32,
	SDPTEXT_FORMAT_LIMIT = 128, /* of one stream: RTP has no more payload types */
};

/* Bit 0: its author sends. Bit 1: its author receives. */
enum sdptext_direction {
	SDPTEXT_INACTIVE = 0,
	SDPTEXT_SENDONLY = 1,
	SDPTEXT_RECVONLY = 2,
	SDPTEXT_SENDRECV = 3,
};

/* The session part, or one media description with its m= line first. */
struct sdptext_section {
	const char **lines; /* whole lines, "a=ptime:20", without line ends */
	size_t line_count;
	/* From the m= line; NULL and 0 in the session part. */
	const char *type; /* "audio" */
	unsigned port;
	const char *proto;    /* "RTP/AVP" */
	const char **formats; /* "0", "96" */
	size_t format_count;
};

struct sdptext {
	su_home_t *home;
	struct sdptext_section session;
	struct sdptext_section *media;
	size_t media_count;
};

/* NULL unless it starts with v=, has well-formed m= lines and keeps to the limits. */
struct sdptext *sdptext_parse(su_home_t *home, const char *text, size_t size);

/* The SDP of a message, be it the whole body or a part of a multipart one. NULL if absent or malformed. */
struct sdptext *sdptext_from_sip(su_home_t *home, const sip_t *sip);

char *sdptext_print(const struct sdptext *sdp);

/* The first media description of that type whose port is not 0, or NULL. */
struct sdptext_section *sdptext_media(const struct sdptext *sdp, const char *type);

/* What follows `prefix` ("b=AS:", "o=") on the first line that starts with it, or NULL. */
const char *sdptext_value(const struct sdptext_section *section, const char *prefix);

/* The value of the first a=name:value, "" for a bare a=name, or NULL. */
const char *sdptext_attribute(const struct sdptext_section *section, const char *name);

/* These two fall back on the session part. The address is NULL if there is no c= line. */
const char *sdptext_address(const struct sdptext *sdp, const struct sdptext_section *media);
enum sdptext_direction sdptext_direction(const struct sdptext *sdp, const struct sdptext_section *media);

const char *sdptext_direction_name(enum sdptext_direction direction);

/* The direction that answers an offered one (RFC 3264 6.1). */
enum sdptext_direction sdptext_direction_reversed(enum sdptext_direction direction);

/* The encoding name of a format ("PCMU", "AMR-WB"), from its rtpmap or RFC 3551's table; NULL if unknown. */
const char *sdptext_codec(const struct sdptext *sdp, const struct sdptext_section *media, const char *format);

/* Adds a line where RFC 4566's order of line types puts it. */
void sdptext_add(struct sdptext *sdp, struct sdptext_section *section, const char *format, ...) PRINTF_LIKE(3);

/* Removes every line that starts with `prefix`, but never the m= line. */
void sdptext_remove(struct sdptext_section *section, const char *prefix);
