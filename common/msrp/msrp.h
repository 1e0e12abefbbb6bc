/* MSRP (RFC 4975) over TCP on the event loop. Content is streamed in both directions, so the memory that a
 * session takes does not depend on the size of a message or on the pace of the other end. */
#pragma once

#include <stdint.h>

#include <sofia-sip/su_wait.h>

#include "common/base/error.h"
#include "common/base/netaddr.h"
#include "common/media/sdptext.h"

enum {
	MSRP_PORT = 2855,
	MSRP_CHUNK_SIZE = 16384,    /* the most content in one SEND of ours */
	MSRP_BACKLOG = 256 * 1024,  /* a session with this much unsent is congested */
	MSRP_PATIENCE_MS = 30000,   /* for a connection, a response, or a reader that takes nothing */
	MSRP_MIRROR_LIMIT = 1 << 20 /* bytes mirrored of each direction of a connection */
};

#define MSRP_SIZE_UNKNOWN UINT64_MAX

/* The values are those of the end-line. */
enum msrp_flag {
	MSRP_MORE = '+',
	MSRP_END = '$',
	MSRP_ABORT = '#',
};

/* A stretch of one message. What was sent as one piece may arrive as several. */
struct msrp_piece {
	const char *message_id;
	const char *content_type;
	uint64_t offset; /* of `data` in the message, from 0 */
	uint64_t total;  /* or MSRP_SIZE_UNKNOWN */
	const char *data;
	size_t size;
	enum msrp_flag flag;
	bool wants_report; /* Success-Report */
};

/* All are optional. None runs from within a call of the owner's, and each may close any session. */
struct msrp_ops {
	void (*received)(void *owner, const struct msrp_piece *piece);
	/* A REPORT, or a response other than 200, whose `message_id` is NULL. */
	void (*reported)(void *owner, const char *message_id, int status);
	/* All that was queued has been written. */
	void (*drained)(void *owner);
	/* The connection has failed, has ended or never came. The session still has to be closed. */
	void (*lost)(void *owner, const char *why);
};

struct msrp_stack;
struct msrp_session;

/* Listens on `address`; port 0 takes a free one. Paths name the host of `advertised`. */
struct msrp_stack *msrp_stack_open(su_root_t *root, const struct netaddr *address,
				   const struct netaddr *advertised, unsigned connection_limit,
				   struct error *error);
/* Close its sessions first. NULL is allowed. */
void msrp_stack_close(struct msrp_stack *stack);

/* `accept_types` as in SDP: "message/cpim text/plain". Content of another type gets 415. */
struct msrp_session *msrp_open(struct msrp_stack *stack, const char *accept_types, const struct msrp_ops *ops,
			       void *owner);
/* What is queued and cannot be written at once is dropped. NULL is allowed. */
void msrp_close(struct msrp_session *session);

/* Our m= line with accept-types, path and setup, each ending in CR LF: an offer, or, once `msrp_join` has seen
 * the other side's offer, the answer. */
char *msrp_describe(const struct msrp_session *session, su_home_t *home);

/* Takes the other side's media description, and connects if that falls to us (RFC 4975 5.4, RFC 6135). False if
 * it is not MSRP over TCP with a path to an IP address, or changes the path of a joined session. */
bool msrp_join(struct msrp_session *session, const struct sdptext_section *media, bool is_offer);

/* Whether the other side's accept-types covers this type. */
bool msrp_peer_accepts(const struct msrp_session *session, const char *content_type);

/* Queues the piece as one chunk or several, also before the connection is there. Memory is bounded only if the
 * owner stops while the session is congested, and goes on at `drained`. */
void msrp_send(struct msrp_session *session, const struct msrp_piece *piece);
bool msrp_congested(const struct msrp_session *session);
/* Whether every chunk that was queued has had its response. */
bool msrp_settled(const struct msrp_session *session);

/* Stops or resumes reading, which holds the sender back. What has been read already is still delivered. */
void msrp_pause(struct msrp_session *session, bool paused);
