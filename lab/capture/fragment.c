/* IP reassembly (RFC 791, RFC 8200 4.5). */
#include "lab/capture/private.h"

#define UNIT 8 /* offsets are multiples of it */
#define MAX_SIZE 65536
#define MAX_PENDING 1024
#define LIFETIME_US ((int64_t)30 * 1000 * 1000)

struct datagram_key {
	uint64_t path; /* a copy in another tunnel is put together by itself */
	uint32_t id;
	uint32_t protocol;
};

struct capture_datagram {
	struct datagram_key key;
	uint64_t frame;
	int64_t time_us;
	char *bytes;
	size_t capacity;
	size_t size; /* 0 until the last fragment says it */
	uint8_t present[MAX_SIZE / UNIT / 8];
	UT_hash_handle hh;
};

static void datagram_free(struct capture *capture, struct capture_datagram *datagram)
{
	if (datagram->bytes)
		capture_note_loss(capture, LOSS_FRAGMENTS, datagram->frame);
	HASH_DEL(capture->datagrams, datagram);
	free(datagram->bytes);
	free(datagram);
}

static struct capture_datagram *datagram_for(struct capture *capture, const struct capture_packet *packet,
					     const struct capture_fragment *fragment)
{
	struct datagram_key key = {packet->path, fragment->id, fragment->protocol};
	struct capture_datagram *datagram;

	/* The table is in order of age. */
	while (capture->datagrams && (HASH_COUNT(capture->datagrams) >= MAX_PENDING ||
				      packet->time_us - capture->datagrams->time_us > LIFETIME_US))
		datagram_free(capture, capture->datagrams);
	HASH_FIND(hh, capture->datagrams, &key, sizeof key, datagram);
	if (!datagram) {
		datagram = xcalloc(1, sizeof *datagram);
		datagram->key = key;
		datagram->frame = packet->frame;
		datagram->time_us = packet->time_us;
		HASH_ADD(hh, capture->datagrams, key, sizeof key, datagram);
	}
	return datagram;
}

static bool is_complete(const struct capture_datagram *datagram)
{
	for (size_t unit = 0; unit * UNIT < datagram->size; unit++)
		if (!(datagram->present[unit / 8] & 1 << unit % 8))
			return false;
	return datagram->size;
}

char *capture_reassemble(struct capture *capture, const struct capture_packet *packet,
			 const struct capture_fragment *fragment, size_t *size)
{
	size_t end = fragment->offset + fragment->data.size;

	if (!fragment->data.size || end > MAX_SIZE || (fragment->more && end % UNIT))
		return NULL;

	struct capture_datagram *datagram = datagram_for(capture, packet, fragment);

	if (end > datagram->capacity) {
		datagram->bytes = xrealloc(datagram->bytes, end);
		memset(datagram->bytes + datagram->capacity, 0, end - datagram->capacity);
		datagram->capacity = end;
	}
	memcpy(datagram->bytes + fragment->offset, fragment->data.data, fragment->data.size);
	for (size_t unit = fragment->offset / UNIT; unit * UNIT < end; unit++)
		datagram->present[unit / 8] |= (uint8_t)(1 << unit % 8);
	if (!fragment->more)
		datagram->size = end;
	if (!is_complete(datagram))
		return NULL;

	char *whole = datagram->bytes;

	*size = datagram->size;
	datagram->bytes = NULL;
	datagram_free(capture, datagram);
	return whole;
}

void capture_end_fragments(struct capture *capture)
{
	while (capture->datagrams)
		datagram_free(capture, capture->datagrams);
}
