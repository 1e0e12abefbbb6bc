#include "lab/capture/diameter.h"

#include "common/base/alloc.h"
#include "lab/capture/dictionary.h"
#include "lab/capture/wire.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <strings.h>

#define FLAG_REQUEST 0x80
#define FLAGS_RESERVED 0x0f
#define AVP_FLAG_VENDOR 0x80
#define AVP_HEADER 8
#define AVP_SESSION_ID 263
#define AVP_RESULT_CODE 268
#define AVP_EXPERIMENTAL_RESULT_CODE 298

bool wire_is_diameter_start(struct span bytes)
{
	if (bytes.size < DIAMETER_HEADER || wire_u8(bytes, 0) != 1)
		return false;

	uint32_t length = wire_u24(bytes, 1), command = wire_u24(bytes, 5);

	return length >= DIAMETER_HEADER && length % 4 == 0 && !(wire_u8(bytes, 4) & FLAGS_RESERVED) &&
	       command >= 256 && (command < 1024 || (command >= 8388608 && command < 8389632));
}

/* Reads the AVP that starts `rest`, and moves on to what follows it, or into it if it is a group. */
static bool read_avp(struct capture_avp *avp, struct span rest)
{
	if (rest.size < AVP_HEADER)
		return false;

	size_t header = wire_u8(rest, 4) & AVP_FLAG_VENDOR ? AVP_HEADER + 4 : AVP_HEADER;
	size_t length = wire_u24(rest, 5);

	if (length < header || length > rest.size)
		return false;
	avp->code = wire_u32(rest, 0);
	avp->vendor = header > AVP_HEADER ? wire_u32(rest, AVP_HEADER) : 0;
	avp->data = span_skip(wire_head(rest, length), header);
	avp->depth = avp->open - 1;
	avp->line++;
	avp->next = span_skip(rest, (length + 3) & ~(size_t)3).data;

	const struct dictionary_avp *known = dictionary_avp(avp->vendor, avp->code);

	avp->name = known ? known->name : NULL;
	avp->type = known ? known->type : CAPTURE_AVP_OCTETS;
	avp->secret = known && known->secret;
	if (avp->type == CAPTURE_AVP_GROUP && avp->open < CAPTURE_AVP_MAX_DEPTH) {
		avp->ends[avp->open++] = avp->next;
		avp->next = avp->data.data;
	}
	return true;
}

bool capture_next_avp(const struct capture_message *message, const char *name, struct capture_avp *avp)
{
	if (message->protocol != CAPTURE_DIAMETER)
		return false;
	if (!avp->next) {
		avp->next = span_skip(message->bytes, DIAMETER_HEADER).data;
		avp->ends[avp->open++] = message->bytes.data + message->bytes.size;
		avp->line = 1;
	}
	while (avp->open) {
		const char *end = avp->ends[avp->open - 1];

		if (!read_avp(avp, span_between(avp->next, end))) {
			avp->next = end;
			avp->open--;
		} else if (!name || (avp->name && !strcasecmp(avp->name, name))) {
			return true;
		}
	}
	return false;
}

/* 0 unless it holds four bytes. */
static uint32_t number_of(const struct capture_avp *avp)
{
	return avp->data.size == 4 ? wire_u32(avp->data, 0) : 0;
}

const char *capture_avp_meaning(const struct capture_avp *avp)
{
	const struct dictionary_avp *known = dictionary_avp(avp->vendor, avp->code);

	if (!known || avp->data.size != 4)
		return NULL;
	for (const struct dictionary_value *value = known->values; value && value->name; value++)
		if (value->number == number_of(avp))
			return value->name;
	return NULL;
}

static char *hex_text(struct span bytes)
{
	char *text = xcalloc(bytes.size + 1, 2);

	for (size_t i = 0; i < bytes.size; i++)
		snprintf(text + 2 * i, 3, "%02x", wire_u8(bytes, i));
	return text;
}

/* Framed-IP-Address is bare; an Address starts with two bytes that give its family. */
static char *address_text(struct span bytes)
{
	char text[INET6_ADDRSTRLEN];
	struct span ip = bytes.size == 6 || bytes.size == 18 ? span_skip(bytes, 2) : bytes;

	if (ip.size != 4 && ip.size != 16)
		return hex_text(bytes);
	return xstrdup(inet_ntop(ip.size == 4 ? AF_INET : AF_INET6, ip.data, text, sizeof text));
}

char *capture_avp_text(const struct capture_avp *avp)
{
	switch (avp->type) {
	case CAPTURE_AVP_TEXT:
		return span_copy(avp->data);
	case CAPTURE_AVP_GROUP:
		return xstrdup("");
	case CAPTURE_AVP_ADDRESS:
		return address_text(avp->data);
	case CAPTURE_AVP_NUMBER:
		return avp->data.size == 4 ? xasprintf("%u", number_of(avp)) : hex_text(avp->data);
	default:
		return hex_text(avp->data);
	}
}

bool wire_parse_diameter(struct capture_message *message)
{
	struct capture_avp avp = {0};

	if (!wire_is_diameter_start(message->bytes))
		return false;
	message->request = wire_u8(message->bytes, 4) & FLAG_REQUEST;
	message->command = wire_u24(message->bytes, 5);
	message->application = wire_u32(message->bytes, 8);
	message->cseq = wire_u32(message->bytes, 12);
	message->method = span_of(dictionary_command(message->command, message->request));
	while (capture_next_avp(message, NULL, &avp)) {
		bool result = (avp.code == AVP_RESULT_CODE && avp.depth == 0) ||
			      (avp.code == AVP_EXPERIMENTAL_RESULT_CODE && avp.depth == 1);

		if (avp.code == AVP_SESSION_ID && !avp.vendor && !avp.depth)
			message->call_id = avp.data;
		else if (result && !avp.vendor && !message->request)
			message->status = (int)(number_of(&avp) & INT32_MAX);
	}
	return true;
}
