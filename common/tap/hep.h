/* HEP v3, the format of the mirror. Two chunks of our own, which other collectors skip, let the lab's collector
 * tell the sender's and the receiver's copy of a packet from a retransmission. */
#pragma once

#include "common/base/netaddr.h"
#include "common/tap/tap.h"

enum {
	HEP_PACKET_MAX = 65507, /* what UDP carries */
	HEP_PAYLOAD_MAX = HEP_PACKET_MAX - 160,
};

struct hep_packet {
	enum tap_protocol protocol;
	enum tap_direction direction;
	bool tcp;
	bool has_offset; /* the payload is a piece of a stream, and not a whole message */
	uint64_t offset;
	struct netaddr from, to;
	int64_t time_us;
	const uint8_t *payload;
	size_t size; /* at most HEP_PAYLOAD_MAX */
};

/* Returns the packet's length. */
size_t hep_encode(const struct hep_packet *packet, uint8_t out[HEP_PACKET_MAX]);

/* The payload points into `data`. False if that is no HEP v3 packet with two addresses and a payload. */
bool hep_decode(struct hep_packet *packet, const uint8_t *data, size_t size);
