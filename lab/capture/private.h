/* Private to lab/capture: the state of a capture, and the steps from a frame to a message.
 *
 *   packet.c --+-- UDP ---------------------------+--> capture.c --> actors.c
 *     |  ^     +-- TCP --> stream.c --> framing.c-+
 *  fragment.c  +-- SCTP -> sctp.c ----------------+
 */
#pragma once

#include "lab/capture/capture.h"

#include <uthash.h>

/* The longest message that is kept whole. */
#define CAPTURE_MAX_MESSAGE ((size_t)1 << 20)

/* One direction between two sockets. It has no padding, so it can be a hash key. */
struct capture_flow {
	struct capture_address from, to;
};

/* A payload on its way up, and what the layers below it said. */
struct capture_packet {
	struct capture_flow flow;
	enum capture_transport transport;
	uint64_t frame;
	int64_t time_us;
	const char *comment;
	bool esp;
	bool truncated;
	size_t missing; /* bytes at its end that the capture did not keep */
	unsigned depth; /* headers so far, which tunnels multiply */
	uint64_t path;  /* a digest of the addresses of every tunnel */
};

/* What a capture could not show. */
enum capture_loss {
	LOSS_LINK_TYPE,
	LOSS_SNAPPED,
	LOSS_FRAGMENTS,
	LOSS_GAP,
	LOSS_UNFINISHED,
	LOSS_OVERSIZE,
	LOSS_ESP,
	LOSS_TLS,
	LOSS_COUNT,
};

/* Pointers in order. */
struct capture_list {
	void **items;
	size_t count, capacity;
};

struct capture_originals {
	struct capture_original *slots;
	size_t count, capacity;
};

struct capture {
	struct capture_list messages, actors, warnings;
	struct capture_list blocks; /* the memory behind capture_keep() */
	char *spare;                /* what is left of the latest block */
	size_t spare_size;
	uint64_t frames;
	bool late; /* a message came to light after a later one */
	struct {
		size_t count;
		uint64_t first_frame;
	} losses[LOSS_COUNT];

	struct capture_originals originals; /* by content, for folding */
	struct capture_binding *bindings;   /* actors by address */
	struct capture_domain *domains;
	struct capture_stream *streams;
	struct capture_datagram *datagrams;       /* IP fragments */
	struct capture_association *associations; /* SCTP */
};

/* capture.c */
void capture_list_add(struct capture_list *list, void *item);
/* Zeroed memory that lasts until capture_free(). */
void *capture_keep(struct capture *capture, size_t size);
void capture_note_loss(struct capture *capture, enum capture_loss loss, uint64_t frame);
void capture_warn(struct capture *capture, const char *format, ...) PRINTF_LIKE(2);
bool capture_deliver(struct capture *capture, const struct capture_packet *packet,
		     enum capture_protocol protocol, struct span bytes);
bool capture_deliver_datagram(struct capture *capture, const struct capture_packet *packet, struct span bytes);

/* fold.c */
uint64_t capture_digest(const struct capture_packet *packet, struct span bytes);
/* Whether this repeats a recent message, in which it is then counted. */
bool capture_fold(struct capture *capture, uint64_t digest, const struct capture_packet *packet,
		  struct span bytes);
void capture_remember(struct capture *capture, uint64_t digest, const struct capture_packet *packet,
		      struct capture_message *message);

/* packet.c */
void capture_decode_frame(struct capture *capture, struct capture_packet packet, int link_type,
			  struct span bytes);

/* fragment.c */
struct capture_fragment {
	uint32_t id;
	uint8_t protocol;
	size_t offset;
	bool more;
	struct span data;
};
/* Returns the whole payload, for the caller to free, once its last piece is there; else NULL. */
char *capture_reassemble(struct capture *capture, const struct capture_packet *packet,
			 const struct capture_fragment *fragment, size_t *size);
void capture_end_fragments(struct capture *capture);

/* stream.c and sctp.c. The bytes start with the transport's header. */
void capture_decode_tcp(struct capture *capture, struct capture_packet packet, struct span bytes);
void capture_end_streams(struct capture *capture);
void capture_decode_sctp(struct capture *capture, struct capture_packet packet, struct span bytes);
void capture_end_associations(struct capture *capture);

/* framing.c: where the next message lies in the bytes of a stream. */
struct capture_framing {
	size_t skip; /* bytes before it that are no message */
	bool found;  /* one starts there */
	enum capture_protocol protocol;
	size_t size; /* 0 if that is not known yet; it may exceed the bytes at hand */
};
/* The first `searched` bytes are known to hold no end of a message. */
struct capture_framing capture_find_message(struct span bytes, size_t searched);

/* actors.c */
/* The declared actor at an address, or NULL. */
const struct capture_actor *capture_declared_at(const struct capture *capture,
						const struct capture_address *address);
/* The same, or else one of unknown role for the host. */
const struct capture_actor *capture_actor_for(struct capture *capture, const struct capture_address *address);
struct capture_actor *capture_add_actor(struct capture *capture, enum capture_role role, const char *network,
					const struct capture_address *address);
/* Drops from the list the actors that were not declared. */
void capture_forget_guesses(struct capture *capture);
void capture_read_map_lines(struct capture *capture, const char *comment);
const char *capture_network_of(const struct capture *capture, struct span name);
enum capture_interface capture_interface_of(const struct capture_message *message);
void capture_free_actors(struct capture *capture);

/* infer/ */
void capture_infer_actors(struct capture *capture);
