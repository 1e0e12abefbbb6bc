/* The audio bridge, which plays the MRFP: every 20 ms each participant is sent the sum of the others. */
#include "as/conference/conference.h"

#include <stdlib.h>

#include <utlist.h>

#include "common/media/g711.h"
#include "common/media/rtp.h"

enum {
	QUEUE_SAMPLES = 10 * G711_FRAME_SAMPLES
};

struct audio_stream {
	struct rtp_endpoint *rtp;
	bool agreed;
	enum g711_law law;
	uint8_t payload_type;
	enum sdptext_direction direction; /* ours */
	struct netaddr announced, source;
	int16_t queue[QUEUE_SAMPLES]; /* absorbs jitter and other packet sizes */
	size_t queued;
	int16_t frame[G711_FRAME_SAMPLES]; /* its share of the present mix */
};

/* A phone may send from another address than it has announced. Then the first source counts, and no other. */
static bool is_from_participant(struct audio_stream *stream, const struct netaddr *source)
{
	if (!netaddr_is_set(&stream->source) || netaddr_equal(source, &stream->announced))
		stream->source = *source;
	return netaddr_equal(source, &stream->source);
}

static void on_packet(void *owner, const struct rtp_packet *packet)
{
	struct audio_stream *stream = owner;
	if (!stream->agreed || !(stream->direction & SDPTEXT_RECVONLY) ||
	    packet->payload_type != stream->payload_type || !is_from_participant(stream, &packet->source) ||
	    stream->queued + packet->size > QUEUE_SAMPLES)
		return;
	g711_decode(stream->law, packet->payload, packet->size, stream->queue + stream->queued);
	stream->queued += packet->size;
}

static void take_frame(struct audio_stream *stream)
{
	if (stream->queued < G711_FRAME_SAMPLES) {
		memset(stream->frame, 0, sizeof stream->frame);
		return;
	}
	memcpy(stream->frame, stream->queue, sizeof stream->frame);
	stream->queued -= G711_FRAME_SAMPLES;
	memmove(stream->queue, stream->queue + G711_FRAME_SAMPLES, stream->queued * sizeof *stream->queue);
}

static void send_others(const struct audio_stream *stream, const int32_t *sum)
{
	int16_t samples[G711_FRAME_SAMPLES];
	uint8_t payload[G711_FRAME_SAMPLES];
	if (!stream->agreed || !(stream->direction & SDPTEXT_SENDONLY))
		return;
	for (size_t i = 0; i < G711_FRAME_SAMPLES; i++) {
		int32_t others = sum[i] - stream->frame[i];
		samples[i] = (int16_t)(others > INT16_MAX   ? INT16_MAX
				       : others < INT16_MIN ? INT16_MIN
							    : others);
	}
	g711_encode(stream->law, samples, G711_FRAME_SAMPLES, payload);
	rtp_send(stream->rtp, stream->payload_type, payload, sizeof payload, G711_FRAME_SAMPLES);
}

static void mix(struct timer *timer)
{
	struct conference *conference = CONTAINER_OF(timer, struct conference, mixing);
	const struct participant *participant;
	int32_t sum[G711_FRAME_SAMPLES] = {0};
	DL_FOREACH(conference->participants, participant) {
		struct audio_stream *stream = participant->stream;
		take_frame(stream);
		for (size_t i = 0; i < G711_FRAME_SAMPLES; i++)
			sum[i] += stream->frame[i];
	}
	DL_FOREACH(conference->participants, participant)
		send_others(participant->stream, sum);

	/* A late frame is made up for, but a long stall is not. */
	uint64_t now = clock_ms();
	conference->next_frame_ms += G711_FRAME_MS;
	if (conference->next_frame_ms + QUEUE_SAMPLES * 1000 / G711_RATE < now)
		conference->next_frame_ms = now + G711_FRAME_MS;
	timer_start(timer, conference->next_frame_ms > now ? conference->next_frame_ms - now : 0, mix);
}

static bool open_audio(struct participant *participant)
{
	struct conference *conference = participant->conference;
	const struct node *node = conference->as->node;
	struct audio_stream *stream = xcalloc(1, sizeof *stream);
	participant->stream = stream;
	stream->rtp = rtp_open(node->root, netaddr_host(&node->self->address).text, on_packet, stream);
	if (!timer_running(&conference->mixing))
		timer_start(&conference->mixing, G711_FRAME_MS, mix);
	return stream->rtp != NULL;
}

static void close_audio(struct participant *participant)
{
	struct audio_stream *stream = participant->stream;
	rtp_close(stream->rtp);
	free(stream);
}

static bool choose_codec(struct audio_stream *stream, const struct sdptext *sdp,
			 const struct sdptext_section *media)
{
	for (size_t i = 0; i < media->format_count; i++) {
		unsigned long type;
		const char *codec = sdptext_codec(sdp, media, media->formats[i]);
		bool is_pcma = text_equal_nocase(codec, "PCMA");
		if ((is_pcma || text_equal_nocase(codec, "PCMU")) &&
		    text_to_unsigned(media->formats[i], 127, &type)) {
			stream->law = is_pcma ? G711_PCMA : G711_PCMU;
			stream->payload_type = (uint8_t)type;
			return true;
		}
	}
	return false;
}

static bool agree_audio(struct participant *participant, const struct sdptext *sdp,
			const struct sdptext_section *media, bool is_offer)
{
	(void)is_offer;
	struct audio_stream *stream = participant->stream;
	struct netaddr announced;
	const char *address = sdptext_address(sdp, media);
	if (!text_equal_nocase(media->proto, "RTP/AVP") || !address ||
	    !netaddr_parse(&announced, address, (uint16_t)media->port) || !choose_codec(stream, sdp, media))
		return false;
	rtp_set_peer(stream->rtp, address, media->port);
	stream->announced = announced;
	stream->source = (struct netaddr){0};
	stream->direction = sdptext_direction_reversed(sdptext_direction(sdp, media));
	stream->agreed = true;
	return true;
}

static const char *describe_audio(const struct participant *participant, su_home_t *home)
{
	const struct audio_stream *stream = participant->stream;
	if (!stream->agreed)
		return su_sprintf(home,
				  "m=audio %u RTP/AVP 0 8\r\na=rtpmap:0 PCMU/8000\r\na=rtpmap:8 PCMA/8000\r\n"
				  "a=ptime:%d\r\na=sendrecv\r\n",
				  rtp_port(stream->rtp), G711_FRAME_MS);
	return su_sprintf(home, "m=audio %u RTP/AVP %u\r\na=rtpmap:%u %s/8000\r\na=ptime:%d\r\na=%s\r\n",
			  rtp_port(stream->rtp), stream->payload_type, stream->payload_type,
			  stream->law == G711_PCMA ? "PCMA" : "PCMU", G711_FRAME_MS,
			  sdptext_direction_name(stream->direction));
}

const struct conference_media audio_mixer = {
	.type = "audio",
	.features = "",
	.ends_with_creator = true, /* TS 24.147 5.3.2.7 */
	.open = open_audio,
	.close = close_audio,
	.agree = agree_audio,
	.describe = describe_audio,
};
