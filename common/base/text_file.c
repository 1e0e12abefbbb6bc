/* Text files as editors and spreadsheets save them. */
#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"

#define FILE_SIZE_MAX (256u << 20)

static bool read_all(const char *path, struct buffer *raw, struct error *error)
{
	char block[16384];
	FILE *file = fopen(path, "rbe");

	if (!file)
		return error_set(error, "%s: %s", path, strerror(errno));
	buffer_append(raw, "", 0);
	for (size_t size; raw->length <= FILE_SIZE_MAX && (size = fread(block, 1, sizeof(block), file));)
		buffer_append(raw, block, size);
	int failure = ferror(file) ? errno : raw->length > FILE_SIZE_MAX ? EFBIG : 0;
	fclose(file);
	return !failure || error_set(error, "%s: %s", path, strerror(failure));
}

/* Without a byte-order mark, UTF-16 shows by the zero half of its first character. */
static const char *encoding_of(const struct buffer *raw)
{
	const unsigned char *bytes = (const unsigned char *)raw->text;

	if (raw->length < 2)
		return "UTF-8";
	if (raw->length >= 4 && !bytes[2] && !bytes[3] && bytes[0])
		return "UTF-32LE";
	if (raw->length >= 4 && !bytes[0] && !bytes[1])
		return "UTF-32BE";
	if ((bytes[0] == 0xff && bytes[1] == 0xfe) || !bytes[1])
		return "UTF-16LE";
	if ((bytes[0] == 0xfe && bytes[1] == 0xff) || !bytes[0])
		return "UTF-16BE";
	return "UTF-8";
}

static bool is_plain_ascii(const struct buffer *raw)
{
	for (size_t i = 0; i < raw->length; i++)
		if (!raw->text[i] || raw->text[i] & 0x80)
			return false;
	return true;
}

static void normalise(char *text)
{
	const char *in = text_starts(text, "\xef\xbb\xbf") ? text + 3 : text;

	for (; *in; in++)
		if (*in != '\r')
			*text++ = *in;
		else if (in[1] != '\n')
			*text++ = '\n';
	*text = '\0';
}

static char *to_utf8(const char *path, const struct buffer *raw, struct error *error)
{
	size_t in_left = raw->length, out_left = 2 * raw->length;
	char *text = xcalloc(1, out_left + 1), *in = raw->text, *out = text;
	iconv_t converter = iconv_open("UTF-8", encoding_of(raw));

	if (converter != (iconv_t)-1) {
		iconv(converter, &in, &in_left, &out, &out_left);
		iconv_close(converter);
	}
	if (!in_left && strlen(text) == (size_t)(out - text))
		return text;

	unsigned line = 1;
	for (const char *c = text; *c; c++)
		line += *c == '\n';
	error_set(error, "%s:%u: this is not %s text; save the file as UTF-8", path, line, encoding_of(raw));
	free(text);
	return NULL;
}

char *text_read_file(const char *path, struct error *error)
{
	struct buffer raw = {0};
	char *text = NULL;

	if (read_all(path, &raw, error))
		text = is_plain_ascii(&raw) ? xstrdup(raw.text) : to_utf8(path, &raw, error);
	free(raw.text);
	if (text)
		normalise(text);
	return text;
}
