/* A burst of transactions needs far more memory than the registrations and calls that it leaves, and glibc
 * keeps what is freed in the middle of its heap. */
#include "common/node/memory.h"

#include <malloc.h>

#include "common/base/timer.h"

static void trim(struct timer *timer)
{
	(void)timer;
	malloc_trim(0);
}

void memory_return_later(unsigned quiet_ms)
{
	static struct timer timer;

	timer_start_lazily(&timer, quiet_ms, trim);
}
