/* TCP reassembly, a direction at a time. It can start anywhere, and carries on after a gap. */
#include "lab/capture/private.h"

#include "common/base/text.h"
#include "lab/capture/wire.h"

#include <netinet/tcp.h>
#include <utlist.h>

/* So many segments beyond a gap show that it will not be filled. */
#define MAX_EARLY_SEGMENTS 256
/* A sequence number this far off belongs to a new connection whose SYN was not captured. */
#define MAX_DISTANCE (1 << 24)
#define HTTPS_PORT 443

/* A segment that came before its turn. */
struct early_segment {
	struct early_segment *prev, *next;
	struct capture_packet packet;
	uint32_t sequence;
	size_t size;
	char bytes[];
};

struct capture_stream {
	struct capture_flow flow;
	uint32_t first, expected; /* sequence numbers */
	bool known;               /* it has carried a message */
	bool tls;
	struct buffer pending; /* the beginning of a message */
	size_t needed;         /* the size of that message, if known */
	struct capture_packet latest;
	char *comment; /* of the segment in which that message began */
	struct early_segment *early;
	size_t early_count;
	UT_hash_handle hh;
};

static int32_t distance(uint32_t from, uint32_t to)
{
	return (int32_t)(to - from);
}

static void deliver(struct capture *capture, struct capture_stream *stream, enum capture_protocol protocol,
		    struct span bytes, bool truncated)
{
	struct capture_packet packet = stream->latest;

	packet.truncated = truncated;
	if (stream->comment)
		packet.comment = stream->comment;
	stream->known |= capture_deliver(capture, &packet, protocol, bytes);
	xreplace(&stream->comment, NULL);
}

/* Delivers the whole messages in `bytes`, and returns the rest. */
static struct span take_messages(struct capture *capture, struct capture_stream *stream, struct span bytes,
				 size_t searched)
{
	for (;; searched = 0) {
		struct capture_framing framing = capture_find_message(bytes, searched);

		bytes = span_skip(bytes, framing.skip);
		stream->needed = framing.size;
		if (!framing.size || framing.size > bytes.size)
			return bytes;
		deliver(capture, stream, framing.protocol, wire_head(bytes, framing.size), false);
		bytes = span_skip(bytes, framing.size);
	}
}

static void keep_pending(struct capture_stream *stream, struct span rest)
{
	struct buffer pending = {0};

	if (rest.size && rest.size == stream->pending.length && rest.data == stream->pending.text)
		return;
	if (rest.size)
		buffer_append(&pending, rest.data, rest.size);
	free(stream->pending.text);
	stream->pending = pending;
}

/* The rest of the pending message will not come: deliver its beginning. Says whether there was one. */
static bool give_up(struct capture *capture, struct capture_stream *stream)
{
	struct span bytes = {stream->pending.text, stream->pending.length};
	struct capture_framing framing = capture_find_message(bytes, 0);

	if (framing.found)
		deliver(capture, stream, framing.protocol, span_skip(bytes, framing.skip), true);
	keep_pending(stream, (struct span){0});
	stream->needed = 0;
	return framing.found;
}

/* A handshake record that opens with ClientHello or ServerHello. */
static bool is_tls_hello(struct span bytes)
{
	return bytes.size > 5 && wire_u16(bytes, 0) == 0x1603 &&
	       (wire_u8(bytes, 5) == 1 || wire_u8(bytes, 5) == 2);
}

static void consume(struct capture *capture, struct capture_stream *stream, struct span bytes)
{
	size_t searched = stream->pending.length;

	if (!stream->known && !stream->tls && is_tls_hello(bytes)) {
		stream->tls = true;
		if (wire_u8(bytes, 5) == 1 && stream->flow.to.port != HTTPS_PORT)
			capture_note_loss(capture, LOSS_TLS, stream->latest.frame);
	}
	if (stream->tls)
		return;
	if (searched) {
		buffer_append(&stream->pending, bytes.data, bytes.size);
		bytes = (struct span){stream->pending.text, stream->pending.length};
	}
	if (!searched || bytes.size >= stream->needed)
		keep_pending(stream, take_messages(capture, stream, bytes, stream->needed ? 0 : searched));
	if (stream->pending.length > CAPTURE_MAX_MESSAGE && give_up(capture, stream))
		capture_note_loss(capture, LOSS_OVERSIZE, stream->latest.frame);
	if (stream->pending.length && !stream->comment)
		stream->comment = xstrdup(stream->latest.comment);
}

/* Takes what is new in a segment that starts at or before the expected byte. */
static void accept_segment(struct capture *capture, struct capture_stream *stream,
			   const struct capture_packet *packet, uint32_t sequence, struct span bytes)
{
	size_t seen = (size_t)distance(sequence, stream->expected);

	if (seen >= bytes.size + packet->missing)
		return;
	stream->expected = sequence + (uint32_t)(bytes.size + packet->missing);
	stream->latest = *packet;
	if (seen < bytes.size)
		consume(capture, stream, span_skip(bytes, seen));
	if (packet->missing && give_up(capture, stream))
		capture_note_loss(capture, LOSS_SNAPPED, packet->frame);
	stream->latest.comment = NULL;
}

