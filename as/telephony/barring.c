/* Outgoing communication barring and anonymous communication rejection (TS 24.611). */
#include "as/services.h"

/* The far network takes sip:+123@domain for a number even without user=phone, so that is no way round. */
static struct identity_key key_of(const url_t *target)
{
	url_t dialled = *target;
	dialled.url_params = "user=phone";
	struct identity_key key = identity_key_of(&dialled);
	return identity_global_number(&key) ? key : identity_key_of(target);
}

static bool covers(const char *entry, const url_t *target)
{
	struct identity_key key = key_of(target);
	if (entry[0] == '+')
		return identity_global_number(&key) && text_starts(identity_global_number(&key), entry);
	if (entry[0] == '@')
		return text_equal_nocase(entry + 1, target->url_host);
	return text_equal(entry, "all") || text_equal(identity_key(entry).text, key.text) ||
	       text_equal(identity_key(entry).text, identity_key_of(target).text);
}

/* An emergency call is never barred. */
static bool is_barred(struct txn *txn, const struct doc *entries)
{
	if (text_starts(message_uri(txn_request(txn)), "urn:service:sos"))
		return false;
	for (size_t i = 0; i < doc_item_count(entries); i++)
		if (covers(doc_item(entries, i)->text, txn_sip(txn)->sip_request->rq_url))
			return true;
	return false;
}

bool barring_refuses(struct txn *txn)
{
	const struct txn_data *data = txn_data(txn);
	const struct services *services = served_services(txn);
	msg_t *request = txn_request(txn);
	if (txn_sip(txn)->sip_request->rq_method != sip_method_invite)
		return false;
	if (data->session_case != SESSION_TERMINATING) {
		if (is_barred(txn, services->bar_outgoing) && rule_on(txn, RULE_OUTGOING_BARRING))
			txn_reject(txn, 603, "%s may not call %s: see bar_outgoing in the user's services",
				   data->served, message_uri(request));
	} else if (services->acr && asserted_identity(request) && asks_for_privacy(request) &&
		   rule_on(txn, RULE_ACR)) {
		/* An identity that is merely unavailable has not been withheld, so that call goes through. */
		txn_reject(txn, 433, "%s takes no anonymous calls: see acr in the user's services",
			   data->served);
	}
	return txn_answered(txn);
}
