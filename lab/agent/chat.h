/* The MSRP stream of one dialog: a chat, or the transfer of one file (RFC 4975, RFC 5547). */
#pragma once

#include <openssl/evp.h>

#include "common/base/text.h"
#include "common/msrp/msrp.h"

enum {
	CHAT_DEFAULT_FILE_SIZE = 40000,
	CHAT_HASH_TEXT_SIZE = 60, /* SHA-1 as in a file-selector: AB:CD:... */
};

struct chat {
	struct msrp_stack *stack;
	struct msrp_session *session;
	const char *failure; /* NULL while all is well */
	int refusal;         /* the last status other than 200, or 0 */
	unsigned reports;    /* of success */

	struct buffer text;  /* the message that came last, or is coming */
	enum msrp_flag flag; /* of the last piece that came */

	struct {
		char *selector, *transfer_id; /* NULL in a chat */
		const char *type;             /* NULL at the receiver */
		uint64_t size, sent, goal, received;
		bool aborts;      /* at the goal */
		EVP_MD_CTX *hash; /* of what has come */
	} file;
};

/* Whether a step's `media` means MSRP: chat, picture or file. */
bool chat_is_kind(const char *kind);

struct chat *chat_open(su_root_t *root, const struct netaddr *address, struct error *error);
void chat_close(struct chat *chat); /* takes NULL */

/* Both append a media description to `sdp`. */
void chat_offer(struct chat *chat, const char *kind, uint64_t file_size, struct buffer *sdp);
bool chat_answer(struct chat *chat, const struct sdptext_section *offer, struct buffer *sdp,
		 struct error *error);

/* Streams the file up to `goal` bytes. */
void chat_send_file(struct chat *chat, uint64_t goal, bool abort);
/* Whether the size and hash of what has come are those of the offer. */
bool chat_file_is_intact(struct chat *chat, struct error *error);
