/* TS 24.229 5.2.7 and 6.2: what the P-CSCF asks of a call, in either direction. */
#include "common/base/log.h"
#include "pcscf/pcscf.h"

#define OBJECTION "sdp-objection"

bool session_admit(struct txn *txn)
{
	const struct settings *settings = &pcscf_of(txn)->settings;
	return media_policy_admit(&settings->sdp, txn, RULE_PCSCF_SDP_OFFER) &&
	       session_timer_admit(&settings->session_timer, txn, RULE_PCSCF_SESSION_MINIMUM,
				   RULE_PCSCF_SESSION_EXPIRES);
}

void session_response(struct txn *txn, msg_t *response)
{
	const struct pcscf *pcscf = pcscf_of(txn);
	if (!session_timer_settled_by(sip_object(response)))
		return;
	struct dialog *dialog = dialog_of(pcscf->dialogs, txn, response);
	if (!dialog || dialog->state != DIALOG_CONFIRMED)
		return;
	dialog_set_lifetime(dialog, session_timer_settle(&pcscf->settings.session_timer, txn, response));

	/* An offer in a 200 cannot be refused, so the call is released once it has been answered. */
	if (txn_sip(txn)->sip_request->rq_method != sip_method_invite || media_policy_has_sdp(txn_sip(txn)) ||
	    emergency_is_dialog(dialog))
		return;
	const char *objection = media_policy_objection(&pcscf->settings.sdp, response);
	if (objection)
		dialog_set_note(dialog, OBJECTION, objection);
}

void session_acknowledged(struct dialog *dialog)
{
	static const char reason[] = "SIP;cause=488;text=\"Not Acceptable Here\"";
	const char *objection = dialog_note(dialog, OBJECTION);
	struct rule_notes notes = {0};
	if (!objection || dialog->state != DIALOG_CONFIRMED || !rule_ask(&notes, RULE_PCSCF_SDP_RELEASE))
		return;
	log_info("releasing call %s: %s", dialog->ends[DIALOG_CALLER].leg.call_id, objection);
	dialog_release(dialog, DIALOG_CALLER, reason, &notes);
	dialog_release(dialog, DIALOG_CALLEE, reason, &notes);
}
