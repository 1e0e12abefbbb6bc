/* Communication hold (TS 24.610). The phones do the holding; the network saves the bearer's bandwidth. */
#include "as/telephony/telephony.h"

#include "common/media/sdptext.h"

enum {
	RTCP_BITS_PER_SECOND = 800
};

static bool is_held(const struct sdptext *answer, const struct sdptext_section *media)
{
	return media->port != 0 && !(sdptext_direction(answer, media) & SDPTEXT_SENDONLY);
}

static void lower_bandwidth(struct sdptext *answer, struct sdptext_section *media)
{
	sdptext_remove(media, "b=");
	sdptext_add(answer, media, "b=AS:0");
	sdptext_add(answer, media, "b=RS:%d", RTCP_BITS_PER_SECOND);
	sdptext_add(answer, media, "b=RR:%d", RTCP_BITS_PER_SECOND);
}

static enum response_action on_answer(struct txn *txn, struct branch *branch, msg_t *response)
{
	(void)branch;
	const sip_t *sip = sip_object(response);
	if (!sip->sip_content_type || !text_equal_nocase(sip->sip_content_type->c_type, "application/sdp"))
		return RESPONSE_RELAY;
	struct sdptext *answer = sdptext_from_sip(msg_home(response), sip);
	bool edited = false;
	for (size_t i = 0; answer && i < answer->media_count; i++) {
		if (is_held(answer, &answer->media[i]) && rule_on(txn, RULE_HOLD)) {
			lower_bandwidth(answer, &answer->media[i]);
			edited = true;
		}
	}
	if (edited) {
		const char *text = sdptext_print(answer);
		message_set_body(response, "application/sdp", text, strlen(text));
	}
	return RESPONSE_RELAY;
}

void hold_watch(struct txn *txn, const char *served)
{
	const struct as *as = txn_owner(txn);
	const sip_t *sip = txn_sip(txn);
	sip_method_t method = sip->sip_request->rq_method;
	if ((method == sip_method_invite || method == sip_method_update) && sip->sip_payload &&
	    subscribers_find(&as->subscribers, served)->hold)
		txn_on_response(txn, on_answer);
}
