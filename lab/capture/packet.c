/* From a frame to its transport: link layers, IPv4 and IPv6, and tunnels. */
#include "lab/capture/private.h"

#include "lab/capture/wire.h"

#include <net/ethernet.h>
#include <netinet/in.h>
#include <pcap/dlt.h>

#define MAX_DEPTH 16
#define IPV4_HEADER 20
#define IPV6_HEADER 40
#define UDP_HEADER 8
#define TCP_HEADER 20
#define ESP_HEADER 8
#define GTP_HEADER 8
#define GTP_G_PDU 0xff
#define PORT_GTP_U 2152
#define PORT_ESP_IN_UDP 4500
#define PORT_VXLAN 4789
#define VXLAN_HEADER 8
#define ETHERTYPE_QINQ 0x88a8
#define ETHERTYPE_OLD_QINQ 0x9100

static void decode_ip(struct capture *capture, struct capture_packet packet, struct span bytes);
static void decode_payload(struct capture *capture, struct capture_packet packet, uint8_t protocol,
			   struct span bytes);

/* `bytes` follow a link header that named `type`. */
static void decode_ethertype(struct capture *capture, struct capture_packet packet, uint16_t type,
			     struct span bytes)
{
	while ((type == ETHERTYPE_VLAN || type == ETHERTYPE_QINQ || type == ETHERTYPE_OLD_QINQ) &&
	       bytes.size >= 4) {
		type = wire_u16(bytes, 2);
		bytes = span_skip(bytes, 4);
	}
	if (type == ETHERTYPE_IP || type == ETHERTYPE_IPV6)
		decode_ip(capture, packet, bytes);
}

/* `type_at` is where the link header of `size` bytes has its EtherType. */
static void decode_link(struct capture *capture, struct capture_packet packet, struct span bytes, size_t size,
			size_t type_at)
{
	if (bytes.size >= size)
		decode_ethertype(capture, packet, wire_u16(bytes, type_at), span_skip(bytes, size));
}

void capture_decode_frame(struct capture *capture, struct capture_packet packet, int link_type,
			  struct span bytes)
{
	switch (link_type) {
	case DLT_EN10MB:
		decode_link(capture, packet, bytes, ETHER_HDR_LEN, 12);
		break;
	case DLT_LINUX_SLL:
		decode_link(capture, packet, bytes, 16, 14);
		break;
	case DLT_LINUX_SLL2:
		decode_link(capture, packet, bytes, 20, 0);
		break;
	case DLT_NULL:
	case DLT_LOOP:
		/* The address family differs between systems; the IP version says the same. */
		decode_ip(capture, packet, span_skip(bytes, 4));
		break;
	case CAPTURE_LINK_RAW:
	case DLT_RAW:
	case DLT_IPV4:
	case DLT_IPV6:
		decode_ip(capture, packet, bytes);
		break;
	default:
		capture_note_loss(capture, LOSS_LINK_TYPE, packet.frame);
	}
}

/* TS 29.281 5.1 and 5.2: the packet inside a G-PDU, or the absent span. */
static struct span gtp_content(struct span bytes)
{
	if (bytes.size < GTP_HEADER + 4 || (wire_u8(bytes, 0) & 0xf0) != 0x30 || wire_u8(bytes, 1) != GTP_G_PDU)
		return (struct span){0};

	uint8_t flags = wire_u8(bytes, 0);
	size_t at = flags & 0x07 ? GTP_HEADER + 4 : GTP_HEADER;

	/* The last byte of each extension header says whether another follows. */
	while ((flags & 0x04) && wire_u8(bytes, at - 1)) {
		if (at >= bytes.size || !wire_u8(bytes, at) || at + 4u * wire_u8(bytes, at) > bytes.size)
			return (struct span){0};
		at += 4u * wire_u8(bytes, at);
	}
	return span_skip(bytes, at);
}

static bool uses_port(const struct capture_packet *packet, uint16_t port)
{
	return packet->flow.from.port == port || packet->flow.to.port == port;
}

