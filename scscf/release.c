#include "scscf/release.h"

#include "scscf/departure.h"

#define REASON "SIP;cause=480;text=\"The registration has ended\""

static bool belongs_to(const struct dialog *dialog, const struct binding *binding)
{
	return dialog->is_call && text_equal(dialog_note(dialog, BINDING_NOTE), binding->id.text);
}

/* 5.4.5.1.1. A call that rings at several devices goes on while any of them is registered. */
static struct txn *next_setup(const struct binding *binding)
{
	const struct subscriber *subscriber = binding->subscriber;
	const struct dialog *dialog = NULL;
	while ((dialog = dialogs_owned(subscriber->scscf->dialogs, subscriber->id.text, dialog))) {
		if (belongs_to(dialog, binding) && dialog->setup && !txn_answered(dialog->setup) &&
		    (dialog->info.served == DIALOG_CALLER || !subscriber_is_registered(subscriber, NULL)))
			return dialog->setup;
	}
	return NULL;
}

void release_calls(const struct binding *binding)
{
	const struct subscriber *subscriber = binding->subscriber;
	struct dialog *dialog = NULL;
	while ((dialog = dialogs_owned(subscriber->scscf->dialogs, subscriber->id.text, dialog))) {
		struct rule_notes notes = {0};
		if (belongs_to(dialog, binding) && dialog->state == DIALOG_CONFIRMED &&
		    rule_ask(&notes, RULE_RELEASE)) {
			dialog_set_note(dialog, RELEASED_NOTE, "yes");
			dialog_release(dialog, dialog_other(dialog->info.served), REASON, &notes);
			dialog_release(dialog, dialog->info.served, REASON, &notes);
		}
	}
	for (struct txn *txn; (txn = next_setup(binding)) && rule_on(txn, RULE_RELEASE);)
		txn_reject(txn, 480, "the registration of %s has ended", binding->impu);
}

static void releasing(void *owner, struct dialog *dialog, enum dialog_side to, msg_t *bye, struct hop *hop)
{
	(void)hop;
	struct scscf *scscf = owner;
	enum party party = in_dialog_party(dialog, to, proxy_next_neighbour(scscf->proxy, bye));
	departure_own_request(scscf, bye, party, subscriber_named(scscf, dialog->info.owner), dialog->info.icid,
			      NULL);
}

const struct dialogs_ops release_dialogs_ops = {.releasing = releasing};
