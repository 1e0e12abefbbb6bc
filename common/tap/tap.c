#include "common/tap/tap.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "common/base/alloc.h"
#include "common/base/socket.h"
#include "common/tap/hep.h"
#include "common/tap/private.h"

/* What is known of the socket behind a descriptor. The cookie tells when the number has been reused. */
struct known_socket {
	uint64_t cookie;
	bool tcp;
	struct netaddr local, peer;
	uint64_t offset[2]; /* by direction */
};

static atomic_bool is_open;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct {
	int fd;
	struct netaddr collector;
	struct netaddr self; /* the local address of the latest SIP message: whose notes these are */
	int64_t last_us;
	struct known_socket *sockets; /* by descriptor */
	size_t socket_count;
	uint8_t payload[HEP_PAYLOAD_MAX];
	uint8_t packet[HEP_PACKET_MAX];
} tap;

/* freeDiameter cancels its threads, and sendto() is a point at which that would leave the lock held. */
static int enter(void)
{
	int cancel_state;
	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
	pthread_mutex_lock(&lock);
	return cancel_state;
}

static void leave(int cancel_state)
{
	pthread_mutex_unlock(&lock);
	pthread_setcancelstate(cancel_state, NULL);
}

bool tap_open(const char *collector)
{
	struct netaddr address;
	if (!netaddr_parse(&address, collector, 0) || !netaddr_port(&address)) {
		errno = EINVAL;
		return false;
	}
	int fd = socket(address.any.sa_family, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (fd < 0)
		return false;
	tap_close();
	tap_locate_stack();
	tap.fd = fd;
	tap.collector = address;
	is_open = true;
	return true;
}

void tap_close(void)
{
	int state = enter();
	if (is_open)
		close(tap.fd);
	is_open = false;
	free(tap.sockets);
	tap.sockets = NULL;
	tap.socket_count = 0;
	leave(state);
}

bool tap_is_open(void)
{
	return is_open;
}

int64_t tap_now_us(void)
{
	struct timespec now;
	clock_gettime(CLOCK_REALTIME, &now);
	return now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

/* The collector orders by time, so no two packets of one process have the same. */
static void emit(struct hep_packet *packet)
{
	if (!is_open)
		return;
	if (packet->time_us <= tap.last_us && tap.last_us - packet->time_us < 1000000)
		packet->time_us = tap.last_us + 1;
	tap.last_us = packet->time_us;
	sendto(tap.fd, tap.packet, hep_encode(packet, tap.packet), 0, &tap.collector.any,
	       netaddr_size(&tap.collector));
}

/* NULL if it is no IP socket. */
static struct known_socket *identify(int fd)
{
	uint64_t cookie;
	socklen_t size = sizeof cookie;
	if (!is_open || getsockopt(fd, SOL_SOCKET, SO_COOKIE, &cookie, &size) != 0)
		return NULL;
	if ((size_t)fd >= tap.socket_count) {
		size_t count = 2 * (size_t)fd + 1;
		tap.sockets = xrealloc(tap.sockets, count * sizeof *tap.sockets);
		memset(tap.sockets + tap.socket_count, 0, (count - tap.socket_count) * sizeof *tap.sockets);
		tap.socket_count = count;
	}
	struct known_socket *known = &tap.sockets[fd];
	if (known->cookie != cookie)
		*known = (struct known_socket){
			.cookie = cookie,
			.tcp = socket_is_stream(fd),
			.local = socket_own_end(fd),
			.peer = socket_other_end(fd),
		};
	return netaddr_is_set(&known->local) ? known : NULL;
}

/* Copies `size` bytes, from `skip` on, out of the pieces. */
static void gather(uint8_t *out, const struct iovec *piece, size_t skip, size_t size)
{
	for (; size; piece++) {
		if (skip >= piece->iov_len) {
			skip -= piece->iov_len;
			continue;
		}
		size_t part = piece->iov_len - skip < size ? piece->iov_len - skip : size;
		out = mempcpy(out, (const uint8_t *)piece->iov_base + skip, part);
		size -= part;
		skip = 0;
	}
}

static size_t fitting(size_t size)
{
	return size < HEP_PAYLOAD_MAX ? size : HEP_PAYLOAD_MAX;
}

static void mirror(const struct tap_transfer *transfer, struct known_socket *known)
{
	struct netaddr peer = transfer->peer && !known->tcp ? netaddr_from(transfer->peer) : known->peer;
	if (peer.any.sa_family != known->local.any.sa_family)
		return;
	if (transfer->protocol == TAP_SIP)
		tap.self = known->local;
	bool sent = transfer->direction == TAP_SENT;
	struct hep_packet packet = {
		.protocol = transfer->protocol,
		.direction = transfer->direction,
		.tcp = known->tcp,
		.has_offset = known->tcp,
		.from = sent ? known->local : peer,
		.to = sent ? peer : known->local,
		.time_us = transfer->time_us,
		.payload = tap.payload,
	};
	/* A stream goes in several packets. A datagram within 160 bytes of the largest there is loses its end.
	 */
	for (size_t done = 0; done < transfer->size && (known->tcp || !done); done += packet.size) {
		packet.size = fitting(transfer->size - done);
		packet.offset = known->offset[transfer->direction];
		known->offset[transfer->direction] += packet.size;
		gather(tap.payload, transfer->pieces, done, packet.size);
		emit(&packet);
	}
}

void tap_transfer(const struct tap_transfer *transfer)
{
	int saved = errno;
	int state = enter();
	struct known_socket *known = identify(transfer->fd);
	if (known)
		mirror(transfer, known);
	leave(state);
	errno = saved;
}

void tap_socket(enum tap_protocol protocol, enum tap_direction direction, int fd, const struct sockaddr *peer,
		const void *data, size_t size)
{
	if (!is_open)
		return;
	struct iovec piece = {(void *)data, size};
	tap_transfer(&(struct tap_transfer){protocol, direction, fd, peer, &piece, size, tap_now_us()});
}

ssize_t tap_send_to(enum tap_protocol protocol, int fd, const struct netaddr *peer, const void *data,
		    size_t size)
{
	int64_t called_us = is_open ? tap_now_us() : 0;
	ssize_t sent = sendto(fd, data, size, 0, &peer->any, netaddr_size(peer));
	struct iovec piece = {(void *)data, size};

	if (called_us && sent > 0)
		tap_transfer(
			&(struct tap_transfer){protocol, TAP_SENT, fd, &peer->any, &piece, size, called_us});
	return sent;
}

void tap_note(const char *call_id, const char *cseq, int status, const char *text)
{
	if (!is_open || !call_id || !cseq)
		return;
	char *note = xasprintf("%s %s %d\n%s", call_id, cseq, status, text);
	int state = enter();
	/* Before any SIP message the address is unset, which is written as 0.0.0.0. */
	struct hep_packet packet = {
		.protocol = TAP_NOTE,
		.from = tap.self,
		.to = tap.self,
		.time_us = tap_now_us(),
		.payload = (const uint8_t *)note,
		.size = fitting(strlen(note)),
	};
	emit(&packet);
	leave(state);
	free(note);
}
