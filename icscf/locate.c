/* TS 24.229 5.3.2.1 and 5.3.2.1A: any other initial request goes to whoever serves its user. */
#include <string.h>

#include "common/base/text.h"
#include "common/headers/charging.h"
#include "common/headers/uri.h"
#include "icscf/icscf.h"

static void ask_hss(struct txn *txn);

/* TS 23.380 4.3.3: if the assigned S-CSCF is gone, another one takes the user over. */
static enum response_action on_response(struct txn *txn, struct branch *branch, msg_t *response)
{
	if (!branch->local || branch->responded || sip_object(response)->sip_status->st_status == 487 ||
	    !select_give_up(txn))
		return RESPONSE_RELAY;
	ask_hss(txn);
	return RESPONSE_HANDLED;
}

static void forward(struct txn *txn, const char *scscf)
{
	const struct txn_data *data = txn_data(txn);
	msg_t *request = txn_copy_request(txn);
	struct hop hop = {0};

	/* Only an INVITE is answered at once by an S-CSCF that is alive. */
	if (select_has_alternative(txn) && txn_sip(txn)->sip_request->rq_method == sip_method_invite)
		hop.timeout_ms = icscf_of(txn)->network->timers.entry_ms;
	header_prepend(request, "Route", "<%s%s%s>", uri_loose(request, scscf),
		       data->originating ? ";orig" : "", data->failed ? ";scscf-reselection" : "");
	txn_on_response(txn, on_response);
	txn_fork(txn, request, &hop);
}

/* Many phones dial a number as sip:+33...@domain, without user=phone. */
static bool try_as_number(struct txn *txn)
{
	struct txn_data *data = txn_data(txn);
	const char *user = txn_sip(txn)->sip_request->rq_url->url_user;

	if (data->originating || !text_starts(data->identity, "sip:+") || !user ||
	    !network_is_home(icscf_of(txn)->network, txn_sip(txn)->sip_request->rq_url->url_host))
		return false;
	const struct identity_key key = identity_key(message_printf(txn_request(txn), "tel:%s", user));
	if (!identity_global_number(&key))
		return false;
	data->identity = message_printf(txn_request(txn), "%s", key.text);
	message_set_uri(txn_request(txn), data->identity);
	ask_hss(txn);
	return true;
}

static void on_refusal(struct txn *txn, enum cx_result result)
{
	const char *identity = txn_data(txn)->identity;

	if (result == CX_USER_UNKNOWN && try_as_number(txn))
		return;
	if (result == CX_USER_UNKNOWN)
		txn_reject(txn, rule_on(txn, RULE_ICSCF_UNKNOWN_USER) ? 404 : 480,
			   "the HSS does not know %s; look at the user table", identity);
	else if (result == CX_IDENTITY_NOT_REGISTERED)
		txn_reject(txn, rule_on(txn, RULE_ICSCF_NOT_REGISTERED) ? 480 : 404,
			   "%s is not registered, and has no services for that state", identity);
	else
		txn_reject(txn, 480, "the HSS cannot locate %s: %s", identity, cx_result_name(result));
}

static void on_location(struct txn *txn, const struct cx_lia *lia)
{
	const char *server = select_scscf(txn, lia->server_name, &lia->capabilities);
	const struct member *member = txn_data(txn)->scscf;

	if (!server)
		txn_reject(
			txn, 480,
			"no working S-CSCF has the capabilities that the HSS asks for; look at scscf.capabilities");
	else if (member && member->role == ROLE_AS)
		server_forward(txn, server);
	else
		forward(txn, server);
}

static void on_lia(void *context, const struct cx_lia *lia)
{
	struct txn *txn = context;

	txn_data(txn)->query = NULL;
	if (!lia)
		txn_reject(txn, 480, "the HSS did not answer the LIR; look at the Cx link");
	else if (!cx_succeeded(lia->result))
		on_refusal(txn, lia->result);
	else
		on_location(txn, lia);
	txn_release(txn);
}

static void ask_hss(struct txn *txn)
{
	struct txn_data *data = txn_data(txn);
	const struct cx_lir lir = {
		.impu = data->identity,
		.originating = data->originating,
		.type = data->failed ? CX_AUTHORIZE_CAPABILITIES : CX_AUTHORIZE_REGISTRATION,
	};

	txn_hold(txn);
	data->query = cx_send_lir(icscf_of(txn)->cx, &lir, on_lia, txn);
}

void locate_terminating(struct txn *txn)
{
	msg_t *request = txn_request(txn);
	const url_t *uri = txn_sip(txn)->sip_request->rq_url;
	const struct member *host = proxy_next_neighbour(txn_proxy(txn), request).member;
	const struct identity_key key = identity_key_of(uri);

	/* A service identity in a server's own subdomain is not in the HSS. */
	if (host && host->role == ROLE_AS) {
		server_forward(txn, NULL);
		return;
	}
	if (!*key.text) {
		txn_reject(txn, 404, "the Request-URI is no usable identity");
		return;
	}
	txn_data(txn)->identity = message_printf(request, "%s", key.text);
	if (uri->url_type != url_tel && identity_global_number(&key))
		message_set_uri(request, key.text);
	ask_hss(txn);
}

void locate_originating(struct txn *txn)
{
	msg_t *request = txn_request(txn);
	const struct identity_key key =
		identity_key(header_get(request, "P-Served-User") ?: header_get(request, ASSERTED_IDENTITY));

	if (!*key.text) {
		txn_reject(
			txn, 403,
			"it asks for originating services, but names no user in P-Served-User or P-Asserted-Identity");
		return;
	}
	txn_data(txn)->identity = message_printf(request, "%s", key.text);
	txn_data(txn)->originating = true;
	ask_hss(txn);
}
