/* What we parse inside SIP messages. */
#include "tests/fuzz/parsers/targets.h"

#include "common/auth/aka.h"
#include "common/auth/digest.h"
#include "common/base/text.h"
#include "common/config/doc.h"
#include "common/headers/charging.h"
#include "common/headers/params.h"
#include "common/headers/uri.h"
#include "common/hiding/token.h"
#include "common/ipsec/ipsec.h"
#include "common/media/body.h"
#include "common/media/sdptext.h"
#include "common/policy/media_policy.h"
#include "common/transport/extract.h"
#include "common/transport/stun.h"
#include "tests/unit/common/two_parsers.h"

#include <sofia-sip/msg_addr.h>
#include <string.h>

#define SECRET "sample-key-of-ims-a"
#define MAX_ENTRIES 16

static void read_entry(msg_t *msg, const char *entry, const char *previous)
{
	struct identity_key key = identity_key(entry);
	struct ipsec_mechanism mechanism, again;
	const url_t *url = uri_parse(msg, entry);

	identity_global_number(&key);
	fuzz_require(uri_equal(entry, previous) == uri_equal(previous, entry), "comparing URIs is symmetric");
	if (url) {
		uri_param(msg, url, "user");
		uri_text(msg, url);
	}
	for (const char *separator = ";,"; *separator; separator++) {
		param_get(msg, entry, *separator, "tag");
		param_with(msg, param_without(msg, entry, *separator, "ck"), *separator, "x",
			   param_quoted(msg, previous));
	}
	if (ipsec_mechanism_parse(&mechanism, entry))
		fuzz_require(ipsec_mechanism_parse(&again, ipsec_mechanism_text(&mechanism).text) &&
				     ipsec_mechanism_equal(&mechanism, &again),
			     "a security mechanism survives being written");
}

static void read_credentials(msg_t *msg, const msg_auth_t *header)
{
	struct digest_params params;
	uint8_t rand[AKA_RAND_SIZE], autn[AKA_AUTN_SIZE], auts[AKA_AUTS_SIZE];

	if (!header || !digest_params_read(msg_home(msg), header, &params))
		return;
	digest_verify(DIGEST_MD5, "0", &params, &(struct digest_request){.method = "REGISTER"});
	if (params.nonce)
		aka_nonce_decode(params.nonce, rand, autn);
	if (params.auts)
		aka_auts_decode(params.auts, auts);
}

static void copy_and_answer(msg_t *msg)
{
	size_t size, copy_size;
	const char *text = message_text(msg, &size);
	msg_t *copy = message_copy(msg);
	const char *copy_text = message_text(copy, &copy_size);

	fuzz_require(size == copy_size && memcmp(text, copy_text, size) == 0, "a copy has the same bytes");
	message_set_body(copy, "text/plain", "x", 1);
	msg_destroy(copy);
	msg_destroy(message_response(msg, 200, "tag"));
}

/* As a connection gives it, in pieces. */
static void read_as_stream(const struct fuzz_input *input)
{
	msg_t *msg = extract_message_create(0);
	size_t piece = 1 + input->size % 509;
	msg_iovec_t room[4];

	msg_maxsize(msg, UINT16_MAX);
	for (size_t at = 0; at + piece <= input->size; at += piece) {
		if (msg_recv_iovec(msg, room, ARRAY_SIZE(room), piece, 1) != 1)
			break;
		memcpy(room->mv_base, input->bytes + at, piece);
		msg_recv_commit(msg, piece, false);
		if (msg_extract(msg))
			break;
	}
	msg_destroy(msg_next(msg));
	msg_destroy(msg);
}

void fuzz_headers(const struct fuzz_input *input)
{
	static const char *const names[] = {
		"From",
		"To",
		"Via",
		"Contact",
		"Route",
		"Record-Route",
		"Path",
		"Service-Route",
		"Privacy",
		"P-Asserted-Identity",
		"P-Preferred-Identity",
		"P-Associated-URI",
		"P-Served-User",
		"History-Info",
		"P-Access-Network-Info",
		"P-Visited-Network-ID",
		"Security-Client",
		"Authorization",
		"WWW-Authenticate",
	};
	msg_t *msg = message_parse(input->bytes, input->size);

	stun_answer((uint8_t[STUN_ANSWER_MAX]){0}, (const uint8_t *)input->bytes, input->size,
		    &(struct netaddr){.v6.sin6_family = AF_INET6});
	read_as_stream(input);
	fuzz_require(compare_parsers(input->bytes, input->size) != PARSERS_DIFFER,
		     "a plain message is read as the library reads it");
	if (!msg)
		return;
	if (!sip_object(msg)->sip_error)
		copy_and_answer(msg);
	read_credentials(msg, sip_object(msg)->sip_authorization);
	read_credentials(msg, sip_object(msg)->sip_www_authenticate);
	charging_set(msg, "term-ioi", charging_get(msg, "orig-ioi"));
	charging_has_access_info(msg);
	charging_remove_access_info(msg);
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		struct values values = header_values(msg, names[i]);

		for (size_t j = 0; j < values.count && j < MAX_ENTRIES; j++)
			read_entry(msg, values.items[j], values.items[j ? j - 1 : 0]);
		header_remove_token(msg, names[i], "id");
		header_set_values(msg, names[i], values_reversed(msg, values));
		header_remove_first(msg, names[i]);
	}
	header_remove(msg, "P-Asserted-Identity");
	fuzz_require(!header_present(msg, "P-Asserted-Identity"), "a header that was removed is gone");
	message_text(msg, NULL);
	msg_destroy(msg);
}

static void edit_sdp(struct sdptext *sdp)
{
	for (size_t i = 0; i < sdp->media_count; i++) {
		struct sdptext_section *media = &sdp->media[i];

		sdptext_address(sdp, media);
		if (media->format_count)
			sdptext_codec(sdp, media, media->formats[0]);
		sdptext_remove(media, "b=");
		sdptext_add(sdp, media, "a=%s", sdptext_direction_name(sdptext_direction(sdp, media)));
	}
	sdptext_print(sdp);
}

void fuzz_sdp(const struct fuzz_input *input)
{
	static struct doc *allowed;
	msg_t *msg = message_parse(input->bytes, input->size);
	struct body_part part;

	if (!msg)
		return;
	if (!allowed)
		allowed = doc_parse("{media: [audio, message], codecs: [PCMU, AMR]}", "policy", NULL);

	struct media_policy policy = {doc_get(allowed, "media"), doc_get(allowed, "codecs"), true};
	struct sdptext *sdp = sdptext_from_sip(msg_home(msg), sip_object(msg));

	media_policy_objection(&policy, msg);
	media_policy_has_sdp(sip_object(msg));
	body_find(sip_object(msg), "application/resource-lists+xml", &part);
	if (sdp)
		edit_sdp(sdp);
	msg_destroy(msg);
}

void fuzz_tokens(const struct fuzz_input *input)
{
	struct hiding_key key = hiding_key_from(SECRET);
	enum hiding_kind kind;

	free(hiding_reveal(SECRET, input->text));
	free(hiding_open(&key, input->text, &kind));
	if (!input->text[0])
		return;

	char *token = hiding_seal(&key, HIDING_ROUTES, input->text), *opened = hiding_open(&key, token, &kind);
	char *changed = token + input->size % strlen(token);

	fuzz_require(text_equal(opened, input->text) && kind == HIDING_ROUTES,
		     "a token opens to what was sealed");
	*changed = *changed == '2' ? '3' : '2';
	fuzz_require(!hiding_open(&key, token, &kind), "a changed token is refused");
	free(opened);
	free(token);
}
