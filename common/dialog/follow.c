/* How transactions make, change and end dialogs (RFC 3261 12, RFC 6665 4). */
#include <stdlib.h>
#include <time.h>

#include "common/dialog/internal.h"

/* Passages times forks. Each look-up walks them. */
#define DIALOGS_PER_CALL_ID_MAX 256

/* Ties a txn to a passage. It names the passage and points at no dialog, as those may go first. */
struct follower {
	struct txn_observer observer;
	struct dialogs *dialogs;
	struct txn *txn;
	struct random_token passage;
	enum dialog_side sender;
	size_t routes_before; /* of an initial request: Record-Route entries from ours down */
	bool counted_bye, answered;
};

static struct dialog *next_of_passage(const struct follower *follower, const struct dialog *after)
{
	struct dialog *dialog =
		after ? after->call_next
		      : dialogs_with_call_id(follower->dialogs, txn_sip(follower->txn)->sip_call_id->i_id);

	while (dialog && !text_equal(dialog->passage.text, follower->passage.text))
		dialog = dialog->call_next;
	return dialog;
}

/* The dialog of the passage with that callee, or else the one that has none yet. */
static struct dialog *with_callee(const struct follower *follower, const char *tag)
{
	for (struct dialog *dialog = NULL; (dialog = next_of_passage(follower, dialog));)
		if (dialog->state == DIALOG_TRYING || text_equal_nocase(dialog->ends[DIALOG_CALLEE].tag, tag))
			return dialog;
	return NULL;
}

static struct dialog *followed(const struct follower *follower)
{
	const sip_t *sip = txn_sip(follower->txn);

	return with_callee(follower,
			   follower->sender == DIALOG_CALLEE ? sip->sip_from->a_tag : sip->sip_to->a_tag);
}

static uint64_t grace_ms(const struct dialog *dialog)
{
	return 65ULL * dialog->table->node->network->timers.t1_ms;
}

static bool has_room(const struct dialogs *dialogs, const struct dialog *sibling)
{
	return dialogs->count < dialogs->node->network->limits.dialogs &&
	       (!sibling || sibling->by_call_id->count < DIALOGS_PER_CALL_ID_MAX);
}

/* The initial request */

static struct dialog *open_dialog(const struct follower *follower, const struct dialog_info *info)
{
	msg_t *request = txn_request(follower->txn);
	const sip_t *sip = sip_object(request);
	struct dialog *dialog = dialog_create(follower->dialogs, sip->sip_call_id->i_id, info);
	struct dialog_end *caller = &dialog->ends[DIALOG_CALLER], *callee = &dialog->ends[DIALOG_CALLEE];

	dialog->passage = follower->passage;
	dialog->is_call = sip->sip_request->rq_method == sip_method_invite;
	dialog->setup = txn_answered(follower->txn) ? NULL : follower->txn;
	caller->tag = xstrdup(sip->sip_from->a_tag);
	caller->flow = *txn_source(follower->txn);
	caller->leg.call_id = xstrdup(sip->sip_call_id->i_id);
	caller->leg.to = xstrdup(header_get(request, "From"));
	leg_refresh(&caller->leg, request);
	callee->leg.call_id = xstrdup(caller->leg.call_id);
	callee->leg.from = xstrdup(caller->leg.to);
	callee->leg.cseq = sip->sip_cseq->cs_seq;
	return dialog;
}

static struct dialog *fork_dialog(const struct follower *follower)
{
	const struct dialog *first = next_of_passage(follower, NULL);

	if (!first || !has_room(follower->dialogs, first))
		return NULL;
	struct dialog *dialog = open_dialog(follower, &first->info);
	dialog->ends[DIALOG_CALLER].leg.route = xstrdup(first->ends[DIALOG_CALLER].leg.route);
	dialog->notes = json_deep_copy(first->notes);
	dialog->lifetime_s = first->lifetime_s;
	return dialog;
}

static void learn_callee(const struct follower *follower, struct dialog *dialog, const struct branch *branch,
			 msg_t *response)
{
	struct dialog_end *callee = &dialog->ends[DIALOG_CALLEE];
	struct values routes = header_values(response, "Record-Route");
	size_t beyond = routes.count > follower->routes_before ? routes.count - follower->routes_before : 0;

	xreplace(&callee->tag, sip_object(response)->sip_to->a_tag);
	xreplace(&callee->leg.to, header_get(response, "To"));
	xreplace(&dialog->ends[DIALOG_CALLER].leg.from, callee->leg.to);
	if (routes.count || dialog->state == DIALOG_TRYING)
		xreplace(&callee->leg.route,
			 values_join(response, values_reversed(response, values_slice(routes, 0, beyond))));
	leg_refresh(&callee->leg, response);
	if (branch)
		callee->flow = branch->source;
}

