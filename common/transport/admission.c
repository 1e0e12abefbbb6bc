/* limits.connections. sofia-sip has no such limit, so it is applied in accept(). */
#include <errno.h>
#include <unistd.h>

#include "common/base/log.h"
#include "common/base/socket_hooks.h"
#include "common/transport/internal.h"

/* Listeners, Cx links, the store and the like. */
#define OTHER_DESCRIPTORS 64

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

void admission_limit_connections(const struct network *network)
{
	static struct socket_hook hook = {.accept = accept_within_limit};

	watched = network;
	socket_hook_add(&hook);
}
