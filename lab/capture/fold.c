/* Recognises a message that was seen before: a retransmission, or the same packet in another tunnel.
 * The table is flat, not uthash's: every message comes through here, and with chains a capture of ten times
 * the size took far more than ten times as long. */
#include "lab/capture/private.h"

/* Twice the longest that RFC 3261 retransmits for (64*T1). */
#define WINDOW_US ((int64_t)64 * 1000 * 1000)
#define FIRST_CAPACITY 256

struct capture_original {
	uint64_t digest;
	struct capture_message *message; /* NULL in a free slot */
	uint64_t path;
	int64_t last_us;
};

uint64_t capture_digest(const struct capture_packet *packet, struct span bytes)
{
	return span_hash(bytes, span_hash((struct span){(const char *)&packet->flow, sizeof packet->flow}, 0));
}

static struct capture_original *slot_of(const struct capture_originals *table, uint64_t digest)
{
	size_t at = digest & (table->capacity - 1);

	while (table->slots[at].message && table->slots[at].digest != digest)
		at = (at + 1) & (table->capacity - 1);
	return &table->slots[at];
}

static void grow(struct capture_originals *table)
{
	struct capture_originals old = *table;

	table->capacity = old.capacity ? 2 * old.capacity : FIRST_CAPACITY;
	table->slots = xcalloc(table->capacity, sizeof *table->slots);
	for (size_t i = 0; i < old.capacity; i++)
		if (old.slots[i].message)
			*slot_of(table, old.slots[i].digest) = old.slots[i];
	free(old.slots);
}

bool capture_fold(struct capture *capture, uint64_t digest, const struct capture_packet *packet,
		  struct span bytes)
{
	struct capture_original *original =
		capture->originals.count ? slot_of(&capture->originals, digest) : NULL;

	if (!original || !original->message || packet->time_us - original->last_us > WINDOW_US ||
	    !span_equal(original->message->bytes, bytes))
		return false;
	/* It is a retransmission only if it took the same way as the first. */
	original->message->repeats += original->path == packet->path;
	original->last_us = packet->time_us;
	return true;
}

void capture_remember(struct capture *capture, uint64_t digest, const struct capture_packet *packet,
		      struct capture_message *message)
{
	if (2 * capture->originals.count++ >= capture->originals.capacity)
		grow(&capture->originals);
	*slot_of(&capture->originals, digest) =
		(struct capture_original){digest, message, packet->path, packet->time_us};
}
