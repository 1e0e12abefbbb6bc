#include "lab/agent/port.h"

#include "common/base/text.h"
#include "common/tap/tap.h"
#include "lab/capture/sip.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <utlist.h>

enum {
	MAX_MESSAGE = 1 << 20,
	MAX_CHANNELS = 64,
	SEND_TIMEOUT_S = 5,
};

/* A socket on the event loop: the port's UDP socket, its listener, or one of its connections. */
struct channel {
	struct port *port;
	int fd, registration;
	struct netaddr peer; /* of a connection */
	struct buffer stream;
	struct channel *next;
};

struct port {
	su_root_t *root;
	struct netaddr address;
	port_receive_fn *receive;
	void *owner;
	int udp;
	struct channel *channels;
	unsigned channel_count;
};

static struct channel *channel_add(struct port *port, int fd, su_wakeup_f readable)
{
	struct channel *channel = xcalloc(1, sizeof(*channel));
	su_wait_t wait = {.fd = fd, .events = SU_WAIT_IN};
	*channel = (struct channel){.port = port, .fd = fd};
	channel->registration = su_root_register(port->root, &wait, readable, channel, 0);
	LL_PREPEND(port->channels, channel);
	port->channel_count++;
	return channel;
}

static void channel_close(struct channel *channel)
{
	struct port *port = channel->port;
	LL_DELETE(port->channels, channel);
	port->channel_count--;
	su_root_deregister(port->root, channel->registration);
	close(channel->fd);
	free(channel->stream.text);
	free(channel);
}

/* The size of the message at the start of a stream, or 0 while its header is incomplete. */
static size_t frame_size(struct span stream)
{
	const char *end = memmem(stream.data, stream.size, "\r\n\r\n", 4);
	if (!end)
		return 0;
	struct span head = span_between(stream.data, end + 4);
	struct capture_message message = {0};
	long long length = 0;
	if (capture_message_parse(&message, CAPTURE_SIP, head))
		length = span_number(capture_value(&message, "Content-Length"));
	return head.size + (length > 0 ? length : 0);
}

static void deliver_frames(struct channel *channel)
{
	struct port *port = channel->port;
	struct span rest = {channel->stream.text, channel->stream.length};
	for (;;) {
		while (rest.size && (rest.data[0] == '\r' || rest.data[0] == '\n'))
			rest = span_skip(rest, 1);
		size_t size = rest.size ? frame_size(rest) : 0;
		if (!size || size > rest.size)
			break;
		port->receive(port->owner, &(struct hop){port, channel->peer, true},
			      (struct span){rest.data, size});
		rest = span_skip(rest, size);
	}
	if (rest.size)
		memmove(channel->stream.text, rest.data, rest.size);
	channel->stream.length = rest.size;
}

static int on_stream(su_root_magic_t *magic, su_wait_t *wait, su_wakeup_arg_t *argument)
{
	(void)magic, (void)wait;
	struct channel *channel = argument;
	char bytes[16384];
	ssize_t size = recv(channel->fd, bytes, sizeof(bytes), MSG_DONTWAIT);
	if (size < 0 && (errno == EAGAIN || errno == EINTR))
		return 0;
	if (size <= 0 || channel->stream.length > MAX_MESSAGE) {
		channel_close(channel);
		return 0;
	}
	tap_socket(TAP_SIP, TAP_RECEIVED, channel->fd, NULL, bytes, size);
	buffer_append(&channel->stream, bytes, size);
	deliver_frames(channel);
	return 0;
}

static int on_datagram(su_root_magic_t *magic, su_wait_t *wait, su_wakeup_arg_t *argument)
{
	(void)magic, (void)wait;
	struct port *port = ((struct channel *)argument)->port;
	for (unsigned burst = 0; burst < 64; burst++) {
		char bytes[65536];
		struct netaddr from = {0};
		socklen_t from_size = sizeof(from);
		ssize_t size = recvfrom(port->udp, bytes, sizeof(bytes), MSG_DONTWAIT, &from.any, &from_size);
		if (size < 0)
			break;
		tap_socket(TAP_SIP, TAP_RECEIVED, port->udp, &from.any, bytes, size);
		port->receive(port->owner, &(struct hop){port, netaddr_from(&from.any), false},
			      (struct span){bytes, size});
	}
	return 0;
}

