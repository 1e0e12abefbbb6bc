/* The start line, the header fields and the body of SIP (RFC 3261 7) and MSRP (RFC 4975 7). */
#include "lab/capture/sip.h"

#include "common/base/alloc.h"
#include "lab/capture/wire.h"

#include <ctype.h>
#include <string.h>

#define VERSION "SIP/2.0"
#define MSRP_END_DASHES 7

/* RFC 3261 7.3.3 and the IANA registry, by letter. */
static const char *const compact_names['z' - 'a' + 1] = {
	['a' - 'a'] = "Accept-Contact",
	['b' - 'a'] = "Referred-By",
	['c' - 'a'] = "Content-Type",
	['d' - 'a'] = "Request-Disposition",
	['e' - 'a'] = "Content-Encoding",
	['f' - 'a'] = "From",
	['i' - 'a'] = "Call-ID",
	['j' - 'a'] = "Reject-Contact",
	['k' - 'a'] = "Supported",
	['l' - 'a'] = "Content-Length",
	['m' - 'a'] = "Contact",
	['o' - 'a'] = "Event",
	['r' - 'a'] = "Refer-To",
	['s' - 'a'] = "Subject",
	['t' - 'a'] = "To",
	['u' - 'a'] = "Allow-Events",
	['v' - 'a'] = "Via",
	['x' - 'a'] = "Session-Expires",
	['y' - 'a'] = "Identity",
};

/* Fields in which a comma separates nothing. */
static const char *const single_fields[] = {
	"Authorization",
	"Proxy-Authorization",
	"WWW-Authenticate",
	"Proxy-Authenticate",
	"Authentication-Info",
	"Date",
	"Subject",
	"Organization",
	"User-Agent",
	"Server",
	"Retry-After",
	"Call-ID",
	"From",
	"To",
};

static struct span full_name(struct span name)
{
	int letter = name.size == 1 ? tolower((unsigned char)name.data[0]) : 0;

	if (letter >= 'a' && letter <= 'z' && compact_names[letter - 'a'])
		return span_of(compact_names[letter - 'a']);
	return name;
}

/* Takes one field, with its continuation lines, off `header->rest`. */
static bool take_field(struct capture_header *header)
{
	struct span line;

	if (!span_next_line(&header->rest, &header->text))
		return false;
	header->line = header->next_line++;
	while (header->rest.size && (header->rest.data[0] == ' ' || header->rest.data[0] == '\t') &&
	       span_next_line(&header->rest, &line)) {
		header->text = span_between(header->text.data, line.data + line.size);
		header->next_line++;
	}

	const char *colon = memchr(header->text.data, ':', header->text.size);
	struct span name = colon ? span_between(header->text.data, colon) : header->text;

	header->name = full_name(span_trim(name));
	header->value = span_trim(span_skip(header->text, name.size + 1));
	return true;
}

bool capture_next_header(const struct capture_message *message, const char *name, struct capture_header *header)
{
	struct span wanted = full_name(span_of(name));

	if (!header->next_line) {
		header->rest = message->headers;
		header->next_line = 2;
	}
	while (take_field(header))
		if (!name || span_equal_nocase(header->name, wanted))
			return true;
	return false;
}

static bool is_list(struct span name)
{
	for (size_t i = 0; i < ARRAY_SIZE(single_fields); i++)
		if (span_is_nocase(name, single_fields[i]))
			return false;
	return true;
}

bool capture_next_value(const struct capture_message *message, const char *name, struct capture_header *header)
{
	if (span_split_list(&header->list, ',', &header->value))
		return true;
	if (!capture_next_header(message, name, header))
		return false;
	if (memchr(header->value.data, ',', header->value.size) && is_list(header->name)) {
		header->list = header->value;
		span_split_list(&header->list, ',', &header->value);
	}
	return true;
}

struct span capture_value(const struct capture_message *message, const char *name)
{
	struct capture_header header = {0};

	return capture_next_value(message, name, &header) ? header.value : (struct span){0};
}

struct span capture_value_at(const struct capture_message *message, const char *name, size_t position)
{
	struct capture_header header = {0};

	while (capture_next_value(message, name, &header))
		if (!position--)
			return header.value;
	return (struct span){0};
}

size_t capture_count_values(const struct capture_message *message, const char *name)
{
	struct capture_header header = {0};
	size_t count = 0;

	while (capture_next_value(message, name, &header))
		count++;
	return count;
}

unsigned capture_line_of(const struct capture_message *message, const char *position)
{
	unsigned line = 1;

	for (size_t i = 0; i < message->bytes.size && message->bytes.data + i < position; i++)
		line += message->bytes.data[i] == '\n';
	return line;
}

bool wire_split_headers(struct span text, struct span *headers, struct span *body)
{
	struct span rest = text, line;

	while (span_next_line(&rest, &line)) {
		if (!line.size && rest.data[-1] == '\n') {
			*headers = span_between(text.data, line.data);
			*body = rest;
			return true;
		}
	}
	*headers = text;
	*body = span_skip(text, text.size);
	return false;
}

static bool is_token(struct span text)
{
	for (size_t i = 0; i < text.size; i++)
		if (!isalnum((unsigned char)text.data[i]) &&
		    (!text.data[i] || !strchr("-.!%*_+`'~", text.data[i])))
			return false;
	return text.size > 0;
}

