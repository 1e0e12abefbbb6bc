#include "common/policy/media_policy.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "common/media/body.h"
#include "common/media/sdptext.h"

#define SDP_TYPE "application/sdp"

const struct doc_field media_policy_fields[] = {
	{DOC_FIELD(struct media_policy, media, DOC_TEXTS)},
	{DOC_FIELD(struct media_policy, codecs, DOC_TEXTS)},
	{DOC_FIELD(struct media_policy, refuse_encrypted, DOC_BOOL)},
	{0},
};

static bool allows(const struct doc *list, const char *name)
{
	for (size_t i = 0; i < doc_item_count(list); i++)
		if (text_equal_nocase(doc_item(list, i)->text, name))
			return true;
	return !list;
}

/* DTMF and comfort noise accompany a codec, and need not be listed. */
static bool is_companion(const char *codec)
{
	return text_equal_nocase(codec, "telephone-event") || text_equal_nocase(codec, "CN");
}

static bool allows_format(const struct media_policy *policy, const struct sdptext *sdp,
			  const struct sdptext_section *media, const char *format)
{
	const char *codec = sdptext_codec(sdp, media, format);
	return !strstr(media->proto, "RTP/") || is_companion(codec) || allows(policy->codecs, codec);
}

static bool is_encrypted(const sip_t *sip)
{
	struct body_part part;
	return body_find(sip, "application/pkcs7-mime", &part) || body_find(sip, "multipart/encrypted", &part);
}

bool media_policy_has_sdp(const sip_t *sip)
{
	struct body_part part;
	return body_find(sip, SDP_TYPE, &part) || is_encrypted(sip);
}

static const char *media_objection(const struct media_policy *policy, msg_t *msg, const struct sdptext *sdp,
				   const struct sdptext_section *media)
{
	if (!allows(policy->media, media->type))
		return message_printf(msg, "the offer has %s, which is not in sdp.media", media->type);
	for (size_t i = 0; i < media->format_count; i++) {
		if (allows_format(policy, sdp, media, media->formats[i]))
			continue;
		const char *codec = sdptext_codec(sdp, media, media->formats[i]);
		return message_printf(msg, "the offer has codec %s, which is not in sdp.codecs",
				      codec ? codec : media->formats[i]);
	}
	return NULL;
}

const char *media_policy_objection(const struct media_policy *policy, msg_t *msg)
{
	const sip_t *sip = sip_object(msg);
	if (policy->refuse_encrypted && is_encrypted(sip))
		return "the offer is encrypted, and sdp.refuse_encrypted is set";

	struct body_part part;
	if ((!policy->media && !policy->codecs) || !body_find(sip, SDP_TYPE, &part))
		return NULL;
	const struct sdptext *sdp = sdptext_parse(msg_home(msg), part.data, part.size);
	if (!sdp)
		return "the offer is not well-formed SDP, so it cannot be held against the policy";

	const char *objection = NULL;
	for (size_t i = 0; i < sdp->media_count && !objection; i++)
		if (sdp->media[i].port)
			objection = media_objection(policy, msg, sdp, &sdp->media[i]);
	return objection;
}

/* The allowed formats of one offered stream. Port 0: it describes a capability (RFC 3264 section 9). */
static void describe_allowed(struct buffer *out, const struct media_policy *policy, msg_t *msg,
			     const struct sdptext *sdp, const struct sdptext_section *media)
{
	struct buffer formats = {0}, maps = {0};
	bool has_codec = false;
	for (size_t i = 0; i < media->format_count; i++) {
		const char *format = media->formats[i];
		if (!allows_format(policy, sdp, media, format))
			continue;
		has_codec |= !is_companion(sdptext_codec(sdp, media, format));
		buffer_printf(&formats, " %s", format);
		const char *map = sdptext_value(media, message_printf(msg, "a=rtpmap:%s ", format));
		if (map)
			buffer_printf(&maps, "a=rtpmap:%s %s\r\n", format, map);
	}
	if (has_codec)
		buffer_printf(out, "m=%s 0 %s%s\r\n%s", media->type, media->proto, formats.text,
			      maps.text ? maps.text : "");
	free(formats.text);
	free(maps.text);
}

/* For an offer with nothing acceptable: the policy itself, with G.711 if it names no codec. */
static void describe_policy(struct buffer *out, const struct media_policy *policy)
{
	enum {
		FIRST_DYNAMIC = 96,
		DYNAMIC_TYPES = 32
	};
	size_t count = doc_item_count(policy->codecs);
	if (count > DYNAMIC_TYPES)
		count = DYNAMIC_TYPES;

	buffer_printf(out, "m=%s 0 RTP/AVP%s",
		      doc_item_count(policy->media) ? doc_item(policy->media, 0)->text : "audio",
		      count ? "" : " 0 8");
	for (size_t i = 0; i < count; i++)
		buffer_printf(out, " %zu", FIRST_DYNAMIC + i);
	buffer_printf(out, "\r\n");
	for (size_t i = 0; i < count; i++)
		buffer_printf(out, "a=rtpmap:%zu %s/8000\r\n", FIRST_DYNAMIC + i,
			      doc_item(policy->codecs, i)->text);
}

static void add_allowed(const struct media_policy *policy, msg_t *request, msg_t *response)
{
	struct buffer body = {0};
	buffer_printf(&body, "v=0\r\no=- 0 0 IN IP4 0.0.0.0\r\ns=-\r\nc=IN IP4 0.0.0.0\r\nt=0 0\r\n");
	size_t session_length = body.length;

	const struct sdptext *sdp = sdptext_from_sip(msg_home(request), sip_object(request));
	for (size_t i = 0; sdp && i < sdp->media_count; i++)
		if (allows(policy->media, sdp->media[i].type))
			describe_allowed(&body, policy, request, sdp, &sdp->media[i]);
	if (body.length == session_length)
		describe_policy(&body, policy);
	message_set_body(response, SDP_TYPE, body.text, body.length);
	free(body.text);
}

bool media_policy_admit(const struct media_policy *policy, struct txn *txn, unsigned rule)
{
	/* SDP in a PRACK or an ACK may be an answer, which is not examined. */
	sip_method_t method = txn_sip(txn)->sip_request->rq_method;
	if (method != sip_method_invite && method != sip_method_update)
		return true;
	const char *objection = media_policy_objection(policy, txn_request(txn));
	if (!objection || !rule_on(txn, rule))
		return true;

	msg_t *response = txn_response(txn, 488);
	add_allowed(policy, txn_request(txn), response);
	txn_reject_with(txn, response, "%s", objection);
	return false;
}
