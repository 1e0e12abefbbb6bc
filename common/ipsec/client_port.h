/* Sending from a protected client port (TS 33.203 7.1), which sofia-sip cannot do: it connects from an
 * ephemeral one. So the transport listens on the protected server port alone, which Via must show anyway, and
 * what it sends to a phone's server port is moved here. */
#pragma once

#include <stdint.h>

#include "common/base/error.h"
#include "common/base/netaddr.h"

enum {
	CLIENT_PORT_COUNT = 2
};

/* The client port from which to reach `destination`, or 0 if that is not a phone's protected server port. */
typedef uint16_t client_port_fn(void *context, const struct netaddr *destination);

/* `server` is the protected server port's address. This holds for the calling thread. */
bool client_ports_open(const struct netaddr *server, const uint16_t ports[CLIENT_PORT_COUNT],
		       client_port_fn *choose, void *context, struct error *error);
void client_ports_close(void);

/* The socket to use in place of `fd` for a datagram. */
int client_port_socket(int fd, const struct sockaddr *to);
/* Ends the TCP connection from that client port, if any, so that the stack does not use it again. */
void client_port_disconnect(uint16_t port, const struct netaddr *destination);
