/* Reads a field, such as "Record-Route(b.pcscf).1;comp". */
#include "common/base/text.h"
#include "lab/capture/diameter.h"
#include "lab/check/parse.h"

#include <ctype.h>
#include <string.h>

static const char *const source_names[] = {
	[FIELD_REQUEST_URI] = "Request-URI",
	[FIELD_METHOD] = "method",
	[FIELD_STATUS] = "status",
	[FIELD_TRANSPORT] = "transport",
	[FIELD_SIZE] = "size",
	[FIELD_TEXT] = "text",
	[FIELD_SOURCE] = "source",
	[FIELD_DESTINATION] = "destination",
	[FIELD_DELAY] = "delay",
	[FIELD_BODY] = "body",
	[FIELD_SDP] = "sdp",
	[FIELD_XML] = "xml",
	[FIELD_DNS_NAME] = "name",
	[FIELD_DNS_TYPE] = "type",
	[FIELD_DNS_ANSWER] = "answer",
	[FIELD_DNS_NUMBER] = "number",
};

static const char *const part_names[] = {
	[PART_URI] = "uri",
	[PART_SCHEME] = "scheme",
	[PART_USER] = "user",
	[PART_HOST] = "host",
	[PART_PORT] = "port",
	[PART_DISPLAY] = "display",
	[PART_TRANSPORT] = "transport",
	[PART_NUMBER] = "number",
	[PART_TEXT] = "text",
	[PART_SIZE] = "size",
};

/* Any header may be named. These are known only to catch a slip of the pen, which `lacks` would pass for ever.
 */
static const char familiar_headers[] =
	"Accept Accept-Contact Allow Allow-Events Authentication-Info Authorization Byte-Range Call-ID Call-Info "
	"Contact Content-Disposition Content-ID Content-Length Content-Type Contribution-ID Conversation-ID CSeq Date "
	"Event Expires Failure-Report From From-Path History-Info Max-Forwards Message-ID Min-Expires Min-SE "
	"P-Access-Network-Info P-Asserted-Identity P-Asserted-Service P-Associated-URI P-Called-Party-ID "
	"P-Charging-Function-Addresses P-Charging-Vector P-Early-Media P-Media-Authorization P-Preferred-Identity "
	"P-Preferred-Service P-Profile-Key P-Served-User P-Visited-Network-ID Path Privacy Proxy-Authenticate "
	"Proxy-Authorization Proxy-Require RAck Reason Record-Route Refer-Sub Refer-To Referred-By Replaces "
	"Request-URI Require Retry-After Route RSeq Security-Client Security-Server Security-Verify Server "
	"Service-Route Session-Expires Session-Replaces SIP-ETag SIP-If-Match Status Subject Subscription-State "
	"Success-Report Supported To To-Path Unsupported User-Agent Via Warning WWW-Authenticate";

static bool check_header_name(struct parser *parser, const char *name)
{
	if (!isupper((unsigned char)name[0]))
		return error_set(parser->error, "unknown field \"%s\": a header's name starts with a capital",
				 name);
	if (capture_avp_name_known(name) || text_starts(name, "X-"))
		return true;

	struct span rest = span_of(familiar_headers), known, near = {0};
	while (parse_word(&rest, &known)) {
		char text[40];
		if (span_is_nocase(known, name))
			return true;
		if (text_distance(span_printable(known, text, sizeof(text)), name) <=
		    (known.size > 8 ? 2U : 1U))
			near = known;
	}
	return !near.data ||
	       error_set(parser->error, "unknown header \"%s\": did you mean %.*s?", name, SPAN_ARGS(near));
}

/* Takes what stands before the next of the characters in `stops`. */
static struct span take_until(struct span *rest, const char *stops)
{
	size_t size = 0;
	while (size < rest->size && !strchr(stops, rest->data[size]))
		size++;
	struct span taken = {rest->data, size};
	*rest = span_skip(*rest, size);
	return taken;
}

static bool take_mark(struct span *rest, char mark)
{
	if (!rest->size || rest->data[0] != mark)
		return false;
	*rest = span_skip(*rest, 1);
	return true;
}