static void expire_subscription(struct dialog *dialog, unsigned long seconds)
{
	dialog_expire_in(dialog, 1000ULL * (seconds < UINT32_MAX ? seconds : UINT32_MAX) + grace_ms(dialog));
}

static void confirm(struct dialog *dialog, const sip_t *response)
{
	dialog->state = DIALOG_CONFIRMED;
	if (!dialog->is_call && response->sip_expires)
		expire_subscription(dialog, response->sip_expires->ex_delta);
	else
		dialog_expire_in(dialog, 1000ULL * (dialog->lifetime_s
							    ?: dialog->table->node->network->timers.dialog_s));
	dialog_save(dialog);
}

/* After the final response only confirmed dialogs remain. A later 2xx of another fork makes its own. */
static void end_setup(const struct follower *follower)
{
	for (struct dialog *dialog = next_of_passage(follower, NULL), *next; dialog; dialog = next) {
		next = next_of_passage(follower, dialog);
		dialog->setup = NULL;
		if (dialog->state == DIALOG_TRYING || dialog->state == DIALOG_EARLY)
			dialog_forget(dialog);
	}
}

static void on_initial_response(struct txn_observer *observer, struct txn *txn, const struct branch *branch,
				msg_t *response)
{
	struct follower *follower = CONTAINER_OF(observer, struct follower, observer);
	const sip_t *sip = sip_object(response);
	int status = sip->sip_status->st_status;
	bool makes_dialog = status < 300 && sip->sip_to->a_tag &&
			    (status >= 200 || sip->sip_cseq->cs_method == sip_method_invite);
	struct dialog *dialog =
		makes_dialog ? with_callee(follower, sip->sip_to->a_tag) ?: fork_dialog(follower) : NULL;

	(void)txn;
	if (dialog && dialog->state < DIALOG_CONFIRMED) {
		learn_callee(follower, dialog, branch, response);
		dialog->state = DIALOG_EARLY;
		if (status >= 200)
			confirm(dialog, sip);
	}
	follower->answered |= status >= 200;
	if (status >= 200)
		end_setup(follower);
}

static void on_initial_end(struct txn_observer *observer)
{
	struct follower *follower = CONTAINER_OF(observer, struct follower, observer);

	/* When the whole node stops, nobody is to be called back. */
	if (!follower->answered && !proxy_is_closing(txn_proxy(follower->txn)))
		end_setup(follower);
	free(follower);
}

struct dialog *dialog_begin(struct dialogs *dialogs, struct txn *txn, const struct dialog_info *info)
{
	msg_t *request = txn_request(txn);
	struct values routes = header_values(request, "Record-Route");

	if (!has_room(dialogs, dialogs_with_call_id(dialogs, txn_sip(txn)->sip_call_id->i_id))) {
		msg_t *response = txn_response(txn, 503);
		header_append(response, "Retry-After", "10");
		txn_reject_with(txn, response, "limits.dialogs (%u) is reached, or its Call-ID has %d dialogs",
				dialogs->node->network->limits.dialogs, DIALOGS_PER_CALL_ID_MAX);
		return NULL;
	}

	struct follower *follower = xcalloc(1, sizeof(*follower));
	*follower = (struct follower){.observer = {.response = on_initial_response, .end = on_initial_end},
				      .dialogs = dialogs,
				      .txn = txn,
				      .passage = random_token(),
				      .routes_before = routes.count};
	txn_observe(txn, &follower->observer);

	/* Our own entry is missing only if its rule is broken. */
	bool recorded = routes.count > header_values(txn_received(txn), "Record-Route").count;
	struct dialog *dialog = open_dialog(follower, info);
	dialog->ends[DIALOG_CALLER].leg.route =
		xstrdup(values_join(request, values_slice(routes, recorded, routes.count)));
	return dialog;
}

/* Requests within the dialog */

/* RFC 5057: a BYE ends only the call. After a transfer, the last NOTIFY of the REFER often comes later. */
static void end_call(struct dialog *dialog)
{
	time_t left_s = dialog->subscribed_until - time(NULL);

	if (left_s <= 0 || dialog->open_byes > 1 || dialog->setup) {
		dialog_bye_answered(dialog);
		return;
	}
	dialog->open_byes = 0;
	dialog->is_call = false;
	dialog->state = DIALOG_CONFIRMED;
	dialog_expire_in(dialog, 1000ULL * left_s);
	dialog_save(dialog);
}

static void on_bye_response(struct follower *follower, struct dialog *dialog, int status)
{
	follower->counted_bye = false;
	if (status != 401 && status != 407) {
		end_call(dialog);
	} else if (!--dialog->open_byes) {
		dialog->state = DIALOG_CONFIRMED;
		dialog_set_lifetime(dialog, dialog->lifetime_s);
	}
}

