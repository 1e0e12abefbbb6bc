/* TS 24.229 5.2.2: a REGISTER on its way to the home network. */
#include "pcscf/pcscf.h"

/* The Request-URI becomes the bare home domain, so that a phone cannot steer its REGISTER. A softphone that was
 * given only our address has the domain in To. */
static bool address_to_home(struct txn *txn)
{
	const sip_t *sip = txn_sip(txn);
	const url_t *target = sip->sip_request->rq_url;
	bool names_us = proxy_is_self(txn_proxy(txn), target);
	const char *domain = names_us ? sip->sip_to->a_url->url_host : target->url_host;
	if (!home_is_known(pcscf_of(txn), domain)) {
		txn_reject(txn, 403, "%s is neither this network's domain nor that of one of its peers",
			   domain ? domain : "the Request-URI");
		return false;
	}
	if (names_us || target->url_port || target->url_params || target->url_type != url_sip)
		message_set_uri(txn_request(txn), message_printf(txn_request(txn), "sip:%s", domain));
	header_remove(txn_request(txn), "Route");
	return true;
}

static bool forward(struct txn *txn, int attempt)
{
	struct hop hop;
	const char *domain = txn_sip(txn)->sip_request->rq_url->url_host;
	if (!home_entry(pcscf_of(txn), txn_request(txn), domain, attempt, &hop))
		return false;
	struct branch *branch = txn_forward(txn, &hop);
	if (branch)
		branch->label = attempt;
	return true;
}

static enum response_action on_response(struct txn *txn, struct branch *branch, msg_t *response)
{
	int status = sip_object(response)->sip_status->st_status;
	if (status < 200)
		return RESPONSE_RELAY;
	if (status < 300)
		return accepted_response(txn, response);
	if ((branch->local || status == 503) && forward(txn, branch->label + 1))
		return RESPONSE_HANDLED;

	struct security *temporary = agreement_temporary(txn);
	if (temporary)
		xreplace(&temporary->nonce, NULL);
	if (branch->local && rule_on(txn, RULE_PCSCF_REGISTER_TIMEOUT)) {
		txn_reject(txn, 504, "no entry point of %s answers: is the I-CSCF, or the IBCF, running?",
			   txn_sip(txn)->sip_request->rq_url->url_host);
		return RESPONSE_HANDLED;
	}
	if (status != 401)
		return RESPONSE_RELAY;
	if (!agreement_challenge(txn, response))
		return RESPONSE_HANDLED;
	credentials_remove_keys(txn, response);
	return RESPONSE_RELAY;
}

static void add_network_headers(struct txn *txn)
{
	const struct pcscf *pcscf = pcscf_of(txn);
	msg_t *request = txn_request(txn);
	if (rule_on(txn, RULE_PCSCF_PATH))
		header_prepend(request, "Path", "<%s;lr>",
			       registration_uri(pcscf, request, txn_data(txn)->token.text));
	if (!header_has_token(request, "Require", "path") && rule_on(txn, RULE_PCSCF_REQUIRE_PATH))
		header_append(request, "Require", "path");
	/* A registrar refuses Path unless it is told that the sender supports it (RFC 3327 5.3). */
	if (!header_has_token(request, "Supported", "path"))
		header_append(request, "Supported", "path");

	const char *visited = pcscf->settings.visited_network;
	if (rule_on(txn, RULE_PCSCF_VISITED_NETWORK))
		header_set(request, "P-Visited-Network-ID", "%s",
			   strpbrk(visited, " ,;\"") ? param_quoted(request, visited) : visited);
	charge_register(txn);
}

void register_request(struct txn *txn)
{
	const struct flow *source = txn_source(txn);
	struct security *security = source->local_port ? security_at(pcscf_of(txn), &source->remote) : NULL;
	txn_data(txn)->direction = FROM_PHONE;

	if (!credentials_read_identity(txn)) {
		txn_reject(txn, 400, "Authorization is malformed, or does not give exactly one username");
		return;
	}
	/* TR 33.978 6.2.3.1: early IMS security goes by the address in the phone's Via. */
	if (txn_sip(txn)->sip_via->v_next && !txn_data(txn)->impi) {
		txn_reject(txn, 403,
			   "it has no credentials and more than one Via, so its address proves nothing");
		return;
	}
	if (!address_to_home(txn) || !agreement_admit(txn, security) || !device_choose_token(txn))
		return;

	if (header_present(txn_request(txn), "Security-Client"))
		credentials_ask_for_aka(txn);
	credentials_mark_protection(txn, security);
	agreement_strip(txn);
	screen_from_phone(txn, txn_request(txn));
	identity_remove_preferred(txn, txn_request(txn));
	add_network_headers(txn);
	home_via_border(txn);

	txn_on_response(txn, on_response);
	if (!forward(txn, 0))
		txn_reject(txn, 504, "the configuration names no I-CSCF");
}
