/* An RTP endpoint (RFC 3550) on the event loop, IPv4 or IPv6. It sends no RTCP. The owner sets the pace. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <sofia-sip/su_wait.h>

#include "common/base/netaddr.h"

enum {
	RTP_PAYLOAD_LIMIT = 1400
};

struct rtp_packet {
	uint8_t payload_type;
	uint16_t sequence;
	uint32_t timestamp;
	uint32_t ssrc;
	const uint8_t *payload; /* borrowed */
	size_t size;
	struct netaddr source; /* not set by rtp_decode() */
};

struct rtp_endpoint;

/* Must not close the endpoint. */
typedef void rtp_receive_fn(void *owner, const struct rtp_packet *packet);

/* Binds a free even port of `ip`. NULL with errno set. */
struct rtp_endpoint *rtp_open(su_root_t *root, const char *ip, rtp_receive_fn *on_packet, void *owner);
void rtp_close(struct rtp_endpoint *rtp); /* takes NULL */

unsigned rtp_port(const struct rtp_endpoint *rtp);

/* Where to send, from the other side's SDP. False, and nothing is sent from then on, unless `ip` is a unicast
 * address of the endpoint's family and the port is not 0. */
bool rtp_set_peer(struct rtp_endpoint *rtp, const char *ip, unsigned port);

/* Sends one packet, then moves the timestamp on by `duration`. False if it was not sent. */
bool rtp_send(struct rtp_endpoint *rtp, uint8_t payload_type, const void *payload, size_t size,
	      uint32_t duration);

/* False if the datagram is not RTP. */
bool rtp_decode(const uint8_t *data, size_t size, struct rtp_packet *packet);
