/* RFC 3261 17.1 and 18.1.1: a request on one flow, its repeats, and the ACK and CANCEL that belong to it. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "common/headers/wire.h"
#include "common/proxy/internal.h"

/* RFC 3261 18.1.1: a larger request tries TCP first. */
#define UDP_REQUEST_BYTES 1300

enum client_state {
	CLIENT_CALLING,
	CLIENT_PROCEEDING,
	CLIENT_ACCEPTED,  /* an INVITE has had a 2xx, and more may come */
	CLIENT_COMPLETED, /* an INVITE has failed, and that response may come again */
};

struct client_transaction {
	uint64_t key;
	UT_hash_handle hh;
	struct proxy *proxy;
	struct outgoing *owner; /* NULL for a CANCEL, and once it has been ended */
	enum client_state state;
	struct flow flow;
	char branch[BRANCH_SIZE];
	struct buffer bytes; /* to repeat: the request, or once completed the ACK */
	struct send_watch watch;
	struct timer timer;
	unsigned interval_ms, waited_ms;
	int error;
	bool is_invite, tcp_for_size, reconnected;
};

static void make_branch(char branch[BRANCH_SIZE], const char *loop_mark)
{
	struct random_token token = random_token();

	token.text[BRANCH_SIZE - strlen(MAGIC_COOKIE) - LOOP_MARK_SIZE] = '\0';
	stpcpy(stpcpy(stpcpy(branch, MAGIC_COOKIE), loop_mark), token.text);
}

/* The request with our Via on top, in the proxy's scratch buffer. */
static const struct buffer *write_request(struct proxy *proxy, msg_t *request, const struct flow *flow,
					  const char *branch)
{
	static const char *const protocols[] = {"Via: SIP/2.0/UDP ", "Via: SIP/2.0/TCP ", "Via: SIP/2.0/TLS "};
	const struct member *self = proxy->node->self;
	bool is_tls = flow->transport == TRANSPORT_TLS;
	uint16_t port = is_tls ? self->tls_port : flow->local_port ?: netaddr_port(&self->address);
	char via[sizeof(struct netaddr_text) + BRANCH_SIZE + 48];

	char *end = stpcpy(stpcpy(via, protocols[flow->transport]), netaddr_uri_host(&self->advertised).text);
	if (port != (is_tls ? 5061 : 5060))
		end = stpcpy(stpcpy(end, ":"), unsigned_text(port).text);
	stpcpy(stpcpy(stpcpy(end, ";branch="), branch), "\r\n");
	wire_message(proxy_scratch(proxy), request, via);
	return &proxy->scratch;
}

static void stop_repeating(struct client_transaction *transaction)
{
	timer_stop(&transaction->timer);
	free(transaction->bytes.text);
	transaction->bytes = (struct buffer){0};
}

static void destroy(struct client_transaction *transaction)
{
	HASH_DEL(transaction->proxy->client_transactions, transaction);
	stop_repeating(transaction);
	send_watch_stop(&transaction->watch);
	free(transaction);
}

static void on_expiry(struct timer *timer)
{
	destroy(CONTAINER_OF(timer, struct client_transaction, timer));
}

static void send_unwatched(const struct client_transaction *transaction, const struct buffer *bytes)
{
	transports_send(transaction->proxy->transports, &transaction->flow,
			transaction->owner ? outgoing_host(transaction->owner) : NULL, bytes, NULL);
}

/* Timers A and E */
static void on_repeat(struct timer *timer)
{
	struct client_transaction *transaction = CONTAINER_OF(timer, struct client_transaction, timer);
	unsigned t2 = proxy_t2_ms(transaction->proxy), doubled = 2 * transaction->interval_ms;

	send_unwatched(transaction, &transaction->bytes);
	transaction->waited_ms += transaction->interval_ms;
	transaction->interval_ms = transaction->is_invite                    ? doubled
				   : transaction->state == CLIENT_PROCEEDING ? t2
									     : MIN(doubled, t2);
	if (transaction->waited_ms + transaction->interval_ms < proxy_timeout_ms(transaction->proxy))
		timer_start(timer, transaction->interval_ms, on_repeat);
	else if (!transaction->owner)
		timer_start(timer, transaction->interval_ms, on_expiry);
}

