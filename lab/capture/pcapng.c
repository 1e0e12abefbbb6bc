#include "lab/capture/pcapng.h"

#include "common/base/text.h"

#include <byteswap.h>
#include <string.h>

enum block_type {
	BLOCK_INTERFACE = 1,
	BLOCK_OLD_PACKET = 2,
	BLOCK_SIMPLE_PACKET = 3,
	BLOCK_PACKET = 6,
	BLOCK_SECTION = 0x0a0d0d0a,
};

#define BYTE_ORDER_MAGIC 0x1a2b3c4d
#define BLOCK_FRAME 12 /* the type, and the length before and after */
#define INTERFACE_FIELDS 8
#define PACKET_FIELDS 20
#define OPTION_COMMENT 1

static uint32_t read32(const struct capture_pcapng *file, const char *at)
{
	uint32_t value;

	memcpy(&value, at, sizeof value);
	return file->swapped ? bswap_32(value) : value;
}

static uint16_t read16(const struct capture_pcapng *file, const char *at)
{
	uint16_t value;

	memcpy(&value, at, sizeof value);
	return file->swapped ? bswap_16(value) : value;
}

static size_t padded(size_t size)
{
	return (size + 3) & ~(size_t)3;
}

static bool next_block(struct capture_pcapng *file, uint32_t *type, struct span *body)
{
	if (file->rest.size < BLOCK_FRAME)
		return false;
	*type = read32(file, file->rest.data);
	if (*type == BLOCK_SECTION) {
		file->started = true;
		file->interface_count = 0;
		file->swapped ^= read32(file, file->rest.data + 8) != BYTE_ORDER_MAGIC;
	}

	size_t size = read32(file, file->rest.data + 4);

	if (!file->started || size < BLOCK_FRAME || size > file->rest.size)
		return false;
	*body = (struct span){file->rest.data + 8, size - BLOCK_FRAME};
	file->rest = span_skip(file->rest, size);
	return true;
}

void capture_pcapng_level(char *bytes, size_t size)
{
	struct capture_pcapng file = {.rest = {bytes, size}};
	struct span body;
	uint32_t type;

	while (next_block(&file, &type, &body)) {
		if (type == BLOCK_INTERFACE && body.size >= INTERFACE_FIELDS) {
			char *fields = bytes + (body.data - bytes);

			/* Link type 0 and no snapshot length, which read the same in either byte order. */
			memcpy(fields + 2, fields, 2);
			memset(fields, 0, 2);
			memset(fields + 4, 0, 4);
		}
	}
}

/* A packet may have several comments: each becomes a line. */
static char *read_comments(const struct capture_pcapng *file, struct span options)
{
	struct buffer comments = {0};

	while (options.size >= 4) {
		size_t size = read16(file, options.data + 2);

		if (read16(file, options.data) == OPTION_COMMENT && size <= options.size - 4)
			buffer_printf(&comments, "%s%.*s", comments.length ? "\n" : "", (int)size,
				      options.data + 4);
		options = span_skip(options, 4 + padded(size));
	}
	return comments.text;
}

bool capture_pcapng_next(struct capture_pcapng *file, int *link_type, char **comment)
{
	struct span body;
	uint32_t type;

	while (next_block(file, &type, &body)) {
		size_t interface = 0;

		if (type == BLOCK_INTERFACE && body.size >= INTERFACE_FIELDS &&
		    file->interface_count < CAPTURE_PCAPNG_INTERFACES)
			file->link_types[file->interface_count++] = read16(file, body.data + 2);
		if ((type == BLOCK_PACKET || type == BLOCK_OLD_PACKET) && body.size >= PACKET_FIELDS) {
			interface = type == BLOCK_PACKET ? read32(file, body.data) : read16(file, body.data);
			*comment = read_comments(
				file, span_skip(body, PACKET_FIELDS + padded(read32(file, body.data + 12))));
		} else if (type != BLOCK_SIMPLE_PACKET) {
			continue;
		}
		*link_type = interface < file->interface_count ? file->link_types[interface] : -1;
		return true;
	}
	return false;
}