static int position_of(struct span word)
{
	if (span_is(word, "last"))
		return POSITION_LAST;
	if (span_is(word, "rest"))
		return POSITION_REST;
	bool digits = word.size && word.size < 3 && isdigit((unsigned char)word.data[word.size - 1]);
	return digits && span_number(word) > 0 ? (int)span_number(word) : POSITION_ALL;
}

/* A parameter's name may hold dots, as +sip.instance does, so only a known last step is taken off it. */
static bool read_parameter(struct parser *parser, struct span text, struct field *field)
{
	const char *dot = memrchr(text.data, '.', text.size);
	if (dot) {
		struct span step = span_between(dot + 1, text.data + text.size);
		field->pick = position_of(step);
		field->count = span_is(step, "count");
		if (field->pick || field->count)
			text = span_between(text.data, dot);
	}
	field->parameter = parser_copy(parser, text);
	if (!text.size || strpbrk(field->parameter, "=;"))
		return error_set(parser->error,
				 "one parameter's name must follow \";\", and blanks stand around \"=\"");
	return true;
}

static bool has_part(enum field_source source, int part)
{
	switch (source) {
	case FIELD_HEADER:
	case FIELD_REQUEST_URI:
		return part > 0;
	case FIELD_SOURCE:
	case FIELD_DESTINATION:
		return part == PART_HOST || part == PART_PORT;
	case FIELD_BODY:
		return part == PART_SIZE;
	default:
		return false;
	}
}

static bool read_step(struct parser *parser, struct span step, struct field *field)
{
	int part = parse_choice(step, part_names, ARRAY_SIZE(part_names));
	bool open = !field->part && !field->count;
	if (open && !field->position && position_of(step))
		field->position = position_of(step);
	else if (open && has_part(field->source, part))
		field->part = part;
	else if (!field->count && span_is(step, "count"))
		field->count = true;
	else
		return error_set(parser->error, "\".%.*s\" is not a step that this field can take",
				 SPAN_ARGS(step));
	return true;
}

static bool read_source(struct parser *parser, struct span *rest, struct field *field)
{
	struct span name = take_until(rest, "(.;=<>~:");
	int source = parse_choice(name, source_names, ARRAY_SIZE(source_names));
	if (source < 0 && span_is_nocase(name, source_names[FIELD_REQUEST_URI]))
		source = FIELD_REQUEST_URI;
	if (source < 0) {
		field->name = parser_copy(parser, name);
		return check_header_name(parser, field->name);
	}
	field->source = source;
	if (source != FIELD_SDP && source != FIELD_XML)
		return true;
	if (take_mark(rest, '.'))
		field->name = parser_copy(parser, take_until(rest, ".;"));
	if (source == FIELD_SDP && field->name && strlen(field->name) != 1)
		return error_set(parser->error,
				 "\"sdp.\" takes the letter of a line; an attribute is \"sdp;name\"");
	return source == FIELD_SDP || field->name ||
	       error_set(parser->error, "\"xml.\" needs an element's name");
}

bool parse_field(struct parser *parser, struct span text, struct field *field)
{
	if (variable_length(text) == text.size && text.size) {
		*field = (struct field){.source = FIELD_VARIABLE, .name = parser_copy(parser, text)};
		return parse_variable(parser, text);
	}
	struct span rest = text;
	if (!read_source(parser, &rest, field))
		return false;

	bool address = field->source == FIELD_HEADER || field->source == FIELD_REQUEST_URI;
	if (address && take_mark(&rest, '(')) {
		field->place_text = parser_copy(parser, take_until(&rest, ")"));
		field->place = parse_place(parser, span_of(field->place_text));
		if (!field->place)
			return false;
		if (!take_mark(&rest, ')'))
			return error_set(parser->error, "\")\" is missing in %.*s", SPAN_ARGS(text));
	}
	while (take_mark(&rest, '.'))
		if (!read_step(parser, take_until(&rest, ".;"), field))
			return false;
	bool has_parameters = address || field->source == FIELD_SDP || field->source == FIELD_XML;
	if (has_parameters && !field->part && !field->count && take_mark(&rest, ';'))
		return read_parameter(parser, rest, field);
	return !rest.size || error_set(parser->error, "cannot read \"%.*s\" in the field %.*s", SPAN_ARGS(rest),
				       SPAN_ARGS(text));
}
