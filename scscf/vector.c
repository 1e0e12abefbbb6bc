/* TS 24.229 5.4.1.2.1 and TS 29.228 6.3: asking the HSS how to authenticate a user, and acting on that. */
#include "scscf/authenticate.h"
#include "scscf/hss.h"
#include "scscf/trust.h"

static void on_maa(void *arg, const struct cx_maa *maa);

void vector_ask(struct txn *txn, enum cx_scheme scheme, struct cx_bytes resync)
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
		vector_ask(txn, scheme, (struct cx_bytes){0});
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
