/* When a node takes no new work. */
#include <errno.h>
#include <linux/sock_diag.h>
#include <linux/sockios.h>
#include <sys/ioctl.h>
#include <sys/time.h>
#include <unistd.h>

#include "common/base/log.h"
#include "common/base/socket_hooks.h"
#include "common/proxy/internal.h"

/* Listeners, Cx links, the store and the like. */
#define OTHER_DESCRIPTORS 64
/* About 50 messages, as the kernel counts them. */
#define SHORT_QUEUE_BYTES (128 << 10)

static const struct network *watched;

/* The kernel hands out the lowest free descriptor, so its number tells how many are open. */
static int accept_within_limit(int listener, struct sockaddr *address, socklen_t *size)
{
	if (gettid() != getpid()) /* a library's own thread */
		return SOCKET_HOOK_PASS;
	int fd = socket_accept_directly(listener, address, size);

	/* So that the connection of a phone that has vanished is found out. */
	if (fd >= 0)
		setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
	if (fd < 0 || !address || (unsigned)fd < watched->limits.connections + OTHER_DESCRIPTORS)
		return fd;
	const struct netaddr source = netaddr_from(address);
	if (network_neighbour_at(watched, &source).member)
		return fd;
	log_warning("closed a connection from %s: limits.connections is %u", netaddr_host_port(&source).text,
		    watched->limits.connections);
	close(fd);
	errno = ECONNABORTED;
	return -1;
}

/* The stack does not give out its sockets, so this one is found among the process's. */
static int find_udp_socket(const struct netaddr *address)
{
	for (int fd = 0; fd < 4 * OTHER_DESCRIPTORS; fd++) {
		struct netaddr bound = {0};
		int type = 0;
		if (getsockopt(fd, SOL_SOCKET, SO_TYPE, &type, &(socklen_t){sizeof(type)}) == 0 &&
		    type == SOCK_DGRAM && getsockname(fd, &bound.any, &(socklen_t){sizeof(bound)}) == 0 &&
		    netaddr_equal(&bound, address))
			return fd;
	}
	return -1;
}

/* How long the datagram that was read last had waited. The first call makes the kernel keep the times. */
static long waited_ms(int fd)
{
	struct timeval arrived, now;

	if (ioctl(fd, SIOCGSTAMP, &arrived) < 0)
		return 0;
	gettimeofday(&now, NULL);
	return (now.tv_sec - arrived.tv_sec) * 1000 + (now.tv_usec - arrived.tv_usec) / 1000;
}

void overload_watch(struct proxy *proxy)
{
	static struct socket_hook hook = {.accept = accept_within_limit};

	watched = proxy->network;
	socket_hook_add(&hook);
	proxy->udp_socket = find_udp_socket(&proxy->node->self->address);
	waited_ms(proxy->udp_socket);
}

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
	uint32_t memory[SK_MEMINFO_VARS] = {0};

	getsockopt(proxy->udp_socket, SOL_SOCKET, SO_MEMINFO, memory, &(socklen_t){sizeof(memory)});
	uint32_t queued = memory[SK_MEMINFO_RMEM_ALLOC];
	if (queued <= SHORT_QUEUE_BYTES)
		return false;
	return (waited_ms(proxy->udp_socket) > proxy->network->timers.t1_ms / 5 &&
		keeps_falling_behind(proxy)) ||
	       queued > memory[SK_MEMINFO_RCVBUF] / 2;
}

const char *overload_reason(struct proxy *proxy)
{
	if (proxy->txn_count > proxy->network->limits.transactions)
		return "limits.transactions is reached";
	return is_behind(proxy) ? "messages arrive faster than this node can serve them" : NULL;
}
