/* Binary heaps behind one timerfd. sofia-sip's own timers follow the wall clock, and are allocated one by one.
 */
#include "common/base/timer.h"

#include <stdlib.h>
#include <sys/param.h>
#include <sys/timerfd.h>
#include <time.h>
#include <unistd.h>

#include "common/base/alloc.h"
#include "common/base/epoll_spin.h"

/* With its time beside it, sifting does not have to read each timer. */
struct entry {
	uint64_t due_ms;
	struct timer *timer;
};

struct timer_heap {
	struct entry *entries; /* from index 1 */
	size_t count, capacity;
};

/* Most timers that run are long, and most that start and stop are short. Apart, these need not pass those. */
#define SHORT_MS 5000

static struct {
	struct timer_heap short_ones, long_ones;
	uint64_t skipped_ms;
	uint64_t armed_ms; /* when the descriptor fires; 0 if it does not */
	su_root_t *root;
	int fd, registration;
} timers;

uint64_t clock_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000 + timers.skipped_ms;
}

static void place(struct timer_heap *heap, struct entry entry, size_t slot)
{
	heap->entries[slot] = entry;
	entry.timer->slot = slot;
}

static void sift(struct timer_heap *heap, struct entry entry, size_t slot)
{
	const struct entry *entries = heap->entries;

	for (; slot > 1 && entries[slot / 2].due_ms > entry.due_ms; slot /= 2)
		place(heap, entries[slot / 2], slot);
	for (size_t child = 2 * slot; child <= heap->count; slot = child, child *= 2) {
		if (child < heap->count && entries[child + 1].due_ms < entries[child].due_ms)
			child++;
		if (entries[child].due_ms >= entry.due_ms)
			break;
		place(heap, entries[child], slot);
	}
	place(heap, entry, slot);
}

static struct entry first_of(const struct timer_heap *heap)
{
	return heap->count ? heap->entries[1] : (struct entry){.due_ms = UINT64_MAX};
}

static struct entry earliest(void)
{
	struct entry soon = first_of(&timers.short_ones), late = first_of(&timers.long_ones);

	return soon.due_ms < late.due_ms ? soon : late;
}

/* Only ever moves the wake-up earlier: one that comes for a stopped timer costs less than a system call each.
 */
static void arm(struct entry next)
{
	if (!timers.root || !next.timer || (timers.armed_ms && timers.armed_ms <= next.due_ms))
		return;
	timers.armed_ms = next.due_ms;
	uint64_t due = timers.armed_ms > timers.skipped_ms ? timers.armed_ms - timers.skipped_ms : 1;
	struct itimerspec when = {.it_value = {.tv_sec = due / 1000, .tv_nsec = due % 1000 * 1000000}};
	timerfd_settime(timers.fd, TFD_TIMER_ABSTIME, &when, NULL);
}

static void fire_due(void)
{
	uint64_t now = clock_ms();

	for (struct entry next; (next = earliest()).due_ms <= now;) {
		timer_stop(next.timer);
		next.timer->expired(next.timer);
	}
	timers.armed_ms = 0;
	arm(earliest());
}

static int on_wakeup(su_root_magic_t *magic, su_wait_t *wait, su_wakeup_arg_t *arg)
{
	uint64_t ticks;

	(void)magic, (void)wait, (void)arg;
	if (read(timers.fd, &ticks, sizeof(ticks)) == sizeof(ticks))
		fire_due();
	return 0;
}

void timers_attach(su_root_t *root)
{
	su_wait_t wait = SU_WAIT_INIT;

	epoll_spin_cure();
	timers.root = root;
	timers.armed_ms = 0;
	timers.fd = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
	su_wait_create(&wait, timers.fd, SU_WAIT_IN);
	timers.registration = su_root_register(root, &wait, on_wakeup, NULL, 0);
	arm(earliest());
}

void timers_detach(void)
{
	if (!timers.root)
		return;
	su_root_deregister(timers.root, timers.registration);
	close(timers.fd);
	timers.root = NULL;
}

void timers_advance(uint64_t ms)
{
	uint64_t end = clock_ms() + ms;

	/* Step by step, so that a timer which starts another sees the time at which it was due. */
	do {
		uint64_t now = clock_ms();
		uint64_t next = MIN(earliest().due_ms, end);
		if (next > now)
			timers.skipped_ms += next - now;
		fire_due();
	} while (clock_ms() < end);
}

static void schedule(struct timer *timer, uint64_t ms, uint64_t due_ms, timer_fn *expired)
{
	struct timer_heap *heap = ms <= SHORT_MS ? &timers.short_ones : &timers.long_ones;
	const struct entry entry = {due_ms, timer};

	timer_stop(timer);
	*timer = (struct timer){.due_ms = due_ms, .heap = heap, .expired = expired};
	if (heap->count + 2 > heap->capacity) {
		heap->capacity = heap->capacity ? 2 * heap->capacity : 64;
		heap->entries = xrealloc(heap->entries, heap->capacity * sizeof(*heap->entries));
	}
	sift(heap, entry, ++heap->count);
	arm(entry);
}

void timer_start(struct timer *timer, uint64_t ms, timer_fn *expired)
{
	schedule(timer, ms, clock_ms() + ms, expired);
}

void timer_start_lazily(struct timer *timer, uint64_t ms, timer_fn *expired)
{
	uint64_t step = ms / 64 ?: 1;

	schedule(timer, ms, (clock_ms() + ms + step - 1) / step * step, expired);
}

void timer_stop(struct timer *timer)
{
	struct timer_heap *heap = timer->heap;

	if (!heap)
		return;
	struct entry last = heap->entries[heap->count--];
	if (last.timer != timer)
		sift(heap, last, timer->slot);
	timer->heap = NULL;
}

bool timer_running(const struct timer *timer)
{
	return timer->heap != NULL;
}

uint64_t timer_remaining_ms(const struct timer *timer)
{
	uint64_t now = clock_ms();

	return timer->heap && timer->due_ms > now ? timer->due_ms - now : 0;
}
