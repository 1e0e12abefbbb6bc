/* RFC 3261 17.2: recognises the repeats of a request, and repeats its latest response. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "common/proxy/internal.h"

struct server_transaction {
	uint64_t key;
	UT_hash_handle hh;
	struct proxy *proxy;
	struct txn *txn; /* until the final response */
	struct timer timer;
	struct buffer response; /* to repeat, if there is one */
	struct flow flow;
	unsigned interval_ms, waited_ms; /* timers G and H */
	bool is_invite, has_failed;
};

/* With the source in it, somebody else's copy of a request is a new request. The ACK and the CANCEL of an
 * INVITE may come from another port. */
static uint64_t key_of(const sip_t *request, const struct flow *source)
{
	sip_method_t method = request->sip_request->rq_method;
	bool of_invite = method == sip_method_invite || method == sip_method_ack || method == sip_method_cancel;
	uint64_t digest = transaction_digest(request, request->sip_via->v_branch,
					     of_invite ? "INVITE" : request->sip_request->rq_method_name);

	return text_digest(digest + (of_invite ? 0 : netaddr_port(&source->remote)),
			   netaddr_host(&source->remote).text);
}

static struct server_transaction *find(const struct proxy *proxy, const sip_t *request,
				       const struct flow *source)
{
	const uint64_t key = key_of(request, source);
	struct server_transaction *transaction;

	HASH_FIND(hh, proxy->servers, &key, sizeof(key), transaction);
	return transaction;
}

static void forget_response(struct server_transaction *transaction)
{
	free(transaction->response.text);
	transaction->response = (struct buffer){0};
}

static void repeat_response(const struct server_transaction *transaction)
{
	if (transaction->response.text)
		transports_send(transaction->proxy->transports, &transaction->flow, NULL,
				&transaction->response, NULL);
}

void server_abandon(struct server_transaction *transaction)
{
	if (!transaction)
		return;
	HASH_DEL(transaction->proxy->servers, transaction);
	timer_stop(&transaction->timer);
	forget_response(transaction);
	free(transaction);
}

static void on_expiry(struct timer *timer)
{
	server_abandon(CONTAINER_OF(timer, struct server_transaction, timer));
}

static void linger(struct server_transaction *transaction)
{
	timer_start_lazily(&transaction->timer, proxy_timeout_ms(transaction->proxy), on_expiry);
}

static void on_timer_g(struct timer *timer)
{
	struct server_transaction *transaction = CONTAINER_OF(timer, struct server_transaction, timer);

	repeat_response(transaction);
	transaction->waited_ms += transaction->interval_ms;
	transaction->interval_ms = MIN(2 * transaction->interval_ms, proxy_t2_ms(transaction->proxy));
	bool is_last =
		transaction->waited_ms + transaction->interval_ms >= proxy_timeout_ms(transaction->proxy);
	timer_start(timer, transaction->interval_ms, is_last ? on_expiry : on_timer_g);
}

bool server_absorb(struct proxy *proxy, const sip_t *request, const struct flow *source)
{
	sip_method_t method = request->sip_request->rq_method;
	struct server_transaction *transaction =
		method == sip_method_cancel ? NULL : find(proxy, request, source);

	if (!transaction)
		return false;
	if (method != sip_method_ack) {
		repeat_response(transaction);
		return true;
	}
	/* Some phones give the ACK for a 2xx the branch of its INVITE. That one goes on. */
	if (transaction->has_failed && transaction->response.text) {
		forget_response(transaction);
		linger(transaction);
	}
	return transaction->has_failed;
}

bool server_find_invite(struct proxy *proxy, const sip_t *cancel, const struct flow *source,
			struct txn **unanswered)
{
	const struct server_transaction *invite = find(proxy, cancel, source);

	*unanswered = invite ? invite->txn : NULL;
	return invite != NULL;
}

/* A flood is remembered for less than 64 * T1. The table's own order is that of age. */
static void make_room(struct proxy *proxy)
{
	struct server_transaction *oldest = proxy->servers;

	if (HASH_COUNT(proxy->servers) <= proxy_traces_max(proxy))
		return;
	while (oldest && oldest->txn) {
		struct server_transaction *open = oldest;
		HASH_DEL(proxy->servers, open);
		HASH_ADD(hh, proxy->servers, key, sizeof(open->key), open);
		oldest = proxy->servers;
	}
	server_abandon(oldest);
}

struct server_transaction *server_begin(struct txn *txn)
{
	struct proxy *proxy = txn->proxy;
	const sip_t *request = sip_object(txn->received);
	sip_method_t method = request->sip_request->rq_method;

	if (method == sip_method_ack || method == sip_method_cancel ||
	    (method != sip_method_invite && txn->source.transport != TRANSPORT_UDP))
		return NULL;
	make_room(proxy);
	struct server_transaction *transaction = xcalloc(1, sizeof(*transaction));
	transaction->key = key_of(request, &txn->source);
	transaction->proxy = proxy;
	transaction->txn = txn;
	transaction->is_invite = method == sip_method_invite;
	HASH_ADD(hh, proxy->servers, key, sizeof(transaction->key), transaction);
	return transaction;
}

void server_responded(struct server_transaction *transaction, int status, const struct flow *flow,
		      const struct buffer *bytes)
{
	/* RFC 6026 7.1: a 2xx to an INVITE is repeated by its author, and a late INVITE is no new call. */
	bool repeats = flow->transport == TRANSPORT_UDP && !(transaction->is_invite && status / 100 == 2);

	forget_response(transaction);
	if (repeats)
		transaction->response = buffer_copy(bytes);
	transaction->flow = *flow;
	if (status < 200)
		return;
	transaction->txn = NULL;
	transaction->has_failed = transaction->is_invite && status >= 300;
	transaction->interval_ms = transaction->proxy->network->timers.t1_ms;
	if (transaction->has_failed && repeats)
		timer_start(&transaction->timer, transaction->interval_ms, on_timer_g);
	else
		linger(transaction);
}

void servers_clear(struct proxy *proxy)
{
	while (proxy->servers)
		server_abandon(proxy->servers);
}
