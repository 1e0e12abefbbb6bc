/* A received request, from its arrival until nothing more can come of it. */
#include <stdlib.h>

#include <utlist.h>

#include "common/base/log.h"
#include "common/node/memory.h"
#include "common/proxy/internal.h"

void *txn_owner(const struct txn *txn)
{
	return txn->proxy->owner;
}

struct proxy *txn_proxy(const struct txn *txn)
{
	return txn->proxy;
}

struct txn_data *txn_data(const struct txn *txn)
{
	return (struct txn_data *)txn->data;
}

msg_t *txn_request(const struct txn *txn)
{
	return txn->request;
}

const sip_t *txn_sip(const struct txn *txn)
{
	return sip_object(txn->request);
}

msg_t *txn_received(const struct txn *txn)
{
	return txn->received;
}

const url_t *txn_own_route(const struct txn *txn)
{
	return txn->has_own_route ? sip_object(txn->received)->sip_route->r_url : NULL;
}

const struct flow *txn_source(const struct txn *txn)
{
	return &txn->source;
}

struct neighbour txn_sender(const struct txn *txn)
{
	return txn->sender;
}

bool rule_on(struct txn *txn, unsigned rule)
{
	return rule_ask(txn ? &txn->notes : NULL, rule);
}

bool txn_answered(const struct txn *txn)
{
	return txn->status >= 200 || txn->status < 0;
}

void txn_observe(struct txn *txn, struct txn_observer *observer)
{
	LL_PREPEND(txn->observers, observer);
}

struct txn_observer *txn_observers(const struct txn *txn)
{
	return txn->observers;
}

void txn_free(struct txn *txn)
{
	struct proxy *proxy = txn->proxy;

	txn->holds++; /* so that a callback which holds and releases it does not free it again */
	if (!txn_answered(txn))
		proxy->open_count--;
	txn->status = -1;
	for (struct txn_observer *observer; (observer = txn->observers);) {
		txn->observers = observer->next;
		observer->end(observer);
	}
	if (proxy->ops->destroy)
		proxy->ops->destroy(txn);
	txn_free_forks(txn);
	timer_stop(&txn->linger);
	timer_stop(&txn->trying);
	server_abandon(txn->transaction);
	msg_destroy(txn->request);
	msg_destroy(txn->received);
	txn_free_kept(txn);
	DL_DELETE(proxy->txns, txn);
	if (!--proxy->txn_count && !proxy->closing) /* its traces last for 64 * T1 more */
		memory_return_later(proxy_timeout_ms(proxy) + 1000);
	free(txn);
}

void txn_hold(struct txn *txn)
{
	txn->holds++;
	txn_unpack(txn);
}

void txn_release(struct txn *txn)
{
	if (txn->holds == 1 && !txn->proxy->closing && !txn_answered(txn) && !txn_has_open_fork(txn)) {
		txn_send_best(txn);
		txn_reject(txn, 500, "no procedure answered it; this is a fault in imslab");
	}
	if (--txn->holds || txn->proxy->closing || txn_has_open_fork(txn))
		return;
	if (timer_running(&txn->linger))
		txn_pack(txn);
	else
		txn_free(txn);
}

void txn_cancel(struct txn *txn, const char *reason)
{
	if (txn->cancelled)
		return;
	txn_hold(txn);
	txn->cancelled = true;
	if (txn->proxy->ops->cancelled)
		txn->proxy->ops->cancelled(txn);
	txn_cancel_branches(txn, reason);
	if (!txn_has_open_fork(txn))
		txn_reply(txn, 487);
	txn_release(txn);
}

/* RFC 3261 16.4 */
static void take_own_route(struct txn *txn)
{
	const sip_route_t *top = sip_object(txn->received)->sip_route;

	if (top && proxy_is_self(txn->proxy, top->r_url)) {
		txn->has_own_route = true;
		header_remove_first(txn->request, "Route");
	}
}

/* RFC 3261 11: how a neighbour sees whether this node is alive. */
static bool is_ping(const struct txn *txn)
{
	const sip_t *sip = txn_sip(txn);

	return sip->sip_request->rq_method == sip_method_options && (txn->sender.member || txn->sender.peer) &&
	       message_is_initial(sip) && !sip->sip_route && !sip->sip_request->rq_url->url_user &&
	       proxy_is_self(txn->proxy, sip->sip_request->rq_url);
}

static struct txn *txn_create(struct proxy *proxy, msg_t *request, const struct arrival *arrival)
{
	struct txn *txn = xcalloc(1, sizeof(*txn) + proxy->ops->data_size);
	sip_t *sip = sip_object(request);

	txn->proxy = proxy;
	txn->received = msg_ref_create(request);
	txn->source = arrival->source;
	txn->sender = arrival->sender;
	txn->size = arrival->size;
	txn->transaction = server_begin(txn);
	/* One that cannot be copied is about to be refused. */
	txn->request = screen_is_copyable(sip) ? message_copy(request) : msg_ref_create(request);
	DL_APPEND(proxy->txns, txn);
	proxy->txn_count++;
	proxy->open_count++;
	proxy->requests++;
	return txn;
}

static void on_trying_due(struct timer *timer)
{
	struct txn *txn = CONTAINER_OF(timer, struct txn, trying);

	if (!txn->status)
		txn_reply(txn, 100);
}

/* RFC 4320 4.1: on UDP, such a request gets 100 only once its retransmissions have slowed down to T2. */
static void await_answer(struct txn *txn)
{
	unsigned t1 = txn->proxy->network->timers.t1_ms;

	timer_start(&txn->trying, (txn->source.transport == TRANSPORT_UDP ? 7ULL : 4ULL) * t1, on_trying_due);
}

static void dispatch(struct txn *txn)
{
	sip_method_t method = txn_sip(txn)->sip_request->rq_method;

	take_own_route(txn);
	if (method == sip_method_ack && txn->proxy->answers)
		answer_acknowledged(txn->proxy, txn->received);
	if (method == sip_method_cancel)
		txn_reject(txn, 481, "it matches no INVITE from that address");
	else if (is_ping(txn))
		txn_reply(txn, 200);
	else
		txn->proxy->ops->request(txn);

	/* A node that is the endpoint just takes an ACK. */
	if (method == sip_method_ack && txn->holds == 1)
		txn_reply(txn, 200);
	if (method == sip_method_invite)
		txn_trying(txn);
	else if (!txn_answered(txn) && method != sip_method_ack)
		await_answer(txn);
}

void txn_receive(struct proxy *proxy, msg_t *request, const struct arrival *arrival)
{
	struct txn *txn = txn_create(proxy, request, arrival);

	if (log_enabled(LOG_LEVEL_DEBUG))
		log_debug("%s %s from %s", txn_sip(txn)->sip_request->rq_method_name, message_uri(request),
			  netaddr_host_port(&txn->source.remote).text);
	txn_hold(txn);
	if (screen_request(txn))
		dispatch(txn);
	txn_release(txn);
}
