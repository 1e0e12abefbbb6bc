#include "common/policy/session_timer.h"

#include <limits.h>
#include <sys/param.h>

#define SESSION_EXPIRES "Session-Expires"
#define MIN_SE "Min-SE"

const struct doc_field session_timer_fields[] = {
	{DOC_FIELD(struct session_timer, required, DOC_BOOL)},
	{DOC_FIELD(struct session_timer, interval, DOC_UNSIGNED), .min = 1},
	{DOC_FIELD(struct session_timer, minimum, DOC_UNSIGNED), .min = 1},
	{0},
};

static bool refreshes_session(sip_method_t method)
{
	return method == sip_method_invite || method == sip_method_update;
}

static bool sender_knows_timers(const struct txn *txn)
{
	return header_has_token(txn_received(txn), "Supported", "timer");
}

static void set_interval(msg_t *request, unsigned long seconds)
{
	const sip_session_expires_t *old = sip_object(request)->sip_session_expires;
	if (old && old->x_refresher)
		header_set(request, SESSION_EXPIRES, "%lu;refresher=%s", seconds, old->x_refresher);
	else
		header_set(request, SESSION_EXPIRES, "%lu", seconds);
}

static void refuse(const struct session_timer *policy, struct txn *txn)
{
	msg_t *response = txn_response(txn, 422);
	header_set(response, MIN_SE, "%u", policy->minimum);
	txn_reject_with(txn, response, "a session interval of %lu s is below session_timer.minimum, %u s",
			txn_sip(txn)->sip_session_expires->x_delta, policy->minimum);
}

bool session_timer_admit(const struct session_timer *policy, struct txn *txn, unsigned refuse_rule,
			 unsigned supply_rule)
{
	const sip_t *sip = txn_sip(txn);
	if (!policy->required || !refreshes_session(sip->sip_request->rq_method))
		return true;

	msg_t *request = txn_request(txn);
	unsigned long asked_minimum = sip->sip_min_se ? MIN(sip->sip_min_se->min_delta, INT_MAX) : 0;
	unsigned long minimum = MAX(policy->minimum, asked_minimum);
	if (!sip->sip_session_expires) {
		if (rule_on(txn, supply_rule))
			set_interval(request, MAX(MAX(policy->interval, policy->minimum), asked_minimum + 1));
		return true;
	}
	if (sip->sip_session_expires->x_delta >= policy->minimum || !rule_on(txn, refuse_rule))
		return true;
	if (sender_knows_timers(txn)) {
		refuse(policy, txn);
		return false;
	}
	/* 8.1: the sender would not understand a 422, so the interval is raised for it. */
	header_set(request, MIN_SE, "%lu", minimum);
	set_interval(request, minimum);
	return true;
}

bool session_timer_settled_by(const sip_t *response)
{
	return response->sip_status->st_status / 100 == 2 && refreshes_session(response->sip_cseq->cs_method);
}

unsigned session_timer_settle(const struct session_timer *policy, struct txn *txn, msg_t *response)
{
	const sip_t *sip = sip_object(response);
	const sip_session_expires_t *asked = txn_sip(txn)->sip_session_expires;

	/* 8.2: the answerer knows no timers, so the sender must do the refreshing. */
	if (!sip->sip_session_expires && asked && policy->required && sender_knows_timers(txn)) {
		header_set(response, SESSION_EXPIRES, "%lu;refresher=uac", asked->x_delta);
		if (!header_has_token(response, "Require", "timer"))
			header_append(response, "Require", "timer");
	}
	return sip->sip_session_expires ? MIN(sip->sip_session_expires->x_delta, INT_MAX) : 0;
}
