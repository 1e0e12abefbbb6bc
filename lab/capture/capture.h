/* The one list of messages that checks and reports read, decoded from frames: a file's or the collector's.
 *
 * Live:        capture_new(), capture_declare() for every node and agent, capture_feed() for each frame.
 * From a file: capture_open(), which also infers the roles that nobody declared.
 *
 * Retransmissions, and copies of a packet seen in several tunnels, are folded into the first. Messages and
 * actors keep their addresses until capture_free(). */
#pragma once

#include "common/base/error.h"
#include "lab/capture/message.h"

struct capture;

/* The link type of the collector's frames: an IPv4 or IPv6 header comes first. */
#define CAPTURE_LINK_RAW 101

struct capture_frame {
	int link_type; /* a LINKTYPE_ or DLT_ value */
	int64_t time_us;
	const uint8_t *data;
	size_t size;
	const char *comment; /* or NULL */
};

struct capture *capture_new(void);
void capture_free(struct capture *capture);

/* Decodes one frame, which is not kept. It may add any number of messages to the end of the list. */
void capture_feed(struct capture *capture, const struct capture_frame *frame);
/* Adds a whole message that came in no frame. Its addresses are as for capture_declare(), and the protocol is
 * recognised. False if it is not one that we know. */
bool capture_add(struct capture *capture, const char *from, const char *to, struct span bytes, int64_t time_us);
/* No more frames will come: gives up on what is still missing from streams, and infers roles. */
void capture_finish(struct capture *capture);

/* Reads a pcap or pcapng file ("-" is standard input) and finishes. `maps` is NULL or a NULL-terminated list
 * for capture_map(). On failure it returns NULL and says why. A file that is cut short gives a warning. */
struct capture *capture_open(const char *path, const char *const *maps, struct error *error);

/* Feeds every frame of a file that is in memory, and which it may alter. It does not finish. */
bool capture_read(struct capture *capture, char *bytes, size_t size, struct error *error);

/* Says who is at `address`, a form of capture_address_parse(); without a port, at every port that is not
 * declared by itself. Addresses declared with the same `name` and `network` are one actor. A NULL `name` is
 * made from the role and network. A later declaration of an address replaces the earlier for the messages
 * that follow. Returns NULL if the address cannot be read. */
const struct capture_actor *capture_declare(struct capture *capture, const char *address,
					    enum capture_role role, const char *network, const char *name);
/* The same from a --map option: "ADDRESS[:PORT]=ROLE[@NETWORK][,NAME]", such as "10.0.0.5:6060=scscf@a". */
bool capture_map(struct capture *capture, const char *map, struct error *error);
/* An actor as a line "map: ..." for a packet comment, for the caller to free. A file that has such lines in
 * the comment of any frame declares its own actors from that frame on; --map still overrides them. */
char *capture_map_comment(const struct capture *capture);

/* The home domain of a network: declared, or inferred from the traffic. NULL if it is not known. */
void capture_declare_domain(struct capture *capture, const char *network, const char *name);
const char *capture_domain(const struct capture *capture, const char *network);

size_t capture_count(const struct capture *capture);
const struct capture_message *capture_at(const struct capture *capture, size_t index);
uint64_t capture_frame_count(const struct capture *capture);

size_t capture_actor_count(const struct capture *capture);
const struct capture_actor *capture_actor_at(const struct capture *capture, size_t index);

/* What the capture could not show (a cut file, gaps in a stream, encrypted packets), a sentence each; NULL
 * beyond the last. Complete after capture_finish(). */
const char *capture_warning(const struct capture *capture, size_t index);
