#include "lab/check/forge.h"

#include "common/base/text.h"
#include "lab/capture/sip.h"
#include "lab/check/parse.h"

#include <stdlib.h>
#include <string.h>

enum {
	MAX_FLIPPED = 4096
};

struct attempt {
	struct forger *forger;
	const struct stage *stage;
	const struct condition *condition;
	const struct capture_message *original;
	struct values found; /* what the condition's field gives in the original */
	char *sample;        /* a value that would fit the condition */
};

/* Offers `model` with other bytes, and frees those. */
static bool offer_bytes(struct forger *forger, const struct capture_message *model, struct buffer *bytes)
{
	struct capture_message forged = {.index = model->index,
					 .frame = model->frame,
					 .time_us = model->time_us,
					 .transport = model->transport,
					 .interface = model->interface,
					 .from = model->from,
					 .to = model->to};
	bool taken =
		capture_message_parse(&forged, model->protocol, (struct span){bytes->text, bytes->length}) &&
		forger->offer(forger, &forged);
	free(bytes->text);
	return taken;
}

static bool offer_splice(const struct attempt *attempt, struct span old, struct span fresh)
{
	struct span all = attempt->original->bytes;
	struct buffer bytes = {0};
	if (old.data < all.data || old.data > all.data + all.size)
		return false;
	buffer_append(&bytes, all.data, (size_t)(old.data - all.data));
	buffer_append(&bytes, fresh.data ? fresh.data : "", fresh.size);
	buffer_append(&bytes, old.data + old.size, all.size - old.size - (size_t)(old.data - all.data));
	return offer_bytes(attempt->forger, attempt->original, &bytes);
}

/* Takes `text` over. */
static bool offer_insertion(const struct attempt *attempt, const char *where, char *text)
{
	bool taken = offer_splice(attempt, (struct span){where, 0}, span_of(text));
	free(text);
	return taken;
}

static bool change_envelope(const struct attempt *attempt)
{
	bool taken = false;
	for (int64_t days = -1; days <= 1 && !taken; days += 2) {
		struct capture_message forged = *attempt->original;
		forged.transport = forged.transport == CAPTURE_UDP ? CAPTURE_TCP : CAPTURE_UDP;
		forged.time_us += days * 86400 * 1000000;
		struct capture_address *address = attempt->condition->field.source == FIELD_SOURCE
							  ? &forged.from.address
							  : &forged.to.address;
		address->port = attempt->condition->negated ? (uint16_t)span_number(span_of(attempt->sample))
							    : address->port ^ 1;
		address->ip[15] ^= days > 0;
		taken = attempt->forger->offer(attempt->forger, &forged);
	}
	return taken;
}

static bool change_status(const struct attempt *attempt)
{
	struct span code = {span_skip(attempt->original->start_line, strlen("SIP/2.0 ")).data, 3};
	return attempt->condition->field.source == FIELD_STATUS && !attempt->original->request &&
	       offer_splice(attempt, code, span_of(attempt->condition->negated ? attempt->sample : "699"));
}

static bool change_value(const struct attempt *attempt)
{
	const char *const others[] = {"sip:doctored.invalid", "0", "999999999", attempt->sample};
	for (size_t i = 0; i < attempt->found.count; i++) {
		const struct value *value = &attempt->found.items[i];
		for (size_t k = 0; k < ARRAY_SIZE(others); k++)
			if (offer_splice(attempt, value->owned ? value->entry : value->text,
					 span_of(others[k])))
				return true;
	}
	return false;
}

static bool remove_lines(const struct attempt *attempt)
{
	struct buffer bytes = {0};
	struct span rest = attempt->original->bytes, line;
	for (unsigned number = 1; span_next_line(&rest, &line); number++) {
		bool holds_value = false;
		for (size_t i = 0; i < attempt->found.count; i++)
			holds_value |= attempt->found.items[i].line == number;
		if (!holds_value)
			buffer_printf(&bytes, "%.*s\r\n", SPAN_ARGS(line));
	}
	return offer_bytes(attempt->forger, attempt->original, &bytes);
}

static bool add_parameter(const struct attempt *attempt)
{
	struct field entries = attempt->condition->field;
	if (!entries.parameter)
		return false;
	entries.parameter = NULL;
	entries.count = false;
	entries.pick = POSITION_ALL;

	struct values values = {0};
	field_read(attempt->stage, &entries, attempt->original, NULL, &values);
	bool taken = false;
	for (size_t i = 0; i < values.count && !taken; i++) {
		const struct value *value = &values.items[i];
		taken = value->entry.data &&
			offer_insertion(attempt, value->entry.data + value->entry.size,
					xasprintf("%s%s=\"%s\"", value->secret ? ", " : ";",
						  attempt->condition->field.parameter, attempt->sample));
	}
	values_free(&values);
	return taken;
}

