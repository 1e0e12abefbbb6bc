/* The values that a field gives, and how two of them compare. */
#pragma once

#include "lab/check/stage.h"

enum value_kind {
	VALUE_TEXT,  /* any letter case will do, and a URI compares as one */
	VALUE_EXACT, /* byte for byte */
	VALUE_VIA,
	VALUE_TAGGED, /* From or To */
};

struct value {
	enum value_kind kind;
	struct span text;  /* absent where an entry lacks the parameter or part that was asked for */
	struct span entry; /* the whole of the entry that `text` comes from, or absent */
	bool whole;        /* `text` stands for all of `entry`, and not for one part of it */
	bool secret;
	unsigned line;
	struct host_name host;
	char *owned;
};

struct values {
	struct value *items;
	size_t count;
	bool unsure; /* the capture does not show who some entry names */
};

struct value *values_add(struct values *values, struct span text);
/* Takes `text` over. */
struct value *values_adopt(struct values *values, char *text);
struct value *values_add_number(struct values *values, double number);
/* Keeps those at a position of the language. */
void values_keep(struct values *values, int position);
void values_free(struct values *values);

/* Adds what `field` gives in `message` to an empty list. `since` is the message that a delay counts from. */
void field_read(const struct stage *stage, const struct field *field, const struct capture_message *message,
		const struct capture_message *since, struct values *values);
/* For the fields sdp and xml. */
void field_read_body(const struct field *field, const struct capture_message *message, struct values *values);

bool value_equal(const struct value *a, const struct value *b);
/* The number that the value starts with. */
bool value_number(const struct value *value, double *number);
bool looks_like_uri(struct span text);
/* RFC 3261 19.1.4 and RFC 3966 4. */
bool uris_equivalent(struct span a, struct span b);
