/* TS 24.229 5.2.2 and 5.2.5.1: a REGISTER and its responses. */
#include <limits.h>
#include <sys/param.h>

#include "common/base/log.h"
#include "pcscf/pcscf.h"

#define AUTHORIZATION "Authorization"
#define CHALLENGE "WWW-Authenticate"
#define INTEGRITY "integrity-protected"
#define AKA "AKAv1-MD5"

enum {
	DEFAULT_EXPIRES = 3600,
	IDENTITIES_MAX = 256
};

/* Reading the request */

static bool withdraws(const sip_t *request, const sip_contact_t *contact)
{
	return !sip_contact_expires(contact, request->sip_expires, request->sip_date, DEFAULT_EXPIRES,
				    sip_now());
}

/* A phone may withdraw an old contact in the REGISTER that adds its new one. */
static const sip_contact_t *contact_of(const sip_t *sip)
{
	for (const sip_contact_t *contact = sip->sip_contact; contact; contact = contact->m_next)
		if (!withdraws(sip, contact))
			return contact;
	return sip->sip_contact;
}

/* RFC 5626 4.1 */
static const char *device_of(msg_t *msg, const sip_contact_t *contact)
{
	const char *instance = msg_params_find(contact->m_params, "+sip.instance");
	const char *reg_id = msg_params_find(contact->m_params, "reg-id");
	return instance && reg_id ? message_printf(msg, "%s;reg-id=%s", instance, reg_id) : instance;
}

static struct binding binding_of(struct txn *txn, const sip_contact_t *contact)
{
	msg_t *request = txn_request(txn);
	struct binding binding = {.domain = txn_sip(txn)->sip_request->rq_url->url_host,
				  .impi = txn_data(txn)->impi};
	if (contact) {
		binding.contact = uri_text(request, contact->m_url);
		binding.device = device_of(request, contact);
		binding.emergency = uri_param(request, contact->m_url, "sos");
	}
	return binding;
}

static struct identity *holders_of_to(const struct txn *txn)
{
	struct identity_key to = identity_key_of(txn_sip(txn)->sip_to->a_url);
	return identity_find(pcscf_of(txn), &to);
}

/* The registration that this REGISTER would refresh or replace, wherever the phone was. Early IMS names no
 * private identity, so there only the same association shows that it is the same user. */
static struct registration *same_device(struct txn *txn, const struct binding *binding,
					const struct registration *except)
{
	const struct association *association = association_at(pcscf_of(txn), &txn_data(txn)->phone);
	for (const struct identity *holder = holders_of_to(txn); holder; holder = holder->group_next) {
		struct registration *known = holder->registration;
		bool same_user = text_equal(known->impi, binding->impi) ||
				 (known->association == association && (!known->impi || !binding->impi));
		if (known != except && same_user && known->emergency == binding->emergency &&
		    text_equal(known->device, binding->device) && (known->active || !except))
			return known;
	}
	return NULL;
}

/* The S-CSCF vouches for one user name, so there must be no doubt about which. */
static bool read_private_identity(struct txn *txn)
{
	msg_t *request = txn_request(txn);
	struct txn_data *data = txn_data(txn);
	size_t parsed = 0;
	for (const sip_authorization_t *each = txn_sip(txn)->sip_authorization; each; each = each->au_next) {
		unsigned names = 0;
		for (const msg_param_t *param = each->au_params; param && *param; param++)
			names += strncasecmp(*param, "username", strlen("username")) == 0;
		if (names != 1)
			return false;
		parsed++;
	}

	struct values credentials = header_values(request, AUTHORIZATION);
	for (size_t i = 0; i < credentials.count; i++) {
		const char *name = param_get(request, credentials.items[i], ',', "username");
		if (!name || (data->impi && !text_equal(data->impi, name)))
			return false;
		data->impi = name;
	}
	return parsed == credentials.count && (parsed || !header_present(request, AUTHORIZATION));
}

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

/* How it was protected */

static bool has_authenticated(const struct txn *txn, const struct association *association)
{
	const char *impi = txn_data(txn)->impi;
	for (const struct identity *holder = holders_of_to(txn); holder; holder = holder->group_next) {
		const struct registration *known = holder->registration;
		if (known->active && known->association == association && text_equal(known->impi, impi))
			return true;
	}
	return false;
}

/* TS 24.229 7.2A.2.2. A temporary association vouches only for the answer to its own challenge. */
static const char *protection_of(struct txn *txn, const struct security *security, const char *credentials)
{
	const struct pcscf *pcscf = pcscf_of(txn);
	msg_t *request = txn_request(txn);
	const char *response = param_get(request, credentials, ',', "response");
	bool answers = response && *response;

	if (security && security_is_temporary(security))
		return answers && security->nonce &&
				       text_equal(security->nonce,
						  param_get(request, credentials, ',', "nonce"))
			       ? "yes"
			       : "no";
	if (security)
		return registration_is_active_over(security->association) ? "yes" : "no";

	/* A phone that was offered a security association must answer over it. */
	const struct agreement *agreement = &txn_data(txn)->agreement;
	struct netaddr client = netaddr_with_port(&txn_source(txn)->remote, agreement->offer.port_c);
	if (agreement->client &&
	    (pcscf->settings.security.agreement == AGREEMENT_REQUIRED || security_at(pcscf, &client)))
		return "no";
	if (has_authenticated(txn, association_of(txn)))
		return "ip-assoc-yes";
	return answers ? "ip-assoc-pending" : "no";
}

