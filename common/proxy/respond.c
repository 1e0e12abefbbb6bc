/* Responses on their way upstream: our own, refusals with their reason, and relayed ones. */
#include <stdarg.h>
#include <stdio.h>

#include "common/base/log.h"
#include "common/headers/uri.h"
#include "common/headers/wire.h"
#include "common/proxy/internal.h"

#define REFUSALS_LOGGED_PER_SECOND 200

static bool is_invite(const struct txn *txn)
{
	return txn_sip(txn)->sip_request->rq_method == sip_method_invite;
}

static bool can_answer(const struct txn *txn)
{
	return !txn_answered(txn) && txn_sip(txn)->sip_request->rq_method != sip_method_ack;
}

/* RFC 3261 18.2.2, RFC 3581 4. It is always the host that the request came from, whatever its Via claims. */
struct flow proxy_send_back(struct proxy *proxy, const sip_via_t *via, const struct flow *source)
{
	struct flow flow = *source;
	unsigned long port = flow.transport == TRANSPORT_TLS ? 5061 : 5060;
	bool to_sent_by = flow.transport == TRANSPORT_UDP ? !via->v_rport : !proxy_flow_is_open(proxy, &flow);

	text_to_unsigned(via->v_port, UINT16_MAX, &port);
	if (to_sent_by)
		flow.remote = netaddr_with_port(&flow.remote, port);
	bool opens_tls = flow.transport == TRANSPORT_TLS && !proxy_flow_is_open(proxy, &flow);
	transports_send(proxy->transports, &flow, opens_tls ? via->v_host : NULL, &proxy->scratch, NULL);
	return flow;
}

/* Sends what is in the proxy's scratch buffer. */
static void transmit(struct txn *txn, int status)
{
	struct proxy *proxy = txn->proxy;
	const struct flow flow = proxy_send_back(proxy, sip_object(txn->received)->sip_via, &txn->source);

	if (txn->transaction)
		server_responded(txn->transaction, status, &flow, &proxy->scratch);
	if (status >= 200)
		txn->transaction = NULL;
}

void txn_trying(struct txn *txn)
{
	if (txn->status || !is_invite(txn))
		return;
	txn->status = 100;
	wire_response(proxy_scratch(txn->proxy), txn->received, 100, NULL, NULL);
	transmit(txn, 100);
}

msg_t *txn_response(struct txn *txn, int status)
{
	const sip_t *request = sip_object(txn->received);

	if (!*txn->tag.text && !request->sip_to->a_tag)
		txn->tag = random_token();
	msg_t *response = message_response(txn->received, status, status > 100 ? txn->tag.text : NULL);
	if (status > 100 && status < 300 &&
	    (message_creates_dialog(request) || message_refreshes_target(request)))
		header_copy(response, txn->received, "Record-Route");
	return response;
}

static void on_linger_end(struct timer *timer)
{
	struct txn *txn = CONTAINER_OF(timer, struct txn, linger);

	if (!txn->holds && !txn_has_open_fork(txn))
		txn_free(txn);
}

static void note_status(struct txn *txn, int status)
{
	if (txn_answered(txn))
		return;
	txn->status = status;
	if (!txn_answered(txn))
		return;
	txn->proxy->open_count--;
	if (is_invite(txn) && status / 100 == 2)
		timer_start_lazily(&txn->linger, proxy_timeout_ms(txn->proxy), on_linger_end);
	txn_cancel_branches(txn, status / 100 == 2 ? "SIP;cause=200;text=\"Call completed elsewhere\"" : NULL);
}

void txn_send_response(struct txn *txn, const struct fork *fork, msg_t *response, const char *why)
{
	int status = sip_object(response)->sip_status->st_status;
	bool further_2xx = is_invite(txn) && status / 100 == 2 && txn->status >= 200;

	if (txn->proxy->closing || !(further_2xx || can_answer(txn))) {
		note_status(txn, status);
		msg_destroy(response);
		return;
	}
	txn_hold(txn);
	note_status(txn, status);
	for (struct txn_observer *observer = txn->observers; observer && status > 100;
	     observer = observer->next)
		observer->response(observer, txn, fork ? &fork->branch : NULL, response);
	if (txn->proxy->ops->returning && status > 100)
		txn->proxy->ops->returning(txn, response);
	if (!sip_object(response)->sip_via)
		header_copy(response, txn->received, "Via");

	mirror_notes(&txn->notes, response, why);
	txn->notes = (struct rule_notes){0};
	txn->proxy->responses[status / 100 % ARRAY_SIZE(txn->proxy->responses)]++;
	wire_message(proxy_scratch(txn->proxy), response, NULL);
	transmit(txn, status);
	msg_destroy(response);
	txn_release(txn);
}

void txn_respond(struct txn *txn, msg_t *response)
{
	if (txn_answered(txn)) {
		msg_destroy(response);
		return;
	}
	if (is_invite(txn) && sip_object(response)->sip_status->st_status / 100 == 2)
		answer_repeat(txn, response);
	txn_send_response(txn, NULL, response, NULL);
}

void txn_reply(struct txn *txn, int status)
{
	if (can_answer(txn))
		txn_respond(txn, txn_response(txn, status));
	else
		note_status(txn, status);
}

/* A flood of bad requests must not fill the disk, nor block the node on its log. */
bool proxy_count_refusal(struct proxy *proxy)
{
	static uint64_t second, count;

	proxy->refusals++;
	if (clock_ms() / 1000 != second) {
		if (count > REFUSALS_LOGGED_PER_SECOND)
			log_warning("%llu more refusals in one second were not logged",
				    (unsigned long long)count - REFUSALS_LOGGED_PER_SECOND);
		second = clock_ms() / 1000;
		count = 0;
	}
	return ++count <= REFUSALS_LOGGED_PER_SECOND;
}

static void log_refusal(struct txn *txn, int status, const char *why)
{
	const sip_t *sip = sip_object(txn->received);
	char verdict[32] = "dropped";
	url_t from = *sip->sip_from->a_url, to = *sip->sip_request->rq_url;

	if (!proxy_count_refusal(txn->proxy))
		return;
	from.url_password = to.url_password = NULL;
	if (status && can_answer(txn))
		snprintf(verdict, sizeof(verdict), "refused with %d", status);
	log_info("%s %s from %s at %s %s: %s", sip->sip_request->rq_method_name, uri_text(txn->request, &to),
		 uri_text(txn->request, &from), netaddr_host_port(&txn->source.remote).text, verdict, why);
}

void txn_refuse(struct txn *txn, const struct fork *fork, msg_t *response, const char *why)
{
	if (!txn_answered(txn))
		log_refusal(txn, sip_object(response)->sip_status->st_status, why);
	txn_send_response(txn, fork, response, why);
}

void txn_reject_with(struct txn *txn, msg_t *response, const char *why, ...)
{
	va_list args;

	va_start(args, why);
	const char *text = message_vprintf(txn->request, why, args);
	va_end(args);
	txn_refuse(txn, NULL, response, text);
}

void txn_reject(struct txn *txn, int status, const char *why, ...)
{
	va_list args;

	if (txn_answered(txn))
		return;
	va_start(args, why);
	const char *text = message_vprintf(txn->request, why, args);
	va_end(args);
	txn_refuse(txn, NULL, txn_response(txn, status), text);
}

void txn_ignore(struct txn *txn, const char *why, ...)
{
	va_list args;

	if (txn_answered(txn))
		return;
	va_start(args, why);
	log_refusal(txn, 0, message_vprintf(txn->request, why, args));
	va_end(args);
	note_status(txn, -1);
}
