/* freeDiameter 1.2.1 has no setting for any of this, so these functions stand in for libc's. They change
 * nothing for the event loop's own thread. This file must not need the library: any program that calls
 * random() gets it linked. tests/e2e/test_cx.py shows each cure at work. */
#include "common/cx/sockets.h"

#include <dlfcn.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/uio.h>
#include <unistd.h>

#include "common/base/log.h"
#include "common/base/socket_hooks.h"
#include "common/tap/tap.h"

#define STANDS_IN __attribute__((visibility("default")))
#define LIBC(function) ((__typeof__(function) *)dlsym(RTLD_NEXT, #function))

enum {
	RETRY_STEP_NS = 4000000,
	RETRY_STEPS_MAX = 125,
};

static struct {
	pthread_t loop;
	struct netaddr local;
	const struct cx_peer *peers;
	size_t peer_count;
	ssize_t (*writev)(int, const struct iovec *, int);
} adopted;

static atomic_uint attempts;
static atomic_bool accepting;

static bool called_by_library(void)
{
	return adopted.peers && !pthread_equal(adopted.loop, pthread_self());
}

/* The library forces Nagle's algorithm on, which delays a burst of requests by tens of milliseconds. */
static void send_at_once(int fd)
{
	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
}

/* The library never binds an outgoing connection, so it would not come from the node's own address. */
static int connect_from_own_address(int fd, const struct sockaddr *address, socklen_t size)
{
	if (!called_by_library())
		return SOCKET_HOOK_PASS;

	send_at_once(fd);
	attempts++;
	/* With the library's SO_REUSEADDR, a port chosen by bind() could be one still in use towards the peer.
	 */
	setsockopt(fd, IPPROTO_IP, IP_BIND_ADDRESS_NO_PORT, &(int){1}, sizeof(int));
	if (address->sa_family == adopted.local.any.sa_family &&
	    bind(fd, &adopted.local.any, netaddr_size(&adopted.local)) < 0)
		return -1;
	return socket_connect_directly(fd, address, size);
}

unsigned cx_sockets_attempts(void)
{
	return attempts;
}

void cx_sockets_link_opened(void)
{
	attempts = 0;
}

static bool is_peer(const struct netaddr *source)
{
	for (size_t i = 0; i < adopted.peer_count; i++)
		if (netaddr_same_host(&adopted.peers[i].address, source))
			return true;
	return false;
}

/* The library knows a peer only by the name that it claims. Trust comes from the source address. */
static int accept_peer(int listener, struct sockaddr *address, socklen_t *size)
{
	if (!called_by_library())
		return SOCKET_HOOK_PASS;

	accepting = true;
	for (socklen_t room = *size;; *size = room) {
		int fd = socket_accept_directly(listener, address, size);
		if (fd < 0) { /* any failure here would stop the whole stack */
			usleep(10000);
			continue;
		}
		struct netaddr source = netaddr_from(address);
		if (is_peer(&source)) {
			send_at_once(fd);
			return fd;
		}
		log_warning(
			"Cx: refused a connection from %s, which is not an I-CSCF or S-CSCF of this network "
			"nor in hss.peers",
			netaddr_host(&source).text);
		close(fd);
	}
}

/* The library asks the system's DNS for the name of whoever connects, and accepts nobody else meanwhile. */
STANDS_IN int getnameinfo(const struct sockaddr *address, socklen_t size, char *host, // NOLINT(readability-in*)
			  socklen_t host_size, char *service, socklen_t service_size, int flags)
{
	if (called_by_library())
		flags |= NI_NUMERICHOST;
	return LIBC(getnameinfo)(address, size, host, host_size, service, service_size, flags);
}

/* No hook gives the bytes that are sent, nor their socket. The library writes one vector at a time. */
STANDS_IN ssize_t writev(int fd, const struct iovec *vectors, int count) // NOLINT(readability-incons*)
{
	if (!called_by_library())
		return LIBC(writev)(fd, vectors, count);

	ssize_t written = adopted.writev(fd, vectors, count);
	if (written > 0 && count == 1)
		tap_socket(TAP_DIAMETER, TAP_SENT, fd, NULL, vectors->iov_base, written);
	return written;
}

/* Before each new attempt to connect, the library waits random() % 4 seconds and random() nanoseconds.
 * A multiple of 4 that grows with each failure makes that 4 ms at first and half a second at most. */
STANDS_IN long random(void)
{
	if (!called_by_library())
		return LIBC(random)();

	unsigned steps = attempts + 1;
	return (long)RETRY_STEP_NS * (steps < RETRY_STEPS_MAX ? steps : RETRY_STEPS_MAX);
}

void cx_sockets_adopt(const struct netaddr *local, const struct cx_peer *peers, size_t count)
{
	static struct socket_hook hook = {.connect = connect_from_own_address, .accept = accept_peer};

	adopted.loop = pthread_self();
	adopted.local = netaddr_with_port(local, 0);
	adopted.writev = LIBC(writev);
	adopted.peer_count = count;
	adopted.peers = peers;
	socket_hook_add(&hook);
}

bool cx_sockets_accepting(void)
{
	return accepting;
}
