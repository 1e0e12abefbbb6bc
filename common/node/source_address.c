/* sofia-sip's resolver connects its socket without binding it, and has no setting for that. */
#include "common/node/source_address.h"

#include "common/base/log.h"
#include "common/base/socket_hooks.h"

static struct netaddr source, server;

static int bind_first(int fd, const struct sockaddr *address, socklen_t size)
{
	const struct netaddr to = netaddr_from(address);

	(void)size;
	if (netaddr_equal(&to, &server) && bind(fd, &source.any, netaddr_size(&source)) < 0)
		log_debug("DNS queries leave from the host's default address");
	return SOCKET_HOOK_PASS;
}

void source_address_set(const struct netaddr *own, const struct netaddr *dns_server)
{
	static struct socket_hook hook = {.connect = bind_first};

	if (own->any.sa_family != dns_server->any.sa_family ||
	    (netaddr_is_loopback(own) && !netaddr_is_loopback(dns_server)))
		return;
	source = netaddr_with_port(own, 0);
	server = *dns_server;
	socket_hook_add(&hook);
}
