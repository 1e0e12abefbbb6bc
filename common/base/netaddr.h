/* An IPv4 or IPv6 address with a port. Unused bytes are zero, so it can serve as a hash key. */
#pragma once

#include <netinet/in.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/socket.h>

struct netaddr {
	union {
		struct sockaddr any; /* any.sa_family is 0 if it is not set */
		struct sockaddr_in v4;
		struct sockaddr_in6 v6;
	};
};

/* Returned by value, for use within one expression: `log_info("%s", netaddr_host(a).text)`. */
struct netaddr_text {
	char text[56];
};

/* "1.2.3.4", "1.2.3.4:5060", "::1", "[::1]" or "[::1]:5060". Never looks up a name. */
bool netaddr_parse(struct netaddr *address, const char *text, uint16_t default_port);
struct netaddr netaddr_from(const struct sockaddr *address);
struct netaddr netaddr_with_port(const struct netaddr *address, uint16_t port);

bool netaddr_is_set(const struct netaddr *address);
bool netaddr_is_loopback(const struct netaddr *address);
uint16_t netaddr_port(const struct netaddr *address);
socklen_t netaddr_size(const struct netaddr *address);
bool netaddr_same_host(const struct netaddr *a, const struct netaddr *b);
bool netaddr_equal(const struct netaddr *a, const struct netaddr *b);

struct netaddr_text netaddr_host(const struct netaddr *address);      /* ::1 */
struct netaddr_text netaddr_uri_host(const struct netaddr *address);  /* [::1] */
struct netaddr_text netaddr_host_port(const struct netaddr *address); /* [::1]:5060 */
