#include "lab/collector/framer.h"

#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/tcp.h>
#include <netinet/udp.h>
#include <uthash.h>

#include "lab/collector/notes.h"

/* Traffic with equipment that does not mirror never finds its twin, so the oldest entries give way. */
enum {
	TWINS_MAX = 8192,
	STREAMS_MAX = 16384
};

struct path {
	struct netaddr from, to;
};

/* Copies of one message that one end has reported and the other has not. */
struct twin {
	struct twin_key {
		struct path path;
		uint64_t digest;
	} key;
	int balance; /* sent minus received */
	UT_hash_handle hh;
};

/* One direction of a TCP connection. */
struct stream {
	struct path path;
	uint32_t sequence; /* of the next byte */
	uint64_t framed;   /* the offset up to which frames have been made */
	bool reported[2];  /* by that end */
	UT_hash_handle hh;
};

struct framer {
	collector_listener *listener;
	void *context;
	struct twin *twins;
	struct stream *streams;
	struct note *notes;
	int64_t last_us;
	uint16_t last_id;
	uint8_t frame[IP_MAXPACKET];
};

struct framer *framer_new(collector_listener *listener, void *context)
{
	struct framer *framer = xcalloc(1, sizeof *framer);
	framer->listener = listener;
	framer->context = context;
	return framer;
}

static void drop_twin(struct framer *framer, struct twin *twin)
{
	HASH_DEL(framer->twins, twin);
	free(twin);
}

static void drop_stream(struct framer *framer, struct stream *stream)
{
	HASH_DEL(framer->streams, stream);
	free(stream);
}

void framer_free(struct framer *framer)
{
	while (framer->twins)
		drop_twin(framer, framer->twins);
	while (framer->streams)
		drop_stream(framer, framer->streams);
	notes_clear(&framer->notes);
	free(framer);
}

/* FNV-1a */
static uint64_t digest(const uint8_t *bytes, size_t size)
{
	uint64_t hash = 0xcbf29ce484222325;
	while (size--)
		hash = (hash ^ *bytes++) * 0x100000001b3;
	return hash;
}

/* Counting, rather than remembering, keeps real retransmissions in the capture. */
static bool is_first_copy(struct framer *framer, const struct hep_packet *packet)
{
	struct twin_key key = {{packet->from, packet->to}, digest(packet->payload, packet->size)};
	struct twin *twin;
	HASH_FIND(hh, framer->twins, &key, sizeof key, twin);
	if (!twin) {
		if (HASH_COUNT(framer->twins) >= TWINS_MAX)
			drop_twin(framer, framer->twins);
		twin = xcalloc(1, sizeof *twin);
		twin->key = key;
		HASH_ADD(hh, framer->twins, key, sizeof key, twin);
	}
	int step = packet->direction == TAP_SENT ? 1 : -1;
	bool first = twin->balance * step >= 0;
	twin->balance += step;
	if (!twin->balance)
		drop_twin(framer, twin);
	return first;
}

static struct stream *find_stream(struct framer *framer, const struct netaddr *from, const struct netaddr *to)
{
	struct path path = {*from, *to};
	struct stream *stream;
	HASH_FIND(hh, framer->streams, &path, sizeof path, stream);
	return stream;
}

/* The stream moves to the end of the table, so that the one longest idle is first. */
static struct stream *use_stream(struct framer *framer, const struct hep_packet *packet)
{
	struct stream *stream = find_stream(framer, &packet->from, &packet->to);
	if (stream) {
		HASH_DEL(framer->streams, stream);
	} else {
		if (HASH_COUNT(framer->streams) >= STREAMS_MAX)
			drop_stream(framer, framer->streams);
		stream = xcalloc(1, sizeof *stream);
		*stream = (struct stream){.path = {packet->from, packet->to}, .sequence = 1};
	}
	HASH_ADD(hh, framer->streams, path, sizeof stream->path, stream);
	return stream;
}

static uint32_t add_words(uint32_t sum, const void *data, size_t size)
{
	const uint8_t *bytes = data;
	for (size_t i = 0; i < size; i++)
		sum += i % 2 ? bytes[i] : bytes[i] << 8;
	return sum;
}

/* RFC 1071 */
static uint16_t checksum(uint32_t sum)
{
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	return sum == 0xffff ? 0xffff : htons((uint16_t)~sum);
}

