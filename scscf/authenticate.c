/* TS 24.229 5.4.1.2: is this REGISTER from whom it says? By IMS AKA, SIP Digest or early IMS security. */
#include "scscf/authenticate.h"

#include <strings.h>

#include "scscf/trust.h"

/* Of several, the credentials for a challenge of ours, else those for our realm, else the first. */
static bool read_credentials(struct txn *txn, struct digest_params *chosen)
{
	const struct scscf *scscf = scscf_of(txn);
	int best = 0;
	for (const sip_authorization_t *header = txn_sip(txn)->sip_authorization; header;
	     header = header->au_next) {
		struct digest_params params;
		if (!digest_params_read(msg_home(txn_request(txn)), header, &params))
			continue;
		int rank = 1 + text_equal_nocase(params.realm, scscf->network->domain) +
			   2 * (challenge_find(scscf, params.nonce) != NULL);
		if (rank > best) {
			best = rank;
			*chosen = params;
		}
	}
	if (!neighbour_vouches_for_phones(txn_data(txn)->origin))
		chosen->integrity_protected = NULL;
	return best > 0;
}

/* TS 24.229 5.3.1.2: the public identity without its scheme, port and parameters. */
static const char *derived_impi(struct txn *txn)
{
	const url_t *to = txn_sip(txn)->sip_to->a_url;
	const char *host = to->url_host ? to->url_host : scscf_of(txn)->network->domain;
	return to->url_user ? message_printf(txn_request(txn), "%s@%s", to->url_user, host) : host;
}

/* A phone that has restarted on the same port has a new Call-ID, and expects to be challenged. */
static bool starts_afresh(struct txn *txn, const struct binding *binding,
			  const struct digest_params *credentials)
{
	const sip_t *sip = txn_sip(txn);
	return !text_equal(credentials->integrity_protected, "yes") && sip->sip_contact &&
	       !message_deregisters(sip) && !text_equal(binding->call_id, sip->sip_call_id->i_id);
}

/* The P-CSCF says that it came over an association which this private identity has authenticated. That counts
 * only for a binding made through that very Path. A temporary IPsec association says "yes" too, before anything
 * is proved, so an answer to some other challenge than the binding's does not pass. */
static bool is_vouched_for(struct txn *txn, const struct subscriber *subscriber,
			   const struct digest_params *credentials)
{
	const char *protection = credentials->integrity_protected;
	bool answers = text_equal(protection, "yes") && has_text(credentials->response);
	if (!subscriber || !(text_equal(protection, "yes") || text_equal(protection, "ip-assoc-yes") ||
			     text_equal(protection, "tls-yes")))
		return false;
	msg_t *request = txn_request(txn);
	const char *path = values_join(request, header_values(request, "Path"));
	for (const struct binding *binding = subscriber->bindings; binding; binding = binding->next) {
		if (binding_is_live(binding) && text_equal(binding->impi, txn_data(txn)->registrant.impi) &&
		    text_equal(binding->path, path) && binding->visited == txn_data(txn)->origin.peer)
			return (!answers || text_equal(binding->nonce, credentials->nonce)) &&
			       !starts_afresh(txn, binding, credentials) &&
			       (!binding->must_authenticate || !rule_on(txn, RULE_REAUTHENTICATE));
	}
	return false;
}

static bool matches_no_registration(struct txn *txn, const struct subscriber *subscriber,
				    const struct challenge *challenge)
{
	const struct registrant *registrant = &txn_data(txn)->registrant;
	if (challenge && text_equal(challenge->impi, registrant->impi) &&
	    identity_equal(challenge->impu, registrant->impu))
		return false;
	const struct subscriber *owned = subscriber_owned(scscf_of(txn), registrant->impi, NULL);
	return !(subscriber && subscriber->bindings) && !(owned && owned->bindings);
}

/* The table in docs/scscf.md. */
static enum cx_scheme suggested_scheme(const struct subscriber *subscriber,
				       const struct digest_params *credentials)
{
	for (const struct binding *binding = subscriber ? subscriber->bindings : NULL; binding;
	     binding = binding->next) {
		if (binding->nonce && text_equal(binding->nonce, credentials->nonce))
			return binding->scheme;
	}
	const char *algorithm = credentials->algorithm;
	if (text_equal(credentials->integrity_protected, "yes") ||
	    (algorithm && !strncasecmp(algorithm, "AKA", 3)))
		return CX_SCHEME_AKA;
	if (text_equal_nocase(algorithm, "MD5") || text_equal_nocase(algorithm, "SHA-256") ||
	    has_text(credentials->nonce))
		return CX_SCHEME_DIGEST;
	return CX_SCHEME_AKA;
}

void authenticate_request(struct txn *txn, struct subscriber *subscriber)
{
	struct txn_data *data = txn_data(txn);
	struct registrant *registrant = &data->registrant;
	struct digest_params credentials = {0};
	bool has_credentials = read_credentials(txn, &credentials);
	registrant->impi_derived = !has_text(credentials.username);
	registrant->impi = registrant->impi_derived ? derived_impi(txn) : credentials.username;
	struct challenge *challenge = challenge_find(scscf_of(txn), credentials.nonce);

	if (scscf_of(txn)->settings.authentication == AUTHENTICATION_NONE) {
		if (neighbour_vouches_for_phones(data->origin))
			register_authenticated(txn);
		else
			txn_reject(txn, 403,
				   "with `authentication: none`, only a trusted P-CSCF may register users");
	} else if (text_equal(credentials.integrity_protected, "yes") &&
		   matches_no_registration(txn, subscriber, challenge) &&
		   rule_on(txn, RULE_PROTECTED_UNKNOWN)) {
		txn_reject(txn, 500, "it is marked as protected, but neither %s nor %s is registered here",
			   registrant->impu, registrant->impi);
	} else if (challenge) {
		answer_check(txn, challenge, &credentials);
	} else if (is_vouched_for(txn, subscriber, &credentials)) {
		register_authenticated(txn);
	} else {
		if (text_equal_nocase(credentials.algorithm, "SHA-256"))
			registrant->algorithm = digest_hash_name(DIGEST_SHA256);
		vector_ask(txn,
			   has_credentials ? suggested_scheme(subscriber, &credentials) : CX_SCHEME_EARLY_IMS,
			   (struct cx_bytes){0});
	}
}
