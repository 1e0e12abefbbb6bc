/* A binary heap behind one timerfd. sofia-sip's own timers follow the wall clock, and are allocated one by one.
 */
#include "common/base/timer.h"

#include <stdlib.h>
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

static struct {
	struct entry *heap; /* from index 1 */
	size_t count, capacity;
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

static void place(struct entry entry, size_t slot)
{
	timers.heap[slot] = entry;
	entry.timer->slot = slot;
}

static void sift(struct entry entry, size_t slot)
{
	for (; slot > 1 && timers.heap[slot / 2].due_ms > entry.due_ms; slot /= 2)
		place(timers.heap[slot / 2], slot);
	for (size_t child = 2 * slot; child <= timers.count; slot = child, child *= 2) {
		if (child < timers.count && timers.heap[child + 1].due_ms < timers.heap[child].due_ms)
			child++;
		if (timers.heap[child].due_ms >= entry.due_ms)
			break;
		place(timers.heap[child], slot);
	}
	place(entry, slot);
}

/* Only ever moves the wake-up earlier: one that comes for a stopped timer costs less than a system call each.
 */
static void arm(void)
{
	if (!timers.root || !timers.count || (timers.armed_ms && timers.armed_ms <= timers.heap[1].due_ms))
		return;
	timers.armed_ms = timers.heap[1].due_ms;
	uint64_t due = timers.armed_ms > timers.skipped_ms ? timers.armed_ms - timers.skipped_ms : 1;
	struct itimerspec when = {.it_value = {.tv_sec = due / 1000, .tv_nsec = due % 1000 * 1000000}};
	timerfd_settime(timers.fd, TFD_TIMER_ABSTIME, &when, NULL);
}

static void fire_due(void)
{
	uint64_t now = clock_ms();

	while (timers.count && timers.heap[1].due_ms <= now) {
		struct timer *timer = timers.heap[1].timer;
		timer_stop(timer);
		timer->expired(timer);
	}
	timers.armed_ms = 0;
	arm();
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
	arm();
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
		uint64_t next = timers.count && timers.heap[1].due_ms < end ? timers.heap[1].due_ms : end;
		if (next > now)
			timers.skipped_ms += next - now;
		fire_due();
	} while (clock_ms() < end);
}

static void schedule(struct timer *timer, uint64_t due_ms, timer_fn *expired)
{
	timer->due_ms = due_ms;
	timer->expired = expired;
	if (!timer->slot) {
		if (timers.count + 2 > timers.capacity) {
			timers.capacity = timers.capacity ? 2 * timers.capacity : 64;
			timers.heap = xrealloc(timers.heap, timers.capacity * sizeof(*timers.heap));
		}
		timer->slot = ++timers.count;
	}
	sift((struct entry){due_ms, timer}, timer->slot);
	arm();
}

void timer_start(struct timer *timer, uint64_t ms, timer_fn *expired)
{
	schedule(timer, clock_ms() + ms, expired);
}

void timer_start_lazily(struct timer *timer, uint64_t ms, timer_fn *expired)
{
	uint64_t step = ms / 64 ?: 1;

	schedule(timer, (clock_ms() + ms + step - 1) / step * step, expired);
}

void timer_stop(struct timer *timer)
{
	if (!timer->slot)
		return;
	struct entry last = timers.heap[timers.count--];
	if (last.timer != timer)
		sift(last, timer->slot);
	timer->slot = 0;
}

bool timer_running(const struct timer *timer)
{
	return timer->slot != 0;
}

uint64_t timer_remaining_ms(const struct timer *timer)
{
	uint64_t now = clock_ms();

	return timer->slot && timer->due_ms > now ? timer->due_ms - now : 0;
}
