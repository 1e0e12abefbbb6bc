/* One participant's call with the focus. */
#include "as/conference/conference.h"

#include <stdlib.h>

#include <utlist.h>

enum {
	ACK_WAIT_IN_T1 = 64
};

struct participant *participant_named(const struct conference *conference, const char *uri)
{
	struct participant *participant;
	DL_FOREACH(conference->participants, participant)
		if (identity_equal(participant->identity, uri))
			break;
	return participant;
}

static void report_invitation(struct participant *participant, int status)
{
	participant->invitation_status = status;
	while (participant->referrals)
		subscription_end(participant->referrals, "noresource");
}

static void participant_free(struct participant *participant)
{
	report_invitation(participant,
			  participant->invitation_status < 200 ? 487 : participant->invitation_status);
	DL_DELETE(participant->conference->participants, participant);
	if (participant->stream)
		participant->conference->media->close(participant);
	if (participant->endpoint)
		endpoint_leave(participant->endpoint);
	timer_stop(&participant->expiry);
	free(participant->identity);
	free(participant->description);
	free(participant);
}

void participant_release(struct participant *participant)
{
	if (participant->joined)
		endpoint_send(participant->endpoint, "BYE");
	participant_free(participant);
}

/* Who has left may no longer watch (RFC 4575 3.3). */
static void end_subscriptions(struct conference *conference, const char *identity)
{
	struct subscription *subscription, *next;
	DL_FOREACH_SAFE(conference->subscriptions, subscription, next)
		if (text_equal(subscription->watcher, identity) && !participant_named(conference, identity))
			subscription_end(subscription, "noresource");
}

void participant_remove(struct participant *participant)
{
	struct conference *conference = participant->conference;
	bool was_creator = participant->is_creator;
	char *identity = xstrdup(participant->identity);
	participant_release(participant);
	end_subscriptions(conference, identity);
	free(identity);
	conference_shrunk(conference, was_creator);
}

static void on_expiry(struct timer *timer)
{
	participant_remove(CONTAINER_OF(timer, struct participant, expiry));
}

void participant_remove_after(struct participant *participant, uint64_t ms)
{
	timer_start(&participant->expiry, ms, on_expiry);
}

static const struct network_timers *timers_of(const struct participant *participant)
{
	return &participant->conference->as->node->network->timers;
}

static void keep_alive(struct participant *participant)
{
	participant_remove_after(participant, timers_of(participant)->dialog_s * UINT64_C(1000));
}

static struct participant *participant_new(struct conference *conference, const char *identity)
{
	struct participant *participant;
	unsigned count;
	DL_COUNT(conference->participants, participant, count);
	if (count >= conference->as->settings.participants)
		return NULL;
	participant = xcalloc(1, sizeof *participant);
	participant->conference = conference;
	participant->identity = xstrdup(identity);
	participant->invitation_status = 100;
	random_bytes(&participant->sdp_id, sizeof participant->sdp_id);
	DL_APPEND(conference->participants, participant);
	if (conference->media->open(participant))
		return participant;
	participant_free(participant);
	return NULL;
}

/* False if it has refused the offer. */
static bool take_offer(struct participant *participant, struct txn *txn)
{
	if (endpoint_refuses_extensions(txn))
		return false;
	if (txn_sip(txn)->sip_payload && !media_agree(participant, txn_request(txn), true))
		txn_reject(txn, 488, "the offer has no %s stream that the focus can use",
			   participant->conference->media->type);
	return !txn_answered(txn);
}

static void answer(struct participant *participant, struct txn *txn, msg_t *response)
{
	const sip_t *sip = txn_sip(txn);
	bool is_invite = sip->sip_request->rq_method == sip_method_invite;
	if (is_invite || sip->sip_payload)
		media_describe(participant, txn_request(txn), response);
	if (is_invite) {
		participant->owes_answer = !sip->sip_payload;
		participant_remove_after(participant, (uint64_t)ACK_WAIT_IN_T1 * timers_of(participant)->t1_ms);
	}
	header_set(response, "Allow", FOCUS_METHODS);
	header_set(response, "Allow-Events", "conference");
	txn_respond(txn, response);
}

static void on_ack(struct participant *participant, struct txn *txn)
{
	bool usable = !participant->owes_answer || media_agree(participant, txn_request(txn), false);
	participant->owes_answer = false;
	txn_reply(txn, 200);
	if (!usable)
		participant_remove(participant);
}

