/* Single questions to the network, for imslab doctor. Each blocks for a few seconds at most, and on failure
 * says what happened. */
#pragma once

#include "common/base/error.h"
#include "common/base/netaddr.h"

/* Whether a socket of that type could be bound there. If not, errno says why too. */
bool probe_bind(const struct netaddr *address, int type, struct error *error);

/* The address of a SIP host: by its SRV record for UDP unless `port` is given, then by A or AAAA (RFC 3263). */
bool probe_resolve(const struct netaddr *server, const char *host, uint16_t port, int family,
		   struct netaddr *found, struct error *error);

/* Sends OPTIONS over UDP from the host `from`, and returns the status of any response, or 0. */
int probe_options(const struct netaddr *from, const struct netaddr *to, struct error *error);

bool probe_connect(const struct netaddr *from, const struct netaddr *to, struct error *error);
