/* TS 24.229 5.2.2.1 and 7.2A.2: what the P-CSCF reads and edits in a REGISTER's credentials and its challenge.
 */
#include "pcscf/pcscf.h"

#define AUTHORIZATION "Authorization"
#define CHALLENGE "WWW-Authenticate"
#define INTEGRITY "integrity-protected"
#define AKA "AKAv1-MD5"

/* The S-CSCF vouches for one user name, so there must be no doubt about which. */
bool credentials_read_identity(struct txn *txn)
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

static bool has_authenticated(const struct txn *txn, const struct association *association)
{
	const char *impi = txn_data(txn)->impi;
	for (const struct identity *holder = device_holders(txn); holder; holder = holder->group_next) {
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

void credentials_mark_protection(struct txn *txn, const struct security *security)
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
void credentials_ask_for_aka(struct txn *txn)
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
		/* A nonce that the S-CSCF has forgotten would mean Digest. A known one keeps its scheme. */
		const char *nonce = param_get(request, credentials.items[0], ',', "nonce");
		const char *algorithm = param_get(request, credentials.items[0], ',', "algorithm");
		if (algorithm ? strncasecmp(algorithm, "AKA", 3) != 0 : nonce && *nonce)
			header_set(request, AUTHORIZATION, "%s",
				   param_with(request, credentials.items[0], ',', "algorithm", AKA));
	}
}

void credentials_remove_keys(struct txn *txn, msg_t *response)
{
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
}
