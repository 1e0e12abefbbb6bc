/* The libraries give no access to the sockets that they connect and accept, so the program's own connect() and
 * accept() stand in for libc's, and offer each call to the modules that have asked. */
#pragma once

#include <sys/socket.h>

/* What a hook returns to leave the call to the next one, and in the end to the kernel. */
#define SOCKET_HOOK_PASS (-2)

struct socket_hook {
	int (*connect)(int fd, const struct sockaddr *address, socklen_t size); /* either may be NULL */
	int (*accept)(int listener, struct sockaddr *address, socklen_t *size);
	struct socket_hook *next;
};

/* For good: `hook` must be static. Adding it again does nothing. Hooks run on whichever thread makes the call.
 */
void socket_hook_add(struct socket_hook *hook);

int socket_connect_directly(int fd, const struct sockaddr *address, socklen_t size);
int socket_accept_directly(int listener, struct sockaddr *address, socklen_t *size);
