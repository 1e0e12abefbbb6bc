/* Originating identification presentation and restriction (TS 24.607). */
#include "as/telephony/telephony.h"

#include "common/headers/charging.h"

void identity_hide_from(struct txn *txn)
{
	const char *tag = sip_object(txn_received(txn))->sip_from->a_tag;
	header_set(txn_request(txn), "From", "\"Anonymous\" <" ANONYMOUS_URI ">%s%s", tag ? ";tag=" : "",
		   tag ? tag : "");
	txn_data(txn)->from_hidden = true;
}

void identity_restore_from(struct txn *txn, msg_t *response)
{
	if (txn_data(txn)->from_hidden)
		header_set(response, "From", "%s", header_get(txn_received(txn), "From"));
}

/* The asserted identity stays, for the last node of the trust domain to remove (RFC 3325 7). */
static void restrict_identity(struct txn *txn, enum oir oir)
{
	msg_t *request = txn_request(txn);
	bool waived = header_has_token(request, "Privacy", "none");
	if (oir == OIR_OFF || (oir == OIR_DEFAULT && waived) || !rule_on(txn, RULE_OIR))
		return;
	const char *asked = waived ? NULL : header_get(request, "Privacy");
	if (!header_has_token(request, "Privacy", "id") || waived)
		header_set(request, "Privacy", "id%s%s", asked ? ";" : "", asked ? asked : "");
	identity_hide_from(txn);
}

static void present_identity(struct txn *txn, enum oip oip)
{
	msg_t *request = txn_request(txn);
	if (oip == OIP_ON || (oip == OIP_OVERRIDE && !asks_for_privacy(request)) || !rule_on(txn, RULE_OIP))
		return;
	header_remove(request, "Privacy");
	if (oip == OIP_OFF) {
		header_remove(request, ASSERTED_IDENTITY);
		identity_hide_from(txn);
	}
}

void identity_apply(struct txn *txn)
{
	sip_method_t method = txn_sip(txn)->sip_request->rq_method;
	if (method != sip_method_invite && method != sip_method_message)
		return;
	if (txn_data(txn)->session_case == SESSION_ORIGINATING)
		restrict_identity(txn, served_services(txn)->oir);
	else if (txn_data(txn)->session_case == SESSION_TERMINATING)
		present_identity(txn, served_services(txn)->oip);
}

void identity_withdraw(struct txn *txn)
{
	static const char *const edited[] = {ASSERTED_IDENTITY, "Privacy", "From"};
	const struct as *as = txn_owner(txn);
	for (size_t i = 0; i < ARRAY_SIZE(edited); i++)
		if (!text_equal(header_get(txn_request(txn), edited[i]),
				header_get(txn_received(txn), edited[i])))
			header_set_values(txn_request(txn), edited[i],
					  header_values(txn_received(txn), edited[i]));
	struct dialog *dialog = dialog_of(as->dialogs, txn, NULL);
	if (dialog)
		dialog_set_note(dialog, NOTE_HIDES_FROM, NULL);
}
