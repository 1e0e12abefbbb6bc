/* What is alike for every initial request that goes on, and for its responses. */
#include "common/policy/session_timer.h"
#include "scscf/departure.h"
#include "scscf/identity.h"
#include "scscf/trust.h"

static enum response_action on_response(struct txn *txn, struct branch *branch, msg_t *response)
{
	struct txn_data *data = txn_data(txn);
	if (isc_handles_failure(txn, branch, response))
		return RESPONSE_HANDLED;
	trust_screen(txn, response, branch->next);
	if (branch->label && sip_object(response)->sip_status->st_status < 300) {
		data->binding = data->forks[branch->label - 1];
		identity_add_alias(txn, response, RULE_RESPONSE_ALIAS);
	}
	return RESPONSE_RELAY;
}

static bool serves_callee(const struct session *session)
{
	return session->session_case != IFC_ORIGINATING &&
	       session->session_case != IFC_ORIGINATING_UNREGISTERED;
}

static bool record_route(struct txn *txn)
{
	struct txn_data *data = txn_data(txn);
	if (data->record_routed || !message_creates_dialog(txn_sip(txn)) || !rule_on(txn, RULE_RECORD_ROUTE))
		return true;
	data->record_routed = true;

	struct label token = label_random();
	txn_record_route(txn, token.text, NULL);
	struct dialog_info info = {
		.owner = data->session.profile ? data->session.subscriber.text : NULL,
		.served = serves_callee(&data->session) ? DIALOG_CALLEE : DIALOG_CALLER,
		.identity = data->served_user,
		.icid = data->icid,
		.token = token.text,
	};
	struct dialog *dialog = dialog_begin(scscf_of(txn)->dialogs, txn, &info);
	if (dialog && data->binding.text[0])
		dialog_set_note(dialog, BINDING_NOTE, data->binding.text);
	return dialog != NULL;
}

void forward_route_via(msg_t *request, const char *uri)
{
	header_prepend(request, "Route", "<%s>", uri_loose(request, uri));
}

struct branch *forward_initial(struct txn *txn, enum party to, const struct hop *hop, forward_edit_fn *edit,
			       const void *context)
{
	if (txn_answered(txn) || !record_route(txn))
		return NULL;
	txn_data(txn)->downstream = to;
	txn_on_response(txn, on_response);

	msg_t *request = txn_copy_request(txn);
	header_remove(request, SERVED_USER);
	if (edit)
		edit(txn, request, context);
	if (!(hop && hop->uri) && proxy_needs_border(txn_proxy(txn), request) && rule_on(txn, RULE_BORDER))
		proxy_route_via_border(txn_proxy(txn), request);
	return txn_fork(txn, request, hop);
}

void forward_returning(struct txn *txn, msg_t *response)
{
	const struct txn_data *data = txn_data(txn);
	const sip_t *sip = sip_object(response);
	struct dialog *dialog =
		sip->sip_status->st_status < 300 ? dialog_of(scscf_of(txn)->dialogs, txn, response) : NULL;

	/* Only now is it known which of the callee's devices has this dialog. */
	if (dialog && data->forks)
		dialog_set_note(dialog, BINDING_NOTE, data->binding.text);
	/* RFC 4028 8.3: a call whose phones have vanished is forgotten when its session timer lapses. */
	if (dialog && dialog->state == DIALOG_CONFIRMED && session_timer_settled_by(sip))
		dialog_set_lifetime(dialog, session_timer_settle(&SESSION_TIMER_DEFAULTS, txn, response));
	departure_response(txn, response);
}
