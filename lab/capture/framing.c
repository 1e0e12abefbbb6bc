/* Finds messages in a stream, which may have been joined at any byte. */
#include "lab/capture/private.h"

#include "lab/capture/sip.h"
#include "lab/capture/wire.h"

/* A line that has not ended by then is not going to be a start line. */
#define MAX_START_LINE 8192
#define MAX_TRANSACTION_ID 32

/* So that a start line can be told from the end of a body without a line end, to which it is glued. */
static const char *const methods[] = {"INVITE", "PRACK",   "ACK",  "BYE",    "CANCEL",    "OPTIONS", "REGISTER",
				      "UPDATE", "MESSAGE", "INFO", "NOTIFY", "SUBSCRIBE", "REFER",   "PUBLISH"};

static const char *find(struct span text, const char *word)
{
	return text.size ? memmem(text.data, text.size, word, strlen(word)) : NULL;
}

/* Where in `line` a SIP start line begins, or NULL. */
static const char *find_sip_start(struct span line)
{
	const char *end = line.data + line.size;
	const char *version = find(line, "SIP/2.0");

	if (!version)
		return NULL;
	if (wire_is_sip_start(span_between(version, end)))
		return version;

	const char *space =
		version > line.data ? memrchr(line.data, ' ', (size_t)(version - 1 - line.data)) : NULL;

	for (size_t i = 0; space && i < ARRAY_SIZE(methods); i++) {
		size_t size = strlen(methods[i]);

		if ((size_t)(space - line.data) >= size && !memcmp(space - size, methods[i], size) &&
		    wire_is_sip_start(span_between(space - size, end)))
			return space - size;
	}
	return wire_is_sip_start(line) ? line.data : NULL;
}

/* RFC 3261 18.3: on a stream, Content-Length says where the message ends. */
static size_t sip_size(struct span bytes, size_t searched)
{
	struct span fresh = span_skip(bytes, searched > 3 ? searched - 3 : 0);
	struct capture_message view = {0};

	if ((!find(fresh, "\n\r\n") && !find(fresh, "\n\n")) ||
	    !wire_split_headers(bytes, &view.headers, &view.body))
		return 0;

	long long length = span_number(capture_value(&view, "Content-Length"));

	return (size_t)(view.body.data - bytes.data) + (length > 0 ? (size_t)length : 0);
}

/* The transaction identifier, if `line` is an MSRP start line. */
static struct span msrp_transaction(struct span line)
{
	struct capture_message view = {0};

	if (!span_starts_nocase(line, "MSRP ") || !capture_message_parse(&view, CAPTURE_MSRP, line) ||
	    view.call_id.size > MAX_TRANSACTION_ID)
		return (struct span){0};
	return view.call_id;
}

/* RFC 4975 7.1: it ends with a line of seven dashes, the transaction identifier and a flag. */
static size_t msrp_size(struct span bytes, struct span transaction, size_t searched)
{
	char end_line[sizeof "\r\n-------" + MAX_TRANSACTION_ID] = "\r\n-------";
	size_t size = strlen(end_line) + transaction.size, tail = strlen("$\r\n");
	struct span rest = span_skip(bytes, searched > size + tail ? searched - size - tail : 0);

	memcpy(end_line + strlen(end_line), transaction.data, transaction.size);
	for (const char *at; (at = memmem(rest.data, rest.size, end_line, size));) {
		rest = span_between(at + size, bytes.data + bytes.size);
		if (rest.size >= tail && rest.data[0] && strchr("$+#", rest.data[0]) && rest.data[1] == '\r')
			return (size_t)(rest.data - bytes.data) + tail;
	}
	return 0;
}

static struct capture_framing find_text_message(struct span bytes, size_t searched)
{
	struct span rest = bytes, line;

	while (span_next_line(&rest, &line)) {
		size_t offset = (size_t)(line.data - bytes.data);

		if (rest.data[-1] != '\n')
			return (struct capture_framing){.skip = line.size > MAX_START_LINE ? bytes.size
											   : offset};

		struct span transaction = msrp_transaction(line);
		const char *start = transaction.data ? line.data : find_sip_start(line);

		if (start) {
			size_t skip = (size_t)(start - bytes.data);
			struct span message = span_skip(bytes, skip);

			searched = skip ? 0 : searched;
			if (transaction.data)
				return (struct capture_framing){skip, true, CAPTURE_MSRP,
								msrp_size(message, transaction, searched)};
			return (struct capture_framing){skip, true, CAPTURE_SIP, sip_size(message, searched)};
		}
	}
	return (struct capture_framing){.skip = bytes.size};
}

/* Stricter than at a known boundary: the first AVP must be one of the base protocol, as it always is. */
static const char *find_diameter_start(struct span bytes)
{
	for (const char *at; bytes.size && (at = memchr(bytes.data, 1, bytes.size));
	     bytes = span_skip(bytes, 1)) {
		bytes = span_between(at, bytes.data + bytes.size);
		if (bytes.size >= DIAMETER_HEADER + 8 && wire_is_diameter_start(bytes) &&
		    wire_u24(bytes, 1) <= CAPTURE_MAX_MESSAGE && wire_u24(bytes, DIAMETER_HEADER) == 1 &&
		    wire_u24(bytes, DIAMETER_HEADER + 5) < wire_u24(bytes, 1))
			return at;
	}
	return NULL;
}

struct capture_framing capture_find_message(struct span bytes, size_t searched)
{
	if (wire_is_diameter_start(bytes) && wire_u24(bytes, 1) <= CAPTURE_MAX_MESSAGE)
		return (struct capture_framing){0, true, CAPTURE_DIAMETER, wire_u24(bytes, 1)};
	if (bytes.size && bytes.size < DIAMETER_HEADER && wire_u8(bytes, 0) == 1)
		return (struct capture_framing){0};

	struct capture_framing framing = find_text_message(bytes, searched);
	const char *start = find_diameter_start(framing.found ? wire_head(bytes, framing.skip) : bytes);

	if (!start)
		return framing;

	size_t skip = (size_t)(start - bytes.data);

	return (struct capture_framing){skip, true, CAPTURE_DIAMETER, wire_u24(bytes, skip + 1)};
}