static void mark_protection(struct txn *txn, const struct security *security)
{
	msg_t *request = txn_request(txn);
	struct values credentials = header_values(request, AUTHORIZATION);
	if (!credentials.count || !rule_on(txn, RULE_PCSCF_INTEGRITY_PROTECTED))
		return;
	for (size_t i = 0; i < credentials.count; i++) {
		const char *value = param_quoted(request, protection_of(txn, security, credentials.items[i]));
		credentials.items[i] = param_with(request, credentials.items[i], ',', INTEGRITY, value);
	}
	header_set_values(request, AUTHORIZATION, credentials);
}

/* Security-Client means AKA, but the S-CSCF never sees it: the credentials have to say so. */
static void ask_for_aka(struct txn *txn)
{
	msg_t *request = txn_request(txn);
	const url_t *to = txn_sip(txn)->sip_to->a_url;
	const char *domain = txn_sip(txn)->sip_request->rq_url->url_host;
	struct values credentials = header_values(request, AUTHORIZATION);

	if (!credentials.count && to->url_user) {
		header_set(
			request, AUTHORIZATION,
			"Digest username=\"%s@%s\", realm=\"%s\", uri=\"sip:%s\", nonce=\"\", response=\"\", "
			"algorithm=" AKA,
			to->url_user, to->url_host ? to->url_host : domain, domain, domain);
	} else if (credentials.count == 1) {
		/* A nonce that the S-CSCF has forgotten would mean Digest. One that it knows keeps its scheme.
		 */
		const char *nonce = param_get(request, credentials.items[0], ',', "nonce");
		const char *algorithm = param_get(request, credentials.items[0], ',', "algorithm");
		if (algorithm ? strncasecmp(algorithm, "AKA", 3) != 0 : nonce && *nonce)
			header_set(request, AUTHORIZATION, "%s",
				   param_with(request, credentials.items[0], ',', "algorithm", AKA));
	}
}

/* Responses */

static enum response_action on_challenge(struct txn *txn, msg_t *response)
{
	if (!agreement_challenge(txn, response))
		return RESPONSE_HANDLED;

	struct values challenges = header_values(response, CHALLENGE);
	bool has_keys = false;
	for (size_t i = 0; i < challenges.count; i++) {
		const char *challenge = challenges.items[i];
		if (!param_get(response, challenge, ',', "ck") && !param_get(response, challenge, ',', "ik"))
			continue;
		has_keys = true;
		challenges.items[i] =
			param_without(response, param_without(response, challenge, ',', "ck"), ',', "ik");
	}
	if (has_keys && rule_on(txn, RULE_PCSCF_REMOVE_KEYS))
		header_set_values(response, CHALLENGE, challenges);
	return RESPONSE_RELAY;
}

/* The 200 lists the contacts of all the user's devices. 0 if this one is not among them. */
static unsigned granted_seconds(msg_t *response, const struct binding *binding)
{
	const sip_t *sip = sip_object(response);
	sip_time_t granted = 0;
	for (const sip_contact_t *contact = sip->sip_contact; contact; contact = contact->m_next) {
		const char *device = device_of(response, contact);
		if (!uri_equal(uri_text(response, contact->m_url), binding->contact) ||
		    (device && binding->device && !text_equal(device, binding->device)))
			continue;
		sip_time_t seconds = sip_contact_expires(contact, sip->sip_expires, sip->sip_date,
							 DEFAULT_EXPIRES, sip_now());
		granted = MAX(granted, seconds);
	}
	return MIN(granted, INT_MAX);
}

static void keep_identities(struct txn *txn, struct registration *registration, msg_t *response)
{
	struct values associated = header_values(response, "P-Associated-URI");
	registration_clear_identities(registration);
	for (size_t i = 0; i < MIN(associated.count, IDENTITIES_MAX); i++)
		registration_add_identity(registration, associated.items[i], false);

	const char *to = message_printf(response, "<%s>", uri_text(response, txn_sip(txn)->sip_to->a_url));
	if (!registration_identity(registration, to))
		registration_add_identity(registration, to, registration->identities);
}

/* NULL if the security association that the REGISTER came over has lapsed meanwhile. */
static struct association *accept_phone(struct txn *txn)
{
	const struct txn_data *data = txn_data(txn);
	struct pcscf *pcscf = pcscf_of(txn);
	if (!data->agreement.is_protected) {
		if (pcscf->settings.security.agreement == AGREEMENT_REQUIRED && data->agreement.client)
			return NULL;
		struct association *association = association_open(pcscf, &data->phone);
		association_learn(association, txn_sip(txn)->sip_via);
		return association;
	}

