/* What a field gives in a message. */
#include "common/base/text.h"
#include "lab/capture/diameter.h"
#include "lab/capture/dns.h"
#include "lab/capture/sip.h"
#include "lab/check/value.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static bool names_any(const char *name, const char *names)
{
	for (struct span rest = span_of(names), one; span_split(&rest, ' ', &one);)
		if (name && span_is_nocase(one, name))
			return true;
	return false;
}

static bool holds_credentials(const struct field *field)
{
	return names_any(field->name, "Authorization Proxy-Authorization WWW-Authenticate Proxy-Authenticate");
}

static struct capture_uri uri_of(const struct field *field, struct span entry)
{
	if (field->source == FIELD_REQUEST_URI || names_any(field->name, "To-Path From-Path"))
		return capture_uri(entry);
	if (holds_credentials(field) || names_any(field->name, "Via Subject Warning Call-ID"))
		return (struct capture_uri){0};
	struct capture_uri uri = capture_name_addr(entry);
	bool bracketed = uri.text.data && uri.text.data > entry.data && uri.text.data[-1] == '<';
	return bracketed || looks_like_uri(entry) ? uri : (struct capture_uri){0};
}

/* An entry without its parameters. One that is nothing but parameters, like a charging vector, stays whole. */
static struct span head_of(struct span entry)
{
	struct span rest = entry, head;
	return span_split_list(&rest, ';', &head) && !memchr(head.data, '=', head.size) ? span_unquote(head)
											: entry;
}

static struct value describe_entry(const struct field *field, struct span entry, unsigned line)
{
	struct capture_uri uri = uri_of(field, entry);
	struct value value = {.text = uri.text.data ? uri.text : head_of(entry),
			      .entry = entry,
			      .whole = true,
			      .secret = holds_credentials(field),
			      .line = line,
			      .host = {uri.host, uri.port, capture_param(uri.params, "tokenized-by")}};
	if (names_any(field->name, "Via")) {
		struct capture_via via = capture_via(entry);
		value.kind = VALUE_VIA;
		value.host = (struct host_name){.host = via.host, .port = via.port};
	} else if (names_any(field->name, "From To")) {
		value.kind = VALUE_TAGGED;
	} else if (names_any(field->name, "Call-ID")) {
		value.kind = VALUE_EXACT;
	}
	if (!value.host.tokenized_by.data)
		value.host.tokenized_by = capture_param(entry, "tokenized-by");
	return value;
}

static void add_entry(const struct stage *stage, const struct field *field, struct span entry, unsigned line,
		      struct values *entries)
{
	struct value value = describe_entry(field, entry, line);
	enum truth named = field->place ? stage_names(stage, &value.host, field->place, false) : TRUTH_YES;
	entries->unsure |= named == TRUTH_UNKNOWN;
	if (named == TRUTH_YES)
		*values_add(entries, entry) = value;
}

/* access-network-charging-info is a rule of the grammar (TS 24.229 7.2A.5), which these parameters make up. */
static bool is_parameter(struct span name, const char *wanted)
{
	char text[32];
	return span_is_nocase(name, wanted) ||
	       (text_equal_nocase(wanted, "access-network-charging-info") &&
		names_any(
			span_printable(name, text, sizeof(text)),
			"ggsn auth-token pdp-info gcid pdg bras dsl-bearer-info packetcable-multimedia bcid icn-bcp "
			"itid pdngw eps-info ip-edge smf 5gs-info"));
}

static void add_parameters(const struct field *field, const struct value *entry, struct values *values)
{
	struct span lists[] = {field->source == FIELD_HEADER ? entry->entry : (struct span){0},
			       uri_of(field, entry->entry).params};
	size_t before = values->count;
	for (size_t i = 0; i < ARRAY_SIZE(lists) && values->count == before; i++)
		for (struct capture_param parameter = {0}; capture_next_param(lists[i], &parameter);)
			if (is_parameter(parameter.name, field->parameter))
				values_add(values, parameter.value);
	if (values->count == before)
		values_add(values, (struct span){0});
}

static void add_part(const struct field *field, const struct value *entry, struct values *values)
{
	struct capture_uri uri = uri_of(field, entry->entry);
	const struct span spans[] = {
		[PART_URI] = uri.text,
		[PART_SCHEME] = uri.scheme,
		[PART_USER] = uri.user,
		[PART_HOST] = entry->host.host,
		[PART_DISPLAY] = uri.display.size ? uri.display : (struct span){0},
		[PART_TRANSPORT] =
			entry->kind == VALUE_VIA ? capture_via(entry->entry).transport : (struct span){0},
		[PART_TEXT] = entry->entry,
	};
	if (field->part == PART_PORT && entry->host.host.size)
		values_add_number(values, entry->host.port ? entry->host.port : 5060);
	else if (field->part == PART_NUMBER && span_number(entry->entry) >= 0)
		values_add_number(values, (double)span_number(entry->entry));
	else if (field->part == PART_SIZE)
		values_add_number(values, (double)entry->entry.size);
	else
		values_add(values, spans[field->part])->kind =
			field->part == PART_DISPLAY ? VALUE_EXACT : VALUE_TEXT;
}