static int on_connection(su_root_magic_t *magic, su_wait_t *wait, su_wakeup_arg_t *argument)
{
	(void)magic, (void)wait;
	struct channel *listener = argument;
	struct netaddr from = {0};
	socklen_t from_size = sizeof(from);
	int fd = accept4(listener->fd, &from.any, &from_size, SOCK_CLOEXEC);
	if (fd >= 0 && listener->port->channel_count == MAX_CHANNELS)
		close(fd);
	else if (fd >= 0)
		channel_add(listener->port, fd, on_stream)->peer = netaddr_from(&from.any);
	return 0;
}

static int close_keeping_errno(int fd)
{
	int cause = errno;
	close(fd);
	errno = cause;
	return -1;
}

/* The listener and the outgoing connections share the port's number. Connections end with a reset, so that
 * no TIME_WAIT stops the next case from using the same two ports. */
static void configure_tcp(int fd)
{
	const int on = 1;
	setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
	setsockopt(fd, SOL_SOCKET, SO_REUSEPORT, &on, sizeof(on));
	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
	setsockopt(fd, SOL_SOCKET, SO_LINGER, &(struct linger){.l_onoff = 1}, sizeof(struct linger));
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &(struct timeval){.tv_sec = SEND_TIMEOUT_S},
		   sizeof(struct timeval));
}

static int bound_socket(const struct netaddr *address, int type)
{
	int fd = socket(address->any.sa_family, type | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return -1;
	if (type & SOCK_STREAM)
		configure_tcp(fd);
	return bind(fd, &address->any, netaddr_size(address)) ? close_keeping_errno(fd) : fd;
}

struct port *port_open(su_root_t *root, const struct netaddr *address, port_receive_fn *receive, void *owner)
{
	int udp = bound_socket(address, SOCK_DGRAM);
	if (udp < 0)
		return NULL;
	int listener = bound_socket(address, SOCK_STREAM | SOCK_NONBLOCK);
	if (listener >= 0 && listen(listener, MAX_CHANNELS))
		listener = close_keeping_errno(listener);
	if (listener < 0) {
		close_keeping_errno(udp);
		return NULL;
	}

	struct port *port = xcalloc(1, sizeof(*port));
	*port = (struct port){
		.root = root, .address = *address, .receive = receive, .owner = owner, .udp = udp};
	channel_add(port, udp, on_datagram);
	channel_add(port, listener, on_connection);
	return port;
}

void port_close(struct port *port)
{
	while (port->channels)
		channel_close(port->channels);
	free(port);
}

const struct netaddr *port_address(const struct port *port)
{
	return &port->address;
}

static int connection_to(struct port *port, const struct netaddr *peer)
{
	for (const struct channel *channel = port->channels; channel; channel = channel->next)
		if (netaddr_equal(&channel->peer, peer))
			return channel->fd;

	int fd = bound_socket(&port->address, SOCK_STREAM);
	if (fd >= 0 && connect(fd, &peer->any, netaddr_size(peer)))
		return close_keeping_errno(fd);
	if (fd >= 0)
		channel_add(port, fd, on_stream)->peer = *peer;
	return fd;
}

bool hop_send(const struct hop *hop, struct span bytes, struct error *error)
{
	const struct sockaddr *peer = hop->tcp ? NULL : &hop->peer.any;
	int fd = hop->tcp ? connection_to(hop->port, &hop->peer) : hop->port->udp;
	/* Mirrored first, so that it stands before whatever it causes in equipment that does not mirror. */
	if (fd >= 0)
		tap_socket(TAP_SIP, TAP_SENT, fd, peer, bytes.data, bytes.size);
	if (fd < 0 || sendto(fd, bytes.data, bytes.size, MSG_NOSIGNAL, peer,
			     peer ? netaddr_size(&hop->peer) : 0) != (ssize_t)bytes.size)
		return error_set(error, "cannot send to %s over %s: %s", netaddr_host_port(&hop->peer).text,
				 hop->tcp ? "TCP" : "UDP", strerror(errno));
	return true;
}
