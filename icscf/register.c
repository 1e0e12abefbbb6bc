/* TS 24.229 5.3.1: a REGISTER goes to the S-CSCF that the HSS names, or to one that suits the user. */
#include <string.h>

#include "common/base/text.h"
#include "common/headers/params.h"
#include "common/headers/uri.h"
#include "icscf/icscf.h"

static void ask_hss(struct txn *txn, enum cx_authorization_type type);

/* Without Authorization it is derived from the public identity. */
static const char *private_identity(msg_t *request)
{
	const char *username = param_get(request, header_get(request, "Authorization"), ',', "username");
	const url_t *to = sip_object(request)->sip_to->a_url;

	if (username && *username)
		return username;
	if (!to->url_user || !to->url_host)
		return to->url_user ?: to->url_host ?: "";
	return message_printf(request, "%s@%s", to->url_user, to->url_host);
}

static const char *visited_network(const struct txn *txn)
{
	msg_t *request = txn_request(txn);
	struct values named = header_values(request, "P-Visited-Network-ID");
	const struct peer *peer = txn_sender(txn).peer;

	if (!named.count)
		return peer ? peer->domain : icscf_of(txn)->network->domain;
	return param_get(request, message_printf(request, "id=%s", named.items[0]), ';', "id");
}

static bool is_emergency(msg_t *request)
{
	const sip_contact_t *contact = sip_object(request)->sip_contact;

	return contact && uri_param(request, contact->m_url, "sos");
}

/* 5.3.1.3: if the S-CSCF is silent, or answers 3xx or 480, another one gets the user. */
static enum response_action on_response(struct txn *txn, struct branch *branch, msg_t *response)
{
	int status = sip_object(response)->sip_status->st_status;

	if ((!branch->local && status / 100 != 3 && status != 480) || !select_give_up(txn))
		return RESPONSE_RELAY;
	ask_hss(txn, CX_AUTHORIZE_CAPABILITIES);
	return RESPONSE_HANDLED;
}

static void forward(struct txn *txn, const char *scscf)
{
	const struct network_timers *timers = &icscf_of(txn)->network->timers;
	struct hop hop = {.uri = scscf};

	if (select_has_alternative(txn))
		hop.timeout_ms = timers->cx_ms + timers->entry_ms;
	if (rule_on(txn, RULE_ICSCF_REGISTER_URI))
		message_set_uri(txn_request(txn), scscf);
	header_remove(txn_request(txn), "Route");
	txn_on_response(txn, on_response);
	txn_forward(txn, &hop);
}

static bool hss_is_in_trouble(enum cx_result result)
{
	return result == CX_UNABLE_TO_DELIVER || result == CX_TOO_BUSY || result == CX_UNABLE_TO_COMPLY;
}

static void on_uaa(void *context, const struct cx_uaa *uaa)
{
	struct txn *txn = context;
	const char *scscf;

	txn_data(txn)->query = NULL;
	if (!uaa || hss_is_in_trouble(uaa->result))
		txn_reject(txn, 480, "the HSS did not answer the UAR (%s); look at the Cx link",
			   uaa ? cx_result_name(uaa->result) : "no answer");
	else if (!cx_succeeded(uaa->result))
		txn_reject(txn, rule_on(txn, RULE_ICSCF_REGISTER_REFUSED) ? 403 : 500,
			   "the HSS refuses %s as %s: %s; %s", private_identity(txn_request(txn)),
			   txn_data(txn)->identity, cx_result_name(uaa->result),
			   uaa->result == CX_IDENTITY_NOT_REGISTERED ? "there is nothing to de-register"
								     : "look at the user table");
	else if (!(scscf = select_scscf(txn, uaa->server_name, &uaa->capabilities)))
		txn_reject(
			txn, 600,
			"no working S-CSCF has the capabilities that the HSS asks for; look at scscf.capabilities");
	else
		forward(txn, scscf);
	txn_release(txn);
}

static void ask_hss(struct txn *txn, enum cx_authorization_type type)
{
	msg_t *request = txn_request(txn);
	const struct cx_uar uar = {
		.impi = private_identity(request),
		.impu = txn_data(txn)->identity,
		.visited_network = visited_network(txn),
		.type = type,
		.emergency = is_emergency(request),
	};

	txn_hold(txn);
	txn_data(txn)->query = cx_send_uar(icscf_of(txn)->cx, &uar, on_uaa, txn);
}

void register_route(struct txn *txn)
{
	const sip_t *sip = txn_sip(txn);
	const struct identity_key key = identity_key_of(sip->sip_to->a_url);

	if (!*key.text) {
		txn_reject(txn, 400, "To holds no usable identity");
		return;
	}
	txn_data(txn)->identity = message_printf(txn_request(txn), "%s", key.text);
	ask_hss(txn, message_deregisters(sip) ? CX_AUTHORIZE_DEREGISTRATION : CX_AUTHORIZE_REGISTRATION);
}
