#include "lab/capture/text.h"

#include "common/base/text.h"
#include "lab/capture/diameter.h"
#include "lab/capture/dns.h"
#include "lab/capture/wire.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define MASK "[masked]"
/* Of a body that may be a whole file. */
#define MAX_BODY ((size_t)16 * 1024)
#define MAX_MSRP_BODY ((size_t)1024)

/* What follows these is a session key, or lets a password be guessed offline. */
static const struct {
	const char *start;
	char separator; /* what must come next, blanks aside; 0 if the secret does */
	const char *ends;
} secrets[] = {
	{"ck", '=', ",; \t\r\n"},
	{"ik", '=', ",; \t\r\n"},
	{"response", '=', ",; \t\r\n"},
	{"rspauth", '=', ",; \t\r\n"},
	{"auts", '=', ",; \t\r\n"},
	{"password", '=', ",;&> \t\r\n"},
	{"inline", ':', "|; \t\r\n"},
	{"a=ice-pwd", ':', "\r\n"},
	{"a=key-mgmt", ':', "\r\n"},
	{"Authorization: Basic ", 0, "\r\n"},
	{"Authorization: Bearer ", 0, "\r\n"},
};

static struct span take_until(struct span text, const char *ends)
{
	size_t size = 0;

	while (size < text.size && (!text.data[size] || !strchr(ends, text.data[size])))
		size++;
	return wire_head(text, size);
}

/* RFC 3261 19.1.1: the password of "sip:user:password@host". */
static struct span uri_password(struct span text)
{
	if (!span_starts_nocase(text, "sip:") && !span_starts_nocase(text, "sips:"))
		return (struct span){0};
	text = wire_head(span_skip(text, strlen("sip:") + (text.data[3] != ':')), 256);

	struct span userinfo = take_until(text, "@<>\"; \t\r\n"), user;

	if (userinfo.size == text.size || text.data[userinfo.size] != '@')
		return (struct span){0};
	span_split(&userinfo, ':', &user);
	return userinfo;
}

/* The secret that the beginning of `text` introduces, or the absent span. */
static struct span secret_after(struct span text)
{
	for (size_t i = 0; i < ARRAY_SIZE(secrets); i++) {
		if (!span_starts_nocase(text, secrets[i].start))
			continue;

		struct span rest = span_trim(span_skip(text, strlen(secrets[i].start)));

		if (secrets[i].separator) {
			if (!rest.size || rest.data[0] != secrets[i].separator)
				continue;
			rest = span_trim(span_skip(rest, 1));
		}
		return span_starts_nocase(rest, "\"") ? take_until(span_skip(rest, 1), "\"\r\n")
						      : take_until(rest, secrets[i].ends);
	}
	return uri_password(text);
}

char *capture_mask(struct span text)
{
	struct buffer masked = {0};
	size_t copied = 0;

	for (size_t i = 0; i < text.size; i++) {
		if (i && (isalnum((unsigned char)text.data[i - 1])))
			continue;

		struct span secret = secret_after(span_skip(text, i));

		if (secret.size) {
			buffer_append(&masked, text.data + copied, (size_t)(secret.data - text.data) - copied);
			buffer_append(&masked, MASK, strlen(MASK));
			copied = (size_t)(secret.data - text.data) + secret.size;
			i = copied - 1;
		}
	}
	buffer_append(&masked, text.size ? text.data + copied : "", text.size - copied);
	return masked.text;
}

/* Appends each line of `text`, printable, with `separator` between them. */
static void append_lines(struct buffer *out, struct span text, const char *separator)
{
	struct span line;

	for (bool first = true; span_next_line(&text, &line); first = false) {
		char *printable = xcalloc(line.size + 1, 1);

		buffer_printf(out, "%s%s", first ? "" : separator,
			      span_printable(line, printable, line.size + 1));
		free(printable);
	}
}

static void write_sip(struct buffer *out, const struct capture_message *message, bool show_secrets)
{
	size_t limit = message->protocol == CAPTURE_MSRP ? MAX_MSRP_BODY : MAX_BODY;
	size_t omitted = message->body.size > limit ? message->body.size - limit : 0;
	struct span shown =
		omitted ? span_between(message->bytes.data, message->body.data + limit) : message->bytes;
	char *text = span_copy(shown);

	/* A NUL in a body must not end the text. */
	for (char *nul = text; (nul = memchr(nul, '\0', shown.size - (size_t)(nul - text)));)
		*nul = '?';

	char *masked = show_secrets ? NULL : capture_mask(span_of(text));

	append_lines(out, span_trim(span_of(masked ? masked : text)), "\n");
	buffer_printf(out, "\n");
	if (omitted)
		buffer_printf(out, "[%zu more bytes]\n", omitted);
	free(masked);
	free(text);
}

static void write_avp(struct buffer *out, const struct capture_avp *avp, bool show_secrets)
{
	char *value = avp->secret && !show_secrets ? xstrdup(MASK) : capture_avp_text(avp);
	const char *meaning = capture_avp_meaning(avp);

	buffer_printf(out, "%*s", 2 * (int)avp->depth, "");
	if (avp->name)
		buffer_printf(out, "%s:", avp->name);
	else
		buffer_printf(out, avp->vendor ? "AVP-%u-of-%u:" : "AVP-%u:", avp->code, avp->vendor);
	buffer_printf(out, "%s", value[0] ? " " : "");
	append_lines(out, span_of(value), "\r");
	buffer_printf(out, meaning ? " (%s)\n" : "\n", meaning);
	free(value);
}

static void write_diameter(struct buffer *out, const struct capture_message *message, bool show_secrets)
{
	struct capture_avp avp = {0};

	buffer_printf(out, "%.*s%s(command %u, %s, application %u, hop-by-hop %08x)\n",
		      SPAN_ARGS(message->method), message->method.size ? " " : "", message->command,
		      message->request ? "request" : "answer", message->application, message->cseq);
	while (capture_next_avp(message, NULL, &avp))
		write_avp(out, &avp, show_secrets);
}

static void write_dns(struct buffer *out, const struct capture_message *message)
{
	struct capture_record record = {0};
	char text[4 * CAPTURE_DNS_NAME];

	capture_dns_question(message, record.name);
	if (message->request)
		buffer_printf(out, "Query %u\n", message->cseq);
	else
		buffer_printf(out, "Response %u (RCODE %d)\n", message->cseq, message->status);
	buffer_printf(out, "Question: %s %.*s\n", record.name, SPAN_ARGS(message->method));
	while (capture_next_answer(message, &record)) {
		buffer_printf(out, "Answer: %s %s ", record.name, record.type);
		append_lines(out, span_of(capture_record_text(&record, text, sizeof text)), " ");
		buffer_printf(out, "\n");
	}
}

char *capture_message_text(const struct capture_message *message, bool show_secrets)
{
	struct buffer out = {0};

	if (message->protocol == CAPTURE_DIAMETER)
		write_diameter(&out, message, show_secrets);
	else if (message->protocol == CAPTURE_DNS)
		write_dns(&out, message);
	else
		write_sip(&out, message, show_secrets);
	if (message->truncated)
		buffer_printf(&out, "[the capture lacks the rest]\n");
	return out.text;
}