/* Writes the header for `size` bytes of UDP or TCP, and returns its end. `sum` gets the pseudo-header's. */
static uint8_t *put_ip(struct framer *framer, const struct hep_packet *packet, size_t size, uint32_t *sum)
{
	uint8_t protocol = packet->tcp ? IPPROTO_TCP : IPPROTO_UDP;
	if (packet->from.any.sa_family == AF_INET6) {
		struct ip6_hdr ip = {.ip6_src = packet->from.v6.sin6_addr, .ip6_dst = packet->to.v6.sin6_addr};
		ip.ip6_flow = htonl(6 << 28);
		ip.ip6_plen = htons(size);
		ip.ip6_nxt = protocol;
		ip.ip6_hlim = IPDEFTTL;
		*sum = add_words(add_words(protocol + size, &ip.ip6_src, 16), &ip.ip6_dst, 16);
		return mempcpy(framer->frame, &ip, sizeof ip);
	}
	struct ip ip = {
		.ip_v = 4,
		.ip_hl = sizeof ip / 4,
		.ip_len = htons(sizeof ip + size),
		.ip_id = htons(++framer->last_id),
		.ip_ttl = IPDEFTTL,
		.ip_p = protocol,
		.ip_src = packet->from.v4.sin_addr,
		.ip_dst = packet->to.v4.sin_addr,
	};
	ip.ip_sum = checksum(add_words(0, &ip, sizeof ip));
	*sum = add_words(add_words(protocol + size, &ip.ip_src, 4), &ip.ip_dst, 4);
	return mempcpy(framer->frame, &ip, sizeof ip);
}

static uint8_t *put_udp(struct framer *framer, const struct hep_packet *packet)
{
	uint32_t sum;
	struct udphdr udp = {0};
	uint8_t *at = put_ip(framer, packet, sizeof udp + packet->size, &sum);
	udp.source = htons(netaddr_port(&packet->from));
	udp.dest = htons(netaddr_port(&packet->to));
	udp.len = htons(sizeof udp + packet->size);
	udp.check = checksum(add_words(add_words(sum, &udp, sizeof udp), packet->payload, packet->size));
	return mempcpy(at, &udp, sizeof udp);
}

static uint8_t *put_tcp(struct framer *framer, const struct hep_packet *packet, struct stream *stream)
{
	uint32_t sum;
	struct tcphdr tcp = {0};
	const struct stream *reverse = find_stream(framer, &packet->to, &packet->from);
	uint8_t *at = put_ip(framer, packet, sizeof tcp + packet->size, &sum);
	tcp.source = htons(netaddr_port(&packet->from));
	tcp.dest = htons(netaddr_port(&packet->to));
	tcp.seq = htonl(stream->sequence);
	tcp.ack_seq = htonl(reverse ? reverse->sequence : 1);
	tcp.doff = sizeof tcp / 4;
	tcp.psh = tcp.ack = 1;
	tcp.window = htons(UINT16_MAX);
	tcp.check = checksum(add_words(add_words(sum, &tcp, sizeof tcp), packet->payload, packet->size));
	stream->sequence += packet->size;
	return mempcpy(at, &tcp, sizeof tcp);
}

/* A piece of a stream that holds several SIP messages gives a frame for each, which can have its own note. */
static void emit(struct framer *framer, struct hep_packet packet, struct stream *stream)
{
	if (packet.time_us > framer->last_us)
		framer->last_us = packet.time_us;
	for (size_t left = packet.size; left; packet.payload += packet.size, left -= packet.size) {
		size_t message_size = packet.size = left;
		char *note =
			packet.protocol == TAP_SIP ? notes_take(&framer->notes, &packet, &message_size) : NULL;
		if (stream)
			packet.size = message_size;
		uint8_t *at = stream ? put_tcp(framer, &packet, stream) : put_udp(framer, &packet);
		at = mempcpy(at, packet.payload, packet.size);
		struct capture_frame frame = {CAPTURE_LINK_RAW, framer->last_us, framer->frame,
					      at - framer->frame, note};
		framer->listener(framer->context, &frame);
		free(note);
	}
}

static void feed_stream(struct framer *framer, struct hep_packet packet)
{
	struct stream *stream = use_stream(framer, &packet);
	if (packet.offset == 0 &&
	    stream->reported[packet.direction]) { /* a new connection between the same ports */
		stream->framed = 0;
		stream->reported[TAP_SENT] = stream->reported[TAP_RECEIVED] = false;
	}
	stream->reported[packet.direction] = true;
	uint64_t end = packet.offset + packet.size;
	if (end <= stream->framed || end < packet.offset)
		return;
	if (packet.offset < stream->framed) {
		packet.payload += stream->framed - packet.offset;
		packet.size = end - stream->framed;
	} else {
		stream->sequence += packet.offset - stream->framed; /* what was lost shows as a gap */
	}
	stream->framed = end;
	emit(framer, packet, stream);
}

void framer_feed(struct framer *framer, const struct hep_packet *packet)
{
	if (packet->protocol == TAP_NOTE)
		notes_add(&framer->notes, packet);
	else if (packet->tcp && packet->has_offset)
		feed_stream(framer, *packet);
	else if (is_first_copy(framer, packet))
		emit(framer, *packet, packet->tcp ? use_stream(framer, packet) : NULL);
}
