/* One-shot timers on the process's event loop and a monotonic clock. A timer is embedded in its owner, which
 * the callback finds with CONTAINER_OF. A zeroed timer is valid and stopped. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <sofia-sip/su_wait.h>

struct timer;
typedef void timer_fn(struct timer *timer);

struct timer {
	uint64_t due_ms;
	struct timer_heap *heap; /* NULL when stopped */
	size_t slot;
	timer_fn *expired;
};

/* Without a loop, timers fire only through `timers_advance`. */
void timers_attach(su_root_t *root);
void timers_detach(void);
/* Moves the clock by hand and fires what falls due. For tests. */
void timers_advance(uint64_t ms);

uint64_t clock_ms(void);

/* Starts or restarts it. The callback may free the timer. */
void timer_start(struct timer *timer, uint64_t ms, timer_fn *expired);
/* The same, but up to a 64th later, so that many such timers fall due together and wake the process once. */
void timer_start_lazily(struct timer *timer, uint64_t ms, timer_fn *expired);
void timer_stop(struct timer *timer);
bool timer_running(const struct timer *timer);
uint64_t timer_remaining_ms(const struct timer *timer);
