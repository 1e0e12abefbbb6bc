#include "lab/agent/media.h"

#include "common/base/text.h"
#include "common/media/g711.h"
#include "lab/agent/chat.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
	LOWEST_TONE_HZ = 400,
	TONE_STEP_HZ = 250,
	VIDEO_PAYLOAD = 96, /* its packets carry the same tone bytes: nothing decodes them as pictures */
};

static const double audible_level = 0.2;

static unsigned tone_of(size_t party)
{
	return LOWEST_TONE_HZ + party * TONE_STEP_HZ;
}

void media_init(struct media *media, su_root_t *root, const struct netaddr *address)
{
	*media = (struct media){.root = root, .address = *address, .home = su_home_new(sizeof(su_home_t))};
}

void media_close(struct media *media)
{
	for (size_t i = 0; i < media->stream_count; i++)
		rtp_close(media->streams[i].rtp);
	chat_close(media->chat);
	su_home_unref(media->home);
}

static bool lists(const struct doc *types, const char *type)
{
	for (size_t i = 0; i < doc_item_count(types); i++)
		if (text_equal(doc_item(types, i)->text, type))
			return true;
	return false;
}

bool media_is_wanted(const struct media_wish *wish)
{
	return wish->types || wish->lines || wish->direction;
}

bool media_is_unwanted(const struct media_wish *wish)
{
	return lists(wish->types, "none");
}

static void on_packet(void *owner, const struct rtp_packet *packet)
{
	struct media_stream *stream = owner;
	stream->frames++;
	if (packet->size < G711_FRAME_SAMPLES)
		return;
	int16_t samples[G711_FRAME_SAMPLES];
	g711_decode(packet->payload_type == G711_PCMA ? G711_PCMA : G711_PCMU, packet->payload,
		    G711_FRAME_SAMPLES, samples);
	for (size_t party = 0; party < CASE_MAX_PARTIES; party++)
		stream->heard[party] += tone_level(tone_of(party), samples, G711_FRAME_SAMPLES) > audible_level;
}

static bool switch_stream(struct media *media, struct media_stream *stream, bool on, struct error *error)
{
	if (!on) {
		rtp_close(stream->rtp);
		stream->rtp = NULL;
	} else if (!stream->rtp) {
		stream->rtp = rtp_open(media->root, netaddr_host(&media->address).text, on_packet, stream);
	}
	return !on || stream->rtp || error_set(error, "cannot open a port for RTP: %m");
}

static bool is_audio(const struct media_stream *stream)
{
	return text_equal(stream->type, "audio");
}

static void add_stream(struct media *media, const char *type)
{
	for (size_t i = 0; i < media->stream_count; i++)
		if (text_equal(media->streams[i].type, type))
			return;
	if (media->stream_count == MEDIA_MAX_STREAMS)
		return;
	struct media_stream *stream = &media->streams[media->stream_count++];
	snprintf(stream->type, sizeof(stream->type), "%s", type);
	if (is_audio(stream))
		snprintf(stream->format, sizeof(stream->format), "RTP/AVP 0\r\na=rtpmap:0 PCMU/8000");
	else
		snprintf(stream->format, sizeof(stream->format), "RTP/AVP %d\r\na=rtpmap:%d H264/90000",
			 VIDEO_PAYLOAD, VIDEO_PAYLOAD);
}

static bool prepare_offer(struct media *media, const struct media_wish *wish, enum sdptext_direction direction,
			  struct error *error)
{
	bool first = !media->stream_count;
	for (size_t i = 0; i < doc_item_count(wish->types); i++)
		add_stream(media, doc_item(wish->types, i)->text);
	if (!media->stream_count)
		add_stream(media, "audio");
	for (size_t i = 0; i < media->stream_count; i++) {
		struct media_stream *stream = &media->streams[i];
		stream->direction = direction;
		if (!switch_stream(media, stream,
				   wish->types ? lists(wish->types, stream->type) : first || stream->rtp,
				   error))
			return false;
	}
	return true;
}

/* PCMU if it is offered, else the first format. */
static void choose_format(struct media_stream *stream, const struct sdptext_section *offer)
{
	const char *format = offer->format_count ? offer->formats[0] : "0";
	for (size_t i = 0; i < offer->format_count; i++)
		if (text_equal(offer->formats[i], "0"))
			format = "0";
	char prefix[32];
	snprintf(prefix, sizeof(prefix), "a=rtpmap:%s ", format);
	const char *codec = sdptext_value(offer, prefix);
	snprintf(stream->type, sizeof(stream->type), "%s", offer->type);
	snprintf(stream->format, sizeof(stream->format), "%s %s%s%s%s", offer->proto, format,
		 codec ? "\r\n" : "", codec ? prefix : "", codec ? codec : "");
}

static bool prepare_answer(struct media *media, const struct media_wish *wish, enum sdptext_direction direction,
			   struct error *error)
{
	const struct sdptext *offer = media->remote;
	for (size_t i = 0; i < offer->media_count && i < MEDIA_MAX_STREAMS; i++) {
		const struct sdptext_section *section = &offer->media[i];
		struct media_stream *stream = &media->streams[i];
		if (i == media->stream_count)
			media->stream_count++;
		choose_format(stream, section);
		stream->direction = direction & sdptext_direction_reversed(sdptext_direction(offer, section));
		bool accepted = section->port && text_starts(section->proto, "RTP/") &&
				(!wish->types || lists(wish->types, stream->type));
		if (!switch_stream(media, stream, accepted, error))
			return false;
	}
	return true;
}