static void on_slow_connection(struct timer *timer);

/* `host` is the name that a TLS server must have. */
static void transmit(struct client_transaction *transaction, msg_t *request, const char *host)
{
	struct proxy *proxy = transaction->proxy;
	const struct buffer *bytes = write_request(proxy, request, &transaction->flow, transaction->branch);
	const struct outgoing *owner = transaction->owner;

	if (transaction->flow.transport == TRANSPORT_UDP && bytes->length > UDP_REQUEST_BYTES && owner &&
	    !owner->hop.never_tcp && !transaction->tcp_for_size) {
		transaction->tcp_for_size = true;
		transaction->flow.transport = TRANSPORT_TCP;
		bytes = write_request(proxy, request, &transaction->flow, transaction->branch);
	}
	if (transaction->flow.transport == TRANSPORT_UDP) {
		transaction->bytes = buffer_copy(bytes);
		transaction->interval_ms = proxy->network->timers.t1_ms;
		timer_start(&transaction->timer, transaction->interval_ms, on_repeat);
	} else if (transaction->tcp_for_size) {
		timer_start(&transaction->timer, 2ULL * proxy->network->timers.t1_ms, on_slow_connection);
	} else if (!owner) {
		timer_start(&transaction->timer, 0, on_expiry);
	}
	transports_send(proxy->transports, &transaction->flow, host, bytes, owner ? &transaction->watch : NULL);
}

static void fall_back_to_udp(struct client_transaction *transaction)
{
	transaction->flow.transport = TRANSPORT_UDP;
	transmit(transaction, transaction->owner->request, outgoing_host(transaction->owner));
}

static void on_slow_connection(struct timer *timer)
{
	struct client_transaction *transaction = CONTAINER_OF(timer, struct client_transaction, timer);

	if (send_watch_recall(&transaction->watch))
		fall_back_to_udp(transaction);
}

static void on_failure_noted(struct timer *timer)
{
	struct client_transaction *transaction = CONTAINER_OF(timer, struct client_transaction, timer);
	bool can_retry = transaction->state == CLIENT_CALLING && transaction->flow.transport != TRANSPORT_UDP;

	if (can_retry && transaction->error == EPIPE && !transaction->reconnected) {
		transaction->reconnected = true;
		transmit(transaction, transaction->owner->request, outgoing_host(transaction->owner));
	} else if (can_retry && transaction->tcp_for_size) {
		fall_back_to_udp(transaction);
	} else {
		outgoing_on_unreachable(transaction->owner);
	}
}

static void on_send_failed(struct send_watch *watch, int error)
{
	struct client_transaction *transaction = CONTAINER_OF(watch, struct client_transaction, watch);

	/* After an orderly close the response comes on a new connection (RFC 3261 18.2.2). But a refused
	 * certificate also shows only as a close. */
	if (!error && (transaction->flow.transport != TRANSPORT_TLS || transaction->state != CLIENT_CALLING))
		return;
	transaction->error = error;
	timer_start(&transaction->timer, 0, on_failure_noted);
}

static struct client_transaction *create(struct proxy *proxy, struct outgoing *owner, msg_t *request,
					 const struct flow *flow, const char branch[BRANCH_SIZE])
{
	struct client_transaction *transaction = xcalloc(1, sizeof(*transaction));
	const sip_t *sip = sip_object(request);

	transaction->key = transaction_digest(sip, branch, sip->sip_cseq->cs_method_name);
	transaction->proxy = proxy;
	transaction->owner = owner;
	transaction->flow = *flow;
	transaction->is_invite = sip->sip_cseq->cs_method == sip_method_invite;
	transaction->watch.failed = on_send_failed;
	memcpy(transaction->branch, branch, BRANCH_SIZE);
	HASH_ADD(hh, proxy->client_transactions, key, sizeof(transaction->key), transaction);
	return transaction;
}

struct client_transaction *client_transaction_start(struct outgoing *owner, const struct flow *flow)
{
	char branch[BRANCH_SIZE] = "";

	make_branch(branch, owner->loop_mark);
	struct client_transaction *transaction = create(owner->proxy, owner, owner->request, flow, branch);
	transmit(transaction, owner->request, outgoing_host(owner));
	return transaction;
}

