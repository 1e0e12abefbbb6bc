/* TS 24.229 5.2.8.1: the P-CSCF ends a call. */
#include "pcscf/pcscf.h"

#define BEARER_LOST "bearer-lost"
#define REASON "SIP;cause=503;text=\"Service Unavailable\""

static void on_releasing(void *owner, struct dialog *dialog, enum dialog_side to, msg_t *bye, struct hop *hop)
{
	const struct pcscf *pcscf = owner;
	const struct registration *registration = registration_find(pcscf, dialog->info.owner);
	if (to == dialog->info.served) {
		if (registration)
			*hop = association_hop(registration->association);
		return;
	}
	charging_begin(bye, dialog->info.icid);
	if (!emergency_is_dialog(dialog))
		home_own_via_border(pcscf, bye, NULL);
}

const struct dialogs_ops release_ops = {.releasing = on_releasing};

/* 5.2.8.1.1 */
static void end_setup(struct txn *invite, enum dialog_side served)
{
	if (!rule_on(invite, RULE_PCSCF_BEARER_CANCEL))
		return;
	if (served == DIALOG_CALLER) {
		txn_cancel_branches(invite, REASON);
		return;
	}
	msg_t *response = txn_response(invite, 500);
	header_set(response, "Reason", REASON);
	txn_reject_with(invite, response, "the called phone has lost its bearer");
}

static struct dialog *next_call(const struct registration *registration, struct dialog *dialog)
{
	const struct dialogs *dialogs = registration->pcscf->dialogs;
	while ((dialog = dialogs_owned(dialogs, registration->token.text, dialog)))
		if (dialog->is_call && dialog->state != DIALOG_ENDING && !dialog_note(dialog, BEARER_LOST))
			break;
	return dialog;
}

unsigned release_on_bearer_loss(struct registration *registration)
{
	unsigned count = 0;
	for (struct dialog *dialog = NULL; (dialog = next_call(registration, dialog)); count++) {
		struct rule_notes notes = {0};
		dialog_set_note(dialog, BEARER_LOST, "yes");
		if (dialog->state != DIALOG_CONFIRMED) {
			if (dialog->setup)
				end_setup(dialog->setup, dialog->info.served);
			dialog = NULL; /* that can free it and its siblings, so the search starts afresh */
		} else if (rule_ask(&notes, RULE_PCSCF_BEARER_BYE)) {
			dialog_release(dialog, dialog_other(dialog->info.served), REASON, &notes);
		}
	}
	return count;
}
