/* Reads Cx messages into structs, and finds what they lack, so that no procedure has to. */
#include "common/cx/codec.h"

#include <string.h>

#include "common/base/text.h"

enum {
	AKA_CHALLENGE_SIZE = 32,
	AKA_RESYNC_SIZE = 30,
	AKA_SESSION_KEY_SIZE = 16,
	XRES_MIN_SIZE = 4,
	XRES_MAX_SIZE = 16,
};

/* Keeps the first fault. */
static void blame(struct cx_fault *fault, const struct avp *found, enum cx_avp code)
{
	if (!fault->result)
		*fault = (struct cx_fault){found ? CX_INVALID_AVP_VALUE : CX_MISSING_AVP, code};
}

static const char *need_text(msg_or_avp *parent, enum cx_avp code, struct cx_fault *fault)
{
	struct avp *avp = cx_find(parent, code);
	const char *text = cx_text(avp);

	if (!text)
		blame(fault, avp, code);
	return text;
}

static const char *optional_text(msg_or_avp *parent, enum cx_avp code, struct cx_fault *fault)
{
	return cx_bytes(cx_find(parent, code)).data ? need_text(parent, code, fault) : NULL;
}

static struct cx_bytes need_bytes(msg_or_avp *parent, enum cx_avp code, size_t min, size_t max,
				  struct cx_fault *fault)
{
	struct avp *avp = cx_find(parent, code);
	struct cx_bytes bytes = cx_bytes(avp);

	if (bytes.size >= min && bytes.size <= max)
		return bytes;
	blame(fault, avp, code);
	return (struct cx_bytes){0};
}

static uint32_t need_choice(msg_or_avp *parent, enum cx_avp code, uint32_t last, struct cx_fault *fault)
{
	struct avp *avp = cx_find(parent, code);
	uint32_t choice = cx_number(avp, UINT32_MAX);

	if (choice <= last)
		return choice;
	blame(fault, avp, code);
	return 0;
}

static enum cx_authorization_type authorization_type(struct msg *message, struct cx_fault *fault)
{
	if (!cx_find(message, AVP_AUTHORIZATION_TYPE))
		return CX_AUTHORIZE_REGISTRATION;
	return need_choice(message, AVP_AUTHORIZATION_TYPE, CX_AUTHORIZE_CAPABILITIES, fault);
}

static void read_identities(msg_or_avp *parent, enum cx_avp code, struct cx_identities *identities,
			    struct cx_fault *fault)
{
	for (struct avp *avp = cx_find(parent, code); avp; avp = cx_find_next(avp, code)) {
		if (!cx_text(avp) || identities->count == CX_MAX_IDENTITIES)
			blame(fault, avp, code);
		else
			identities->items[identities->count++] = cx_text(avp);
	}
}

static size_t read_numbers(struct avp *group, enum cx_avp code, uint32_t *numbers, struct cx_fault *fault)
{
	size_t count = 0;

	for (struct avp *avp = cx_find(group, code); avp; avp = cx_find_next(avp, code)) {
		if (count == CX_MAX_CAPABILITIES)
			blame(fault, avp, code);
		else
			numbers[count++] = cx_number(avp, 0);
	}
	return count;
}

static struct cx_capabilities read_capabilities(struct msg *message, struct cx_fault *fault)
{
	struct avp *group = cx_find(message, AVP_SERVER_CAPABILITIES);
	struct cx_capabilities found = {0};

	found.mandatory_count = read_numbers(group, AVP_MANDATORY_CAPABILITY, found.mandatory, fault);
	found.optional_count = read_numbers(group, AVP_OPTIONAL_CAPABILITY, found.optional, fault);
	read_identities(group, AVP_SERVER_NAME, &found.server_names, fault);
	return found;
}

static struct cx_charging read_charging(struct msg *message)
{
	struct avp *group = cx_find(message, AVP_CHARGING_INFORMATION);

	return (struct cx_charging){
		.ccf = {cx_text(cx_find(group, AVP_PRIMARY_CCF)), cx_text(cx_find(group, AVP_SECONDARY_CCF))},
		.ecf = {cx_text(cx_find(group, AVP_PRIMARY_ECF)), cx_text(cx_find(group, AVP_SECONDARY_ECF))},
	};
}

static enum cx_scheme read_scheme(struct avp *item, struct cx_fault *fault)
{
	const char *name = need_text(item, AVP_AUTHENTICATION_SCHEME, fault);

	for (enum cx_scheme scheme = 0; scheme < CX_SCHEME_OTHER; scheme++)
		if (text_equal_nocase(name, cx_scheme_names[scheme]))
			return scheme;
	/* Open IMS Core's name for it, which Kamailio keeps. */
	return text_equal_nocase(name, "Digest-MD5") ? CX_SCHEME_DIGEST : CX_SCHEME_OTHER;
}