	struct security *temporary = agreement_temporary(txn);
	if (temporary) {
		xreplace(&temporary->impi, data->impi);
		security_establish(temporary);
	}
	struct association *association = association_at(pcscf, &data->phone);
	if (!association || !association->established ||
	    !text_equal(association->established->impi, data->impi))
		return NULL;
	association->flow = data->phone;
	return association;
}

static enum response_action on_registered(struct txn *txn, msg_t *response, struct binding *binding,
					  unsigned seconds)
{
	struct association *association = accept_phone(txn);
	if (!association) {
		txn_reject(txn, 403, "the home network accepted it, but it has no security association");
		return RESPONSE_HANDLED;
	}
	binding->service_route = values_join(response, header_values(response, "Service-Route"));
	struct registration *registration =
		registration_bind(association, txn_data(txn)->token.text, binding, seconds);
	keep_identities(txn, registration, response);
	log_debug("%s is registered at %s for %u s", binding->contact,
		  netaddr_host_port(&association->flow.remote).text, seconds);

	for (struct registration *twin; (twin = same_device(txn, binding, registration));) {
		registration_end(twin, "the same device has registered again");
		persist_behind(twin);
	}
	subscription_ensure(registration, 0);
	return persist_then_relay(txn, registration, response);
}

static enum response_action on_accepted(struct txn *txn, msg_t *response)
{
	const sip_t *request = txn_sip(txn);
	if (!request->sip_contact)
		return RESPONSE_RELAY; /* a query */

	/* Of several contacts, the registrar may have kept any one. */
	struct registration *ended = registration_find(pcscf_of(txn), txn_data(txn)->token.text);
	bool named = false;
	for (const sip_contact_t *contact = request->sip_contact; contact; contact = contact->m_next) {
		struct binding binding = binding_of(txn, contact);
		unsigned seconds = withdraws(request, contact) ? 0 : granted_seconds(response, &binding);
		if (seconds)
			return on_registered(txn, response, &binding, seconds);
		named |= ended && (contact->m_url->url_type == url_any || binding.device ||
				   uri_equal(ended->contact, binding.contact));
	}

	/* 5.2.5.1. The reg event tells of any other devices that a "*" has removed. */
	if (!named)
		return RESPONSE_RELAY;
	registration_end(ended, "the phone has de-registered");
	return persist_then_relay(txn, ended, response);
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
		return on_accepted(txn, response);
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
	return status == 401 ? on_challenge(txn, response) : RESPONSE_RELAY;
}

/* The request */

/* A device keeps its token, so that its dialogs follow it to a new address. "*" names no device. */
static bool choose_token(struct txn *txn)
{
	struct pcscf *pcscf = pcscf_of(txn);
	struct binding binding = binding_of(txn, contact_of(txn_sip(txn)));
	if (binding.emergency && !pcscf->settings.emergency.ecscf) {
		txn_reject(txn, 403, "an emergency registration, but emergency.ecscf is not set");
		return false;
	}

	const struct registration *known = same_device(txn, &binding, NULL);
	if (!known && text_equal(binding.contact, "*")) {
		const struct association *association = association_at(pcscf, &txn_data(txn)->phone);
		for (const struct identity *holder = holders_of_to(txn); holder; holder = holder->group_next)
			if (holder->registration->association == association && holder->registration->active)
				known = holder->registration;
	}
	if (!known && !registrations_have_room(pcscf)) {
		msg_t *response = txn_response(txn, 503);
		header_set(response, "Retry-After", "60");
		txn_reject_with(txn, response, "the table is full: see limits.registrations");
		return false;
	}
	txn_data(txn)->token = known ? known->token : random_token();
	return true;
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

	if (!read_private_identity(txn)) {
		txn_reject(txn, 400, "Authorization is malformed, or does not give exactly one username");
		return;
	}
	/* TR 33.978 6.2.3.1: early IMS security goes by the address in the phone's Via. */
	if (txn_sip(txn)->sip_via->v_next && !txn_data(txn)->impi) {
		txn_reject(txn, 403,
			   "it has no credentials and more than one Via, so its address proves nothing");
		return;
	}
	if (!address_to_home(txn) || !agreement_admit(txn, security) || !choose_token(txn))
		return;

	if (header_present(txn_request(txn), "Security-Client"))
		ask_for_aka(txn);
	mark_protection(txn, security);
	agreement_strip(txn);
	screen_from_phone(txn, txn_request(txn));
	identity_remove_preferred(txn, txn_request(txn));
	add_network_headers(txn);
	home_via_border(txn);

	txn_on_response(txn, on_response);
	if (!forward(txn, 0))
		txn_reject(txn, 504, "the configuration names no I-CSCF");
}
