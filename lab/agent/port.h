/* One address and port at which an agent sends and receives SIP, over both UDP and TCP. All is mirrored. */
#pragma once

#include <sofia-sip/su_wait.h>

#include "common/base/error.h"
#include "common/base/netaddr.h"
#include "lab/capture/span.h"

struct port;

/* The way that a message came or goes. */
struct hop {
	struct port *port;
	struct netaddr peer;
	bool tcp;
};

/* `bytes` is one whole message, borrowed. */
typedef void port_receive_fn(void *owner, const struct hop *source, struct span bytes);

/* NULL with errno set. */
struct port *port_open(su_root_t *root, const struct netaddr *address, port_receive_fn *receive, void *owner);
void port_close(struct port *port);
const struct netaddr *port_address(const struct port *port);

/* Over TCP it uses the connection that the port has with the peer, or makes one from the port's own number. */
bool hop_send(const struct hop *hop, struct span bytes, struct error *error);
