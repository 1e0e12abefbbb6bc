/* A burst of transactions needs far more memory than the registrations and calls that it leaves. */
#include "common/node/memory.h"

#include "common/base/timer.h"

#ifndef IMSLAB_SANITIZE
#include <mimalloc.h>
#endif

static uint64_t quiet_at_ms;

static void on_quiet(struct timer *timer)
{
	uint64_t now = clock_ms();

	if (now < quiet_at_ms) {
		timer_start(timer, quiet_at_ms - now, on_quiet);
		return;
	}
#ifndef IMSLAB_SANITIZE
	mi_collect(true);
#endif
}

void memory_return_later(unsigned quiet_ms)
{
	static struct timer timer;

	quiet_at_ms = clock_ms() + quiet_ms;
	if (!timer_running(&timer))
		timer_start(&timer, quiet_ms, on_quiet);
}
