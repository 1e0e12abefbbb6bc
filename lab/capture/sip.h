/* A read-only view of a captured SIP or MSRP message. It allocates nothing, and deliberately shares no code
 * with the nodes: a mistake of theirs must not hide itself from the checks. */
#pragma once

#include "lab/capture/message.h"

struct capture_header {
	struct span name;       /* compact names are given in full: "Via" for "v" */
	struct span value;      /* trimmed; a folded value keeps its inner line ends */
	struct span text;       /* the whole field as it was sent, without the last line end */
	unsigned line;          /* where it starts: the start line is 1 */
	struct span rest, list; /* private */
	unsigned next_line;     /* private */
};

/* Steps a zeroed `header` through the fields called `name` (any letter case), or through all if NULL. */
bool capture_next_header(const struct capture_message *message, const char *name,
			 struct capture_header *header);
/* The same, but `value` is one element of a comma list at a time. Fields that are no lists (Authorization,
 * Date, Subject, ...) come whole, and an empty field comes once, empty. */
bool capture_next_value(const struct capture_message *message, const char *name, struct capture_header *header);
/* The first element of the first such field; absent if there is none. */
struct span capture_value(const struct capture_message *message, const char *name);
struct span capture_value_at(const struct capture_message *message, const char *name, size_t position);
size_t capture_count_values(const struct capture_message *message, const char *name);
/* The line of the message, from 1, in which `position` lies. */
unsigned capture_line_of(const struct capture_message *message, const char *position);

struct capture_param {
	struct span name;
	struct span value; /* without quotes; present and empty for a flag such as "lr" */
	struct span rest;  /* private */
};

/* Steps a zeroed `param` through the header parameters of one value, never those inside <...>. A leading
 * token counts as a parameter, which suits "icid-value=1;orig-ioi=x", "id;user" and "active;expires=5" alike.
 * Credentials and challenges ("Digest a=1, b=2") give their comma-separated parameters. */
bool capture_next_param(struct span value, struct capture_param *param);
/* One of them by name (any letter case); absent if it is not there. */
struct span capture_param(struct span value, const char *name);

struct capture_uri {
	struct span text;    /* all of the URI, without angle brackets */
	struct span display; /* without quotes; only from capture_name_addr() */
	struct span scheme;
	struct span user;   /* not unescaped; of a tel or urn URI, all that stands before the parameters */
	struct span host;   /* an IPv6 address keeps its brackets */
	unsigned port;      /* 0 if none is given */
	struct span params; /* for capture_param() */
	struct span headers;
};

/* A bare URI, such as a Request-URI: its parameters are its own. What cannot be read is absent. */
struct capture_uri capture_uri(struct span text);
/* The URI in a value of From, Route, Contact and the like. */
struct capture_uri capture_name_addr(struct span value);

struct capture_via {
	struct span transport; /* "UDP" */
	struct span host;
	unsigned port; /* 0 if none is given */
	struct span branch;
};
struct capture_via capture_via(struct span value);

struct capture_part {
	struct span type; /* "application/sdp", without parameters */
	struct span headers;
	struct span body;
	struct span rest; /* private */
};

/* Steps a zeroed `part` through the parts of a multipart body; any other body is its own only part. */
bool capture_next_part(const struct capture_message *message, struct capture_part *part);
/* The body, or the first part, of that media type; absent if there is none. */
struct span capture_body(const struct capture_message *message, const char *type);
