/* This sofia-sip has no hook for the bytes that it sends and receives. So the executable defines the calls that
 * it makes, which the dynamic linker then prefers to libc's and OpenSSL's. Each passes the call on unchanged.
 */
#include <dlfcn.h>
#include <link.h>
#include <stdatomic.h>
#include <string.h>

#include <openssl/ssl.h>

#include "common/base/socket.h"
#include "common/tap/private.h"

#define STANDS_IN_FOR(symbol) __asm__(symbol) __attribute__((visibility("default")))

ssize_t tapped_sendmsg(int fd, const struct msghdr *message, int flags) STANDS_IN_FOR("sendmsg");
ssize_t tapped_recvmsg(int fd, struct msghdr *message, int flags) STANDS_IN_FOR("recvmsg");
ssize_t tapped_send(int fd, const void *data, size_t size, int flags) STANDS_IN_FOR("send");
ssize_t tapped_recv(int fd, void *data, size_t size, int flags) STANDS_IN_FOR("recv");
ssize_t tapped_recv_checked(int fd, void *data, size_t size, size_t room, int flags)
	STANDS_IN_FOR("__recv_chk");
ssize_t tapped_recvfrom(int fd, void *data, size_t size, int flags, struct sockaddr *from, socklen_t *from_size)
	STANDS_IN_FOR("recvfrom");
int tapped_ssl_write(SSL *ssl, const void *data, int size) STANDS_IN_FOR("SSL_write");
int tapped_ssl_read(SSL *ssl, void *data, int size) STANDS_IN_FOR("SSL_read");

static uintptr_t stack_start, stack_end;

static int find_stack(struct dl_phdr_info *library, size_t size, void *context)
{
	(void)size, (void)context;
	for (int i = 0; strstr(library->dlpi_name, "libsofia-sip-ua") && i < library->dlpi_phnum; i++) {
		const ElfW(Phdr) *segment = &library->dlpi_phdr[i];
		if (segment->p_type == PT_LOAD && segment->p_flags & PF_X) {
			stack_start = library->dlpi_addr + segment->p_vaddr;
			stack_end = stack_start + segment->p_memsz;
			return 1;
		}
	}
	return 0;
}

void tap_locate_stack(void)
{
	dl_iterate_phdr(find_stack, NULL);
}

/* The time of a call that is to be mirrored, or 0. */
static int64_t watch(const void *caller, int flags)
{
	bool mirrored = tap_is_open() && (uintptr_t)caller >= stack_start && (uintptr_t)caller < stack_end &&
			!(flags & (MSG_PEEK | MSG_ERRQUEUE));
	return mirrored ? tap_now_us() : 0;
}

/* The real function, rather than a system call: threads that block in it can still be cancelled. */
static void *original(void *_Atomic *cache, const char *symbol)
{
	if (!*cache)
		*cache = dlsym(RTLD_NEXT, symbol);
	return *cache;
}

#define ORIGINAL(function, symbol)                                                                             \
	({                                                                                                     \
		static void *_Atomic cache;                                                                    \
		(__typeof__(function) *)original(&cache, symbol);                                              \
	})

static void mirror(enum tap_protocol protocol, enum tap_direction direction, int fd, const void *peer,
		   const struct iovec *pieces, ssize_t moved, int64_t called_us)
{
	/* What is sent counts from before the call, so that it comes before anything that it causes. */
	if (called_us && moved > 0)
		tap_transfer(&(struct tap_transfer){protocol, direction, fd, peer, pieces, (size_t)moved,
						    direction == TAP_SENT ? called_us : tap_now_us()});
}

ssize_t tapped_sendmsg(int fd, const struct msghdr *message, int flags)
{
	int64_t called = watch(__builtin_return_address(0), flags);
	ssize_t moved = ORIGINAL(tapped_sendmsg, "sendmsg")(fd, message, flags);
	mirror(TAP_SIP, TAP_SENT, fd, message->msg_name, message->msg_iov, moved, called);
	return moved;
}

ssize_t tapped_recvmsg(int fd, struct msghdr *message, int flags)
{
	int64_t called = watch(__builtin_return_address(0), flags);
	ssize_t moved = ORIGINAL(tapped_recvmsg, "recvmsg")(fd, message, flags);
	mirror(TAP_SIP, TAP_RECEIVED, fd, message->msg_name, message->msg_iov, moved, called);
	return moved;
}

/* The stack uses send() for keep-alives on a connection, and for DNS. */
ssize_t tapped_send(int fd, const void *data, size_t size, int flags)
{
	int64_t called = watch(__builtin_return_address(0), flags);
	enum tap_protocol protocol = called && socket_is_stream(fd) ? TAP_SIP : TAP_DNS;
	ssize_t moved = ORIGINAL(tapped_send, "send")(fd, data, size, flags);
	mirror(protocol, TAP_SENT, fd, NULL, &(struct iovec){(void *)data, size}, moved, called);
	return moved;
}

/* It uses recv() for keep-alives too. */
static void mirror_keep_alive(int fd, void *data, ssize_t moved, int64_t called)
{
	if (called && moved > 0 && socket_is_stream(fd))
		mirror(TAP_SIP, TAP_RECEIVED, fd, NULL, &(struct iovec){data, (size_t)moved}, moved, called);
}

ssize_t tapped_recv(int fd, void *data, size_t size, int flags)
{
	int64_t called = watch(__builtin_return_address(0), flags);
	ssize_t moved = ORIGINAL(tapped_recv, "recv")(fd, data, size, flags);
	mirror_keep_alive(fd, data, moved, called);
	return moved;
}

ssize_t tapped_recv_checked(int fd, void *data, size_t size, size_t room, int flags)
{
	int64_t called = watch(__builtin_return_address(0), flags);
	ssize_t moved = ORIGINAL(tapped_recv_checked, "__recv_chk")(fd, data, size, room, flags);
	mirror_keep_alive(fd, data, moved, called);
	return moved;
}

/* Only its resolver uses recvfrom(), on a connected socket. */
ssize_t tapped_recvfrom(int fd, void *data, size_t size, int flags, struct sockaddr *from, socklen_t *from_size)
{
	int64_t called = flags & MSG_TRUNC ? 0 : watch(__builtin_return_address(0), flags);
	ssize_t moved = ORIGINAL(tapped_recvfrom, "recvfrom")(fd, data, size, flags, from, from_size);
	mirror(TAP_DNS, TAP_RECEIVED, fd, NULL, &(struct iovec){data, size}, moved, called);
	return moved;
}

/* Nothing else in the executable may need libssl, so it is not linked against it: sofia-sip is. */
static int socket_of(const SSL *ssl, int64_t called)
{
	return called ? ORIGINAL(SSL_get_fd, "SSL_get_fd")(ssl) : -1;
}

int tapped_ssl_write(SSL *ssl, const void *data, int size)
{
	int64_t called = watch(__builtin_return_address(0), 0);
	int moved = ORIGINAL(tapped_ssl_write, "SSL_write")(ssl, data, size);
	mirror(TAP_SIP, TAP_SENT, socket_of(ssl, called), NULL, &(struct iovec){(void *)data, size}, moved,
	       called);
	return moved;
}

int tapped_ssl_read(SSL *ssl, void *data, int size)
{
	int64_t called = watch(__builtin_return_address(0), 0);
	int moved = ORIGINAL(tapped_ssl_read, "SSL_read")(ssl, data, size);
	mirror(TAP_SIP, TAP_RECEIVED, socket_of(ssl, called), NULL, &(struct iovec){data, size}, moved, called);
	return moved;
}
