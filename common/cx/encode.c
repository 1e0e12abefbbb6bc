/* Builds Cx messages, with the AVPs in the order of TS 29.229 6.1. */
#include "common/cx/codec.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"

enum {
	NO_STATE_MAINTAINED = 1,
	UAR_FLAG_EMERGENCY = 1,
};

const char *const cx_scheme_names[CX_SCHEME_OTHER] = {
	[CX_SCHEME_UNKNOWN] = "Unknown",
	[CX_SCHEME_DIGEST] = "SIP Digest",
	[CX_SCHEME_AKA] = "Digest-AKAv1-MD5",
	[CX_SCHEME_EARLY_IMS] = "Early-IMS-Security",
};

static void put_application(struct msg *message)
{
	struct avp *application = cx_put_group(message, AVP_VENDOR_SPECIFIC_APPLICATION_ID);

	cx_put_number(application, AVP_VENDOR_ID, CX_VENDOR);
	cx_put_number(application, AVP_AUTH_APPLICATION_ID, CX_APPLICATION);
}

static void put_origin(struct msg *message)
{
	cx_put_number(message, AVP_AUTH_SESSION_STATE, NO_STATE_MAINTAINED);
	cx_put_text(message, AVP_ORIGIN_HOST, fd_g_config->cnf_diamid);
	cx_put_text(message, AVP_ORIGIN_REALM, fd_g_config->cnf_diamrlm);
}

/* RFC 6733 8.8. Cx keeps no session state, so the library's session objects are not needed. */
static void put_session(struct msg *message)
{
	static uint32_t run, count;
	char id[300];

	if (!count++)
		random_bytes(&run, sizeof(run));
	snprintf(id, sizeof(id), "%s;%u;%u", fd_g_config->cnf_diamid, run, count);
	cx_put_text(message, AVP_SESSION_ID, id);
}

static struct msg *new_request(enum cx_command command, const char *impi, const char *impu)
{
	struct msg *request;

	if (fd_msg_new(cx_dictionary_request(command), MSGFL_ALLOC_ETEID, &request))
		abort();
	put_session(request);
	put_application(request);
	put_origin(request);
	cx_put_text(request, AVP_USER_NAME, impi);
	cx_put_text(request, AVP_PUBLIC_IDENTITY, impu);
	return request;
}

void cx_encode_destination(struct msg *request, const char *host, const char *realm)
{
	struct avp *origin = cx_find(request, AVP_ORIGIN_REALM);

	cx_insert_text_after(origin, AVP_DESTINATION_REALM, realm);
	cx_insert_text_after(origin, AVP_DESTINATION_HOST, host);
}

static void put_identities(msg_or_avp *parent, enum cx_avp code, const struct cx_identities *identities)
{
	for (size_t i = 0; i < identities->count; i++)
		cx_put_text(parent, code, identities->items[i]);
}

static void put_profile(struct msg *message, struct cx_bytes user_data, const struct cx_charging *charging)
{
	cx_put_bytes(message, AVP_USER_DATA, user_data);
	if (!charging->ccf[0] && !charging->ecf[0])
		return;

	struct avp *group = cx_put_group(message, AVP_CHARGING_INFORMATION);
	cx_put_text(group, AVP_PRIMARY_ECF, charging->ecf[0]);
	cx_put_text(group, AVP_SECONDARY_ECF, charging->ecf[1]);
	cx_put_text(group, AVP_PRIMARY_CCF, charging->ccf[0]);
	cx_put_text(group, AVP_SECONDARY_CCF, charging->ccf[1]);
}

struct msg *cx_encode_uar(const struct cx_uar *uar)
{
	struct msg *request = new_request(CX_USER_AUTHORIZATION, uar->impi, uar->impu);

	cx_put_text(request, AVP_VISITED_NETWORK, uar->visited_network);
	cx_put_number(request, AVP_AUTHORIZATION_TYPE, uar->type);
	if (uar->emergency)
		cx_put_number(request, AVP_UAR_FLAGS, UAR_FLAG_EMERGENCY);
	return request;
}