static const struct capture_actor *actor_at(const struct stage *stage, const struct place *place)
{
	for (size_t i = 0; i < capture_actor_count(stage->capture); i++) {
		const struct capture_actor *actor = capture_actor_at(stage->capture, i);
		if (stage_is_at(stage, &(struct capture_endpoint){actor->address, actor}, place))
			return actor;
	}
	return NULL;
}

/* An entry that names the condition's place or, if it has none, holds the sample where the field looks. */
static char *make_entry(const struct attempt *attempt)
{
	const struct field *field = &attempt->condition->field;
	const struct place *place = field->place ? field->place : attempt->condition->place;
	const struct capture_actor *actor = place ? actor_at(attempt->stage, place) : NULL;
	char address[CAPTURE_ADDRESS_TEXT];
	const char *host = actor ? capture_address_format(&actor->address, address) : attempt->sample;
	if (text_equal_nocase(field->name, "Via"))
		return xasprintf("SIP/2.0/UDP %s", host);
	if (field->part == PART_SCHEME)
		return xasprintf("<%s:doctored>", attempt->sample);
	if (field->part == PART_USER || field->part == PART_DISPLAY)
		return xasprintf("\"%s\" <sip:%s@doctored.invalid>", attempt->sample, attempt->sample);
	if (field->part == PART_PORT)
		return xasprintf("<sip:doctored.invalid:%s>", attempt->sample);
	return actor || field->part == PART_HOST ? xasprintf("<sip:%s>", host)
						 : xstrdup(field->parameter ? "doctored" : host);
}

static bool add_header(const struct attempt *attempt)
{
	const struct field *field = &attempt->condition->field;
	const char *top = attempt->original->headers.data;
	if (field->source == FIELD_TEXT)
		return offer_insertion(attempt, top, xasprintf("Subject: %s\r\n", attempt->sample));
	if (field->source != FIELD_HEADER)
		return false;
	char *entry = make_entry(attempt);
	bool taken = offer_insertion(attempt, top,
				     field->parameter ? xasprintf("%s: %s;%s=\"%s\"\r\n", field->name, entry,
								  field->parameter, attempt->sample)
						      : xasprintf("%s: %s\r\n", field->name, entry));
	free(entry);
	return taken;
}

static char *make_body(const struct field *field, const char *sample)
{
	if (field->source == FIELD_XML)
		return xasprintf("Content-Type: application/xml\r\n\r\n<%s %s=\"%s\">%s</%s>", field->name,
				 field->parameter ? field->parameter : "a", sample, sample, field->name);
	if (field->parameter)
		return xasprintf("Content-Type: application/sdp\r\n\r\na=%s:%s\r\n", field->parameter, sample);
	return xasprintf("Content-Type: application/sdp\r\n\r\n%s%s%s", field->name ? field->name : "",
			 field->name ? "=" : "", sample);
}

static bool change_body(const struct attempt *attempt)
{
	const struct capture_message *original = attempt->original;
	struct buffer bytes = {0};
	if (original->body.size && offer_splice(attempt, original->body, span_of("")))
		return true;
	buffer_printf(&bytes, "%.*s\r\n", SPAN_ARGS(original->start_line));
	for (struct capture_header header = {0}; capture_next_header(original, NULL, &header);)
		if (!span_starts_nocase(header.name, "Content-"))
			buffer_printf(&bytes, "%.*s\r\n", SPAN_ARGS(header.text));
	char *body = make_body(&attempt->condition->field, attempt->sample);
	buffer_printf(&bytes, "%s", body);
	free(body);
	return offer_bytes(attempt->forger, original, &bytes);
}

/* What a condition forbids has usually been seen on some other hop, and leaks from there. */
static bool borrow_line(const struct attempt *attempt)
{
	const struct field *field = &attempt->condition->field;
	struct capture_header own = {0};
	if (field->source != FIELD_HEADER)
		return false;
	bool replaces = capture_next_header(attempt->original, field->name, &own);
	for (size_t i = 0; i < attempt->stage->count; i++) {
		struct capture_header other = {0};
		while (capture_next_header(attempt->stage->messages[i], field->name, &other))
			if (replaces ? offer_splice(attempt, own.text, other.text)
				     : offer_insertion(attempt, attempt->original->headers.data,
						       xasprintf("%.*s\r\n", SPAN_ARGS(other.text))))
				return true;
	}
	return false;
}

/* The last resort, and the only one for binary messages. */
static bool flip_bit(const struct attempt *attempt)
{
	struct span all = attempt->original->bytes;
	for (size_t i = 0; i < all.size && i < MAX_FLIPPED; i++)
		if (offer_splice(attempt, (struct span){all.data + i, 1},
				 (struct span){&(char){(char)(all.data[i] ^ 1)}, 1}))
			return true;
	return false;
}

