#include "common/ipsec/client_port.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <uthash.h>

#include "common/base/socket.h"
#include "common/base/socket_hooks.h"

struct connection {
	struct netaddr destination;
	int fd; /* the stack's, which may have closed it since */
	UT_hash_handle hh;
};

static _Thread_local struct {
	client_port_fn *choose; /* NULL unless open */
	void *context;
	struct netaddr server;
	uint16_t ports[CLIENT_PORT_COUNT];
	int sockets[CLIENT_PORT_COUNT];
	struct connection *connections;
} state;

static int bound_socket(int type, uint16_t port)
{
	struct netaddr address = netaddr_with_port(&state.server, port);
	int fd = socket(address.any.sa_family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return -1;
	/* One port connects to many phones. */
	if (type == SOCK_STREAM)
		setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
	if (bind(fd, &address.any, netaddr_size(&address)) == 0)
		return fd;
	int problem = errno;
	close(fd);
	errno = problem;
	return -1;
}

static uint16_t port_for(const struct sockaddr *to)
{
	if (!state.choose || !to || to->sa_family != state.server.any.sa_family)
		return 0;
	struct netaddr destination = netaddr_from(to);
	return state.choose(state.context, &destination);
}

int client_port_socket(int fd, const struct sockaddr *to)
{
	uint16_t port = port_for(to);
	if (!port)
		return fd;
	struct netaddr source = socket_own_end(fd);
	for (int i = 0; i < CLIENT_PORT_COUNT; i++)
		if (state.ports[i] == port && netaddr_equal(&source, &state.server))
			return state.sockets[i];
	return fd;
}

static struct connection *connection_to(const struct netaddr *destination)
{
	struct connection *connection;
	HASH_FIND(hh, state.connections, destination, sizeof *destination, connection);
	return connection;
}

void client_port_disconnect(uint16_t port, const struct netaddr *destination)
{
	struct connection *connection = connection_to(destination);
	if (!connection)
		return;
	struct netaddr own = socket_own_end(connection->fd), other = socket_other_end(connection->fd);
	if (netaddr_equal(&other, destination)) {
		if (netaddr_port(&own) != port)
			return;
		shutdown(connection->fd, SHUT_RDWR);
	}
	HASH_DEL(state.connections, connection);
	free(connection);
}

/* The stack has bound `fd` already, and does not watch it yet, so another socket can take its number. */
static bool rebind(int fd, uint16_t port, const struct sockaddr *to)
{
	int replacement = bound_socket(SOCK_STREAM, port);
	if (replacement < 0)
		return false;
	dup3(replacement, fd, O_CLOEXEC);
	close(replacement);

	struct netaddr destination = netaddr_from(to);
	struct connection *connection = connection_to(&destination);
	if (!connection) {
		connection = xcalloc(1, sizeof *connection);
		connection->destination = destination;
		HASH_ADD(hh, state.connections, destination, sizeof destination, connection);
	}
	connection->fd = fd;
	return true;
}

static int on_connect(int fd, const struct sockaddr *to, socklen_t size)
{
	(void)size;
	uint16_t port = port_for(to);
	return port && socket_is_stream(fd) && !rebind(fd, port, to) ? -1 : SOCKET_HOOK_PASS;
}

bool client_ports_open(const struct netaddr *server, const uint16_t ports[CLIENT_PORT_COUNT],
		       client_port_fn *choose, void *context, struct error *error)
{
	state.server = *server;
	for (int i = 0; i < CLIENT_PORT_COUNT; i++) {
		state.ports[i] = ports[i];
		state.sockets[i] = bound_socket(SOCK_DGRAM, ports[i]);
		if (state.sockets[i] >= 0)
			continue;
		error_set(error, "cannot use %s:%u as a protected client port: %s",
			  netaddr_uri_host(server).text, ports[i], strerror(errno));
		while (i--)
			close(state.sockets[i]);
		return false;
	}
	static struct socket_hook hook = {.connect = on_connect};
	socket_hook_add(&hook);
	state.choose = choose;
	state.context = context;
	return true;
}

void client_ports_close(void)
{
	for (int i = 0; state.choose && i < CLIENT_PORT_COUNT; i++)
		close(state.sockets[i]);
	struct connection *connection = state.connections;
	HASH_CLEAR(hh, state.connections);
	while (connection) {
		struct connection *next = connection->hh.next;
		free(connection);
		connection = next;
	}
	state.choose = NULL;
}
