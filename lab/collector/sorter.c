#include "lab/collector/sorter.h"

#include <stdlib.h>
#include <string.h>
#include <utlist.h>

#include "common/base/timer.h"

enum {
	HOLD_MS = 100,
	HELD_BYTES_MAX = 1 << 20,
};

struct held {
	struct hep_packet packet;
	uint64_t due_ms;
	struct held *prev, *next;
	uint8_t payload[];
};

struct sorter {
	struct framer *framer;
	su_timer_t *timer;
	struct held *held; /* the oldest first */
	size_t bytes;
};

struct sorter *sorter_new(su_root_t *root, struct framer *framer)
{
	struct sorter *sorter = xcalloc(1, sizeof *sorter);
	sorter->framer = framer;
	sorter->timer = su_timer_create(su_root_task(root), HOLD_MS / 2);
	return sorter;
}

void sorter_free(struct sorter *sorter)
{
	struct held *held, *next;
	DL_FOREACH_SAFE(sorter->held, held, next)
		free(held);
	su_timer_destroy(sorter->timer);
	free(sorter);
}

static void release_oldest(struct sorter *sorter)
{
	struct held *oldest = sorter->held;
	DL_DELETE(sorter->held, oldest);
	sorter->bytes -= sizeof *oldest + oldest->packet.size;
	framer_feed(sorter->framer, &oldest->packet);
	free(oldest);
}

static void on_timer(su_root_magic_t *magic, su_timer_t *timer, su_timer_arg_t *context)
{
	(void)magic;
	struct sorter *sorter = context;
	while (sorter->held && sorter->held->due_ms <= clock_ms())
		release_oldest(sorter);
	if (sorter->held)
		su_timer_set(timer, on_timer, sorter);
}

void sorter_add(struct sorter *sorter, const struct hep_packet *packet)
{
	struct held *held = xcalloc(1, sizeof *held + packet->size);
	held->packet = *packet;
	held->packet.payload = memcpy(held->payload, packet->payload, packet->size);
	held->due_ms = clock_ms() + HOLD_MS;

	if (!sorter->held)
		su_timer_set(sorter->timer, on_timer, sorter);
	struct held *before = sorter->held ? sorter->held->prev : NULL;
	while (before && before->packet.time_us > packet->time_us)
		before = before == sorter->held ? NULL : before->prev;
	DL_APPEND_ELEM(sorter->held, before, held);
	sorter->bytes += sizeof *held + packet->size;
	while (sorter->bytes > HELD_BYTES_MAX)
		release_oldest(sorter);
}

void sorter_flush(struct sorter *sorter)
{
	while (sorter->held)
		release_oldest(sorter);
}
