/* Strings, random tokens and text files. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/base/error.h"

/* NULL equals NULL only. */
bool text_equal(const char *a, const char *b);
bool text_equal_nocase(const char *a, const char *b);
bool text_starts(const char *text, const char *prefix);
/* Cuts white space at both ends, in place. */
char *text_trim(char *text);
/* The whole of `text` as a decimal number of at most `max`. */
bool text_to_unsigned(const char *text, unsigned long max, unsigned long *value);
/* Edits needed to turn one word into the other, for "did you mean". */
unsigned text_distance(const char *a, const char *b);

/* FNV-1a: quick, and no defence against chosen input. NULL counts as empty. */
#define TEXT_HASH_START 2166136261U
uint32_t text_hash(uint32_t hash, const char *text);
/* The same in 64 bits, so that a table can take it for the text itself. `seed` may be an earlier digest. */
uint64_t text_digest(uint64_t seed, const char *text);

/* In decimal, at a fraction of printf's cost. */
struct unsigned_text {
	char text[11];
};
struct unsigned_text unsigned_text(uint32_t number);

/* `out` holds 2 * size + 1 bytes. */
void hex_encode(char *out, const uint8_t *bytes, size_t size);
/* Exactly `size` bytes. Accepts a leading 0x, and spaces, colons or dashes between digits. */
bool hex_decode(uint8_t *out, size_t size, const char *text);

void random_bytes(void *out, size_t size);
/* 96 random bits in hex: a tag, a Call-ID, an icid. */
struct random_token {
	char text[25];
};
struct random_token random_token(void);

/* A growing string. Zeroed it is empty, with `text` NULL; the owner frees `text`. */
struct buffer {
	char *text;
	size_t length, capacity;
};
void buffer_append(struct buffer *buffer, const void *bytes, size_t size);
void buffer_append_text(struct buffer *buffer, const char *text);
/* With no room to spare. */
struct buffer buffer_copy(const struct buffer *buffer);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2);

/* A text file as UTF-8 with LF line ends, whether it was saved with a byte-order mark, as UTF-16 or with CR LF.
 * Any other encoding is refused with its line. The caller frees the result. */
char *text_read_file(const char *path, struct error *error);
