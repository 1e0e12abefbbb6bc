#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "common/base/text.h"
#include "common/headers/message.h"
#include "common/media/body.h"
#include "common/media/g711.h"
#include "common/media/rtp.h"
#include "common/media/sdptext.h"

static const char offer[] =
	"v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\na=recvonly\r\n"
	"m=audio 4000/2 RTP/AVP 0 9 96\r\nb=RS:0\r\na=rtpmap:96 AMR-WB/16000\r\na=fmtp:96 x\r\n"
	"m=video 4002 RTP/AVP 31\r\nc=IN IP6 ::1\r\na=sendrecv\r\n";

static void sdp_is_read_and_printed_unchanged(void **state)
{
	(void)state;
	su_home_t home[1] = {SU_HOME_INIT(home)};
	struct sdptext *sdp = sdptext_parse(home, offer, strlen(offer));
	struct sdptext_section *audio = sdptext_media(sdp, "audio"), *video = sdptext_media(sdp, "video");
	assert_string_equal(sdptext_print(sdp), offer);
	assert_int_equal(audio->port, 4000);
	assert_string_equal(sdptext_address(sdp, audio), "192.0.2.1");
	assert_string_equal(sdptext_address(sdp, video), "::1");
	assert_int_equal(sdptext_direction(sdp, audio), SDPTEXT_RECVONLY);
	assert_int_equal(sdptext_direction(sdp, video), SDPTEXT_SENDRECV);
	assert_string_equal(sdptext_codec(sdp, audio, "96"), "AMR-WB");
	assert_string_equal(sdptext_codec(sdp, audio, "9"), "G722");
	assert_null(sdptext_attribute(audio, "rtp"));

	static const char refusal[] = "v=0\r\nm=video 0 RTP/AVP 31\r\n";
	assert_null(sdptext_media(sdptext_parse(home, refusal, strlen(refusal)), "video"));
	su_home_deinit(home);
}

static void sdp_edits_touch_only_their_lines(void **state)
{
	(void)state;
	su_home_t home[1] = {SU_HOME_INIT(home)};
	struct sdptext *sdp = sdptext_parse(home, offer, strlen(offer));
	sdptext_remove(&sdp->media[0], "a=");
	sdptext_remove(&sdp->media[0], "m=");
	sdptext_add(sdp, &sdp->media[1], "b=AS:%d", 0);
	assert_string_equal(strstr(sdptext_print(sdp), "m="),
			    "m=audio 4000/2 RTP/AVP 0 9 96\r\nb=RS:0\r\n"
			    "m=video 4002 RTP/AVP 31\r\nc=IN IP6 ::1\r\nb=AS:0\r\na=sendrecv\r\n");
	su_home_deinit(home);
}

static void whatever_sdp_is_accepted_survives_printing(void **state)
{
	(void)state;
	unsigned seed = 3, accepted = 0;
	for (int round = 0; round < 3000; round++) {
		su_home_t home[1] = {SU_HOME_INIT(home)};
		char text[sizeof offer];
		memcpy(text, offer, sizeof offer);
		text[rand_r(&seed) % sizeof offer] = "\r\n =/m0\0"[rand_r(&seed) % 8];
		struct sdptext *sdp = sdptext_parse(home, text, rand_r(&seed) % sizeof offer);
		if (sdp) {
			for (size_t i = 0; i < sdp->media_count; i++)
				sdptext_add(sdp, &sdp->media[i], "b=AS:%d", 2);
			const char *printed = sdptext_print(sdp);
			assert_string_equal(sdptext_print(sdptext_parse(home, printed, strlen(printed))),
					    printed);
			accepted++;
		}
		su_home_deinit(home);
	}
	assert_in_range(accepted, 500, 2900);
}

static void parts_are_found_in_nested_multipart_bodies(void **state)
{
	(void)state;
	static const char body[] =
		"--a b\r\n\r\nplain\r\n--a bc\r\n--a b\r\ncontent-type: multipart/related;\r\n"
		" boundary=in\r\n\r\n--in\r\nContent-Type: application/sdp\r\n\r\nv=0\r\n\r\n"
		"--in--\r\n--a b--";
	struct body_part part;
	msg_t *msg = message_request("INVITE", "sip:a@b", "<sip:a@b>;tag=1", "<sip:a@b>", "1", 1);
	for (size_t size = 1; size < sizeof body; size++) {
		message_set_body(msg, "multipart/mixed;boundary=\"a b\"", body, size);
		assert_int_equal(body_find(sip_object(msg), "application/sdp", &part), size >= sizeof body - 2);
	}
	assert_int_equal(part.size, 5);
	assert_memory_equal(part.data, "v=0\r\n", 5);
	assert_true(body_find(sip_object(msg), "text/plain", &part));
	assert_int_equal(part.size, strlen("plain\r\n--a bc"));
	msg_destroy(msg);
}

