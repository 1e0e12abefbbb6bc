/* The media of one dialog: SDP offers and answers (RFC 3264), and tones over RTP. */
#pragma once

#include "common/base/netaddr.h"
#include "common/media/rtp.h"
#include "common/media/sdptext.h"
#include "lab/capture/sip.h"
#include "lab/case/case.h"

enum {
	MEDIA_MAX_STREAMS = 8
};

/* One m= line. */
struct media_stream {
	char type[16];
	char format[128];                 /* what follows the port */
	struct rtp_endpoint *rtp;         /* NULL while its port is 0 */
	enum sdptext_direction direction; /* as this side last described it */
	uint64_t samples_sent;
	unsigned frames;                  /* received since media_listen() */
	unsigned heard[CASE_MAX_PARTIES]; /* those of them that held that party's tone */
};

enum media_state {
	MEDIA_SETTLED,
	MEDIA_OFFERED, /* this side awaits an answer */
	MEDIA_ASKED,   /* this side owes one */
};

struct media {
	su_root_t *root;
	struct netaddr address;
	enum media_state state;
	unsigned version;
	su_home_t *home;
	const struct sdptext *remote; /* the other side's last SDP, or NULL */
	struct media_stream streams[MEDIA_MAX_STREAMS];
	size_t stream_count;
	struct chat *chat; /* a dialog with MSRP has no other stream */
};

/* The keys `media`, `direction`, `sdp` and `file-size` of a step. */
struct media_wish {
	const struct doc *types, *lines;
	const char *direction;
	unsigned file_size;
};

void media_init(struct media *media, su_root_t *root, const struct netaddr *address);
void media_close(struct media *media);

/* Whether the step asks for SDP, or asks for none. */
bool media_is_wanted(const struct media_wish *wish);
bool media_is_unwanted(const struct media_wish *wish);

/* The answer if one is owed, else an offer. The caller frees the result. */
char *media_describe(struct media *media, const struct media_wish *wish, struct error *error);
/* This side has sent SDP, be it that or a step's own. */
void media_described(struct media *media);
/* Takes in the SDP of a received message, if it has any. `request` is what a response answers. */
void media_follow(struct media *media, const struct capture_message *message,
		  const struct capture_message *request);

/* The first stream of that type that has a port, or NULL. */
struct media_stream *media_stream(struct media *media, const char *type);
/* Forgets what has been heard. */
void media_listen(struct media_stream *stream);
/* Sends one frame of that party's tone, if offer and answer allow it. */
void media_speak(struct media *media, struct media_stream *stream, size_t party);