static void decode_udp(struct capture *capture, struct capture_packet packet, struct span bytes)
{
	if (bytes.size <= UDP_HEADER)
		return;
	packet.transport = CAPTURE_UDP;
	packet.flow.from.port = wire_u16(bytes, 0);
	packet.flow.to.port = wire_u16(bytes, 2);
	if (wire_u16(bytes, 4) >= UDP_HEADER)
		bytes = wire_head(bytes, wire_u16(bytes, 4));
	bytes = span_skip(bytes, UDP_HEADER);

	if (uses_port(&packet, PORT_GTP_U) && gtp_content(bytes).size)
		decode_ip(capture, packet, gtp_content(bytes));
	else if (capture_deliver_datagram(capture, &packet, bytes))
		return;
	else if (packet.flow.to.port == PORT_VXLAN)
		decode_link(capture, packet, span_skip(bytes, VXLAN_HEADER), ETHER_HDR_LEN, 12);
	else if (uses_port(&packet, PORT_ESP_IN_UDP) && bytes.size > ESP_HEADER && wire_u32(bytes, 0))
		decode_payload(capture, packet, IPPROTO_ESP, bytes); /* RFC 3948; an SPI of zero marks IKE */
}

static bool is_plausible(uint8_t protocol, struct span bytes)
{
	switch (protocol) {
	case IPPROTO_UDP:
		return bytes.size >= UDP_HEADER && wire_u16(bytes, 4) == bytes.size;
	case IPPROTO_TCP:
		return bytes.size >= TCP_HEADER && !(wire_u8(bytes, 12) & 0x0e) &&
		       wire_u8(bytes, 12) / 4 >= TCP_HEADER && wire_u8(bytes, 12) / 4 <= bytes.size &&
		       !wire_u16(bytes, 18);
	case IPPROTO_IPIP:
		return bytes.size >= IPV4_HEADER && wire_u16(bytes, 2) == bytes.size;
	case IPPROTO_IPV6:
		return bytes.size >= IPV6_HEADER && wire_u16(bytes, 4) == bytes.size - IPV6_HEADER;
	default:
		return false;
	}
}

/* The padding of RFC 4303 2.4 counts up from 1. Gives what stands before it. */
static bool strip_padding(struct span *bytes, size_t count)
{
	if (count > bytes->size)
		return false;
	bytes->size -= count;
	for (size_t i = 0; i < count; i++)
		if ((uint8_t)bytes->data[bytes->size + i] != i + 1)
			return false;
	return true;
}

/* Nothing in a packet says that its cipher is null, so this tries each usual length of the integrity value
 * and sees whether a trailer and a header make sense (RFC 5879). */
static void decode_esp(struct capture *capture, struct capture_packet packet, struct span bytes)
{
	static const size_t integrity_sizes[] = {12, 16, 24, 32};

	bytes = span_skip(bytes, ESP_HEADER);
	for (size_t i = 0; i < ARRAY_SIZE(integrity_sizes) && bytes.size >= integrity_sizes[i] + 2; i++) {
		struct span content = wire_head(bytes, bytes.size - integrity_sizes[i] - 2);
		uint8_t protocol = wire_u8(bytes, content.size + 1);

		if (strip_padding(&content, wire_u8(bytes, content.size)) && is_plausible(protocol, content)) {
			packet.esp = true;
			decode_payload(capture, packet, protocol, content);
			return;
		}
	}
	capture_note_loss(capture, LOSS_ESP, packet.frame);
}

static void decode_fragment(struct capture *capture, struct capture_packet packet,
			    const struct capture_fragment *fragment)
{
	if (packet.truncated || (!fragment->offset && !fragment->more)) {
		if (!fragment->offset)
			decode_payload(capture, packet, fragment->protocol, fragment->data);
		return;
	}

	size_t size;
	char *whole = capture_reassemble(capture, &packet, fragment, &size);

	if (whole)
		decode_payload(capture, packet, fragment->protocol, (struct span){whole, size});
	free(whole);
}

