/* The server as a routing proxy (TS 24.229 5.7.4). That is also its whole part in one-to-one chat and file
 * transfer, whose MSRP flows from phone to phone. */
#include "as/as.h"

#include "as/telephony/telephony.h"
#include "common/headers/charging.h"

/* The token tells the passages of one call apart, as when this server serves both caller and callee. */
static bool stay_in_path(struct txn *txn)
{
	const struct as *as = txn_owner(txn);
	const struct txn_data *data = txn_data(txn);
	struct random_token token = random_token();
	txn_record_route(txn, token.text, NULL);
	struct dialog_info info = {
		.served = data->session_case == SESSION_TERMINATING ? DIALOG_CALLEE : DIALOG_CALLER,
		.identity = data->served,
		.icid = charging_get(txn_request(txn), "icid-value"),
		.token = token.text,
	};
	struct dialog *dialog = dialog_begin(as->dialogs, txn, &info);
	if (dialog && data->from_hidden)
		dialog_set_note(dialog, NOTE_HIDES_FROM, "yes");
	return dialog != NULL;
}

void relay_initial(struct txn *txn)
{
	const sip_t *sip = txn_sip(txn);
	identity_apply(txn);
	if (message_creates_dialog(sip) && rule_on(txn, RULE_RECORD_ROUTE) && !stay_in_path(txn))
		return;
	txn_data(txn)->relayed = true;
	if (sip->sip_request->rq_method == sip_method_invite &&
	    txn_data(txn)->session_case == SESSION_TERMINATING)
		forwarding_deliver(txn);
	else
		txn_forward(txn, NULL);
}

static struct dialog *find_passage(struct txn *txn, enum dialog_side *sender)
{
	const struct as *as = txn_owner(txn);
	const url_t *route = txn_own_route(txn);
	struct dialog *dialog = NULL;
	while (route && (dialog = dialog_find(as->dialogs, txn_sip(txn), dialog, sender)))
		if (text_equal(dialog->info.token, route->url_user))
			break;
	return dialog;
}

/* The S-CSCF polices dialogs, so what it sends is relayed even if a restart has made this server forget them.
 */
void relay_subsequent(struct txn *txn)
{
	enum dialog_side sender = DIALOG_CALLER;
	struct dialog *dialog = find_passage(txn, &sender);
	bool from_neighbour =
		dialog && netaddr_same_host(&dialog->ends[sender].flow.remote, &txn_source(txn)->remote);
	if (!from_neighbour && !neighbour_is_node(txn_sender(txn))) {
		txn_reject(txn, 403, "the sender has no part in this dialog");
		return;
	}
	txn_data(txn)->relayed = true;
	if (dialog) {
		if (sender == DIALOG_CALLER && dialog_note(dialog, NOTE_HIDES_FROM))
			identity_hide_from(txn);
		if (sender == dialog->info.served)
			hold_watch(txn, dialog->info.identity);
		dialog_follow(dialog, sender, txn);
	}
	txn_forward(txn, NULL);
}
