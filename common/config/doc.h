/* A YAML document as a tree that remembers where each value stood, and its decoding into structs. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "common/base/error.h"

enum doc_kind {
	DOC_NULL, /* nothing after the colon, ~ or null */
	DOC_SCALAR,
	DOC_LIST,
	DOC_MAP,
};

struct doc {
	enum doc_kind kind;
	char *key;  /* in a map */
	char *text; /* of a scalar */
	bool quoted;
	struct doc *first, *next;
	const char *file; /* lives as long as the process */
	unsigned line;
};

#define DOC_FOREACH(item, parent)                                                                              \
	for (const struct doc *item = doc_first(parent); item; item = item->next) // NOLINT(bugprone-macro-*)

/* A repeated key is an error. Anchors and aliases work. */
struct doc *doc_load(const char *path, struct error *error);
struct doc *doc_parse(const char *text, const char *origin, struct error *error);
struct doc *doc_copy(const struct doc *doc);
void doc_free(struct doc *doc);

/* All of these take NULL for "absent". */
const struct doc *doc_get(const struct doc *map, const char *key);
/* The scalar under `key`, or NULL. */
const char *doc_text(const struct doc *map, const char *key);
const struct doc *doc_first(const struct doc *parent);
size_t doc_count(const struct doc *parent);
/* For keys that take one value or a list of them: the list's entries, or else the value itself. */
size_t doc_item_count(const struct doc *doc);
const struct doc *doc_item(const struct doc *doc, size_t index);

/* Applies "dotted.key=YAML". In a list, a step is an index, or the `name` or `domain` of an entry
 * (dots and all, or its first label); the next free index appends. Missing maps are made. */
bool doc_assign(struct doc *root, const char *assignment, struct error *error);
/* Replaces `from` by `to` in every scalar. */
void doc_substitute(struct doc *doc, const char *from, const char *to);

/* Sets "file:line: text" and returns false. */
bool doc_error(const struct doc *doc, struct error *error, const char *format, ...) PRINTF_LIKE(3);

enum doc_type {
	DOC_TEXT,     /* const char *, pointing into the tree */
	DOC_BOOL,     /* bool */
	DOC_UNSIGNED, /* unsigned, from `min` to `max` (no bound if 0) */
	DOC_CHOICE,   /* an enum: the index in `choices`, which ends with NULL */
	DOC_ADDRESS,  /* struct netaddr; the port is `min` unless one is given */
	DOC_TEXTS,    /* const struct doc *: one scalar or a list of them, for `doc_item` */
	DOC_TREE,     /* const struct doc *: anything */
	DOC_SECTION,  /* a nested struct, described by `fields` */
};

struct doc_field {
	const char *key; /* NULL ends the table */
	enum doc_type type;
	size_t offset;
	bool required;
	unsigned min, max;
	const char *const *choices;
	const struct doc_field *fields;
};

/* Starts a table row whose key is the member's name: `{DOC_FIELD(struct x, port, DOC_UNSIGNED), .max = 9}`. */
#define DOC_FIELD(owner, member, doc_type) .key = #member, .type = (doc_type), .offset = offsetof(owner, member)

/* Fills `target` from `map`; what is absent keeps its value, so set defaults first. A key that is not in
 * `fields` is an error that suggests the nearest one. */
bool doc_decode(const struct doc *map, const struct doc_field *fields, void *target, struct error *error);
/* The same, letting pass the keys of `others`, which somebody else decodes. */
bool doc_decode_part(const struct doc *map, const struct doc_field *fields, const struct doc_field *others,
		     void *target, struct error *error);
/* The same, letting pass every other key. */
bool doc_decode_known(const struct doc *map, const struct doc_field *fields, void *target, struct error *error);
bool doc_to_bool(const struct doc *doc, bool *value, struct error *error);
