#include "lab/collector/pcapng.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
	BLOCK_SECTION = 0x0a0d0d0a,
	BLOCK_INTERFACE = 1,
	BLOCK_PACKET = 6,
	BYTE_ORDER_MAGIC = 0x1a2b3c4d,
	OPTION_COMMENT = 1,
	SNAP_LENGTH = 262144,
};

struct pcapng {
	FILE *stream;
	char *path;
	int failure; /* the first errno */
	char buffer[SNAP_LENGTH];
};

/* The format lets a file be in its writer's byte order. */
static void put16(struct pcapng *file, uint16_t value)
{
	fwrite(&value, sizeof value, 1, file->stream);
}

static void put32(struct pcapng *file, uint32_t value)
{
	fwrite(&value, sizeof value, 1, file->stream);
}

static size_t padded(size_t size)
{
	return (size + 3) & ~(size_t)3;
}

static void put_padded(struct pcapng *file, const void *bytes, size_t size)
{
	fwrite(bytes, 1, size, file->stream);
	fwrite("\0\0\0", 1, padded(size) - size, file->stream);
}

static void end_block(struct pcapng *file, uint32_t length)
{
	put32(file, length);
	if (fflush(file->stream) != 0 && !file->failure)
		file->failure = errno;
}

static void put_head(struct pcapng *file)
{
	put32(file, BLOCK_SECTION);
	put32(file, 28);
	put32(file, BYTE_ORDER_MAGIC);
	put16(file, 1); /* version 1.0 */
	put16(file, 0);
	put32(file, UINT32_MAX); /* the section's length is not known */
	put32(file, UINT32_MAX);
	put32(file, 28);

	put32(file, BLOCK_INTERFACE);
	put32(file, 20);
	put16(file, CAPTURE_LINK_RAW);
	put16(file, 0);
	put32(file, SNAP_LENGTH);
	end_block(file, 20);
}

struct pcapng *pcapng_create(const char *path, struct error *error)
{
	FILE *stream = fopen(path, "we");
	if (!stream) {
		error_set(error, "cannot write %s: %s", path, strerror(errno));
		return NULL;
	}
	struct pcapng *file = xcalloc(1, sizeof *file);
	file->stream = stream;
	file->path = xstrdup(path);
	setvbuf(stream, file->buffer, _IOFBF, sizeof file->buffer);
	put_head(file);
	if (!file->failure)
		return file;
	pcapng_close(file, error);
	return NULL;
}

void pcapng_write(struct pcapng *file, const struct capture_frame *frame)
{
	size_t comment_size = frame->comment ? strnlen(frame->comment, UINT16_MAX) : 0;
	uint32_t length = 32 + padded(frame->size) + (comment_size ? 8 + padded(comment_size) : 0);
	put32(file, BLOCK_PACKET);
	put32(file, length);
	put32(file, 0); /* the interface */
	put32(file, (uint32_t)(frame->time_us >> 32));
	put32(file, (uint32_t)frame->time_us);
	put32(file, frame->size);
	put32(file, frame->size);
	put_padded(file, frame->data, frame->size);
	if (comment_size) {
		put16(file, OPTION_COMMENT);
		put16(file, comment_size);
		put_padded(file, frame->comment, comment_size);
		put32(file, 0); /* the end of the options */
	}
	end_block(file, length);
}

bool pcapng_close(struct pcapng *file, struct error *error)
{
	if (!file)
		return true;
	if (fclose(file->stream) != 0 && !file->failure)
		file->failure = errno;
	bool ok =
		!file->failure || error_set(error, "cannot write %s: %s", file->path, strerror(file->failure));
	free(file->path);
	free(file);
	return ok;
}
