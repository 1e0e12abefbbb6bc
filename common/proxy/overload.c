/* When a node takes no new work. */
#include "common/proxy/internal.h"

/* A process that was held up once catches up by itself. It is overloaded if that keeps happening. */
static bool keeps_falling_behind(struct proxy *proxy)
{
	uint64_t now = clock_ms(), patience = 2ULL * proxy->network->timers.t1_ms;

	if (now - proxy->last_behind_ms > patience)
		proxy->behind_since_ms = now;
	proxy->last_behind_ms = now;
	return now - proxy->behind_since_ms >= patience;
}

/* New work is shed before the queue is so long that senders retransmit, or so full that the kernel drops the
 * messages of calls in progress. */
static bool is_behind(struct proxy *proxy)
{
	const struct backlog backlog = transports_backlog(proxy->transports);

	return (backlog.waited_ms > proxy->network->timers.t1_ms / 5 && keeps_falling_behind(proxy)) ||
	       backlog.half_full;
}

const char *overload_reason(struct proxy *proxy)
{
	if (proxy->txn_count > proxy->network->limits.transactions)
		return "limits.transactions is reached";
	return is_behind(proxy) ? "messages arrive faster than this node can serve them" : NULL;
}