struct msg *cx_encode_lir(const struct cx_lir *lir)
{
	struct msg *request = new_request(CX_LOCATION_INFO, NULL, lir->impu);

	if (lir->originating)
		cx_put_number(request, AVP_ORIGINATING_REQUEST, 0);
	if (lir->type == CX_AUTHORIZE_CAPABILITIES)
		cx_put_number(request, AVP_AUTHORIZATION_TYPE, lir->type);
	return request;
}

struct msg *cx_encode_mar(const struct cx_mar *mar)
{
	struct msg *request = new_request(CX_MULTIMEDIA_AUTH, mar->impi, mar->impu);
	struct avp *item = cx_put_group(request, AVP_AUTH_DATA_ITEM);

	cx_put_text(item, AVP_AUTHENTICATION_SCHEME, cx_scheme_names[mar->scheme % CX_SCHEME_OTHER]);
	cx_put_bytes(item, AVP_SIP_AUTHORIZATION, mar->resync);
	if (mar->algorithm)
		cx_put_text(cx_put_group(item, AVP_DIGEST_AUTHENTICATE), AVP_DIGEST_ALGORITHM, mar->algorithm);
	cx_put_number(request, AVP_NUMBER_AUTH_ITEMS, 1);
	cx_put_text(request, AVP_SERVER_NAME, mar->server_name);
	return request;
}

struct msg *cx_encode_sar(const struct cx_sar *sar)
{
	struct msg *request = new_request(CX_SERVER_ASSIGNMENT, sar->impi, sar->impu);

	cx_put_text(request, AVP_SERVER_NAME, sar->server_name);
	cx_put_number(request, AVP_ASSIGNMENT_TYPE, sar->type);
	cx_put_number(request, AVP_DATA_ALREADY_AVAILABLE, sar->has_user_data);
	return request;
}

struct msg *cx_encode_rtr(const struct cx_rtr *rtr)
{
	struct msg *request = new_request(CX_REGISTRATION_TERMINATION, rtr->impi, NULL);

	put_identities(request, AVP_PUBLIC_IDENTITY, &rtr->impus);

	struct avp *reason = cx_put_group(request, AVP_DEREGISTRATION_REASON);
	cx_put_number(reason, AVP_REASON_CODE, rtr->reason);
	cx_put_text(reason, AVP_REASON_INFO, rtr->reason_info);
	return request;
}

struct msg *cx_encode_ppr(const struct cx_ppr *ppr)
{
	struct msg *request = new_request(CX_PUSH_PROFILE, ppr->impi, NULL);

	put_profile(request, ppr->user_data, &ppr->charging);
	return request;
}

struct msg *cx_encode_answer(struct msg *request, enum cx_result result)
{
	bool protocol_error = result / 1000 == 3; /* RFC 6733 7.1.3 */
	struct msg *answer = request;

	if (fd_msg_new_answer_from_req(fd_g_config->cnf_dict, &answer, protocol_error ? MSGFL_ANSW_ERROR : 0)) {
		fd_msg_free(request);
		return NULL;
	}
	put_application(answer);
	if (result & CX_EXPERIMENTAL) {
		struct avp *group = cx_put_group(answer, AVP_EXPERIMENTAL_RESULT);
		cx_put_number(group, AVP_VENDOR_ID, CX_VENDOR);
		cx_put_number(group, AVP_EXPERIMENTAL_RESULT_CODE, result & ~CX_EXPERIMENTAL);
	} else {
		cx_put_number(answer, AVP_RESULT_CODE, result);
	}
	put_origin(answer);
	return answer;
}

static void put_server(struct msg *answer, const char *name, const struct cx_capabilities *capabilities)
{
	cx_put_text(answer, AVP_SERVER_NAME, name);
	if (!capabilities->mandatory_count && !capabilities->optional_count &&
	    !capabilities->server_names.count)
		return;

	struct avp *group = cx_put_group(answer, AVP_SERVER_CAPABILITIES);
	for (size_t i = 0; i < capabilities->mandatory_count; i++)
		cx_put_number(group, AVP_MANDATORY_CAPABILITY, capabilities->mandatory[i]);
	for (size_t i = 0; i < capabilities->optional_count; i++)
		cx_put_number(group, AVP_OPTIONAL_CAPABILITY, capabilities->optional[i]);
	put_identities(group, AVP_SERVER_NAME, &capabilities->server_names);
}

