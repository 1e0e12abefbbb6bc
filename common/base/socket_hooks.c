#include "common/base/socket_hooks.h"

#include <dlfcn.h>
#include <stddef.h>

#define STANDS_IN __attribute__((visibility("default")))

static struct socket_hook *_Atomic hooks;

void socket_hook_add(struct socket_hook *hook)
{
	for (const struct socket_hook *known = hooks; known; known = known->next)
		if (known == hook)
			return;
	hook->next = hooks;
	hooks = hook;
}

int socket_connect_directly(int fd, const struct sockaddr *address, socklen_t size)
{
	return ((__typeof__(connect) *)dlsym(RTLD_NEXT, "connect"))(fd, address, size);
}

int socket_accept_directly(int listener, struct sockaddr *address, socklen_t *size)
{
	return accept4(listener, address, size, 0);
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
STANDS_IN int connect(int fd, __CONST_SOCKADDR_ARG address, socklen_t size)
{
	for (const struct socket_hook *hook = hooks; hook; hook = hook->next) {
		int result = hook->connect ? hook->connect(fd, address.__sockaddr__, size) : SOCKET_HOOK_PASS;
		if (result != SOCKET_HOOK_PASS)
			return result;
	}
	return socket_connect_directly(fd, address.__sockaddr__, size);
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
STANDS_IN int accept(int listener, __SOCKADDR_ARG address, socklen_t *restrict size)
{
	for (const struct socket_hook *hook = hooks; hook; hook = hook->next) {
		int result =
			hook->accept ? hook->accept(listener, address.__sockaddr__, size) : SOCKET_HOOK_PASS;
		if (result != SOCKET_HOOK_PASS)
			return result;
	}
	return socket_accept_directly(listener, address.__sockaddr__, size);
}
