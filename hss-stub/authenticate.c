/* MAR (TS 29.228 6.3): an authentication vector for the S-CSCF. */
#include "hss-stub/hss.h"

#include <string.h>

#include "common/auth/digest.h"
#include "hss-stub/rules.h"

enum {
	SQN_STEP = 32, /* SEQ goes up by one, above an IND of five bits (TS 33.102 C.3.2) */
};

struct authentication {
	struct request request;
	const struct cx_mar *mar;
	enum cx_scheme scheme;
	struct state before;
};

static bool choose_scheme(struct authentication *auth)
{
	const struct user *user = auth->request.job.user;
	enum cx_scheme asked = auth->mar->scheme;

	if (asked == CX_SCHEME_OTHER)
		return request_refuse(&auth->request, CX_AUTH_SCHEME_NOT_SUPPORTED,
				      "the schemes are SIP Digest, Digest-AKAv1-MD5 and Early-IMS-Security");
	auth->scheme = asked;
	if (user->schemes & 1U << asked)
		return true;
	if (user_possible_schemes(user) & 1U << asked && !rule_ask(NULL, RULE_ALLOWED_SCHEMES))
		return true;
	for (auth->scheme = CX_SCHEME_DIGEST; auth->scheme < CX_SCHEME_OTHER; auth->scheme++)
		if (user->schemes & 1U << auth->scheme)
			return true;
	return request_refuse(&auth->request, CX_AUTH_SCHEME_NOT_SUPPORTED,
			      "the user has no password, k or bearer");
}

/* TS 33.102 6.3.5 */
static bool resynchronise(struct authentication *auth)
{
	struct job *job = &auth->request.job;
	const uint8_t *rand = auth->mar->resync.data;
	struct aka_secret secret;
	uint8_t amf[AKA_AMF_SIZE];
	uint64_t sim_sqn;

	user_aka_secret(job->user, &secret, amf);
	if (!milenage_check_auts(&secret, rand, rand + AKA_RAND_SIZE, &sim_sqn))
		return !rule_ask(NULL, RULE_VERIFY_AUTS) ||
		       request_refuse(&auth->request, CX_AUTHORIZATION_REJECTED,
				      "AUTS does not verify; compare K and OP or OPc with the SIM's");
	job->state.sqn = sim_sqn;
	return true;
}

static void decide(struct job *job)
{
	struct authentication *auth = (struct authentication *)job;

	auth->before = job->state;
	if (!request_identify(&auth->request) || !choose_scheme(auth))
		return;
	if (auth->scheme == CX_SCHEME_AKA && auth->mar->resync.data && !resynchronise(auth))
		return;
	if (request_assign(&auth->request, auth->mar->server_name) && auth->scheme == CX_SCHEME_AKA)
		job->state.sqn = (job->state.sqn / SQN_STEP + 1) * SQN_STEP & AKA_SQN_MAX;
}

static void answer_aka(const struct authentication *auth, struct cx_maa *maa)
{
	const struct job *job = &auth->request.job;
	enum zero_in_res zero = job->hss->settings.zero_in_res;
	uint8_t amf[AKA_AMF_SIZE], challenge[AKA_RAND_SIZE + AKA_AUTN_SIZE];
	struct aka_secret secret;
	struct aka_vector vector;

	user_aka_secret(job->user, &secret, amf);
	do {
		random_bytes(challenge, AKA_RAND_SIZE);
		milenage_vector(&secret, challenge, job->state.sqn, amf, &vector);
	} while (zero == (memchr(vector.res, 0, sizeof(vector.res)) ? ZERO_IN_RES_AVOID : ZERO_IN_RES_ALWAYS));
	memcpy(challenge + AKA_RAND_SIZE, vector.autn, AKA_AUTN_SIZE);
	maa->aka.challenge = (struct cx_bytes){challenge, sizeof(challenge)};
	maa->aka.xres = (struct cx_bytes){vector.res, sizeof(vector.res)};
	maa->aka.ck = (struct cx_bytes){vector.ck, sizeof(vector.ck)};
	maa->aka.ik = (struct cx_bytes){vector.ik, sizeof(vector.ik)};
	cx_answer_mar(auth->request.exchange, maa);
}

static void answer_digest(const struct authentication *auth, struct cx_maa *maa)
{
	const struct job *job = &auth->request.job;
	const char *password = job->user->row.cells[COLUMN_PASSWORD];
	enum digest_hash hash = text_equal_nocase(auth->mar->algorithm, "SHA-256") ? DIGEST_SHA256 : DIGEST_MD5;
	char ha1[DIGEST_HEX_SIZE];

	maa->digest.realm = job->hss->node->network->domain;
	maa->digest.algorithm = digest_hash_name(hash);
	maa->digest.ha1 = ha1;
	digest_ha1(hash, maa->impi, maa->digest.realm, password, strlen(password), ha1);
	cx_answer_mar(auth->request.exchange, maa);
}

static void answer_early(const struct authentication *auth, struct cx_maa *maa)
{
	const struct job *job = &auth->request.job;

	netaddr_parse(&maa->bearer, job->user->row.cells[COLUMN_BEARER], 0);
	network_move_address(job->hss->node->network, &maa->bearer);
	cx_answer_mar(auth->request.exchange, maa);
}

/* TS 29.228 8.1.1: the S-CSCF that has lost the user is told, if it is there to hear it. */
static void dismiss_old_server(const struct authentication *auth)
{
	const struct job *job = &auth->request.job;
	const struct server *old = auth->before.server;
	const struct cx_rtr rtr = {.impi = user_impi(job->user), .reason = CX_REASON_NEW_SERVER_ASSIGNED};

	if ((auth->before.registered || auth->before.unregistered) &&
	    !text_equal_nocase(old->host, job->state.server->host) && cx_peer_is_open(job->hss->cx, old->host))
		cx_send_rtr(job->hss->cx, old->host, &rtr, NULL, NULL);
}

static void report(struct job *job, bool stored)
{
	struct authentication *auth = (struct authentication *)job;

	if (request_failed(&auth->request, "MAR", stored))
		return;

	struct cx_maa maa = {
		.result = CX_SUCCESS, .impi = user_impi(job->user), .impu = job->impu, .scheme = auth->scheme};
	if (auth->scheme == CX_SCHEME_AKA)
		answer_aka(auth, &maa);
	else if (auth->scheme == CX_SCHEME_DIGEST)
		answer_digest(auth, &maa);
	else
		answer_early(auth, &maa);
	dismiss_old_server(auth);
}

void hss_on_mar(void *hss, struct cx_exchange *exchange, const struct cx_mar *mar)
{
	static const struct job_steps steps = {decide, report};
	struct authentication *auth = xcalloc(1, sizeof(*auth));

	*auth = (struct authentication){.request.exchange = exchange, .mar = mar};
	job_run(hss, &auth->request.job, &steps, mar->impi, mar->impu);
}
