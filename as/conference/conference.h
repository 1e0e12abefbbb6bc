/* The focus of ad-hoc conferences (TS 24.147, RFC 4579). A group chat is a conference with other media. */
#pragma once

#include "as/subscription.h"
#include "common/admin/admin.h"
#include "common/media/sdptext.h"

#define FOCUS_METHODS "INVITE, ACK, CANCEL, BYE, UPDATE, REFER, SUBSCRIBE, OPTIONS"

struct participant;

/* What differs between audio and chat. */
struct conference_media {
	const char *type;     /* of the m= line */
	const char *features; /* for the focus's Contact */
	bool ends_with_creator;
	/* Sets participant->stream, or fails for want of a port. */
	bool (*open)(struct participant *participant);
	void (*close)(struct participant *participant);
	/* Takes the participant's offer or answer. False, with nothing changed, if it is unusable. */
	bool (*agree)(struct participant *participant, const struct sdptext *sdp,
		      const struct sdptext_section *media, bool is_offer);
	/* Our media description. */
	const char *(*describe)(const struct participant *participant, su_home_t *home);
};

extern const struct conference_media audio_mixer, msrp_switch;

struct conference {
	struct as *as;
	char *name; /* the user part of its URI */
	char *uri, *contact, *subject;
	const struct conference_media *media;
	struct origin origin; /* invitations are the creator's calls */
	struct participant *participants;
	struct subscription *subscriptions;
	struct timer mixing;
	uint64_t next_frame_ms;
	UT_hash_handle hh;
};

struct participant {
	struct conference *conference;
	struct endpoint *endpoint;
	char *identity;
	bool is_creator, dialled_out, anonymous, joined;
	bool owes_answer; /* our 200 has made the offer */
	void *stream;
	char *description; /* our last SDP, less its first two lines */
	unsigned sdp_id, sdp_version;
	struct subscription *referrals; /* those who want to know what comes of its invitation */
	int invitation_status;
	struct timer expiry;
	struct participant *prev, *next;
};

void conferences_list(void *as, struct admin_request *request);
void conferences_stop(struct as *as);
/* Somebody has gone: tells the rest, or ends the conference. */
void conference_shrunk(struct conference *conference, bool creator_left);

/* Answers an INVITE. NULL if it has refused. */
struct participant *participant_dial_in(struct conference *conference, struct txn *txn);
/* `target` may carry headers. NULL if it is malformed or there is no room. */
struct participant *participant_invite(struct conference *conference, const url_t *target, const char *referrer,
				       struct rule_notes notes);
struct participant *participant_named(const struct conference *conference, const char *uri);
/* Sends BYE or CANCEL and frees it. The first may end the conference too; the second leaves that alone. */
void participant_remove(struct participant *participant);
void participant_release(struct participant *participant);
void participant_remove_after(struct participant *participant, uint64_t ms);

/* Negotiation. A message without a body is a request for our offer. */
const struct conference_media *media_offered(msg_t *invite);
bool media_agree(struct participant *participant, msg_t *msg, bool is_offer);
/* Puts our answer to the offer in `request` into `msg`, or our offer if `request` is NULL or has none. */
void media_describe(struct participant *participant, msg_t *request, msg_t *msg);

/* A participant's requests, in the dialog of its call or outside. */
void refer_receive(struct participant *referrer, struct txn *txn, struct endpoint *dialog);
void roster_subscribe(struct participant *subscriber, struct txn *txn, struct endpoint *dialog);
