#include "tests/fuzz/nodes/node.h"

#include "common/base/alloc.h"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

#define MAX_ARGUMENTS 64

static char *arguments[MAX_ARGUMENTS + 1];
static int argument_count;

/* A mutated Route or Via can name any address, and the node will send there. */
static void require_isolation(void)
{
	struct ifaddrs *interfaces = NULL;

	fuzz_require(getenv("FUZZ_NODE") && !getifaddrs(&interfaces), "tests/fuzz/fuzz.py starts this program");
	for (const struct ifaddrs *each = interfaces; each; each = each->ifa_next)
		fuzz_require(!(each->ifa_flags & IFF_UP) || (each->ifa_flags & IFF_LOOPBACK),
			     "only loopback is up");
	freeifaddrs(interfaces);
}

static void *run_node(void *unused)
{
	(void)unused;
	fuzz_node_main(argument_count, arguments);
	fuzz_require(0, "the node keeps running");
	return NULL;
}

struct sockaddr_in fuzz_start_node(int argc, char **argv, unsigned port)
{
	struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(port)};
	int ready[2], at = 0;
	pthread_t thread;
	char byte;

	require_isolation();
	fuzz_require(inet_pton(AF_INET, getenv("FUZZ_NODE"), &address.sin_addr) == 1,
		     "FUZZ_NODE is the node's address");
	fuzz_require(!pipe(ready), "there is a pipe");
	while (at < argc && strcmp(argv[at], "--"))
		at++;
	arguments[argument_count++] = argv[0];
	arguments[argument_count++] = xasprintf("--ready-fd=%d", ready[1]);
	while (++at < argc && argument_count < MAX_ARGUMENTS)
		arguments[argument_count++] = argv[at];
	fuzz_require(!pthread_create(&thread, NULL, run_node, NULL) && read(ready[0], &byte, 1) == 1,
		     "the node starts");
	return address;
}

struct sockaddr_in fuzz_address(unsigned network, unsigned host, unsigned port)
{
	return (struct sockaddr_in){
		AF_INET, htons(port), {htonl(127u << 24 | 10u << 16 | network << 8 | host)}, {0}};
}

int fuzz_socket(int type, struct sockaddr_in address)
{
	int fd = socket(AF_INET, type | SOCK_CLOEXEC, 0);

	fuzz_require(!bind(fd, (struct sockaddr *)&address, sizeof address), "a neighbour's address is free");
	return fd;
}
