/* Communication diversion (TS 24.604): unconditional, on busy and on no reply. */
#include "as/telephony/telephony.h"

#include "common/headers/charging.h"
#include "common/headers/params.h"

#define HISTORY_INFO "History-Info"

enum {
	FORWARDING_LIMIT = 5
};

/* RFC 4458 */
enum cause {
	CAUSE_UNCONDITIONAL = 302,
	CAUSE_NO_REPLY = 408,
	CAUSE_BUSY = 486,
};

static size_t count_forwardings(msg_t *request)
{
	struct values history = header_values(request, HISTORY_INFO);
	size_t count = 0;
	for (size_t i = 0; i < history.count; i++) {
		const url_t *url = uri_parse(request, history.items[i]);
		count += url && uri_param(request, url, "cause");
	}
	return count;
}

/* Only a SIP URI can carry a cause or a header. */
static const char *as_sip_uri(struct txn *txn, const char *uri)
{
	const struct as *as = txn_owner(txn);
	if (!text_starts(uri, "tel:"))
		return uri;
	return message_printf(txn_request(txn), "sip:%s@%s;user=phone", uri + strlen("tel:"),
			      as->node->network->domain);
}

/* RFC 7044 10: the served user's entry, unless that is the last already, and beneath it the new target's. */
static const char *extend_history(struct txn *txn, const char *target, enum cause cause)
{
	msg_t *request = txn_request(txn);
	struct values history = header_values(request, HISTORY_INFO);
	const char *last = history.count ? history.items[history.count - 1] : NULL;
	const char *index = param_get(request, last, ';', "index");
	const char *served = as_sip_uri(txn, message_uri(request));
	if (!index || !identity_equal(last, served)) {
		const char *reason = cause == CAUSE_UNCONDITIONAL
					     ? ""
					     : message_printf(request, "?Reason=SIP%%3Bcause%%3D%d", cause);
		index = index ? message_printf(request, "%s.1", index) : "1";
		header_append(request, HISTORY_INFO, "<%s%s>;index=%s", served, reason, index);
	}
	header_append(request, HISTORY_INFO, "<%s>;index=%s.1;mp=%s", target, index, index);
	return values_join(request, header_values(request, HISTORY_INFO));
}

static void tell_caller(struct txn *txn)
{
	const struct txn_data *data = txn_data(txn);
	msg_t *response = txn_response(txn, 181);
	header_set(response, ASSERTED_IDENTITY, "<%s>", data->served);
	if (served_services(txn)->oir == OIR_PERMANENT)
		header_set(response, "Privacy", "id");
	if (data->forwarding.history)
		header_set(response, HISTORY_INFO, "%s", data->forwarding.history);
	header_copy(response, txn_request(txn), CHARGING_VECTOR);
	txn_respond(txn, response);
}

static enum response_action on_target_response(struct txn *txn, struct branch *branch, msg_t *response)
{
	(void)branch;
	const char *history = txn_data(txn)->forwarding.history;
	if (history && sip_object(response)->sip_status->st_status < 300 &&
	    !header_present(response, HISTORY_INFO))
		header_set(response, HISTORY_INFO, "%s", history);
	return RESPONSE_RELAY;
}

static void forward(struct txn *txn, const char *target, enum cause cause)
{
	msg_t *request = txn_request(txn);
	forwarding_stop(txn);
	if (count_forwardings(request) >= FORWARDING_LIMIT) {
		txn_reject(txn, cause == CAUSE_BUSY ? 486 : 480,
			   "the call has been forwarded %d times: look for a loop", FORWARDING_LIMIT);
		return;
	}
	const char *uri = message_printf(request, "%s;cause=%d", as_sip_uri(txn, target), cause);
	if (rule_on(txn, RULE_HISTORY_INFO))
		txn_data(txn)->forwarding.history = extend_history(txn, uri, cause);
	message_set_uri(request, uri);
	identity_withdraw(txn);
	if (rule_on(txn, RULE_FORWARD_NOTICE))
		tell_caller(txn);
	txn_on_response(txn, on_target_response);
	txn_forward(txn, NULL);
}

/* The new attempt waits for the 487, since the user may answer while the CANCEL is on its way. */
static void on_no_reply(struct timer *timer)
{
	struct txn_data *data = CONTAINER_OF(timer, struct txn_data, forwarding.no_reply);
	struct txn *txn = data->forwarding.txn;
	if (!served_services(txn)->forward_no_reply || !rule_on(txn, RULE_FORWARD))
		return;
	data->forwarding.stage = FORWARDING_UNANSWERED;
	txn_cancel_branches(txn, "SIP;cause=408;text=\"No reply\"");
}

static enum response_action on_user_response(struct txn *txn, struct branch *branch, msg_t *response)
{
	(void)branch;
	struct txn_data *data = txn_data(txn);
	const struct services *services = served_services(txn);
	enum forwarding_stage stage = data->forwarding.stage;
	int status = sip_object(response)->sip_status->st_status;
	if (status == 180 && stage == FORWARDING_POSSIBLE && services->forward_no_reply &&
	    !timer_running(&data->forwarding.no_reply))
		timer_start(&data->forwarding.no_reply, services->no_reply_ms, on_no_reply);
	if (status < 200)
		return RESPONSE_RELAY;

	forwarding_stop(txn);
	if (status >= 300 && stage == FORWARDING_UNANSWERED && services->forward_no_reply)
		forward(txn, services->forward_no_reply, CAUSE_NO_REPLY);
	else if ((status == 486 || status == 600) && stage == FORWARDING_POSSIBLE && services->forward_busy &&
		 rule_on(txn, RULE_FORWARD))
		forward(txn, services->forward_busy, CAUSE_BUSY);
	else
		return RESPONSE_RELAY;
	return RESPONSE_HANDLED;
}

void forwarding_deliver(struct txn *txn)
{
	const char *target = served_services(txn)->forward_always;
	if (target && rule_on(txn, RULE_FORWARD)) {
		forward(txn, target, CAUSE_UNCONDITIONAL);
		return;
	}
	txn_data(txn)->forwarding.txn = txn;
	txn_on_response(txn, on_user_response);
	txn_forward(txn, NULL);
}

void forwarding_stop(struct txn *txn)
{
	txn_data(txn)->forwarding.stage = FORWARDING_OVER;
	timer_stop(&txn_data(txn)->forwarding.no_reply);
}
