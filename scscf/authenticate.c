/* TS 24.229 5.4.1.2: is this REGISTER from whom it says? By IMS AKA, SIP Digest or early IMS security. */
#include <string.h>
#include <strings.h>

#include "common/auth/aka.h"
#include "scscf/challenge.h"
#include "scscf/hss.h"
#include "scscf/trust.h"

enum {
	RESYNC_LIMIT = 2
};

static void on_maa(void *arg, const struct cx_maa *maa);

static bool has_text(const char *text)
{
	return text && *text;
}

static void ask_hss(struct txn *txn, enum cx_scheme scheme, struct cx_bytes resync)
{
	struct txn_data *data = txn_data(txn);
	struct cx_mar mar = {
		.impi = data->registrant.impi,
		.impu = data->registrant.impu,
		.server_name = scscf_of(txn)->uri,
		.scheme = scheme,
		.algorithm = data->registrant.algorithm,
		.resync = resync,
	};
	data->registrant.scheme = scheme;
	txn_hold(txn);
	data->cx_call = cx_send_mar(scscf_of(txn)->cx, &mar, on_maa, txn);
}

/* TR 33.978 6.2.3: the bottom Via is the phone's, with its address as the P-CSCF saw it. */
static bool comes_from_bearer(struct txn *txn, const struct netaddr *bearer)
{
	const sip_via_t *via = txn_sip(txn)->sip_via;
	while (via->v_next)
		via = via->v_next;
	struct netaddr address;
	return txn_data(txn)->registrant.impi_derived && neighbour_vouches_for_phones(txn_data(txn)->origin) &&
	       trust_via_address(via, &address) && netaddr_same_host(&address, bearer);
}

/* The scheme to ask for when the last one has led nowhere. False when none is left. */
static bool next_scheme(const struct registrant *registrant, const struct cx_maa *maa, enum cx_scheme *scheme)
{
	if (registrant->scheme == CX_SCHEME_EARLY_IMS) {
		*scheme = CX_SCHEME_DIGEST;
		return maa->result != CX_USER_UNKNOWN && maa->result != CX_IDENTITIES_DONT_MATCH;
	}
	*scheme = CX_SCHEME_UNKNOWN;
	return registrant->scheme != CX_SCHEME_UNKNOWN && maa->result == CX_AUTH_SCHEME_NOT_SUPPORTED;
}

static void use_vector(struct txn *txn, const struct cx_maa *maa)
{
	struct registrant *registrant = &txn_data(txn)->registrant;
	bool succeeded = cx_succeeded(maa->result);
	bool challenges = succeeded && (maa->scheme == CX_SCHEME_AKA || maa->scheme == CX_SCHEME_DIGEST);
	bool early = succeeded && maa->scheme == CX_SCHEME_EARLY_IMS;
	enum cx_scheme scheme;

	if (challenges && rule_on(txn, RULE_CHALLENGE)) {
		challenge_issue(txn, maa);
	} else if (challenges || (early && comes_from_bearer(txn, &maa->bearer))) {
		if (maa->impi)
			registrant->impi = message_printf(txn_request(txn), "%s", maa->impi);
		register_authenticated(txn);
	} else if (next_scheme(registrant, maa, &scheme)) {
		ask_hss(txn, scheme, (struct cx_bytes){0});
	} else if (early) {
		txn_reject(txn, 403, "%s may register only from its bearer address, with no Authorization",
			   registrant->impu);
	} else if (succeeded) {
		txn_reject(txn, 403, "the HSS offers %s no authentication scheme that we support",
			   registrant->impu);
	} else {
		hss_refuse(txn, registrant->resyncs ? "MAR with AUTS" : "MAR", &maa->result, 403);
	}
}

static void on_maa(void *arg, const struct cx_maa *maa)
{
	struct txn *txn = arg;
	txn_data(txn)->cx_call = NULL;
	if (maa)
		use_vector(txn, maa);
	else
		hss_refuse(txn, "MAR", NULL, 0);
	txn_release(txn);
}

/* The answer to a challenge */

static void resynchronise(struct txn *txn, struct challenge *challenge, const char *auts)
{
	struct registrant *registrant = &txn_data(txn)->registrant;
	uint8_t resync[AKA_RAND_SIZE + AKA_AUTS_SIZE], autn[AKA_AUTN_SIZE];
	registrant->resyncs = challenge->resyncs + 1;

	if (registrant->resyncs > RESYNC_LIMIT || !aka_nonce_decode(challenge->nonce, resync, autn) ||
	    !aka_auts_decode(auts, resync + AKA_RAND_SIZE)) {
		txn_reject(txn, 403, "the auts of %s is malformed, or comes once too often", registrant->impi);
		challenge_fail(challenge, CX_ASSIGN_AUTHENTICATION_FAILURE);
		return;
	}
	challenge_free(challenge);
	struct cx_bytes data = {0};
	if (rule_on(txn, RULE_RESYNCHRONISE))
		data = (struct cx_bytes){resync, sizeof(resync)};
	ask_hss(txn, CX_SCHEME_AKA, data);
}

