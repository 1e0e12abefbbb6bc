#include "as/subscription.h"

#include <stdlib.h>

#include <utlist.h>

enum {
	SUBSCRIPTIONS_PER_DIALOG = 32
};

bool grant_expires(struct txn *txn, unsigned *seconds)
{
	const struct as_settings *settings = &((const struct as *)txn_owner(txn))->settings;
	const sip_expires_t *asked = txn_sip(txn)->sip_expires;
	*seconds =
		asked && asked->ex_delta < settings->max_expires_s ? asked->ex_delta : settings->max_expires_s;
	if (*seconds == 0 || *seconds >= settings->min_expires_s)
		return true;
	msg_t *response = txn_response(txn, 423);
	header_set(response, "Min-Expires", "%u", settings->min_expires_s);
	txn_reject_with(txn, response, "Expires is below min_expires_s");
	return false;
}

static msg_t *build_notify(struct subscription *subscription, const char *state)
{
	msg_t *notify = endpoint_request(subscription->endpoint, "NOTIFY");
	if (!notify)
		return NULL;
	header_set(notify, "Event", "%s", subscription->event);
	header_set(notify, "Subscription-State", "%s", state);
	if (subscription->package->require)
		header_set(notify, "Require", "%s", subscription->package->require);
	if (!subscription->pending) {
		subscription->package->describe(subscription, notify);
		subscription->version++;
	}
	return notify;
}

void subscription_end(struct subscription *subscription, const char *reason)
{
	struct endpoint *endpoint = subscription->endpoint;
	if (reason) {
		char *state = xasprintf("terminated;reason=%s", reason);
		msg_t *notify = build_notify(subscription, state);
		if (notify)
			client_send(endpoint->as->proxy, notify, NULL, &subscription->notes, NULL, NULL);
		free(state);
	}
	timer_stop(&subscription->expiry);
	timer_stop(&subscription->turn);
	client_abandon(subscription->notifying);
	DL_DELETE(*subscription->list, subscription);
	LL_DELETE2(endpoint->subscriptions, subscription, dialog_next);
	endpoint->as->subscription_count--;
	if (subscription->package->ended)
		subscription->package->ended(subscription);
	endpoint_unref(endpoint);
	free(subscription->watcher);
	free(subscription->event);
	free(subscription);
}

static void on_expiry(struct timer *timer)
{
	subscription_end(CONTAINER_OF(timer, struct subscription, expiry), "timeout");
}

static void on_notify_response(void *context, msg_t *response)
{
	struct subscription *subscription = context;
	int status = sip_object(response)->sip_status->st_status;
	if (status < 200)
		return;
	subscription->notifying = NULL;
	if (status >= 300)
		subscription_end(subscription, NULL);
	else if (subscription->stale)
		subscription_notify(subscription, NULL);
}

static void on_turn(struct timer *timer)
{
	struct subscription *subscription = CONTAINER_OF(timer, struct subscription, turn);
	char *state = xasprintf("%s;expires=%u", subscription->pending ? "pending" : "active",
				(unsigned)((timer_remaining_ms(&subscription->expiry) + 999) / 1000));
	msg_t *notify = build_notify(subscription, state);
	free(state);
	if (!notify) {
		subscription_end(subscription, NULL);
		return;
	}
	subscription->notifying = client_send(subscription->endpoint->as->proxy, notify, NULL,
					      &subscription->notes, on_notify_response, subscription);
	subscription->stale = false;
	subscription->notes = (struct rule_notes){0};
}

void subscription_notify(struct subscription *subscription, const struct rule_notes *notes)
{
	subscription->stale = true;
	if (notes)
		subscription->notes = *notes;
	if (!subscription->notifying && timer_remaining_ms(&subscription->expiry) > 0)
		timer_start(&subscription->turn, 0, on_turn);
}

void subscriptions_notify(struct subscription *list, enum as_rule rule)
{
	struct subscription *subscription;
	struct rule_notes notes = {0};
	DL_FOREACH(list, subscription)
		if (!subscription->pending && rule_ask(&notes, rule))
			subscription_notify(subscription, &notes);
}

