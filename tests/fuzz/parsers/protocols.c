/* The protocols beside SIP. */
#include "tests/fuzz/parsers/targets.h"

#include "common/cx/codec.h"
#include "common/cx/stack.h"
#include "common/enum/enum.h"
#include "common/headers/message.h"
#include "common/media/rtp.h"
#include "common/msrp/cpim.h"
#include "common/msrp/frame.h"
#include "common/profile/profile.h"
#include "common/tap/hep.h"

#include <string.h>

static const char invite[] =
	"INVITE sip:chat-1@example.net SIP/2.0\r\nVia: SIP/2.0/UDP h;branch=z9hG4bK1\r\n"
	"From: <sip:a@example.net>;tag=1\r\nTo: <tel:+1>\r\nCall-ID: 1\r\nCSeq: 1 INVITE\r\n"
	"Content-Type: application/sdp\r\nContent-Length: 26\r\n\r\nv=0\r\nm=audio 9 RTP/AVP 0\r\n";

void fuzz_user_data(const struct fuzz_input *input)
{
	char why[256];
	struct profile_shared_sets *sets = profile_shared_sets_new();

	profile_shared_sets_add(sets, 1, input->bytes, input->size, why, sizeof why);

	struct profile *profile = profile_parse(input->bytes, input->size, sets, why, sizeof why);
	msg_t *msg = profile ? message_parse(invite, strlen(invite)) : NULL;

	profile_shared_sets_free(sets);
	if (!profile)
		return;

	struct ifc_request request = {.sip = sip_object(msg)};

	profile_default_identity(profile);
	profile_find_identity(profile, request.sip->sip_request->rq_url);
	for (size_t i = 0; i < profile->service_count; i++)
		for (size_t position = 0; profile_next_ifc(&profile->services[i], &position, &request);)
			continue;
	msg_destroy(msg);
	profile_unref(profile);
}

static void ignore_log(int level, const char *format, va_list arguments)
{
	(void)level, (void)format, (void)arguments;
}

void fuzz_cx(const struct fuzz_input *input)
{
	static bool started;
	struct msg *message;

	if (!started)
		fuzz_require(started = !fd_log_handler_register(ignore_log) && !fd_core_initialize() &&
				       cx_dictionary_define(),
			     "freeDiameter starts");
	if (input->size < 20 || input->size % 4)
		return;

	/* The transport has already cut the stream by the length in the header. */
	uint8_t *bytes = memcpy(xcalloc(input->size, 1), input->bytes, input->size);

	memcpy(bytes, &(uint32_t){htonl(1u << 24 | (uint32_t)input->size)}, 4);
	if (fd_msg_parse_buffer(&bytes, input->size, &message)) {
		free(bytes);
		return;
	}
	cx_guard(message);

	const struct msg_hdr *header = cx_header(message);

	if (header->msg_code >= CX_USER_AUTHORIZATION && header->msg_code <= CX_PUSH_PROFILE &&
	    !fd_msg_parse_dict(message, fd_g_config->cnf_dict, NULL)) {
		if (header->msg_flags & CMD_FLAG_REQUEST)
			cx_decode_request(message, &(union cx_request){0});
		else
			cx_decode_answer(message, header->msg_code, &(union cx_answer){0});
	}
	fd_msg_free(message);
}

/* The content of a stream that arrives `step` bytes at a time, as a running sum. */
static uint64_t frame_stream(const struct fuzz_input *input, size_t step)
{
	struct msrp_framer framer = {0};
	uint64_t sum = 0;

	for (size_t used = 0, arrived = 0;;) {
		struct msrp_event event = msrp_frame(&framer, input->bytes + used, arrived - used);

		fuzz_require(event.consumed <= arrived - used, "no more is consumed than has arrived");
		used += event.consumed;
		for (size_t i = 0; (event.kind == MSRP_CONTENT || event.kind == MSRP_TAIL) && i < event.size;
		     i++)
			sum = sum * 31 + (uint8_t)event.data[i];
		if (event.kind == MSRP_MALFORMED || (event.kind == MSRP_NEED_MORE && arrived == input->size))
			return sum;
		if (event.kind == MSRP_NEED_MORE)
			arrived = input->size - arrived > step ? arrived + step : input->size;
	}
}

void fuzz_msrp(const struct fuzz_input *input)
{
	su_home_t *home = su_home_new(sizeof *home);

	fuzz_require(frame_stream(input, input->size) == frame_stream(input, 1 + input->size % 61),
		     "content does not depend on how a stream is cut");
	cpim_read(home, input->bytes, input->size, &(struct cpim){0});
	su_home_unref(home);
}

void fuzz_enum(const struct fuzz_input *input)
{
	char uri[ENUM_URI_SIZE];

	enum_apply("u", "E2U+sip", input->text, "+33633348273", uri);
	enum_apply(input->text, input->text, "!^.*$!sip:a@b!", "+1", uri);
}

void fuzz_datagrams(const struct fuzz_input *input)
{
	const uint8_t *bytes = (const uint8_t *)input->bytes, *end = bytes + input->size;
	struct hep_packet hep;
	struct rtp_packet rtp;

	if (hep_decode(&hep, bytes, input->size))
		fuzz_require(hep.payload >= bytes && hep.size <= (size_t)(end - hep.payload),
			     "HEP's payload is in the packet");
	if (rtp_decode(bytes, input->size, &rtp))
		fuzz_require(rtp.payload >= bytes && rtp.size <= (size_t)(end - rtp.payload),
			     "RTP's payload is in the packet");
}
