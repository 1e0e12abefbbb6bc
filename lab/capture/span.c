#include "lab/capture/span.h"

#include "common/base/alloc.h"

#include <string.h>

#define MAX_DIGITS 18

struct span span_of(const char *text)
{
	return (struct span){text, text ? strlen(text) : 0};
}

struct span span_between(const char *start, const char *end)
{
	return (struct span){start, (size_t)(end - start)};
}

struct span span_skip(struct span text, size_t count)
{
	if (!text.data)
		return text;
	if (count > text.size)
		count = text.size;
	return (struct span){text.data + count, text.size - count};
}

static bool is_blank(char c)
{
	return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

struct span span_trim(struct span text)
{
	while (text.size && is_blank(text.data[0])) {
		text.data++;
		text.size--;
	}
	while (text.size && is_blank(text.data[text.size - 1]))
		text.size--;
	return text;
}

struct span span_unquote(struct span text)
{
	if (text.size >= 2 && text.data[0] == '"' && text.data[text.size - 1] == '"')
		return (struct span){text.data + 1, text.size - 2};
	return text;
}

bool span_equal(struct span a, struct span b)
{
	return a.size == b.size && (!a.size || !memcmp(a.data, b.data, a.size));
}

static int lower(char c)
{
	return c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c;
}

bool span_equal_nocase(struct span a, struct span b)
{
	if (a.size != b.size)
		return false;
	for (size_t i = 0; i < a.size; i++)
		if (lower(a.data[i]) != lower(b.data[i]))
			return false;
	return true;
}

bool span_is(struct span text, const char *word)
{
	return text.data && span_equal(text, span_of(word));
}

bool span_is_nocase(struct span text, const char *word)
{
	return text.data && span_equal_nocase(text, span_of(word));
}

bool span_starts_nocase(struct span text, const char *prefix)
{
	struct span wanted = span_of(prefix);

	return text.size >= wanted.size && span_equal_nocase((struct span){text.data, wanted.size}, wanted);
}

bool span_contains_nocase(struct span text, const char *word)
{
	struct span wanted = span_of(word);

	for (size_t i = 0; text.data && i + wanted.size <= text.size; i++)
		if (span_equal_nocase((struct span){text.data + i, wanted.size}, wanted))
			return true;
	return false;
}

/* Splits `rest` at `separator`, a position in it or NULL for its end. */
static struct span take_until(struct span *rest, const char *separator)
{
	struct span piece = separator ? span_between(rest->data, separator) : *rest;

	*rest = separator ? span_skip(*rest, piece.size + 1) : (struct span){0};
	return piece;
}

bool span_split(struct span *rest, char separator, struct span *piece)
{
	if (!rest->data)
		return false;
	*piece = take_until(rest, memchr(rest->data, separator, rest->size));
	return true;
}

const char *span_find_outside(struct span text, char wanted)
{
	bool quoted = false, bracketed = false;

	for (size_t i = 0; i < text.size; i++) {
		char c = text.data[i];

		if (quoted) {
			i += c == '\\';
			quoted = c != '"';
		} else if (bracketed) {
			bracketed = c != '>';
		} else if (c == wanted) {
			return text.data + i;
		} else {
			quoted = c == '"';
			bracketed = c == '<';
		}
	}
	return NULL;
}

bool span_split_list(struct span *rest, char separator, struct span *piece)
{
	while (rest->data) {
		*piece = span_trim(take_until(rest, span_find_outside(*rest, separator)));
		if (piece->size)
			return true;
	}
	return false;
}

bool span_next_line(struct span *rest, struct span *line)
{
	if (!rest->size)
		return false;

	const char *end = memchr(rest->data, '\n', rest->size);

	*line = end ? span_between(rest->data, end) : *rest;
	*rest = span_skip(*rest, line->size + 1);
	if (line->size && line->data[line->size - 1] == '\r')
		line->size--;
	return true;
}

long long span_number(struct span text)
{
	long long number = 0;
	size_t digits = 0;

	for (; digits < text.size && text.data[digits] >= '0' && text.data[digits] <= '9'; digits++) {
		if (digits == MAX_DIGITS)
			return -1;
		number = number * 10 + (text.data[digits] - '0');
	}
	return digits ? number : -1;
}

char *span_copy(struct span text)
{
	char *copy = xcalloc(text.size + 1, 1);

	if (text.size)
		memcpy(copy, text.data, text.size);
	return copy;
}

/* Controls, characters that XML forbids, and those that reorder the text around them. */
static bool is_harmful(unsigned code)
{
	return code < 0x20 || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
	       (code >= 0x2066 && code <= 0x2069) || (code >= 0xd800 && code <= 0xdfff) || code == 0xfffe ||
	       code == 0xffff || code > 0x10ffff;
}

/* The length of the harmless UTF-8 character that starts `text`, or 0. */
static size_t character_size(struct span text)
{
	static const unsigned lowest[] = {0, 0, 0x80, 0x800, 0x10000};
	unsigned code = (unsigned char)text.data[0];
	size_t size = code < 0x80   ? 1
		      : code < 0xc0 ? 0
		      : code < 0xe0 ? 2
		      : code < 0xf0 ? 3
		      : code < 0xf8 ? 4
				    : 0;

	if (!size || size > text.size)
		return 0;
	if (size > 1)
		code &= 0xffu >> (size + 1);
	for (size_t i = 1; i < size; i++) {
		if ((text.data[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (text.data[i] & 0x3f);
	}
	return code < lowest[size] || is_harmful(code) ? 0 : size;
}

const char *span_printable(struct span text, char *out, size_t size)
{
	size_t used = 0;

	while (text.size) {
		size_t length = character_size(text);
		size_t step = length ? length : 1;

		if (used + step >= size)
			break;
		if (length)
			memcpy(out + used, text.data, length);
		else
			out[used] = is_blank(text.data[0]) ? ' ' : '?';
		used += step;
		text = span_skip(text, step);
	}
	out[used] = '\0';
	return out;
}

uint64_t span_hash(struct span text, uint64_t seed)
{
	uint64_t hash = seed ^ text.size;

	for (size_t i = 0; i < text.size; i += sizeof(uint64_t)) {
		uint64_t word = 0;

		if (text.size - i >= sizeof word)
			memcpy(&word, text.data + i, sizeof word);
		else
			memcpy(&word, text.data + i, text.size - i);
		hash = (hash ^ word) * 0x9e3779b97f4a7c15u;
		hash ^= hash >> 29;
	}
	return hash;
}