/* With no time at all it is a fetch or the end, and the expiry sends the one NOTIFY. */
static void confirm(struct subscription *subscription, struct txn *txn, msg_t *response, unsigned seconds)
{
	if (txn_sip(txn)->sip_request->rq_method == sip_method_subscribe)
		header_set(response, "Expires", "%u", seconds);
	if (subscription->package->require)
		header_set(response, "Require", "%s", subscription->package->require);
	txn_respond(txn, response);
	timer_stop(&subscription->turn);
	timer_start(&subscription->expiry, seconds * UINT64_C(1000), on_expiry);
	subscription_notify(subscription, NULL);
}

/* What tells the subscriptions of one dialog apart (RFC 6665 8.2.1, RFC 3515 2.4.6). */
static const char *event_of(struct txn *txn)
{
	const sip_t *sip = txn_sip(txn);
	if (sip->sip_request->rq_method == sip_method_refer)
		return message_printf(txn_request(txn), "refer;id=%u", sip->sip_cseq->cs_seq);
	if (sip->sip_event && sip->sip_event->o_id)
		return message_printf(txn_request(txn), "%s;id=%s", sip->sip_event->o_type,
				      sip->sip_event->o_id);
	return sip->sip_event ? sip->sip_event->o_type : "";
}

static bool accepts(const sip_t *sip, const char *type)
{
	if (!sip->sip_accept || sip->sip_request->rq_method == sip_method_refer)
		return true;
	for (const sip_accept_t *accept = sip->sip_accept; accept; accept = accept->ac_next)
		if (text_equal_nocase(accept->ac_type, type) || text_equal(accept->ac_subtype, "*"))
			return true;
	return false;
}

static bool admit(struct txn *txn, const struct subscription_terms *terms)
{
	const struct as *as = txn_owner(txn);
	const struct subscription *other;
	int in_dialog = 0;
	if (terms->dialog)
		LL_COUNT2(terms->dialog->subscriptions, other, in_dialog, dialog_next);
	if (!terms->dialog && !txn_sip(txn)->sip_contact)
		txn_reject(txn, 400, "it has no Contact to send notifications to");
	else if (!accepts(txn_sip(txn), terms->package->type))
		txn_reject(txn, 406, "its Accept lacks %s", terms->package->type);
	else if (as->subscription_count >= as->node->network->limits.subscriptions ||
		 in_dialog >= SUBSCRIPTIONS_PER_DIALOG)
		txn_reject(txn, 503, "limits.subscriptions is reached, or its dialog has %d",
			   SUBSCRIPTIONS_PER_DIALOG);
	return !txn_answered(txn) && !endpoint_refuses_extensions(txn);
}

struct subscription *subscription_accept(struct txn *txn, const struct subscription_terms *terms)
{
	struct as *as = txn_owner(txn);
	unsigned seconds;
	if (!admit(txn, terms) || !grant_expires(txn, &seconds))
		return NULL;
	const char *watcher = asserted_identity(txn_request(txn));
	msg_t *response = terms->dialog ? endpoint_confirm(terms->dialog, txn) : txn_response(txn, 200);
	struct subscription *subscription = xcalloc(1, sizeof *subscription);
	*subscription = (struct subscription){
		.package = terms->package,
		.resource = terms->resource,
		.id = random_token(),
		.watcher = xstrdup(watcher ? watcher : ANONYMOUS_URI),
		.pending = terms->pending,
		.list = terms->list,
		.endpoint = terms->dialog ? endpoint_ref(terms->dialog)
					  : endpoint_accept(txn, response, terms->contact),
		.event = xstrdup(event_of(txn)),
	};
	DL_APPEND(*terms->list, subscription);
	LL_PREPEND2(subscription->endpoint->subscriptions, subscription, dialog_next);
	as->subscription_count++;
	confirm(subscription, txn, response, seconds);
	return subscription;
}

bool subscription_refresh(struct endpoint *dialog, struct txn *txn)
{
	unsigned seconds;
	struct subscription *subscription = dialog->subscriptions;
	while (subscription && !text_equal_nocase(subscription->event, event_of(txn)))
		subscription = subscription->dialog_next;
	if (subscription && grant_expires(txn, &seconds))
		confirm(subscription, txn, endpoint_confirm(dialog, txn), seconds);
	return subscription != NULL;
}

/* Ending one can free other dialogs too, so the search starts afresh. */
void subscriptions_stop(struct as *as)
{
	while (as->subscription_count > 0) {
		struct endpoint *endpoint = as->endpoints;
		while (!endpoint->subscriptions)
			endpoint = endpoint->hh.next;
		subscription_end(endpoint->subscriptions, NULL);
	}
}