static char *print(struct media *media, const char *msrp, const struct doc *lines)
{
	const char *family = media->address.any.sa_family == AF_INET6 ? "IP6" : "IP4";
	struct netaddr_text host = netaddr_host(&media->address);
	struct buffer sdp = {0};
	buffer_printf(&sdp, "v=0\r\no=- 1 %u IN %s %s\r\ns=-\r\nc=IN %s %s\r\nt=0 0\r\n", ++media->version,
		      family, host.text, family, host.text);
	for (size_t i = 0; i < media->stream_count; i++) {
		const struct media_stream *stream = &media->streams[i];
		buffer_printf(&sdp, "m=%s %u %s\r\n", stream->type, stream->rtp ? rtp_port(stream->rtp) : 0,
			      stream->format);
		if (stream->rtp)
			buffer_printf(&sdp, "a=%s\r\n", sdptext_direction_name(stream->direction));
	}
	buffer_printf(&sdp, "%s", msrp);
	for (size_t i = 0; i < doc_item_count(lines); i++)
		buffer_printf(&sdp, "%s\r\n", doc_item(lines, i)->text);
	return sdp.text;
}

/* `offer` is NULL if this side makes it. */
static char *describe_chat(struct media *media, const struct media_wish *wish, const char *kind,
			   const struct sdptext_section *offer, struct error *error)
{
	struct buffer lines = {0};
	if (!media->chat && !(media->chat = chat_open(media->root, &media->address, error)))
		return NULL;
	if (!offer)
		chat_offer(media->chat, kind, wish->file_size, &lines);
	else if (!chat_answer(media->chat, offer, &lines, error))
		return NULL;
	media_described(media);
	char *sdp = print(media, lines.text, wish->lines);
	free(lines.text);
	return sdp;
}

char *media_describe(struct media *media, const struct media_wish *wish, struct error *error)
{
	enum sdptext_direction direction = SDPTEXT_SENDRECV;
	while (wish->direction && !text_equal(wish->direction, sdptext_direction_name(direction))) {
		if (direction == SDPTEXT_INACTIVE) {
			error_set(error, "'%s' is none of sendrecv, sendonly, recvonly and inactive",
				  wish->direction);
			return NULL;
		}
		direction--;
	}
	bool answers = media->state == MEDIA_ASKED && media->remote;
	const char *kind = doc_item_count(wish->types) ? doc_item(wish->types, 0)->text : NULL;
	const struct sdptext_section *msrp =
		answers && media->remote->media_count == 1 ? sdptext_media(media->remote, "message") : NULL;
	if (answers ? msrp != NULL : media->chat || chat_is_kind(kind))
		return describe_chat(media, wish, kind, msrp, error);
	if (!(answers ? prepare_answer : prepare_offer)(media, wish, direction, error))
		return NULL;
	media_described(media);
	return print(media, "", wish->lines);
}

void media_described(struct media *media)
{
	media->state = media->state == MEDIA_ASKED ? MEDIA_SETTLED : MEDIA_OFFERED;
}

static bool is_offer(const struct media *media, const struct capture_message *message,
		     const struct capture_message *request)
{
	if (request)
		return !capture_body(request, "application/sdp").size;
	return !span_is(message->method, "ACK") &&
	       !(span_is(message->method, "PRACK") && media->state == MEDIA_OFFERED);
}

void media_follow(struct media *media, const struct capture_message *message,
		  const struct capture_message *request)
{
	struct span sdp = capture_body(message, "application/sdp");
	if (!sdp.size || message->status >= 300 || span_is(message->method, "OPTIONS"))
		return;
	media->remote = sdptext_parse(media->home, sdp.data, sdp.size);
	media->state = is_offer(media, message, request) ? MEDIA_ASKED : MEDIA_SETTLED;
	const struct sdptext_section *msrp = media->remote ? sdptext_media(media->remote, "message") : NULL;
	if (media->chat && media->state == MEDIA_SETTLED &&
	    !(msrp && msrp_join(media->chat->session, msrp, false)))
		media->chat->failure = "the answer has no usable MSRP stream";
}

struct media_stream *media_stream(struct media *media, const char *type)
{
	for (size_t i = 0; i < media->stream_count; i++)
		if (media->streams[i].rtp && text_equal(media->streams[i].type, type))
			return &media->streams[i];
	return NULL;
}

void media_listen(struct media_stream *stream)
{
	stream->frames = 0;
	memset(stream->heard, 0, sizeof(stream->heard));
}

void media_speak(struct media *media, struct media_stream *stream, size_t party)
{
	size_t index = stream - media->streams;
	if (!media->remote || index >= media->remote->media_count)
		return;
	const struct sdptext_section *remote = &media->remote->media[index];
	const char *ip = sdptext_address(media->remote, remote);
	if (!(stream->direction & SDPTEXT_SENDONLY) ||
	    !(sdptext_direction(media->remote, remote) & SDPTEXT_RECVONLY) || !ip ||
	    !rtp_set_peer(stream->rtp, ip, remote->port))
		return;

	long long payload = span_number(span_of(strchr(stream->format, ' ') + 1));
	int16_t samples[G711_FRAME_SAMPLES];
	uint8_t encoded[G711_FRAME_SAMPLES];
	tone_generate(tone_of(party), stream->samples_sent, samples, G711_FRAME_SAMPLES);
	g711_encode(payload == G711_PCMA ? G711_PCMA : G711_PCMU, samples, G711_FRAME_SAMPLES, encoded);
	rtp_send(stream->rtp, payload & 0x7f, encoded, sizeof(encoded), G711_FRAME_SAMPLES);
	stream->samples_sent += G711_FRAME_SAMPLES;
}
