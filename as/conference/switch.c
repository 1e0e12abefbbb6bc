/* The MSRP switch of a group chat (RFC 7701 6): each piece is copied to the others as it comes. */
#include "as/conference/conference.h"

#include <stdio.h>
#include <strings.h>

#include <utlist.h>

#include "common/base/log.h"
#include "common/msrp/cpim.h"
#include "common/msrp/msrp.h"

enum {
	MESSAGE_ID_SIZE = 33
}; /* RFC 4975 9: ident */

/* While one member cannot keep up, no other is read. A member that takes nothing at all is lost in the end. */
static void pace(const struct conference *conference)
{
	const struct participant *participant;
	unsigned congested = 0;
	DL_FOREACH(conference->participants, participant)
		congested += msrp_congested(participant->stream);
	DL_FOREACH(conference->participants, participant)
		msrp_pause(participant->stream, congested > msrp_congested(participant->stream));
}

static bool has_true_sender(const struct participant *sender, const struct msrp_piece *piece)
{
	struct cpim cpim;
	if (piece->offset > 0 || strncasecmp(piece->content_type, CPIM_TYPE, strlen(CPIM_TYPE)) != 0)
		return true;
	su_home_t home[1] = {SU_HOME_INIT(home)};
	bool is_true =
		cpim_read(home, piece->data, piece->size, &cpim) &&
		(identity_equal(cpim.from, sender->identity) || identity_equal(cpim.from, ANONYMOUS_URI));
	su_home_deinit(home);
	return is_true;
}

static void on_piece(void *owner, const struct msrp_piece *piece)
{
	const struct participant *sender = owner, *member;
	if (piece->content_type && !has_true_sender(sender, piece)) {
		log_warning("dropped a chat message of %s: its CPIM From is somebody else, or unreadable",
			    sender->identity);
		return;
	}
	if (!rule_ask(NULL, RULE_MSRP_SWITCH))
		return;
	/* Two senders may choose the same id. The switch has given any success report itself. */
	struct msrp_piece copy = *piece;
	char id[MESSAGE_ID_SIZE];
	size_t size = strlen(piece->message_id), room = sizeof id - sizeof "12345678";
	snprintf(id, sizeof id, "%08x%s", sender->sdp_id, piece->message_id + (size > room ? size - room : 0));
	copy.message_id = id;
	copy.wants_report = false;
	DL_FOREACH(sender->conference->participants, member)
		if (member != sender &&
		    (!piece->content_type || msrp_peer_accepts(member->stream, piece->content_type)))
			msrp_send(member->stream, &copy);
	pace(sender->conference);
}

static void on_drained(void *owner)
{
	pace(((const struct participant *)owner)->conference);
}

static void on_lost(void *owner, const char *why)
{
	struct participant *participant = owner;
	const struct network_timers *timers = &participant->conference->as->node->network->timers;
	log_debug("%s has lost its chat connection: %s", participant->identity, why);
	pace(participant->conference);
	/* A phone that leaves closes the connection as it sends BYE, so that BYE gets time to arrive. */
	participant_remove_after(participant, 4 * timers->t1_ms);
}

static bool open_chat(struct participant *participant)
{
	static const struct msrp_ops ops = {.received = on_piece, .drained = on_drained, .lost = on_lost};
	participant->stream =
		msrp_open(participant->conference->as->msrp, CPIM_TYPE " text/plain", &ops, participant);
	return true;
}

static void close_chat(struct participant *participant)
{
	msrp_close(participant->stream);
	pace(participant->conference);
}

static bool agree_chat(struct participant *participant, const struct sdptext *sdp,
		       const struct sdptext_section *media, bool is_offer)
{
	(void)sdp;
	return msrp_join(participant->stream, media, is_offer);
}

static const char *describe_chat(const struct participant *participant, su_home_t *home)
{
	return su_sprintf(home, "%sa=accept-wrapped-types:*\r\n", msrp_describe(participant->stream, home));
}

const struct conference_media msrp_switch = {
	.type = "message",
	.features = ";+g.oma.sip-im",
	.open = open_chat,
	.close = close_chat,
	.agree = agree_chat,
	.describe = describe_chat,
};