static void prolong_subscription(struct dialog *dialog, unsigned long seconds)
{
	if (dialog->is_call)
		dialog->subscribed_until = time(NULL) + (time_t)(seconds + grace_ms(dialog) / 1000 + 1);
	else
		expire_subscription(dialog, seconds);
}

/* Returns whether the subscription, if there is one, goes on. */
static bool follow_subscription(struct dialog *dialog, const sip_t *request, const sip_t *response)
{
	const sip_subscription_state_t *state = request->sip_subscription_state;
	sip_method_t method = request->sip_request->rq_method;
	int status = response->sip_status->st_status;
	unsigned long seconds;

	if (method == sip_method_refer && status < 300 && dialog->is_call && !dialog->subscribed_until)
		prolong_subscription(dialog, 0); /* until its first NOTIFY says how long */
	if (method != sip_method_notify && method != sip_method_subscribe)
		return true;
	if (status == 481 ||
	    (method == sip_method_notify && state && text_equal_nocase(state->ss_substate, "terminated")))
		return false;
	if (status < 300 && method == sip_method_subscribe && response->sip_expires)
		prolong_subscription(dialog, response->sip_expires->ex_delta);
	if (status < 300 && state && text_to_unsigned(state->ss_expires, UINT32_MAX, &seconds))
		prolong_subscription(dialog, seconds);
	return true;
}

static void on_later_response(struct txn_observer *observer, struct txn *txn, const struct branch *branch,
			      msg_t *response)
{
	struct follower *follower = CONTAINER_OF(observer, struct follower, observer);
	struct dialog *dialog = followed(follower);
	const sip_t *request = txn_sip(txn);
	int status = sip_object(response)->sip_status->st_status;

	(void)branch;
	if (!dialog || status < 200)
		return;
	if (follower->counted_bye) {
		on_bye_response(follower, dialog, status);
		return;
	}
	if (!follow_subscription(dialog, request, sip_object(response))) {
		dialog->subscribed_until = 0;
		if (!dialog->is_call) {
			dialog_forget(dialog);
			return;
		}
	}
	if (status < 300 && message_refreshes_target(request)) {
		leg_refresh(&dialog->ends[follower->sender].leg, txn_request(txn));
		leg_refresh(&dialog->ends[dialog_other(follower->sender)].leg, response);
		dialog_save(dialog);
	}
	/* RFC 3261 12.2.1.2: the other end has lost the call. The sender has a while to say BYE. */
	sip_method_t method = request->sip_request->rq_method;
	if ((status == 481 || status == 408) && (method == sip_method_invite || method == sip_method_update) &&
	    dialog->state == DIALOG_CONFIRMED)
		dialog_expire_in(dialog, grace_ms(dialog));
}

static void on_later_end(struct txn_observer *observer)
{
	free(CONTAINER_OF(observer, struct follower, observer));
}

void dialog_follow(struct dialog *dialog, enum dialog_side sender, struct txn *txn)
{
	const sip_t *sip = txn_sip(txn);
	struct leg *leg = &dialog->ends[dialog_other(sender)].leg;
	struct follower *follower = xcalloc(1, sizeof(*follower));

	*follower = (struct follower){.observer = {.response = on_later_response, .end = on_later_end},
				      .dialogs = dialog->table,
				      .txn = txn,
				      .passage = dialog->passage,
				      .sender = sender,
				      .counted_bye =
					      dialog->is_call && sip->sip_request->rq_method == sip_method_bye};
	txn_observe(txn, &follower->observer);

	if (follower->counted_bye) {
		dialog->state = DIALOG_ENDING;
		dialog->open_byes++;
		dialog_expire_in(dialog, grace_ms(dialog));
	} else if (dialog->is_call && dialog->state == DIALOG_CONFIRMED && !dialog->lifetime_s) {
		dialog_expire_in(dialog, 1000ULL * dialog->table->node->network->timers.dialog_s);
	}
	if (sip->sip_cseq->cs_seq > leg->cseq) {
		leg->cseq = sip->sip_cseq->cs_seq;
		dialog_save(dialog);
	}
}

struct dialog *dialog_of(const struct dialogs *dialogs, const struct txn *txn, msg_t *response)
{
	for (const struct txn_observer *observer = txn_observers(txn); observer; observer = observer->next) {
		const struct follower *follower = CONTAINER_OF(observer, const struct follower, observer);
		bool initial = observer->response == on_initial_response;

		if ((!initial && observer->response != on_later_response) || follower->dialogs != dialogs)
			continue;
		if (!initial)
			return followed(follower);
		struct dialog *dialog =
			response ? with_callee(follower, sip_object(response)->sip_to->a_tag) : NULL;
		return dialog ?: next_of_passage(follower, NULL);
	}
	return NULL;
}