static void decode_uar(struct msg *message, struct cx_uar *uar, struct cx_fault *fault)
{
	uar->impi = need_text(message, AVP_USER_NAME, fault);
	uar->impu = need_text(message, AVP_PUBLIC_IDENTITY, fault);
	uar->visited_network = need_text(message, AVP_VISITED_NETWORK, fault);
	uar->type = authorization_type(message, fault);
	uar->emergency = cx_number(cx_find(message, AVP_UAR_FLAGS), 0) & 1;
}

static void decode_lir(struct msg *message, struct cx_lir *lir, struct cx_fault *fault)
{
	lir->impu = need_text(message, AVP_PUBLIC_IDENTITY, fault);
	lir->originating = cx_find(message, AVP_ORIGINATING_REQUEST) != NULL;
	lir->type = authorization_type(message, fault);
}

static void decode_mar(struct msg *message, struct cx_mar *mar, struct cx_fault *fault)
{
	struct avp *item = cx_find(message, AVP_AUTH_DATA_ITEM);

	mar->impi = need_text(message, AVP_USER_NAME, fault);
	mar->impu = need_text(message, AVP_PUBLIC_IDENTITY, fault);
	mar->server_name = need_text(message, AVP_SERVER_NAME, fault);
	if (!item)
		blame(fault, NULL, AVP_AUTH_DATA_ITEM);
	mar->scheme = read_scheme(item, fault);
	mar->algorithm = cx_text(cx_find(cx_find(item, AVP_DIGEST_AUTHENTICATE), AVP_DIGEST_ALGORITHM));
	if (mar->scheme == CX_SCHEME_AKA && cx_bytes(cx_find(item, AVP_SIP_AUTHORIZATION)).data)
		mar->resync = need_bytes(item, AVP_SIP_AUTHORIZATION, AKA_RESYNC_SIZE, AKA_RESYNC_SIZE, fault);
}

static void decode_sar(struct msg *message, struct cx_sar *sar, struct cx_fault *fault)
{
	sar->impi = optional_text(message, AVP_USER_NAME, fault);
	sar->impu = sar->impi ? optional_text(message, AVP_PUBLIC_IDENTITY, fault)
			      : need_text(message, AVP_PUBLIC_IDENTITY, fault);
	sar->server_name = need_text(message, AVP_SERVER_NAME, fault);
	sar->type = need_choice(message, AVP_ASSIGNMENT_TYPE, CX_ASSIGN_DEREGISTRATION_TOO_MUCH_DATA, fault);
	sar->has_user_data = cx_number(cx_find(message, AVP_DATA_ALREADY_AVAILABLE), 0) == 1;
}

static void decode_rtr(struct msg *message, struct cx_rtr *rtr, struct cx_fault *fault)
{
	struct avp *reason = cx_find(message, AVP_DEREGISTRATION_REASON);

	rtr->impi = need_text(message, AVP_USER_NAME, fault);
	read_identities(message, AVP_PUBLIC_IDENTITY, &rtr->impus, fault);
	rtr->reason = need_choice(reason, AVP_REASON_CODE, CX_REASON_REMOVE_SCSCF, fault);
	rtr->reason_info = cx_text(cx_find(reason, AVP_REASON_INFO));
}

static void decode_ppr(struct msg *message, struct cx_ppr *ppr, struct cx_fault *fault)
{
	ppr->impi = need_text(message, AVP_USER_NAME, fault);
	ppr->user_data = cx_bytes(cx_find(message, AVP_USER_DATA));
	ppr->charging = read_charging(message);
}

struct cx_fault cx_decode_request(struct msg *message, union cx_request *request)
{
	struct cx_fault fault = {0};

	memset(request, 0, sizeof(*request));
	need_text(message, AVP_SESSION_ID, &fault);
	need_text(message, AVP_ORIGIN_HOST, &fault);
	switch (cx_header(message)->msg_code) {
	case CX_USER_AUTHORIZATION:
		decode_uar(message, &request->uar, &fault);
		break;
	case CX_LOCATION_INFO:
		decode_lir(message, &request->lir, &fault);
		break;
	case CX_MULTIMEDIA_AUTH:
		decode_mar(message, &request->mar, &fault);
		break;
	case CX_SERVER_ASSIGNMENT:
		decode_sar(message, &request->sar, &fault);
		break;
	case CX_REGISTRATION_TERMINATION:
		decode_rtr(message, &request->rtr, &fault);
		break;
	case CX_PUSH_PROFILE:
		decode_ppr(message, &request->ppr, &fault);
		break;
	default:
		break;
	}
	return fault;
}