static struct digest_request covered_by_digest(struct txn *txn)
{
	const sip_payload_t *body = txn_sip(txn)->sip_payload;
	return (struct digest_request){"REGISTER", body ? body->pl_data : "", body ? body->pl_len : 0};
}

/* RFC 7616 3.5: the phone can tell that the network knows its password too. */
static const char *authentication_info(struct txn *txn, const struct challenge *challenge,
				       const struct digest_params *credentials)
{
	if (challenge->scheme != CX_SCHEME_DIGEST || !text_equal(credentials->qop, "auth") ||
	    !credentials->cnonce || !credentials->nc)
		return NULL;
	char rspauth[DIGEST_HEX_SIZE];
	digest_response(challenge->hash, challenge->ha1, credentials, &(struct digest_request){.method = ""},
			rspauth);
	return message_printf(txn_request(txn), "qop=auth, rspauth=\"%s\", cnonce=%s, nc=%s", rspauth,
			      param_quoted(txn_request(txn), credentials->cnonce), credentials->nc);
}

/* What is wrong with the answer, or NULL. */
static const char *fault_of_answer(struct txn *txn, const struct challenge *challenge,
				   const struct digest_params *credentials)
{
	struct digest_request request = covered_by_digest(txn);
	if (!rule_on(txn, RULE_VERIFY_RESPONSE) ||
	    digest_verify(challenge->hash, challenge->ha1, credentials, &request))
		return NULL;
	if (challenge->scheme != CX_SCHEME_AKA)
		return "the response is wrong; check the password, and that the user name is the private identity";
	return has_text(credentials->response)
		       ? "the response is wrong; check K and OP/OPc"
		       : "the phone did not accept the network's MAC; check K and OP/OPc";
}

/* Credentials count only for the identities that they were asked for, in the same call. */
static const char *fault_of_context(struct txn *txn, const struct challenge *challenge)
{
	const struct registrant *registrant = &txn_data(txn)->registrant;
	if (!identity_equal(challenge->impu, registrant->impu))
		return "its nonce was made for another public identity";
	if (!text_equal(challenge->impi, registrant->impi))
		return "the user name is not the private identity that was challenged";
	if (!text_equal(challenge->call_id, txn_sip(txn)->sip_call_id->i_id) &&
	    rule_on(txn, RULE_CHALLENGE_CALL_ID))
		return "the Call-ID is not that of the challenge";
	return NULL;
}

/* The first REGISTER named no private identity, and the HSS guessed another than the phone now gives. Its own
 * answer decides whether this one owns the public identity. */
static bool names_other_owner(const struct registrant *registrant, const struct challenge *challenge)
{
	return challenge->impi_derived && identity_equal(challenge->impu, registrant->impu) &&
	       !text_equal(challenge->impi, registrant->impi);
}

static void check_answer(struct txn *txn, struct challenge *challenge, const struct digest_params *credentials)
{
	struct registrant *registrant = &txn_data(txn)->registrant;
	enum cx_scheme scheme = challenge->scheme;
	bool aka = scheme == CX_SCHEME_AKA;
	const char *fault = fault_of_context(txn, challenge);
	if (challenge->hash == DIGEST_SHA256)
		registrant->algorithm = digest_hash_name(DIGEST_SHA256);

	if (!fault && aka && has_text(credentials->auts)) {
		resynchronise(txn, challenge, credentials->auts);
		return;
	}
	/* An AKA answer that came outside the security association proves nothing about that association. */
	bool unprotected =
		aka && has_text(credentials->response) && text_equal(credentials->integrity_protected, "no");
	if (names_other_owner(registrant, challenge) || (!fault && unprotected)) {
		challenge_free(challenge);
		ask_hss(txn, scheme, (struct cx_bytes){0});
		return;
	}
	if (!fault)
		fault = fault_of_answer(txn, challenge, credentials);
	if (fault) {
		txn_reject(txn, 403, "%s failed to authenticate as %s: %s", registrant->impi, registrant->impu,
			   fault);
		challenge_fail(challenge, CX_ASSIGN_AUTHENTICATION_FAILURE);
		return;
	}

	registrant->scheme = scheme;
	registrant->nonce = credentials->nonce;
	registrant->authentication_info = authentication_info(txn, challenge, credentials);
	if (rule_on(txn, RULE_NONCE_ONCE))
		challenge_free(challenge);
	register_authenticated(txn);
}

/* A REGISTER that answers no challenge */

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
		check_answer(txn, challenge, &credentials);
	} else if (is_vouched_for(txn, subscriber, &credentials)) {
		register_authenticated(txn);
	} else {
		if (text_equal_nocase(credentials.algorithm, "SHA-256"))
			registrant->algorithm = digest_hash_name(DIGEST_SHA256);
		ask_hss(txn, has_credentials ? suggested_scheme(subscriber, &credentials) : CX_SCHEME_EARLY_IMS,
			(struct cx_bytes){0});
	}
}
