/* SCTP's DATA chunks (RFC 9260 3.3.1), each a message or a piece of one. */
#include "lab/capture/private.h"

#include "common/base/text.h"
#include "lab/capture/wire.h"

#define COMMON_HEADER 12
#define CHUNK_HEADER 4
#define DATA_HEADER 16
#define CHUNK_DATA 0
#define FLAG_END 0x01
#define FLAG_BEGINNING 0x02

/* A message in pieces. They have consecutive sequence numbers, so one direction has one at a time. */
struct capture_association {
	struct capture_flow flow;
	uint32_t next_tsn;
	struct buffer pieces;
	UT_hash_handle hh;
};

static void association_free(struct capture *capture, struct capture_association *association)
{
	HASH_DEL(capture->associations, association);
	free(association->pieces.text);
	free(association);
}

static void add_piece(struct capture *capture, const struct capture_packet *packet, struct span chunk)
{
	uint8_t flags = wire_u8(chunk, 1);
	uint32_t tsn = wire_u32(chunk, 4);
	struct capture_association *association;

	HASH_FIND(hh, capture->associations, &packet->flow, sizeof packet->flow, association);
	if (flags & FLAG_BEGINNING) {
		if (!association) {
			association = xcalloc(1, sizeof *association);
			association->flow = packet->flow;
			HASH_ADD(hh, capture->associations, flow, sizeof association->flow, association);
		}
		association->pieces.length = 0;
	} else if (!association || tsn != association->next_tsn ||
		   association->pieces.length > CAPTURE_MAX_MESSAGE) {
		return;
	}
	association->next_tsn = tsn + 1;
	buffer_append(&association->pieces, chunk.data + DATA_HEADER, chunk.size - DATA_HEADER);
	if (flags & FLAG_END) {
		capture_deliver_datagram(capture, packet,
					 (struct span){association->pieces.text, association->pieces.length});
		association_free(capture, association);
	}
}

void capture_decode_sctp(struct capture *capture, struct capture_packet packet, struct span bytes)
{
	packet.transport = CAPTURE_SCTP;
	packet.flow.from.port = wire_u16(bytes, 0);
	packet.flow.to.port = wire_u16(bytes, 2);
	bytes = span_skip(bytes, COMMON_HEADER);
	while (bytes.size >= CHUNK_HEADER && wire_u16(bytes, 2) >= CHUNK_HEADER) {
		struct span chunk = wire_head(bytes, wire_u16(bytes, 2));

		if (wire_u8(chunk, 0) == CHUNK_DATA && chunk.size > DATA_HEADER) {
			if ((wire_u8(chunk, 1) & FLAG_BEGINNING) && (wire_u8(chunk, 1) & FLAG_END))
				capture_deliver_datagram(capture, &packet, span_skip(chunk, DATA_HEADER));
			else
				add_piece(capture, &packet, chunk);
		}
		bytes = span_skip(bytes, (chunk.size + 3) & ~(size_t)3);
	}
}

void capture_end_associations(struct capture *capture)
{
	while (capture->associations)
		association_free(capture, capture->associations);
}