static void accept_early_segments(struct capture *capture, struct capture_stream *stream)
{
	while (stream->early && distance(stream->early->sequence, stream->expected) >= 0) {
		struct early_segment *segment = stream->early;

		DL_DELETE(stream->early, segment);
		stream->early_count--;
		accept_segment(capture, stream, &segment->packet, segment->sequence,
			       (struct span){segment->bytes, segment->size});
		free(segment);
	}
}

static void skip_gap(struct capture *capture, struct capture_stream *stream)
{
	uint64_t frame = stream->early->packet.frame;

	give_up(capture, stream);
	stream->expected = stream->early->sequence;
	accept_early_segments(capture, stream);
	if (stream->known)
		capture_note_loss(capture, LOSS_GAP, frame);
}

static int by_sequence(const struct early_segment *a, const struct early_segment *b)
{
	return distance(b->sequence, a->sequence) < 0 ? -1 : 1;
}

static void hold_segment(struct capture_stream *stream, const struct capture_packet *packet, uint32_t sequence,
			 struct span bytes)
{
	size_t comment_size = packet->comment ? strlen(packet->comment) + 1 : 0;
	struct early_segment *segment = xcalloc(1, sizeof *segment + bytes.size + comment_size);

	segment->packet = *packet;
	segment->sequence = sequence;
	segment->size = bytes.size;
	memcpy(segment->bytes, bytes.data, bytes.size);
	if (packet->comment)
		segment->packet.comment = memcpy(segment->bytes + bytes.size, packet->comment, comment_size);
	DL_PREPEND(stream->early, segment);
	DL_SORT(stream->early, by_sequence);
	stream->early_count++;
}

static void stream_free(struct capture *capture, struct capture_stream *stream)
{
	while (stream->early)
		skip_gap(capture, stream);
	if (give_up(capture, stream))
		capture_note_loss(capture, LOSS_UNFINISHED, stream->latest.frame);
	HASH_DEL(capture->streams, stream);
	free(stream->comment);
	free(stream);
}

static struct capture_stream *stream_find(const struct capture *capture, const struct capture_flow *flow)
{
	struct capture_stream *stream;

	HASH_FIND(hh, capture->streams, flow, sizeof *flow, stream);
	return stream;
}

/* `sequence` is that of the segment's first byte of data. */
static struct capture_stream *stream_for(struct capture *capture, const struct capture_flow *flow,
					 uint32_t sequence, bool syn)
{
	struct capture_stream *stream = stream_find(capture, flow);

	if (stream &&
	    (syn ? stream->first == sequence : llabs(distance(stream->expected, sequence)) < MAX_DISTANCE))
		return stream;
	if (stream)
		stream_free(capture, stream);
	stream = xcalloc(1, sizeof *stream);
	stream->flow = *flow;
	stream->first = stream->expected = sequence;
	HASH_ADD(hh, capture->streams, flow, sizeof stream->flow, stream);
	return stream;
}

/* Bytes that the receiver acknowledges and the capture lacks will not be sent again. */
static void note_acknowledgement(struct capture *capture, const struct capture_flow *flow,
				 uint32_t acknowledged)
{
	struct capture_stream *other = stream_find(capture, &(struct capture_flow){flow->to, flow->from});

	while (other && other->early && distance(other->early->sequence, acknowledged) > 0)
		skip_gap(capture, other);
}

void capture_decode_tcp(struct capture *capture, struct capture_packet packet, struct span bytes)
{
	if (bytes.size < sizeof(struct tcphdr) || (wire_u8(bytes, 12) >> 4) * 4u < sizeof(struct tcphdr))
		return;

	uint8_t flags = wire_u8(bytes, 13);
	bool syn = flags & TH_SYN;
	uint32_t sequence = wire_u32(bytes, 4) + syn;
	struct span data = span_skip(bytes, (wire_u8(bytes, 12) >> 4) * 4u);

	packet.transport = CAPTURE_TCP;
	packet.flow.from.port = wire_u16(bytes, 0);
	packet.flow.to.port = wire_u16(bytes, 2);
	if (flags & TH_ACK)
		note_acknowledgement(capture, &packet.flow, wire_u32(bytes, 8));
	if ((flags & TH_RST) || (!syn && !data.size))
		return;

	struct capture_stream *stream = stream_for(capture, &packet.flow, sequence, syn);

	if (distance(stream->expected, sequence) > 0)
		hold_segment(stream, &packet, sequence, data);
	else
		accept_segment(capture, stream, &packet, sequence, data);
	accept_early_segments(capture, stream);
	if (stream->early_count > MAX_EARLY_SEGMENTS)
		skip_gap(capture, stream);
}

void capture_end_streams(struct capture *capture)
{
	while (capture->streams)
		stream_free(capture, capture->streams);
}