static void decode_ipv6_fragment(struct capture *capture, struct capture_packet packet, struct span bytes)
{
	struct capture_fragment fragment = {
		.id = wire_u32(bytes, 4),
		.protocol = wire_u8(bytes, 0),
		.offset = wire_u16(bytes, 2) & 0xfff8,
		.more = wire_u16(bytes, 2) & 1,
		.data = span_skip(bytes, 8),
	};

	decode_fragment(capture, packet, &fragment);
}

static void decode_payload(struct capture *capture, struct capture_packet packet, uint8_t protocol,
			   struct span bytes)
{
	if (bytes.size < 8 || ++packet.depth > MAX_DEPTH)
		return;
	switch (protocol) {
	case IPPROTO_UDP:
		decode_udp(capture, packet, bytes);
		break;
	case IPPROTO_TCP:
		capture_decode_tcp(capture, packet, bytes);
		break;
	case IPPROTO_SCTP:
		capture_decode_sctp(capture, packet, bytes);
		break;
	case IPPROTO_ESP:
		decode_esp(capture, packet, bytes);
		break;
	case IPPROTO_IPIP:
	case IPPROTO_IPV6:
		decode_ip(capture, packet, bytes);
		break;
	case IPPROTO_FRAGMENT:
		decode_ipv6_fragment(capture, packet, bytes);
		break;
	case IPPROTO_HOPOPTS:
	case IPPROTO_ROUTING:
	case IPPROTO_DSTOPTS:
		decode_payload(capture, packet, wire_u8(bytes, 0),
			       span_skip(bytes, 8u * (wire_u8(bytes, 1) + 1u)));
		break;
	case IPPROTO_AH:
		decode_payload(capture, packet, wire_u8(bytes, 0),
			       span_skip(bytes, 4u * (wire_u8(bytes, 1) + 2u)));
		break;
	default:
		break;
	}
}

/* Takes the addresses, each of `size` bytes, that stand together in an IP header. */
static void enter_ip(struct capture_packet *packet, const char *addresses, size_t size)
{
	packet->flow = (struct capture_flow){0};
	capture_address_set_ip(&packet->flow.from, addresses, size);
	capture_address_set_ip(&packet->flow.to, addresses + size, size);
	packet->path = span_hash((struct span){addresses, 2 * size}, packet->path);
}

/* A length of zero is what segmentation offload leaves: the frame then says it. */
static struct span bounded(struct capture_packet *packet, struct span bytes, size_t length)
{
	packet->missing = length > bytes.size ? length - bytes.size : 0;
	packet->truncated = packet->missing;
	return length ? wire_head(bytes, length) : bytes;
}

static void decode_ipv4(struct capture *capture, struct capture_packet packet, struct span bytes)
{
	size_t header = 4u * (wire_u8(bytes, 0) & 0x0fu);
	struct capture_fragment fragment = {
		.id = wire_u16(bytes, 4),
		.protocol = wire_u8(bytes, 9),
		.offset = 8u * (wire_u16(bytes, 6) & 0x1fffu),
		.more = wire_u16(bytes, 6) & 0x2000,
		.data = span_skip(bounded(&packet, bytes, wire_u16(bytes, 2)), header),
	};

	enter_ip(&packet, bytes.data + 12, 4);
	if (header >= IPV4_HEADER)
		decode_fragment(capture, packet, &fragment);
}

static void decode_ip(struct capture *capture, struct capture_packet packet, struct span bytes)
{
	if (bytes.size >= IPV4_HEADER && wire_u8(bytes, 0) >> 4 == 4) {
		decode_ipv4(capture, packet, bytes);
	} else if (bytes.size >= IPV6_HEADER && wire_u8(bytes, 0) >> 4 == 6) {
		struct span payload = bounded(&packet, span_skip(bytes, IPV6_HEADER), wire_u16(bytes, 4));

		enter_ip(&packet, bytes.data + 8, 16);
		decode_payload(capture, packet, wire_u8(bytes, 6), payload);
	}
}
