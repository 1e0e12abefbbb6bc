#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include <cmocka.h>

#include "common/base/alloc.h"
#include "common/base/epoll_spin.h"
#include "common/base/timer.h"

static uint64_t last_due;
static size_t fired;

static void on_expiry(struct timer *timer)
{
	assert_true(timer->due_ms >= last_due && timer->due_ms <= clock_ms());
	last_due = timer->due_ms;
	fired++;
}

/* Returns how many are left running. */
static size_t start_and_stop_at_random(unsigned least_ms, unsigned spread_ms)
{
	static struct timer timers[500];
	unsigned seed = 1;
	size_t running = 0;

	last_due = fired = 0;
	for (int i = 0; i < 5000; i++) {
		struct timer *timer = &timers[rand_r(&seed) % ARRAY_SIZE(timers)];
		if (rand_r(&seed) % 4)
			timer_start(timer, least_ms + rand_r(&seed) % spread_ms, on_expiry);
		else
			timer_stop(timer);
	}
	for (size_t i = 0; i < ARRAY_SIZE(timers); i++)
		running += timer_running(&timers[i]);
	assert_true(running > 0);
	return running;
}

static void timers_fire_once_and_in_order(void **state)
{
	size_t running = start_and_stop_at_random(3600000, 100000);

	(void)state;
	timers_advance(1000);
	assert_int_equal(fired, 0);
	timers_advance(3800000);
	assert_int_equal(fired, running);
}

static void short_and_long_ones_keep_one_order(void **state)
{
	size_t running = start_and_stop_at_random(0, 10000);

	(void)state;
	timers_advance(10000);
	assert_int_equal(fired, running);
}

/* As sofia-sip's loop does in the last millisecond before a timer. Uncured, this takes thousands of polls. */
static void polling_does_not_spin(void **state)
{
	int poller = epoll_create1(0), timer = timerfd_create(CLOCK_MONOTONIC, 0), polls = 1;
	struct epoll_event event = {.events = EPOLLIN};

	(void)state;
	epoll_spin_cure();
	epoll_ctl(poller, EPOLL_CTL_ADD, timer, &event);
	timerfd_settime(timer, 0, &(struct itimerspec){.it_value.tv_nsec = 20000000}, NULL);
	while (epoll_wait(poller, &event, 1, 0) == 0)
		polls++;
	assert_in_range(polls, 1, 50);
	close(timer);
	close(poller);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(timers_fire_once_and_in_order),
		cmocka_unit_test(short_and_long_ones_keep_one_order),
		cmocka_unit_test(polling_does_not_spin),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