/* Of any size on UDP: having tried TCP, it would have no way back. */
void client_transaction_send_ack(const struct outgoing *owner, const struct flow *flow)
{
	char branch[BRANCH_SIZE];

	make_branch(branch, owner->loop_mark);
	transports_send(owner->proxy->transports, flow, outgoing_host(owner),
			write_request(owner->proxy, owner->request, flow, branch), NULL);
}

/* RFC 3261 9.1 and 17.1.1.3, RFC 3841 5. `to` is the message whose To it takes. */
static msg_t *same_hop_request(const char *method, msg_t *invite, msg_t *to)
{
	static const char *const copied[] = {"Route", "Accept-Contact", "Reject-Contact",
					     "Request-Disposition"};
	const sip_t *sip = sip_object(invite);
	msg_t *request = message_request(method, message_uri(invite), header_get(invite, "From"),
					 header_get(to, "To"), sip->sip_call_id->i_id, sip->sip_cseq->cs_seq);

	for (size_t i = 0; request && i < ARRAY_SIZE(copied); i++)
		header_copy(request, invite, copied[i]);
	return request;
}

void client_transaction_cancel(struct client_transaction *invite, const char *reason)
{
	msg_t *cancel = same_hop_request("CANCEL", invite->owner->request, invite->owner->request);

	if (!cancel)
		return;
	if (reason)
		header_append(cancel, "Reason", "%s", reason);
	transmit(create(invite->proxy, NULL, cancel, &invite->flow, invite->branch), cancel,
		 outgoing_host(invite->owner));
	msg_destroy(cancel);
}

static void acknowledge(struct client_transaction *invite, msg_t *failure)
{
	msg_t *ack = same_hop_request("ACK", invite->owner->request, failure);

	if (!ack)
		return;
	const struct buffer *bytes = write_request(invite->proxy, ack, &invite->flow, invite->branch);
	if (invite->flow.transport == TRANSPORT_UDP)
		invite->bytes = buffer_copy(bytes);
	send_unwatched(invite, bytes);
	msg_destroy(ack);
}

void client_transaction_end(struct client_transaction *transaction)
{
	if (!transaction)
		return;
	struct proxy *proxy = transaction->proxy;
	if (transaction->state == CLIENT_COMPLETED && transaction->bytes.text &&
	    HASH_COUNT(proxy->client_transactions) <= proxy_traces_max(proxy)) {
		transaction->owner = NULL;
		timer_start_lazily(&transaction->timer, proxy_timeout_ms(proxy), on_expiry); /* timer D */
	} else {
		destroy(transaction);
	}
}

/* Returns whether the owner is to get the response. */
static bool advance(struct client_transaction *transaction, msg_t *response, int status)
{
	if (transaction->state == CLIENT_ACCEPTED)
		return status / 100 == 2;
	if (transaction->state == CLIENT_COMPLETED) {
		if (status >= 300 && transaction->bytes.text)
			send_unwatched(transaction, &transaction->bytes);
		return false;
	}
	if (status >= 200 || transaction->flow.transport == TRANSPORT_UDP)
		send_watch_stop(&transaction->watch);
	if (status >= 200 || transaction->is_invite)
		stop_repeating(transaction);
	transaction->state = status < 200   ? CLIENT_PROCEEDING
			     : status < 300 ? CLIENT_ACCEPTED
					    : CLIENT_COMPLETED;
	if (status >= 300 && transaction->is_invite)
		acknowledge(transaction, response);
	return true;
}

void client_transactions_receive(struct proxy *proxy, msg_t *response, const struct flow *source)
{
	const sip_t *sip = sip_object(response);
	const uint64_t key = transaction_digest(sip, sip->sip_via->v_branch, sip->sip_cseq->cs_method_name);
	int status = sip->sip_status->st_status;
	struct client_transaction *transaction;

	HASH_FIND(hh, proxy->client_transactions, &key, sizeof(key), transaction);
	if (!transaction || !advance(transaction, response, status))
		return;
	if (transaction->owner)
		outgoing_on_response(transaction->owner, transaction, response, source);
	else if (status >= 200)
		destroy(transaction);
}

void client_transactions_clear(struct proxy *proxy)
{
	while (proxy->client_transactions)
		destroy(proxy->client_transactions);
}