static struct span take_word(struct span *rest)
{
	struct span word = {0};

	span_split(rest, ' ', &word);
	*rest = span_trim(*rest);
	return word;
}

static bool parse_start_line(struct capture_message *message, struct span line)
{
	struct span rest = span_trim(line);
	struct span first = take_word(&rest);

	message->start_line = line;
	if (span_is_nocase(first, VERSION)) {
		struct span code = take_word(&rest);

		message->status = code.size == 3 ? (int)span_number(code) : 0;
		message->reason = rest;
		return message->status >= 100;
	}

	const char *last_space = rest.size ? memrchr(rest.data, ' ', rest.size) : NULL;

	if (!last_space || !is_token(first) ||
	    !span_starts_nocase(span_between(last_space + 1, rest.data + rest.size), "SIP/"))
		return false;
	message->request = true;
	message->method = first;
	message->uri = span_trim(span_between(rest.data, last_space));
	return true;
}

bool wire_is_sip_start(struct span line)
{
	struct capture_message scratch = {0};

	return parse_start_line(&scratch, line);
}

static void read_cseq(struct capture_message *message, struct span value)
{
	long long number = span_number(value);
	size_t digits = 0;

	while (digits < value.size && isdigit((unsigned char)value.data[digits]))
		digits++;
	message->cseq = number > 0 ? (uint32_t)number : 0;
	if (!message->request)
		message->method = span_trim(span_skip(value, digits));
}

bool wire_parse_sip(struct capture_message *message)
{
	struct span rest = message->bytes, line;
	struct capture_header header = {0};

	if (!span_next_line(&rest, &line) || !parse_start_line(message, line))
		return false;
	wire_split_headers(rest, &message->headers, &message->body);
	while (capture_next_header(message, NULL, &header)) {
		if (!message->call_id.data && span_is_nocase(header.name, "Call-ID"))
			message->call_id = header.value;
		else if (span_is_nocase(header.name, "CSeq"))
			read_cseq(message, header.value);
		else if (span_is_nocase(header.name, "Content-Length") && span_number(header.value) >= 0)
			message->body = wire_head(message->body, (size_t)span_number(header.value));
	}
	return true;
}

/* An MSRP message without its end line: seven dashes, the transaction identifier and a flag. */
static struct span without_end_line(struct span text, struct span transaction)
{
	size_t size = MSRP_END_DASHES + transaction.size + strlen("$\r\n");

	if (text.size < size || !span_starts_nocase(span_skip(text, text.size - size), "-------"))
		return text;
	return wire_head(text, text.size - size);
}

bool wire_parse_msrp(struct capture_message *message)
{
	struct span rest = message->bytes, line;

	if (!span_next_line(&rest, &line))
		return false;
	message->start_line = line;
	if (!span_is(take_word(&line), "MSRP"))
		return false;
	message->call_id = take_word(&line);

	struct span verb = take_word(&line);

	if (!message->call_id.size || !is_token(verb))
		return false;
	message->request = verb.size != 3 || span_number(verb) < 100;
	if (message->request) {
		message->method = verb;
	} else {
		message->status = (int)span_number(verb);
		message->reason = line;
	}
	wire_split_headers(without_end_line(rest, message->call_id), &message->headers, &message->body);
	if (!message->truncated && message->body.size >= 2)
		message->body.size -= 2; /* the CRLF before the end line */
	return true;
}

static struct span media_type(struct span content_type)
{
	struct span type = {0};

	span_split(&content_type, ';', &type);
	return span_trim(type);
}

/* Takes what stands before the next delimiter line (RFC 2046 5.1.1) off `rest`, and that line too. */
static bool take_to_delimiter(struct span *rest, struct span boundary, struct span *before)
{
	struct span line;
	const char *start = rest->data, *end = rest->data;

	while (span_next_line(rest, &line)) {
		if (span_starts_nocase(line, "--") &&
		    span_equal(wire_head(span_skip(line, 2), boundary.size), boundary)) {
			struct span after = span_trim(span_skip(line, 2 + boundary.size));

			if (!after.size || span_is(after, "--")) {
				*before = span_between(start, end);
				if (after.size)
					*rest = span_skip(*rest, rest->size);
				return true;
			}
		}
		end = line.data + line.size;
	}
	return false;
}

bool capture_next_part(const struct capture_message *message, struct capture_part *part)
{
	struct span content_type = capture_value(message, "Content-Type");
	struct span boundary = capture_param(content_type, "boundary");
	struct span content;
	bool first = !part->rest.data;

	if (!span_starts_nocase(content_type, "multipart/") || !boundary.size) {
		*part = (struct capture_part){media_type(content_type), {0}, message->body, message->body};
		return first && message->body.size;
	}
	if (first) {
		part->rest = message->body;
		take_to_delimiter(&part->rest, boundary, &content);
	}
	if (!take_to_delimiter(&part->rest, boundary, &content))
		return false;
	wire_split_headers(content, &part->headers, &part->body);
	part->type =
		media_type(capture_value(&(struct capture_message){.headers = part->headers}, "Content-Type"));
	return true;
}

struct span capture_body(const struct capture_message *message, const char *type)
{
	struct capture_part part = {0};

	while (capture_next_part(message, &part))
		if (span_is_nocase(part.type, type))
			return part.body;
	return (struct span){0};
}
