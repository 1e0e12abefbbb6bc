/* What sofia-sip leaves undone for a connection that it accepts: limits.connections, and the idle timer. */
#include <errno.h>
#include <unistd.h>

#include "common/base/log.h"
#include "common/base/socket_hooks.h"
#include "common/transport/internal.h"

/* Listeners, Cx links, the store and the like. */
#define OTHER_DESCRIPTORS 64

static struct transports *watched;

/* tport starts that timer only with the first byte, or when a reference is dropped. */
static void start_idle_timers(struct timer *timer)
{
	const struct transports *transports = CONTAINER_OF(timer, struct transports, idle_sweep);

	for (tport_t *listener = tport_primaries(transports->streams); listener;
	     listener = tport_next(listener))
		for (tport_t *connection = tport_secondary(listener); connection;
		     connection = tport_next(connection))
			tport_unref(tport_ref(connection));
}

/* The kernel hands out the lowest free descriptor, so its number tells how many are open. */
static int accept_within_limit(int listener, struct sockaddr *address, socklen_t *size)
{
	if (gettid() != getpid() || !watched) /* a library's own thread */
		return SOCKET_HOOK_PASS;
	const struct network *network = watched->node->network;
	int fd = socket_accept_directly(listener, address, size);

	if (!timer_running(&watched->idle_sweep))
		timer_start(&watched->idle_sweep, 1000, start_idle_timers);
	/* So that the connection of a phone that has vanished is found out. */
	if (fd >= 0)
		setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
	if (fd < 0 || !address || (unsigned)fd < network->limits.connections + OTHER_DESCRIPTORS)
		return fd;
	const struct netaddr source = netaddr_from(address);
	if (network_neighbour_at(network, &source).member)
		return fd;
	log_warning("closed a connection from %s: limits.connections is %u", netaddr_host_port(&source).text,
		    network->limits.connections);
	close(fd);
	errno = ECONNABORTED;
	return -1;
}

void admission_start(struct transports *transports)
{
	static struct socket_hook hook = {.accept = accept_within_limit};

	watched = transports;
	socket_hook_add(&hook);
}

void admission_stop(struct transports *transports)
{
	timer_stop(&transports->idle_sweep);
	watched = NULL;
}