void cx_encode_uaa(struct msg *answer, const struct cx_uaa *uaa)
{
	put_server(answer, uaa->server_name, &uaa->capabilities);
}

void cx_encode_lia(struct msg *answer, const struct cx_lia *lia)
{
	put_server(answer, lia->server_name, &lia->capabilities);
}

static void put_bearer(struct avp *item, const struct netaddr *bearer)
{
	uint8_t prefix[18] = {0, 128}; /* RFC 3162 2.3 */

	if (bearer->any.sa_family == AF_INET) {
		cx_put_bytes(item, AVP_FRAMED_IP_ADDRESS,
			     (struct cx_bytes){(const uint8_t *)&bearer->v4.sin_addr, 4});
		return;
	}
	memcpy(prefix + 2, &bearer->v6.sin6_addr, 16);
	cx_put_bytes(item, AVP_FRAMED_IPV6_PREFIX, (struct cx_bytes){prefix, sizeof(prefix)});
}

void cx_encode_maa(struct msg *answer, const struct cx_maa *maa)
{
	if (!cx_succeeded(maa->result))
		return;
	cx_put_text(answer, AVP_USER_NAME, maa->impi);
	cx_put_text(answer, AVP_PUBLIC_IDENTITY, maa->impu);
	cx_put_number(answer, AVP_NUMBER_AUTH_ITEMS, 1);

	struct avp *item = cx_put_group(answer, AVP_AUTH_DATA_ITEM);
	cx_put_number(item, AVP_ITEM_NUMBER, 1);
	cx_put_text(item, AVP_AUTHENTICATION_SCHEME, cx_scheme_names[maa->scheme % CX_SCHEME_OTHER]);
	if (maa->scheme == CX_SCHEME_AKA) {
		cx_put_bytes(item, AVP_SIP_AUTHENTICATE, maa->aka.challenge);
		cx_put_bytes(item, AVP_SIP_AUTHORIZATION, maa->aka.xres);
		cx_put_bytes(item, AVP_CONFIDENTIALITY_KEY, maa->aka.ck);
		cx_put_bytes(item, AVP_INTEGRITY_KEY, maa->aka.ik);
	} else if (maa->scheme == CX_SCHEME_DIGEST) {
		struct avp *digest = cx_put_group(item, AVP_DIGEST_AUTHENTICATE);
		cx_put_text(digest, AVP_DIGEST_REALM, maa->digest.realm);
		cx_put_text(digest, AVP_DIGEST_ALGORITHM, maa->digest.algorithm);
		cx_put_text(digest, AVP_DIGEST_QOP, "auth");
		cx_put_text(digest, AVP_DIGEST_HA1, maa->digest.ha1);
	} else {
		put_bearer(item, &maa->bearer);
	}
}

void cx_encode_saa(struct msg *answer, const struct cx_saa *saa)
{
	cx_put_text(answer, AVP_USER_NAME, saa->impi);
	put_profile(answer, saa->user_data, &saa->charging);
}

/* RFC 6733 7.5: an example of the AVP, filled with zeros. */
void cx_encode_failed_avp(struct msg *answer, enum cx_avp code)
{
	struct avp *failed = cx_put_group(answer, AVP_FAILED_AVP);
	struct dict_avp_data model = {0};

	fd_dict_getval(cx_dictionary_avp(code), &model);
	if (model.avp_basetype == AVP_TYPE_GROUPED)
		cx_put_group(failed, code);
	else if (model.avp_basetype == AVP_TYPE_OCTETSTRING)
		cx_put_bytes(failed, code, (struct cx_bytes){(const uint8_t *)"", 1});
	else
		cx_put_number(failed, code, 0);
}
