/* sofia-sip takes its DNS server only from a file, so the node writes one in memory. */
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "common/node/node.h"

const char *node_resolver_file(const struct node *node)
{
	static char path[32];
	static int fd = -1;
	const struct netaddr *server = &node->network->dns.address;

	if (!netaddr_is_set(server))
		return "/etc/resolv.conf";
	if (fd >= 0)
		close(fd);
	fd = memfd_create("resolv.conf", MFD_CLOEXEC);
	dprintf(fd, "nameserver %s\nport %u\n", netaddr_host(server).text, netaddr_port(server));
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	return path;
}
