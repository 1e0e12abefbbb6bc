#include "common/tap/hep.h"

#include <string.h>

enum {
	HEADER_SIZE = 6, /* of the packet, and of each chunk */
	OWN_VENDOR = 0x494d,
	MILLION = 1000000,
};

/* The vendor in the upper half, the type in the lower. */
enum chunk {
	CHUNK_FAMILY = 1,
	CHUNK_TRANSPORT,
	CHUNK_FROM_V4,
	CHUNK_TO_V4,
	CHUNK_FROM_V6,
	CHUNK_TO_V6,
	CHUNK_FROM_PORT,
	CHUNK_TO_PORT,
	CHUNK_SECONDS,
	CHUNK_MICROSECONDS,
	CHUNK_PROTOCOL,
	CHUNK_AGENT,
	CHUNK_PAYLOAD = 15,
	CHUNK_DIRECTION = OWN_VENDOR << 16 | 1,
	CHUNK_OFFSET,
};

static uint8_t *put_number(uint8_t *at, uint64_t value, size_t size)
{
	while (size--)
		*at++ = (uint8_t)(value >> (8 * size));
	return at;
}

static uint64_t get_number(const uint8_t *at, size_t size)
{
	uint64_t value = 0;
	while (size--)
		value = value << 8 | *at++;
	return value;
}

static uint8_t *put_header(uint8_t *at, enum chunk chunk, size_t size)
{
	return put_number(put_number(at, chunk, 4), HEADER_SIZE + size, 2);
}

static uint8_t *number_chunk(uint8_t *at, enum chunk chunk, uint64_t value, size_t size)
{
	return put_number(put_header(at, chunk, size), value, size);
}

static uint8_t *bytes_chunk(uint8_t *at, enum chunk chunk, const void *bytes, size_t size)
{
	return mempcpy(put_header(at, chunk, size), bytes, size);
}

size_t hep_encode(const struct hep_packet *packet, uint8_t out[HEP_PACKET_MAX])
{
	bool v6 = packet->from.any.sa_family == AF_INET6;
	uint8_t *at = number_chunk(out + HEADER_SIZE, CHUNK_FAMILY, v6 ? AF_INET6 : AF_INET, 1);
	at = number_chunk(at, CHUNK_TRANSPORT, packet->tcp ? IPPROTO_TCP : IPPROTO_UDP, 1);
	if (v6) {
		at = bytes_chunk(at, CHUNK_FROM_V6, &packet->from.v6.sin6_addr, 16);
		at = bytes_chunk(at, CHUNK_TO_V6, &packet->to.v6.sin6_addr, 16);
	} else {
		at = bytes_chunk(at, CHUNK_FROM_V4, &packet->from.v4.sin_addr, 4);
		at = bytes_chunk(at, CHUNK_TO_V4, &packet->to.v4.sin_addr, 4);
	}
	at = number_chunk(at, CHUNK_FROM_PORT, netaddr_port(&packet->from), 2);
	at = number_chunk(at, CHUNK_TO_PORT, netaddr_port(&packet->to), 2);
	at = number_chunk(at, CHUNK_SECONDS, packet->time_us / MILLION, 4);
	at = number_chunk(at, CHUNK_MICROSECONDS, packet->time_us % MILLION, 4);
	at = number_chunk(at, CHUNK_PROTOCOL, packet->protocol, 1);
	at = number_chunk(at, CHUNK_AGENT, 0, 4);
	at = number_chunk(at, CHUNK_DIRECTION, packet->direction, 1);
	if (packet->has_offset)
		at = number_chunk(at, CHUNK_OFFSET, packet->offset, 8);
	at = bytes_chunk(at, CHUNK_PAYLOAD, packet->payload, packet->size);
	put_number(mempcpy(out, "HEP3", 4), at - out, 2);
	return at - out;
}

static void read_address(struct netaddr *address, const uint8_t *bytes, size_t size)
{
	if (size == 4) {
		*address = (struct netaddr){.v6 = {.sin6_family = AF_INET, .sin6_port = address->v6.sin6_port}};
		memcpy(&address->v4.sin_addr, bytes, size);
	} else if (size == 16) {
		*address =
			(struct netaddr){.v6 = {.sin6_family = AF_INET6, .sin6_port = address->v6.sin6_port}};
		memcpy(&address->v6.sin6_addr, bytes, size);
	}
}

static void read_chunk(struct hep_packet *packet, uint32_t chunk, const uint8_t *bytes, size_t size)
{
	uint64_t number = size <= 8 ? get_number(bytes, size) : 0;
	switch (chunk) {
	case CHUNK_TRANSPORT:
		packet->tcp = number == IPPROTO_TCP;
		break;
	case CHUNK_FROM_V4:
	case CHUNK_FROM_V6:
		read_address(&packet->from, bytes, size);
		break;
	case CHUNK_TO_V4:
	case CHUNK_TO_V6:
		read_address(&packet->to, bytes, size);
		break;
	case CHUNK_FROM_PORT:
		packet->from.v4.sin_port = htons((uint16_t)number);
		break;
	case CHUNK_TO_PORT:
		packet->to.v4.sin_port = htons((uint16_t)number);
		break;
	case CHUNK_SECONDS:
		packet->time_us += (int64_t)(uint32_t)number * MILLION;
		break;
	case CHUNK_MICROSECONDS:
		packet->time_us += (uint32_t)number;
		break;
	case CHUNK_PROTOCOL:
		packet->protocol = (uint8_t)number;
		break;
	case CHUNK_DIRECTION:
		packet->direction = number ? TAP_RECEIVED : TAP_SENT;
		break;
	case CHUNK_OFFSET:
		packet->has_offset = true;
		packet->offset = number;
		break;
	case CHUNK_PAYLOAD:
		packet->payload = bytes;
		packet->size = size;
		break;
	default:
		break;
	}
}

bool hep_decode(struct hep_packet *packet, const uint8_t *data, size_t size)
{
	memset(packet, 0, sizeof *packet);
	if (size < HEADER_SIZE || memcmp(data, "HEP3", 4) != 0 || get_number(data + 4, 2) != size)
		return false;
	for (size_t at = HEADER_SIZE, length; at + HEADER_SIZE <= size; at += length) {
		length = get_number(data + at + 4, 2);
		if (length < HEADER_SIZE || length > size - at)
			return false;
		read_chunk(packet, get_number(data + at, 4), data + at + HEADER_SIZE, length - HEADER_SIZE);
	}
	return packet->size > 0 && packet->size <= HEP_PAYLOAD_MAX && netaddr_is_set(&packet->from) &&
	       packet->from.any.sa_family == packet->to.any.sa_family;
}
