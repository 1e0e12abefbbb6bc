/* A piece of a captured message: borrowed, not NUL-terminated, and free to hold any byte. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* `data` is NULL for something absent; an empty thing that is present has `data` and no `size`. */
struct span {
	const char *data;
	size_t size;
};

/* For "%.*s". Text that goes to a terminal needs span_printable() instead. */
#define SPAN_ARGS(span) (int)(span).size, (span).data ? (span).data : ""

struct span span_of(const char *text); /* NULL gives the absent span */
struct span span_between(const char *start, const char *end);
struct span span_skip(struct span text, size_t count);
struct span span_trim(struct span text);    /* without blanks and line ends on either side */
struct span span_unquote(struct span text); /* without surrounding double quotes; escapes stay */

bool span_equal(struct span a, struct span b);
bool span_equal_nocase(struct span a, struct span b);
bool span_is(struct span text, const char *word);
bool span_is_nocase(struct span text, const char *word);
bool span_starts_nocase(struct span text, const char *prefix);
bool span_contains_nocase(struct span text, const char *word);

/* The first `wanted` that is not inside "..." or <...>, or NULL. */
const char *span_find_outside(struct span text, char wanted);
/* Takes what stands before the next `separator` off `rest`. False once `rest` is used up. */
bool span_split(struct span *rest, char separator, struct span *piece);
/* The same, trimmed, passing over separators inside "..." and <...>, and over empty pieces. */
bool span_split_list(struct span *rest, char separator, struct span *piece);
/* Takes the next line off `rest`, without its LF or CRLF. */
bool span_next_line(struct span *rest, struct span *line);

/* The decimal number that `text` starts with, or -1 if there is none or it has over 18 digits. */
long long span_number(struct span text);
/* A copy for the caller to free. */
char *span_copy(struct span text);
/* Fills `out`, which it returns, with valid UTF-8 that holds no control character; cuts to fit. */
const char *span_printable(struct span text, char *out, size_t size);
/* Quick, and not for secrets. Chain calls through `seed`. */
uint64_t span_hash(struct span text, uint64_t seed);