static void on_request(void *owner, struct txn *txn)
{
	struct participant *participant = owner;
	if (!participant->joined) {
		txn_reject(txn, 481, "the invitation has not been accepted yet");
		return;
	}
	keep_alive(participant);
	switch (txn_sip(txn)->sip_request->rq_method) {
	case sip_method_ack:
		on_ack(participant, txn);
		break;
	case sip_method_invite:
	case sip_method_update:
		if (take_offer(participant, txn))
			answer(participant, txn, endpoint_confirm(participant->endpoint, txn));
		break;
	case sip_method_bye:
		txn_reply(txn, 200);
		participant->joined = false;
		participant_remove(participant);
		break;
	case sip_method_refer:
		refer_receive(participant, txn, participant->endpoint);
		break;
	case sip_method_subscribe:
		roster_subscribe(participant, txn, participant->endpoint);
		break;
	default:
		endpoint_refuse_method(txn, FOCUS_METHODS);
	}
}

static void join(struct participant *participant, msg_t *msg)
{
	const char *identity = asserted_identity(msg);
	if (identity)
		xreplace(&participant->identity, identity);
	participant->anonymous =
		asks_for_privacy(msg) ||
		subscribers_find(&participant->conference->as->subscribers, identity)->oir == OIR_PERMANENT;
	participant->joined = true;
	subscriptions_notify(participant->conference->subscriptions, RULE_CONFERENCE_EVENT);
}

struct participant *participant_dial_in(struct conference *conference, struct txn *txn)
{
	struct participant *participant =
		txn_sip(txn)->sip_contact ? participant_new(conference, ANONYMOUS_URI) : NULL;
	if (!participant) {
		if (txn_sip(txn)->sip_contact)
			txn_reject(txn, 486, "the conference is full, or no port is left: see participants");
		else
			txn_reject(txn, 400, "it has no Contact");
		return NULL;
	}
	if (!take_offer(participant, txn)) {
		participant_free(participant);
		return NULL;
	}
	msg_t *response = txn_response(txn, 200);
	participant->endpoint = endpoint_accept(txn, response, conference->contact);
	endpoint_own(participant->endpoint, on_request, participant);
	answer(participant, txn, response);
	join(participant, txn_request(txn));
	return participant;
}

static void on_invitation_answer(void *owner, msg_t *response)
{
	struct participant *participant = owner;
	int status = sip_object(response)->sip_status->st_status;
	report_invitation(participant, status);
	if (status < 300) {
		keep_alive(participant);
		join(participant, response);
	}
	if (status >= 300 || !media_agree(participant, response, false))
		participant_remove(participant);
}

/* Of the headers in a URI, only those that hand an existing session over to the conference are safe to obey. */
static void add_uri_headers(msg_t *invite, const url_t *target, struct rule_notes *notes)
{
	char *rest = message_strdup(invite, target->url_headers);
	for (char *value; (value = strsep(&rest, "&"));) {
		const char *name = strsep(&value, "=");
		bool replaces =
			text_equal_nocase(name, "Replaces") || text_equal_nocase(name, "Session-Replaces");
		if (value && replaces && rule_ask(notes, RULE_SESSION_REPLACES))
			header_set(invite, name, "%s", url_unescape(value, value));
	}
}

/* TS 24.147 5.3.2.5.4 */
struct participant *participant_invite(struct conference *conference, const url_t *target, const char *referrer,
				       struct rule_notes notes)
{
	msg_t *invite;
	url_t bare = *target;
	char *params = xstrdup(target->url_params);
	bare.url_headers = NULL;
	bare.url_params = url_strip_param_string(params, "method");
	char *uri = url_as_string(NULL, &bare);
	struct participant *participant = participant_new(conference, uri);
	free(params);
	free(uri);
	if (!participant)
		return NULL;
	participant->endpoint = endpoint_open(conference->as, &conference->origin, "INVITE",
					      participant->identity, conference->contact, &invite);
	if (!participant->endpoint) {
		participant_free(participant);
		return NULL;
	}
	participant->dialled_out = true;
	header_set(invite, "Allow", FOCUS_METHODS);
	const struct participant *sponsor = participant_named(conference, referrer);
	if (sponsor && !sponsor->anonymous)
		header_set(invite, "Referred-By", "<%s>", referrer);
	if (conference->subject)
		header_set(invite, "Subject", "%s", conference->subject);
	add_uri_headers(invite, target, &notes);
	media_describe(participant, NULL, invite);
	endpoint_own(participant->endpoint, on_request, participant);
	endpoint_start(participant->endpoint, invite, &notes, on_invitation_answer);
	participant_remove_after(participant, timers_of(participant)->ringing_s * UINT64_C(1000));
	return participant;
}
