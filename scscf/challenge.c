#include "scscf/challenge.h"

#include <stdlib.h>
#include <string.h>

#include "common/auth/aka.h"
#include "common/base/log.h"
#include "scscf/hss.h"

enum {
	AKA_KEY_BYTES = 16
};

struct challenge *challenge_find(const struct scscf *scscf, const char *nonce)
{
	struct challenge *challenge = NULL;
	if (nonce)
		HASH_FIND_STR(scscf->challenges, nonce, challenge);
	return challenge;
}

void challenge_free(struct challenge *challenge)
{
	HASH_DEL(challenge->scscf->challenges, challenge);
	timer_stop(&challenge->expiry);
	free(challenge->nonce);
	free(challenge->realm);
	free(challenge->call_id);
	free(challenge->impu);
	free(challenge->impi);
	explicit_bzero(challenge->ha1, sizeof(challenge->ha1));
	free(challenge);
}

void challenge_fail(struct challenge *challenge, enum cx_assignment reason)
{
	if (!subscriber_owned(challenge->scscf, challenge->impi, NULL))
		hss_tell(challenge->scscf, reason, challenge->impi, challenge->impu);
	challenge_free(challenge);
}

static void on_expiry(struct timer *timer)
{
	struct challenge *challenge = CONTAINER_OF(timer, struct challenge, expiry);
	log_warning("the challenge to %s (%s) went unanswered; %s", challenge->impu, challenge->impi,
		    challenge->scheme == CX_SCHEME_AKA ? "check that K and OP/OPc are the same in SIM and HSS"
						       : "check that the phone has a password for this realm");
	challenge_fail(challenge, CX_ASSIGN_AUTHENTICATION_TIMEOUT);
}

/* At the cap the oldest gives way, so that a flood cannot lock out a phone that answers at once. */
static struct challenge *create(struct txn *txn, const struct cx_maa *maa, const char *nonce, const char *realm)
{
	struct scscf *scscf = scscf_of(txn);
	const struct registrant *registrant = &txn_data(txn)->registrant;
	struct challenge *challenge = challenge_find(scscf, nonce);
	if (!challenge && HASH_COUNT(scscf->challenges) >= scscf->network->limits.challenges)
		challenge = scscf->challenges;
	if (challenge)
		challenge_free(challenge);

	challenge = xcalloc(1, sizeof(*challenge));
	*challenge = (struct challenge){
		.scscf = scscf,
		.nonce = xstrdup(nonce),
		.realm = xstrdup(realm),
		.call_id = xstrdup(txn_sip(txn)->sip_call_id->i_id),
		.impu = xstrdup(registrant->impu),
		.impi = xstrdup(maa->impi ? maa->impi : registrant->impi),
		.impi_derived = registrant->impi_derived,
		.scheme = maa->scheme,
		.resyncs = registrant->resyncs,
	};
	HASH_ADD_KEYPTR(hh, scscf->challenges, challenge->nonce, strlen(nonce), challenge);
	timer_start(&challenge->expiry, scscf->network->timers.challenge_s * 1000ULL, on_expiry);
	return challenge;
}

static void respond(struct txn *txn, const struct challenge *challenge, const char *algorithm, const char *keys)
{
	msg_t *response = txn_response(txn, 401);
	header_set(response, "WWW-Authenticate", "Digest realm=%s, nonce=\"%s\", algorithm=%s, qop=\"auth\"%s",
		   param_quoted(response, challenge->realm), challenge->nonce, algorithm, keys);
	txn_respond(txn, response);
}

/* RFC 3310: RES, as bytes, is the password. */
static void issue_aka(struct txn *txn, const struct cx_maa *maa)
{
	char nonce[AKA_NONCE_TEXT_SIZE];
	aka_nonce_encode(maa->aka.challenge.data, maa->aka.challenge.data + AKA_RAND_SIZE, nonce);
	struct challenge *challenge = create(txn, maa, nonce, scscf_of(txn)->network->domain);
	challenge->hash = DIGEST_MD5;
	digest_ha1(DIGEST_MD5, challenge->impi, challenge->realm, maa->aka.xres.data, maa->aka.xres.size,
		   challenge->ha1);

	char ck[2 * AKA_KEY_BYTES + 1], ik[2 * AKA_KEY_BYTES + 1];
	hex_encode(ck, maa->aka.ck.data, AKA_KEY_BYTES);
	hex_encode(ik, maa->aka.ik.data, AKA_KEY_BYTES);
	const char *keys = "";
	if (rule_on(txn, RULE_CHALLENGE_KEYS))
		keys = message_printf(txn_request(txn), ", ck=\"%s\", ik=\"%s\"", ck, ik);
	respond(txn, challenge, "AKAv1-MD5", keys);
}

static void issue_digest(struct txn *txn, const struct cx_maa *maa)
{
	enum digest_hash hash;
	if (!digest_hash_from_name(maa->digest.algorithm, &hash)) {
		txn_reject(txn, 500, "the HSS's Digest algorithm %s is not supported", maa->digest.algorithm);
		return;
	}
	char nonce[DIGEST_NONCE_SIZE];
	digest_nonce(nonce);
	struct challenge *challenge = create(txn, maa, nonce, maa->digest.realm);
	challenge->hash = hash;
	snprintf(challenge->ha1, sizeof(challenge->ha1), "%s", maa->digest.ha1);
	respond(txn, challenge, digest_hash_name(hash), "");
}

void challenge_issue(struct txn *txn, const struct cx_maa *maa)
{
	if (maa->scheme == CX_SCHEME_AKA)
		issue_aka(txn, maa);
	else
		issue_digest(txn, maa);
}