static void g711_keeps_to_its_tables(void **state)
{
	(void)state;
	int16_t samples[3];
	g711_decode(G711_PCMU, (uint8_t[]){0xff, 0x80, 0x00}, 3, samples);
	assert_memory_equal(samples, ((int16_t[]){0, 32124, -32124}), sizeof samples);
	g711_decode(G711_PCMA, (uint8_t[]){0xd5, 0xaa, 0x2a}, 3, samples);
	assert_memory_equal(samples, ((int16_t[]){8, 32256, -32256}), sizeof samples);
	for (int value = INT16_MIN; value <= INT16_MAX; value++) {
		for (enum g711_law law = G711_PCMU; law <= G711_PCMA; law += G711_PCMA) {
			uint8_t code;
			g711_encode(law, &(int16_t){(int16_t)value}, 1, &code);
			g711_decode(law, &code, 1, samples);
			assert_true(abs(samples[0] - value) <= 8 + abs(value) / 30);
		}
	}
}

static void a_tone_shows_at_its_frequency_alone(void **state)
{
	(void)state;
	int16_t samples[G711_FRAME_SAMPLES];
	tone_generate(450, 12345, samples, G711_FRAME_SAMPLES);
	assert_float_equal(tone_level(450, samples, G711_FRAME_SAMPLES), 1, 0.01);
	assert_float_equal(tone_level(500, samples, G711_FRAME_SAMPLES), 0, 0.01);
}

static void keep_packet(void *owner, const struct rtp_packet *packet)
{
	struct rtp_packet *kept = owner;
	assert_memory_equal(packet->payload, "abc", 3);
	kept[kept[0].size ? 1 : 0] = *packet;
}

static void rtp_crosses_loopback(void **state)
{
	(void)state;
	struct rtp_packet got[2] = {0};
	su_init();
	su_root_t *root = su_root_create(NULL);
	struct rtp_endpoint *sender = rtp_open(root, "127.0.0.1", NULL, NULL);
	struct rtp_endpoint *receiver = rtp_open(root, "127.0.0.1", keep_packet, got);
	assert_int_equal(rtp_port(receiver) % 2, 0);
	assert_false(rtp_set_peer(sender, "0.0.0.0", rtp_port(receiver)));
	assert_false(rtp_send(sender, 8, "abc", 3, 160));
	assert_true(rtp_set_peer(sender, "127.0.0.1", rtp_port(receiver)));
	assert_true(rtp_send(sender, 8, "abc", 3, 160) && rtp_send(sender, 8, "abc", 3, 160));
	for (int i = 0; i < 50 && !got[1].size; i++)
		su_root_step(root, 100);
	assert_int_equal(got[1].payload_type, 8);
	assert_int_equal((uint16_t)(got[1].sequence - got[0].sequence), 1);
	assert_int_equal(got[1].timestamp - got[0].timestamp, 160);
	rtp_close(sender);
	rtp_close(receiver);
	su_root_destroy(root);
	su_deinit();
}

static void a_decoded_payload_lies_within_its_datagram(void **state)
{
	(void)state;
	unsigned seed = 4;
	for (int round = 0; round < 20000; round++) {
		uint8_t data[64];
		struct rtp_packet packet;
		size_t size = rand_r(&seed) % sizeof data;
		for (size_t i = 0; i < sizeof data; i++)
			data[i] = (uint8_t)(rand_r(&seed) % (i == 0 ? 256 : 4));
		if (rtp_decode(data, size, &packet))
			assert_true(packet.size <= size && packet.payload + packet.size <= data + size);
	}
}

static bool is_read_with(const char *repeated, size_t times)
{
	su_home_t home[1] = {SU_HOME_INIT(home)};
	struct buffer text = {0};

	buffer_append_text(&text, "v=0\r\nm=audio 1 RTP/AVP 0");
	while (times--)
		buffer_append_text(&text, repeated);
	bool read = sdptext_parse(home, text.text, text.length);
	su_home_deinit(home);
	free(text.text);
	return read;
}

static void sdp_has_limits(void **state)
{
	static const struct {
		const char *repeated;
		size_t most;
	} limits[] = {{" 8", 127}, {"\r\nm=audio 1 RTP/AVP 0", 31}, {"\r\na=x", 1022}};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(limits); i++) {
		assert_true(is_read_with(limits[i].repeated, limits[i].most));
		assert_false(is_read_with(limits[i].repeated, limits[i].most + 1));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(sdp_has_limits),
		cmocka_unit_test(sdp_is_read_and_printed_unchanged),
		cmocka_unit_test(sdp_edits_touch_only_their_lines),
		cmocka_unit_test(whatever_sdp_is_accepted_survives_printing),
		cmocka_unit_test(parts_are_found_in_nested_multipart_bodies),
		cmocka_unit_test(g711_keeps_to_its_tables),
		cmocka_unit_test(a_tone_shows_at_its_frequency_alone),
		cmocka_unit_test(rtp_crosses_loopback),
		cmocka_unit_test(a_decoded_payload_lies_within_its_datagram),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
