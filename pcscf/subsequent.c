/* TS 24.229 5.2.6.3 and 5.2.6.4: a request within a dialog, from the phone or for it. */
#include "pcscf/pcscf.h"

struct passage {
	struct dialog *dialog;
	enum dialog_side sender;
	struct registration *registration;
};

/* Knowing a dialog's Call-ID and tags is not enough: the packet must come from that side of it. */
static bool is_party(const struct txn *txn, const struct passage *passage,
		     const struct association *association)
{
	if (!passage->registration)
		return false;
	if (passage->sender == passage->dialog->info.served)
		return passage->registration->association == association;
	if (association)
		return false;
	return emergency_is_dialog(passage->dialog) ? emergency_is_sender(txn)
						    : home_is_sender(txn, passage->registration);
}

static bool find_passage(const struct txn *txn, const struct association *association, struct passage *passage)
{
	const struct pcscf *pcscf = pcscf_of(txn);
	passage->dialog = NULL;
	while ((passage->dialog =
			dialog_find(pcscf->dialogs, txn_sip(txn), passage->dialog, &passage->sender))) {
		passage->registration = registration_find(pcscf, passage->dialog->info.owner);
		if (is_party(txn, passage, association))
			return true;
	}
	return false;
}

static void on_unknown(struct txn *txn, bool from_network)
{
	if (rule_on(txn, RULE_PCSCF_KNOWN_DIALOG)) {
		txn_reject(txn, 403, "its sender is in no dialog with this Call-ID and these tags");
	} else if (from_network) {
		terminating_forward(txn, NULL);
	} else {
		txn_forward(txn, NULL);
	}
}

static void from_phone(struct txn *txn, const struct passage *passage)
{
	msg_t *request = txn_request(txn);
	const struct dialog *dialog = passage->dialog;
	const char *target = dialog->ends[dialog_other(passage->sender)].leg.target;

	/* SIPp's stock scenarios address the proxy, and not the other party's Contact. */
	if (target && proxy_is_self(txn_proxy(txn), txn_sip(txn)->sip_request->rq_url))
		message_set_uri(request, target);
	txn_data(txn)->token = passage->registration->token;
	identity_remove_preferred(txn, request);
	/* A call is charged as a whole, anything else request by request (4.5.2). */
	charge_request(txn, dialog->is_call ? dialog->info.icid : NULL);
	if (!emergency_is_dialog(dialog))
		home_via_border(txn);
	txn_forward(txn, NULL);
}

static void to_phone(struct txn *txn, const struct passage *passage)
{
	msg_t *request = txn_request(txn);
	const char *icid = charging_get(request, "icid-value");
	txn_data(txn)->icid = icid ?: message_strdup(request, passage->dialog->info.icid);
	if (emergency_is_dialog(passage->dialog))
		emergency_retarget(txn, passage->registration);
	terminating_forward(txn, passage->registration);
}

void subsequent_request(struct txn *txn, const struct association *association, bool from_network)
{
	if (!from_network) {
		txn_data(txn)->direction = FROM_PHONE;
		agreement_strip(txn);
		screen_from_phone(txn, txn_request(txn));
	}
	struct passage passage;
	if (!find_passage(txn, association, &passage)) {
		on_unknown(txn, from_network);
		return;
	}

	sip_method_t method = txn_sip(txn)->sip_request->rq_method;
	bool is_ack = method == sip_method_ack;
	bool outlives_call = is_ack || (method == sip_method_notify && passage.dialog->subscribed_until);
	if (passage.dialog->state == DIALOG_ENDING && !outlives_call &&
	    rule_on(txn, RULE_PCSCF_RELEASED_DIALOG)) {
		txn_reject(txn, 481, "the dialog is already being released");
		return;
	}
	const char *route = passage.dialog->ends[dialog_other(passage.sender)].leg.route;
	if (!route_enforce(txn, route, RULE_PCSCF_DIALOG_ROUTE, "the dialog's route set") ||
	    (!emergency_is_dialog(passage.dialog) && !session_admit(txn)))
		return;

	if (message_refreshes_target(txn_sip(txn)) && rule_on(txn, RULE_PCSCF_RECORD_ROUTE_REFRESH))
		txn_record_route(txn, NULL, NULL);
	dialog_follow(passage.dialog, passage.sender, txn);
	if (from_network)
		to_phone(txn, &passage);
	else
		from_phone(txn, &passage);
	if (is_ack)
		session_acknowledged(passage.dialog);
}