/* Of an expression, the first alternative without its operators, which simple ones match. */
static char *make_sample(struct trial *trial, const struct condition *condition, long at)
{
	struct values right = {0};
	condition_operands(trial, condition, at, &right);
	char *sample = right.count ? span_copy(right.items[0].text) : xstrdup("doctored");
	values_free(&right);
	if (condition->relation != RELATION_MATCHES)
		return sample;
	char *out = sample;
	for (const char *in = sample; *in && *in != '|'; in++)
		if (!strchr("^$\\()?*+", *in))
			*out++ = *in;
	*out = '\0';
	return sample;
}

bool forge_against(struct forger *forger, struct trial *trial, const struct condition *condition, long at)
{
	static bool (*const text_edits[])(const struct attempt *) = {
		change_status, change_value, add_parameter, add_header, remove_lines, change_body, borrow_line};
	struct attempt attempt = {.forger = forger,
				  .stage = trial->stage,
				  .condition = condition,
				  .original = trial->stage->messages[at],
				  .sample = make_sample(trial, condition, at)};
	field_read(trial->stage, &condition->field, attempt.original, NULL, &attempt.found);

	bool taken = false;
	for (size_t i = 0; i < ARRAY_SIZE(text_edits) && attempt.original->headers.data && !taken; i++)
		taken = text_edits[i](&attempt);
	taken = taken || change_envelope(&attempt) || flip_bit(&attempt);
	values_free(&attempt.found);
	free(attempt.sample);
	return taken;
}

/* `model` with the start line and CSeq method that the selector asks for. */
static bool offer_recast(struct forger *forger, const struct capture_message *model,
			 const struct selector *selector, const char *uri)
{
	struct span methods = span_of(selector->methods), method = model->method;
	struct buffer bytes = {0};
	if (selector->methods)
		span_split(&methods, '|', &method);
	if (selector->request)
		buffer_printf(&bytes, "%.*s %s SIP/2.0\r\n", SPAN_ARGS(method),
			      uri ? uri : "sip:doctored.invalid");
	else
		buffer_printf(&bytes, "SIP/2.0 %d Doctored\r\n", selector->statuses->low);
	buffer_printf(&bytes, "CSeq: %u %.*s\r\n", (unsigned)model->cseq, SPAN_ARGS(method));
	for (struct capture_header header = {0}; capture_next_header(model, NULL, &header);)
		if (!span_is_nocase(header.name, "CSeq"))
			buffer_printf(&bytes, "%.*s\r\n", SPAN_ARGS(header.text));
	buffer_printf(&bytes, "\r\n%.*s", SPAN_ARGS(model->body));
	return offer_bytes(forger, model, &bytes);
}

/* A Cx command with no AVPs (RFC 6733 3, TS 29.229 6.1). */
static bool offer_command(struct forger *forger, struct capture_message model, const struct selector *selector)
{
	int code = parse_cx_command((struct span){selector->methods, 3});
	const uint8_t header[20] = {
		1, 0, 0, sizeof(header), selector->request ? 0xc0 : 0x40, 0, code >> 8, code & 0xff, 1};
	struct buffer bytes = {0};
	buffer_append(&bytes, header, sizeof(header));
	model.protocol = CAPTURE_DIAMETER;
	return offer_bytes(forger, &model, &bytes);
}

bool forge_forbidden(struct forger *forger, struct trial *trial, const struct selector *selector, long anchor)
{
	const struct stage *stage = trial->stage;
	const struct capture_actor *from = actor_at(stage, selector->from), *to = actor_at(stage, selector->to);
	char *uri = NULL;
	for (const struct condition *filter = selector->conditions; filter && !uri; filter = filter->next)
		if (filter->field.source == FIELD_REQUEST_URI)
			uri = make_sample(trial, filter, anchor);

	bool taken = false;
	for (size_t i = 0; from && to && i < stage->count && !taken; i++) {
		struct capture_message model = *stage->messages[((size_t)anchor + i) % stage->count];
		model.from = (struct capture_endpoint){from->address, from};
		model.to = (struct capture_endpoint){to->address, to};
		model.time_us = stage->messages[anchor]->time_us;
		if (selector->interface != PLACE_ANY)
			model.interface = selector->interface;
		taken = model.protocol == selector->protocol &&
			(forger->offer(forger, &model) ||
			 (model.protocol == CAPTURE_SIP && offer_recast(forger, &model, selector, uri)));
		if (!taken && i == 0 && selector->protocol == CAPTURE_DIAMETER)
			taken = offer_command(forger, model, selector);
	}
	free(uri);
	return taken;
}
