/* A participant brings somebody in, or the creator puts somebody out (TS 24.147 5.3.2.5.2 and 5.3.2.6.2). */
#include "as/conference/conference.h"

#include <sofia-sip/sip_status.h>

/* RFC 3515 2.4.5 */
static void describe_progress(struct subscription *subscription, msg_t *notify)
{
	const struct participant *subject = subscription->resource;
	const char *phrase = sip_status_phrase(subject->invitation_status);
	const char *line =
		message_printf(notify, "SIP/2.0 %d %s\r\n", subject->invitation_status, phrase ? phrase : "");
	message_set_body(notify, "message/sipfrag;version=2.0", line, strlen(line));
}

static const struct event_package refer_package = {
	.type = "message/sipfrag",
	.describe = describe_progress,
};

/* RFC 4488: the referrer may do without the implicit subscription. False if the REFER has been refused. */
static bool accept_refer(struct participant *subject, struct txn *txn, struct endpoint *dialog)
{
	const sip_refer_sub_t *wish = sip_refer_sub(txn_sip(txn));
	if (subject && !(wish && text_equal_nocase(wish->rs_value, "false")))
		return subscription_accept(txn, &(struct subscription_terms){
							.package = &refer_package,
							.resource = subject,
							.list = &subject->referrals,
							.dialog = dialog,
							.contact = subject->conference->contact,
						});
	msg_t *response = txn_response(txn, 200);
	header_set(response, "Refer-Sub", "false");
	txn_respond(txn, response);
	return true;
}

static void bring_in(struct participant *referrer, const url_t *target, struct txn *txn,
		     struct endpoint *dialog)
{
	struct rule_notes notes = {0};
	if (!rule_ask(&notes, RULE_REFER)) {
		accept_refer(NULL, txn, dialog);
		return;
	}
	struct participant *invited =
		participant_invite(referrer->conference, target, referrer->identity, notes);
	if (!invited)
		txn_reject(txn, 486, "the conference is full, or no port is left: see participants");
	else if (!accept_refer(invited, txn, dialog))
		participant_release(invited);
}

static void put_out(struct participant *referrer, const url_t *target, struct txn *txn, struct endpoint *dialog)
{
	struct participant *subject =
		participant_named(referrer->conference, uri_text(txn_request(txn), target));
	if (!referrer->is_creator) {
		txn_reject(txn, 403, "only the creator of a conference may remove a participant");
	} else if (!subject) {
		txn_reject(txn, 404, "Refer-To names nobody in the conference");
	} else if (accept_refer(subject, txn, dialog)) {
		subject->invitation_status = 200;
		participant_remove(subject);
	}
}

void refer_receive(struct participant *referrer, struct txn *txn, struct endpoint *dialog)
{
	const sip_refer_to_t *refer_to = txn_sip(txn)->sip_refer_to;
	const url_t *target = refer_to ? refer_to->r_url : NULL;
	const char *method = target ? uri_param(txn_request(txn), target, "method") : NULL;
	if (endpoint_refuses_extensions(txn))
		return;
	if (!target || !*identity_key_of(target).text)
		txn_reject(txn, 400, "it needs a Refer-To with a SIP or tel URI");
	else if (!referrer->joined || proxy_is_self(txn_proxy(txn), target))
		txn_reject(txn, 403,
			   "only those who have joined may refer, and not to a conference of this server");
	else if (!method || text_equal(method, "INVITE"))
		bring_in(referrer, target, txn, dialog);
	else if (text_equal(method, "BYE"))
		put_out(referrer, target, txn, dialog);
	else
		txn_reject(txn, 403, "the focus can be referred to INVITE or BYE, not to %s", method);
}