static void read_digest(struct avp *item, struct cx_maa *maa, struct cx_fault *fault)
{
	struct avp *digest = cx_find(item, AVP_DIGEST_AUTHENTICATE);

	maa->digest.realm = need_text(digest, AVP_DIGEST_REALM, fault);
	maa->digest.algorithm = cx_text(cx_find(digest, AVP_DIGEST_ALGORITHM));

	const char *ha1 = need_text(digest, AVP_DIGEST_HA1, fault);
	size_t digits = text_equal_nocase(maa->digest.algorithm, "SHA-256") ? 64 : 32;
	if (ha1 && (strlen(ha1) != digits || strspn(ha1, "0123456789abcdefABCDEF") != digits))
		blame(fault, digest, AVP_DIGEST_HA1);
	maa->digest.ha1 = ha1;
}

static void read_aka(struct avp *item, struct cx_maa *maa, struct cx_fault *fault)
{
	maa->aka.challenge =
		need_bytes(item, AVP_SIP_AUTHENTICATE, AKA_CHALLENGE_SIZE, AKA_CHALLENGE_SIZE, fault);
	maa->aka.xres = need_bytes(item, AVP_SIP_AUTHORIZATION, XRES_MIN_SIZE, XRES_MAX_SIZE, fault);
	maa->aka.ck =
		need_bytes(item, AVP_CONFIDENTIALITY_KEY, AKA_SESSION_KEY_SIZE, AKA_SESSION_KEY_SIZE, fault);
	maa->aka.ik = need_bytes(item, AVP_INTEGRITY_KEY, AKA_SESSION_KEY_SIZE, AKA_SESSION_KEY_SIZE, fault);
}

static void read_bearer(struct avp *item, struct netaddr *bearer, struct cx_fault *fault)
{
	bool v6 = cx_find(item, AVP_FRAMED_IPV6_PREFIX) && !cx_find(item, AVP_FRAMED_IP_ADDRESS);
	struct cx_bytes bytes = v6 ? need_bytes(item, AVP_FRAMED_IPV6_PREFIX, 3, 18, fault)
				   : need_bytes(item, AVP_FRAMED_IP_ADDRESS, 4, 4, fault);

	if (!bytes.data)
		return;
	bearer->any.sa_family = v6 ? AF_INET6 : AF_INET;
	if (v6)
		memcpy(&bearer->v6.sin6_addr, bytes.data + 2, bytes.size - 2);
	else
		memcpy(&bearer->v4.sin_addr, bytes.data, bytes.size);
}

static void decode_maa(struct msg *message, struct cx_maa *maa, struct cx_fault *fault)
{
	struct avp *item = cx_find(message, AVP_AUTH_DATA_ITEM);

	maa->impi = optional_text(message, AVP_USER_NAME, fault);
	maa->impu = optional_text(message, AVP_PUBLIC_IDENTITY, fault);
	maa->scheme = read_scheme(item, fault);
	if (maa->scheme == CX_SCHEME_DIGEST)
		read_digest(item, maa, fault);
	else if (maa->scheme == CX_SCHEME_AKA)
		read_aka(item, maa, fault);
	else if (maa->scheme == CX_SCHEME_EARLY_IMS)
		read_bearer(item, &maa->bearer, fault);
	else
		blame(fault, item, AVP_AUTHENTICATION_SCHEME);
}

static enum cx_result read_result(struct msg *message, struct cx_fault *fault)
{
	struct avp *experimental = cx_find(message, AVP_EXPERIMENTAL_RESULT);

	if (experimental)
		return CX_EXPERIMENTAL | need_choice(experimental, AVP_EXPERIMENTAL_RESULT_CODE, 9999, fault);
	return need_choice(message, AVP_RESULT_CODE, 9999, fault);
}

struct cx_fault cx_decode_answer(struct msg *message, enum cx_command command, union cx_answer *answer)
{
	struct cx_fault fault = {0};

	memset(answer, 0, sizeof(*answer));
	answer->outcome.result = read_result(message, &fault);
	if (!cx_succeeded(answer->outcome.result))
		return fault;

	if (command == CX_USER_AUTHORIZATION) {
		answer->uaa.server_name = optional_text(message, AVP_SERVER_NAME, &fault);
		answer->uaa.capabilities = read_capabilities(message, &fault);
	} else if (command == CX_LOCATION_INFO) {
		answer->lia.server_name = optional_text(message, AVP_SERVER_NAME, &fault);
		answer->lia.capabilities = read_capabilities(message, &fault);
	} else if (command == CX_MULTIMEDIA_AUTH) {
		decode_maa(message, &answer->maa, &fault);
	} else if (command == CX_SERVER_ASSIGNMENT) {
		answer->saa.impi = optional_text(message, AVP_USER_NAME, &fault);
		answer->saa.user_data = cx_bytes(cx_find(message, AVP_USER_DATA));
		answer->saa.charging = read_charging(message);
	}
	return fault;
}
