#include "common/media/rtp.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/netaddr.h"
#include "common/base/text.h"

enum {
	VERSION_2 = 0x80,
	HAS_PADDING = 0x20,
	HAS_EXTENSION = 0x10,
	MARKER = 0x80,
	BIND_ATTEMPTS = 64,
	READS_PER_WAKEUP = 32,
};

struct header {
	uint8_t flags;
	uint8_t marker_and_type;
	uint16_t sequence;
	uint32_t timestamp;
	uint32_t ssrc;
};

struct rtp_endpoint {
	su_root_t *root;
	int fd;
	int registration;
	struct netaddr local, peer;
	struct {
		uint32_t ssrc, timestamp;
		uint16_t sequence;
	} next;
	bool started;
	rtp_receive_fn *on_packet;
	void *owner;
};

bool rtp_decode(const uint8_t *data, size_t size, struct rtp_packet *packet)
{
	struct header header;
	if (size < sizeof header || (data[0] & 0xc0) != VERSION_2)
		return false;
	memcpy(&header, data, sizeof header);
	size_t start = sizeof header + 4 * (size_t)(header.flags & 15);
	if (header.flags & HAS_EXTENSION)
		start += 4 + (start + 4 <= size ? 4 * (size_t)(data[start + 2] << 8 | data[start + 3]) : 0);
	size_t padding = header.flags & HAS_PADDING ? data[size - 1] : 0;
	bool is_rtcp = header.marker_and_type >= 192 && header.marker_and_type <= 223; /* RFC 5761 4 */
	if (start + padding > size || is_rtcp)
		return false;
	*packet = (struct rtp_packet){
		.payload_type = header.marker_and_type & ~MARKER,
		.sequence = ntohs(header.sequence),
		.timestamp = ntohl(header.timestamp),
		.ssrc = ntohl(header.ssrc),
		.payload = data + start,
		.size = size - start - padding,
	};
	return true;
}

static int on_readable(su_root_magic_t *magic, su_wait_t *wait, su_wakeup_arg_t *argument)
{
	(void)magic, (void)wait;
	struct rtp_endpoint *rtp = argument;
	uint8_t data[2048];
	struct rtp_packet packet;
	for (int i = 0; i < READS_PER_WAKEUP; i++) {
		struct netaddr source = {0};
		socklen_t source_size = sizeof source;
		ssize_t size = recvfrom(rtp->fd, data, sizeof data, 0, &source.any, &source_size);
		if (size < 0)
			break;
		if (rtp->on_packet && rtp_decode(data, (size_t)size, &packet)) {
			packet.source = netaddr_from(&source.any);
			rtp->on_packet(rtp->owner, &packet);
		}
	}
	return 0;
}

/* RFC 3550 11: RTP takes an even port. */
static bool bind_even_port(struct rtp_endpoint *rtp, const struct netaddr *address)
{
	for (int i = 0; i < BIND_ATTEMPTS; i++) {
		socklen_t size = sizeof rtp->local;
		rtp->fd = socket(address->any.sa_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
		if (rtp->fd < 0 || bind(rtp->fd, &address->any, netaddr_size(address)) != 0 ||
		    getsockname(rtp->fd, &rtp->local.any, &size) != 0)
			return false;
		if (rtp_port(rtp) % 2 == 0)
			return true;
		close(rtp->fd);
		rtp->fd = -1;
	}
	errno = EADDRINUSE;
	return false;
}

struct rtp_endpoint *rtp_open(su_root_t *root, const char *ip, rtp_receive_fn *on_packet, void *owner)
{
	struct netaddr address;
	su_wait_t wait;
	struct rtp_endpoint *rtp = xcalloc(1, sizeof *rtp);
	*rtp = (struct rtp_endpoint){.root = root, .fd = -1, .on_packet = on_packet, .owner = owner};
	random_bytes(&rtp->next, sizeof rtp->next);
	errno = EINVAL;
	if (netaddr_parse(&address, ip, 0) && bind_even_port(rtp, &address) &&
	    su_wait_create(&wait, rtp->fd, SU_WAIT_IN) == 0)
		rtp->registration = su_root_register(root, &wait, on_readable, rtp, 0);
	if (rtp->registration > 0)
		return rtp;
	int cause = errno;
	rtp_close(rtp);
	errno = cause;
	return NULL;
}

void rtp_close(struct rtp_endpoint *rtp)
{
	if (!rtp)
		return;
	if (rtp->registration > 0)
		su_root_deregister(rtp->root, rtp->registration);
	if (rtp->fd >= 0)
		close(rtp->fd);
	free(rtp);
}

unsigned rtp_port(const struct rtp_endpoint *rtp)
{
	return netaddr_port(&rtp->local);
}

static bool is_unicast(const struct netaddr *address)
{
	if (address->any.sa_family == AF_INET6)
		return !IN6_IS_ADDR_UNSPECIFIED(&address->v6.sin6_addr) &&
		       !IN6_IS_ADDR_MULTICAST(&address->v6.sin6_addr);
	uint32_t host = ntohl(address->v4.sin_addr.s_addr);
	return host != INADDR_ANY && host < 0xe0000000;
}

bool rtp_set_peer(struct rtp_endpoint *rtp, const char *ip, unsigned port)
{
	struct netaddr peer;
	bool usable = ip && port > 0 && port <= UINT16_MAX && netaddr_parse(&peer, ip, (uint16_t)port) &&
		      peer.any.sa_family == rtp->local.any.sa_family && is_unicast(&peer);
	rtp->peer = usable ? peer : (struct netaddr){0};
	return usable;
}

bool rtp_send(struct rtp_endpoint *rtp, uint8_t payload_type, const void *payload, size_t size,
	      uint32_t duration)
{
	uint8_t data[sizeof(struct header) + RTP_PAYLOAD_LIMIT];
	if (!netaddr_is_set(&rtp->peer) || size > RTP_PAYLOAD_LIMIT)
		return false;
	struct header header = {
		.flags = VERSION_2,
		.marker_and_type = payload_type | (rtp->started ? 0 : MARKER),
		.sequence = htons(rtp->next.sequence++),
		.timestamp = htonl(rtp->next.timestamp),
		.ssrc = rtp->next.ssrc,
	};
	rtp->started = true;
	rtp->next.timestamp += duration;
	memcpy(mempcpy(data, &header, sizeof header), payload, size);
	return sendto(rtp->fd, data, sizeof header + size, 0, &rtp->peer.any, netaddr_size(&rtp->peer)) >= 0;
}
