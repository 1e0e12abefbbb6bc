/* Offers and answers of the focus (RFC 3264). It takes one stream of its own kind, and declines the rest. */
#include "as/conference/conference.h"

#include <stdlib.h>

const struct conference_media *media_offered(msg_t *invite)
{
	const struct sdptext *offer = sdptext_from_sip(msg_home(invite), sip_object(invite));
	if (!sip_object(invite)->sip_payload || (offer && sdptext_media(offer, audio_mixer.type)))
		return &audio_mixer;
	return offer && sdptext_media(offer, msrp_switch.type) ? &msrp_switch : NULL;
}

bool media_agree(struct participant *participant, msg_t *msg, bool is_offer)
{
	const struct conference_media *kind = participant->conference->media;
	const struct sdptext *sdp = sdptext_from_sip(msg_home(msg), sip_object(msg));
	const struct sdptext_section *media = sdp ? sdptext_media(sdp, kind->type) : NULL;
	return media && kind->agree(participant, sdp, media, is_offer);
}

static void write_streams(struct buffer *out, const struct participant *participant,
			  const struct sdptext *offer, su_home_t *home)
{
	const struct conference_media *kind = participant->conference->media;
	if (!offer)
		buffer_printf(out, "%s", kind->describe(participant, home));
	for (size_t i = 0; offer && i < offer->media_count; i++) {
		const struct sdptext_section *media = &offer->media[i];
		if (media == sdptext_media(offer, kind->type))
			buffer_printf(out, "%s", kind->describe(participant, home));
		else
			buffer_printf(out, "m=%s 0 %s %s\r\n", media->type, media->proto,
				      media->format_count ? media->formats[0] : "0");
	}
}

void media_describe(struct participant *participant, msg_t *request, msg_t *msg)
{
	const struct netaddr *address = &participant->conference->as->node->self->advertised;
	const char *host = message_printf(msg, "IN IP%d %s", address->any.sa_family == AF_INET6 ? 6 : 4,
					  netaddr_host(address).text);
	const struct sdptext *offer = request ? sdptext_from_sip(msg_home(msg), sip_object(request)) : NULL;
	/* A later offer of ours repeats the last description, so that it keeps every m= line (RFC 3264 8). */
	if (offer || !participant->description) {
		struct buffer description = {0};
		buffer_printf(&description, "s=-\r\nc=%s\r\nt=0 0\r\n", host);
		write_streams(&description, participant, offer, msg_home(msg));
		participant->sdp_version += !text_equal(description.text, participant->description);
		free(participant->description);
		participant->description = description.text;
	}
	const char *sdp = message_printf(msg, "v=0\r\no=- %u %u %s\r\n%s", participant->sdp_id,
					 participant->sdp_version, host, participant->description);
	message_set_body(msg, "application/sdp", sdp, strlen(sdp));
}
