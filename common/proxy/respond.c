/* Responses on their way upstream: our own, refusals with their reason, and relayed ones. */
#include <stdarg.h>
#include <stdio.h>

#include <sofia-sip/sip_status.h>

#include "common/base/log.h"
#include "common/headers/uri.h"
#include "common/proxy/internal.h"

#define REFUSALS_LOGGED_PER_SECOND 200

static bool is_invite(const struct txn *txn)
{
	return txn_sip(txn)->sip_request->rq_method == sip_method_invite;
}

void txn_trying(struct txn *txn)
{
	if (txn->status || !is_invite(txn) || !txn_commit(txn))
		return;
	txn->status = 100;
	nta_incoming_treply(txn->transaction, SIP_100_TRYING, TAG_END());
}

msg_t *txn_response(struct txn *txn, int status)
{
	const sip_t *request = sip_object(txn->received);
	msg_t *response = message_response(txn->received, status, NULL);

	if (!request->sip_to->a_tag && status > 100) {
		if (!*txn->tag.text)
			txn->tag = random_token();
		header_set(response, "To", "%s;tag=%s", header_get(txn->received, "To"), txn->tag.text);
	}
	if (status > 100 && status < 300 &&
	    (message_creates_dialog(request) || message_refreshes_target(request)))
		header_copy(response, txn->received, "Record-Route");
	return response;
}

static void on_linger_end(struct timer *timer)
{
	struct txn *txn = CONTAINER_OF(timer, struct txn, linger);

	txn_hold(txn);
	txn_release(txn);
}

void proxy_respond_directly(const struct proxy *proxy, msg_t *request, const struct flow *source,
			    msg_t *response)
{
	const sip_via_t *via = sip_object(request)->sip_via;
	struct flow flow = *source;
	unsigned long port = 5060;

	text_to_unsigned(via->v_port, UINT16_MAX, &port);
	/* RFC 3261 18.2.2, RFC 3581 4 */
	if (flow.transport == TRANSPORT_UDP ? !via->v_rport : !proxy_flow_is_open(proxy, &flow))
		flow.remote = netaddr_with_port(&flow.remote, port);
	proxy_send_on_flow(proxy, &flow, response);
}

/* If the INVITE requires 100rel, the stack would add an RSeq of its own to a plain 18x, and repeat it. */
static bool would_gain_rseq(const struct txn *txn, const sip_t *response)
{
	return is_invite(txn) && response->sip_status->st_status < 200 && !response->sip_rseq &&
	       sip_has_feature(sip_object(txn->received)->sip_require, "100rel");
}

static void transmit(struct txn *txn, msg_t *response)
{
	int status = sip_object(response)->sip_status->st_status;

	if (!txn->transaction || would_gain_rseq(txn, sip_object(response))) {
		proxy_respond_directly(txn->proxy, txn->received, &txn->source, response);
		if (!is_invite(txn))
			repeats_remember(txn, response);
		msg_destroy(response);
		return;
	}
	nta_incoming_mreply(txn->transaction, response);
	/* At once, as the stack walks all ended transactions that are still held, at each of its timers. */
	if (status >= 200) {
		nta_incoming_destroy(txn->transaction);
		txn->transaction = NULL;
		repeats_remember(txn, NULL);
	}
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
		timer_start(&txn->linger, proxy_timeout_ms(txn->proxy), on_linger_end);
	txn_cancel_branches(txn, status / 100 == 2 ? "SIP;cause=200;text=\"Call completed elsewhere\"" : NULL);
}

void txn_send_response(struct txn *txn, const struct fork *fork, msg_t *response, const char *why)
{
	int status = sip_object(response)->sip_status->st_status;
	bool further_2xx = is_invite(txn) && status / 100 == 2 && txn->status >= 200;

	if (txn->proxy->closing || !(further_2xx || txn_commit(txn))) {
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
	transmit(txn, response);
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
	if (txn_commit(txn))
		txn_respond(txn, txn_response(txn, status));
	else
		note_status(txn, status);
}

/* A flood of bad requests must not fill the disk, nor block the node on its log. */
static bool may_log(void)
{
	static uint64_t second, count;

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

	txn->proxy->refusals++;
	if (!may_log())
		return;
	from.url_password = to.url_password = NULL;
	if (status && txn_commit(txn))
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
	const char *text = su_vsprintf(msg_home(txn->request), why, args);
	va_end(args);
	txn_refuse(txn, NULL, response, text);
}

void txn_reject(struct txn *txn, int status, const char *why, ...)
{
	va_list args;

	if (txn_answered(txn))
		return;
	va_start(args, why);
	const char *text = su_vsprintf(msg_home(txn->request), why, args);
	va_end(args);
	txn_refuse(txn, NULL, txn_response(txn, status), text);
}

void txn_ignore(struct txn *txn, const char *why, ...)
{
	va_list args;

	if (txn_answered(txn))
		return;
	va_start(args, why);
	log_refusal(txn, 0, su_vsprintf(msg_home(txn->request), why, args));
	va_end(args);
	note_status(txn, -1);
}
