/* TS 24.229 4.5 and 7.2A.5: the charging vector of what a phone sends. */
#include "pcscf/pcscf.h"

/* The vector is built as text, so that the header is written once. */
static const char *with_param(msg_t *msg, const char *vector, const char *name, const char *value)
{
	return message_printf(msg, "%s%s%s=%s", vector, *vector ? ";" : "", name, param_value(msg, value));
}

/* 7.2A.5.2.7. There is no PCRF to ask: the phone's address stands for its gateway, and the bearer's charging
 * identifier is drawn for each message. */
static void set_with_access_info(struct txn *txn, msg_t *msg, const char *vector, const struct netaddr *phone)
{
	uint32_t identifier;
	random_bytes(&identifier, sizeof identifier);
	if (rule_on(txn, RULE_PCSCF_ACCESS_CHARGING_INFO))
		header_set(msg, CHARGING_VECTOR, "%s;pdngw=%s;eps-info=\"eps-item=1;eps-sig=no;ecid=%08X\"",
			   vector, netaddr_uri_host(phone).text, identifier);
	else
		header_set(msg, CHARGING_VECTOR, "%s", vector);
}

/* A vector can only be there already if the rule that discards the phone's is broken. */
static const char *begin_vector(struct txn *txn, const char *icid)
{
	msg_t *request = txn_request(txn);
	if (header_present(request, CHARGING_VECTOR) || !rule_on(txn, RULE_PCSCF_ICID))
		return NULL;
	const struct random_token fresh = random_token();
	txn_data(txn)->icid = message_strdup(request, icid ?: fresh.text);
	return with_param(request, "", "icid-value", txn_data(txn)->icid);
}

static const char *own_ioi(const struct txn *txn, msg_t *msg)
{
	return charging_ioi(msg, IOI_VISITED, pcscf_of(txn)->network->ioi);
}

void charge_register(struct txn *txn)
{
	msg_t *request = txn_request(txn);
	const char *vector = begin_vector(txn, NULL);
	if (vector && rule_on(txn, RULE_PCSCF_REGISTER_IOI))
		vector = with_param(request, vector, "orig-ioi", own_ioi(txn, request));
	if (vector)
		header_set(request, CHARGING_VECTOR, "%s", vector);
}

void charge_request(struct txn *txn, const char *icid)
{
	const char *vector = begin_vector(txn, icid);
	if (vector)
		set_with_access_info(txn, txn_request(txn), vector, &txn_source(txn)->remote);
}

void charge_response(struct txn *txn, const struct branch *branch, msg_t *response)
{
	const char *icid = txn_data(txn)->icid;
	if (!icid || header_present(response, CHARGING_VECTOR))
		return;
	const char *vector = with_param(response, "", "icid-value", icid);

	/* 5.2.6.4.4: a type 1 orig-ioi is returned with our own as term-ioi. */
	const char *orig_ioi = charging_get(txn_received(txn), "orig-ioi");
	if (orig_ioi && text_starts(orig_ioi, charging_ioi(response, IOI_VISITED, ""))) {
		vector = with_param(response, vector, "orig-ioi", orig_ioi);
		vector = with_param(response, vector, "term-ioi", own_ioi(txn, response));
	}
	set_with_access_info(txn, response, vector, &branch->source.remote);
}
