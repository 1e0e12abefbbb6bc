#include "common/base/text.h"

#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

bool text_equal(const char *a, const char *b)
{
	return a && b ? strcmp(a, b) == 0 : a == b;
}

bool text_equal_nocase(const char *a, const char *b)
{
	return a && b ? strcasecmp(a, b) == 0 : a == b;
}

bool text_starts(const char *text, const char *prefix)
{
	return text && strncmp(text, prefix, strlen(prefix)) == 0;
}

char *text_trim(char *text)
{
	while (isspace((unsigned char)*text))
		text++;
	for (char *end = text + strlen(text); end > text && isspace((unsigned char)end[-1]);)
		*--end = '\0';
	return text;
}

bool text_to_unsigned(const char *text, unsigned long max, unsigned long *value)
{
	char *end;

	if (!text || !isdigit((unsigned char)*text))
		return false;
	errno = 0;
	unsigned long number = strtoul(text, &end, 10);
	if (errno || *end || number > max)
		return false;
	*value = number;
	return true;
}

unsigned text_distance(const char *a, const char *b)
{
	size_t length = strlen(b);
	unsigned *row = xcalloc(length + 1, sizeof(*row));

	for (size_t j = 0; j <= length; j++)
		row[j] = j;
	for (; *a; a++) {
		unsigned diagonal = row[0]++;
		for (size_t j = 1; j <= length; j++) {
			unsigned changed =
				diagonal + (tolower((unsigned char)*a) != tolower((unsigned char)b[j - 1]));
			unsigned skipped = 1 + (row[j] < row[j - 1] ? row[j] : row[j - 1]);
			diagonal = row[j];
			row[j] = changed < skipped ? changed : skipped;
		}
	}
	unsigned distance = row[length];
	free(row);
	return distance;
}

uint32_t text_hash(uint32_t hash, const char *text)
{
	for (; text && *text; text++)
		hash = (hash ^ (unsigned char)*text) * 16777619;
	return hash * 31;
}

uint64_t text_digest(uint64_t seed, const char *text)
{
	const uint64_t prime = 0x100000001b3;
	uint64_t digest = (seed ^ 0xcbf29ce484222325) * prime;

	for (; text && *text; text++)
		digest = (digest ^ (unsigned char)*text) * prime;
	return digest ^ digest >> 32;
}

struct unsigned_text unsigned_text(uint32_t number)
{
	struct unsigned_text result = {""};
	size_t length = 1;

	for (uint32_t rest = number / 10; rest; rest /= 10)
		length++;
	for (; length--; number /= 10)
		result.text[length] = (char)('0' + number % 10);
	return result;
}

void hex_encode(char *out, const uint8_t *bytes, size_t size)
{
	static const char digits[] = "0123456789abcdef";

	for (size_t i = 0; i < size; i++) {
		*out++ = digits[bytes[i] >> 4];
		*out++ = digits[bytes[i] & 15];
	}
	*out = '\0';
}

bool hex_decode(uint8_t *out, size_t size, const char *text)
{
	size_t digits = 0;

	text += strspn(text, " ");
	if (strncasecmp(text, "0x", 2) == 0)
		text += 2;
	for (; *text; text++) {
		int c = tolower((unsigned char)*text);
		if (strchr(" :-", c))
			continue;
		if (!isxdigit(c) || digits == 2 * size)
			return false;
		int value = isdigit(c) ? c - '0' : c - 'a' + 10;
		out[digits / 2] = digits % 2 ? out[digits / 2] | value : value << 4;
		digits++;
	}
	return digits == 2 * size;
}

/* The kernel's generator, drawn in batches: every forwarded request needs a token. */
void random_bytes(void *out, size_t size)
{
	static __thread uint8_t pool[256];
	static __thread size_t left;

	for (uint8_t *byte = out; size--; byte++) {
		if (!left && getentropy(pool, left = sizeof(pool)) != 0)
			abort();
		*byte = pool[--left];
	}
}

struct random_token random_token(void)
{
	struct random_token token;
	uint8_t bytes[sizeof(token.text) / 2];

	random_bytes(bytes, sizeof(bytes));
	hex_encode(token.text, bytes, sizeof(bytes));
	return token;
}

static void reserve(struct buffer *buffer, size_t size)
{
	if (buffer->length + size < buffer->capacity)
		return;
	buffer->capacity = 2 * (buffer->length + size) + 64;
	buffer->text = xrealloc(buffer->text, buffer->capacity);
}

void buffer_append(struct buffer *buffer, const void *bytes, size_t size)
{
	reserve(buffer, size);
	if (size)
		memcpy(buffer->text + buffer->length, bytes, size);
	buffer->length += size;
	buffer->text[buffer->length] = '\0';
}

void buffer_append_text(struct buffer *buffer, const char *text)
{
	buffer_append(buffer, text, strlen(text));
}

struct buffer buffer_copy(const struct buffer *buffer)
{
	size_t size = buffer->length + 1;

	return (struct buffer){memcpy(xrealloc(NULL, size), buffer->text, size), buffer->length, size};
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
	va_list args;

	for (size_t size = strlen(format);;) {
		reserve(buffer, size);
		va_start(args, format);
		int length = vsnprintf(buffer->text + buffer->length, buffer->capacity - buffer->length, format,
				       args);
		va_end(args);
		size = length > 0 ? length : 0;
		if (buffer->length + size < buffer->capacity) {
			buffer->length += size;
			return;
		}
	}
}