static void read_entries(const struct stage *stage, const struct field *field,
			 const struct capture_message *message, struct values *values)
{
	struct values entries = {0};
	if (field->source == FIELD_HEADER)
		for (struct capture_header header = {0}; capture_next_value(message, field->name, &header);)
			add_entry(stage, field, header.value, header.line, &entries);
	else if (message->uri.size)
		add_entry(stage, field, message->uri, 1, &entries);
	values_keep(&entries, field->position);
	if (!field->parameter && !field->part) {
		*values = entries;
		return;
	}

	for (const struct value *entry = entries.items; entry && entry < entries.items + entries.count;
	     entry++) {
		size_t first = values->count;
		(field->parameter ? add_parameters : add_part)(field, entry, values);
		for (struct value *value = &values->items[first]; value < values->items + values->count;
		     value++) {
			value->entry = entry->entry;
			value->line = entry->line;
			value->host = entry->host;
			value->secret = entry->secret && (!field->parameter || !value->text.data ||
							  names_any(field->parameter, "ck ik response auts"));
		}
	}
	values->unsure = entries.unsure;
	values_free(&entries);
}

static void read_avps(const struct field *field, const struct capture_message *message, struct values *values)
{
	for (struct capture_avp avp = {0}; capture_next_avp(message, field->name, &avp);) {
		struct value *value = values_adopt(values, capture_avp_text(&avp));
		value->line = avp.line;
		value->secret = avp.secret;
		/* So that an enumerated value equals its name as well as its number. */
		value->entry = span_of(capture_avp_meaning(&avp));
		value->whole = value->entry.data;
	}
}

/* RFC 6116 2.4, backwards. */
static char *enum_number(const char *name)
{
	size_t digits = 0;
	while (isdigit((unsigned char)name[2 * digits]) && name[2 * digits + 1] == '.')
		digits++;
	if (!digits)
		return NULL;
	char *number = xcalloc(digits + 2, 1);
	number[0] = '+';
	for (size_t i = 0; i < digits; i++)
		number[digits - i] = name[2 * i];
	return number;
}

static void read_dns(const struct field *field, const struct capture_message *message, struct values *values)
{
	char text[3 * CAPTURE_DNS_NAME];
	if (message->protocol != CAPTURE_DNS || !capture_dns_question(message, text))
		return;
	if (field->source == FIELD_DNS_NAME)
		values_adopt(values, xstrdup(text));
	else if (field->source == FIELD_DNS_NUMBER)
		values_adopt(values, enum_number(text));
	else if (field->source == FIELD_DNS_TYPE)
		values_add(values, message->method);
	else
		for (struct capture_record record = {0}; capture_next_answer(message, &record);)
			values_adopt(values, xstrdup(capture_record_text(&record, text, sizeof(text))));
}

static void read_address(const struct field *field, struct capture_address address, struct values *values)
{
	char text[CAPTURE_ADDRESS_TEXT];
	unsigned port = address.port;
	if (field->part == PART_PORT) {
		values_add_number(values, port);
		return;
	}
	address.port = 0;
	struct value *value = values_adopt(values, xstrdup(capture_address_format(&address, text)));
	value->host = (struct host_name){.host = value->text, .port = port};
}

static void read_body(const struct field *field, const struct capture_message *message, struct values *values)
{
	if (field->part == PART_SIZE) {
		values_add_number(values, (double)message->body.size);
	} else if (message->body.size) {
		struct value *value = values_add(values, message->body);
		value->kind = VALUE_EXACT;
		value->line = capture_line_of(message, message->body.data);
	}
}

static void read_source(const struct field *field, const struct capture_message *message,
			const struct capture_message *since, struct values *values)
{
	switch (field->source) {
	case FIELD_METHOD:
		values_add(values, message->method)->line = 1;
		break;
	case FIELD_STATUS:
		values_add_number(values, message->status)->line = 1;
		break;
	case FIELD_TRANSPORT:
		values_add(values, span_of(capture_transport_name(message->transport)));
		break;
	case FIELD_SIZE:
		values_add_number(values, (double)message->bytes.size);
		break;
	case FIELD_TEXT:
		*values_add(values, message->bytes) = (struct value){.text = message->bytes, .secret = true};
		break;
	case FIELD_SOURCE:
	case FIELD_DESTINATION:
		read_address(field, field->source == FIELD_SOURCE ? message->from.address : message->to.address,
			     values);
		break;
	case FIELD_DELAY:
		if (since)
			values_add_number(values, (double)(message->time_us - since->time_us) / 1e6);
		break;
	case FIELD_BODY:
		read_body(field, message, values);
		break;
	case FIELD_SDP:
	case FIELD_XML:
		field_read_body(field, message, values);
		break;
	case FIELD_HEADER:
		read_avps(field, message, values);
		break;
	default:
		read_dns(field, message, values);
	}
}

void field_read(const struct stage *stage, const struct field *field, const struct capture_message *message,
		const struct capture_message *since, struct values *values)
{
	bool has_headers = message->protocol == CAPTURE_SIP || message->protocol == CAPTURE_MSRP;
	if (field->source == FIELD_REQUEST_URI || (field->source == FIELD_HEADER && has_headers)) {
		read_entries(stage, field, message, values);
	} else if (field->source != FIELD_HEADER || message->protocol == CAPTURE_DIAMETER) {
		read_source(field, message, since, values);
		values_keep(values, field->position);
	}
	values_keep(values, field->pick);
	if (!field->count)
		return;

	size_t present = 0;
	bool unsure = values->unsure;
	for (size_t i = 0; i < values->count; i++)
		present += values->items[i].text.data != NULL;
	values_free(values);
	values_add_number(values, (double)present);
	values->unsure = unsure;
}
