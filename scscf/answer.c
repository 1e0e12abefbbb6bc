/* TS 24.229 5.4.1.2.2 and 5.4.1.2.3: a REGISTER that answers a challenge. */
#include "common/auth/aka.h"
#include "scscf/authenticate.h"

enum {
	RESYNC_LIMIT = 2
};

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
	vector_ask(txn, CX_SCHEME_AKA, data);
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

void answer_check(struct txn *txn, struct challenge *challenge, const struct digest_params *credentials)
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
		vector_ask(txn, scheme, (struct cx_bytes){0});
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
