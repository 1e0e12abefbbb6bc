/* The fields that look into a body: SDP lines and XML elements. */
#include "common/base/text.h"
#include "common/xml/xml.h"
#include "lab/capture/sip.h"
#include "lab/check/value.h"

#include <string.h>

/* What follows "a=name:" or "x=", if the line is what the field asks for. */
static struct span sdp_value(const struct field *field, struct span line)
{
	const char *letter = field->parameter ? "a" : field->name;
	if (!letter)
		return line;
	if (line.size < 2 || line.data[0] != letter[0] || line.data[1] != '=')
		return (struct span){0};
	struct span value = span_skip(line, 2);
	if (!field->parameter)
		return value;
	size_t size = strlen(field->parameter);
	if (!span_starts_nocase(value, field->parameter) || (value.size > size && value.data[size] != ':'))
		return (struct span){0};
	return value.size > size ? span_skip(value, size + 1) : (struct span){value.data, 0};
}

static void read_sdp(const struct field *field, const struct capture_message *message, struct values *values)
{
	struct span rest = capture_body(message, "application/sdp");
	unsigned number = rest.data ? capture_line_of(message, rest.data) : 0;
	for (struct span line; span_next_line(&rest, &line); number++) {
		struct span text = sdp_value(field, line);
		if (text.data)
			values_add(values, text)->line = number;
	}
}

static void read_elements(const struct field *field, const xmlNode *node, unsigned first_line,
			  struct values *values)
{
	for (; node; node = node->next) {
		if (node->type != XML_ELEMENT_NODE)
			continue;
		if (xml_is(node, field->name)) {
			su_home_t home[1] = {SU_HOME_INIT(home)};
			const char *text = field->parameter ? xml_attribute(home, node, field->parameter)
							    : xml_text(home, node);
			values_adopt(values, xstrdup(text))->line =
				first_line + (unsigned)xmlGetLineNo(node) - 1;
			su_home_deinit(home);
		}
		read_elements(field, node->children, first_line, values);
	}
}

/* The XML of a part; that of a CPIM message stands behind two blocks of headers (RFC 3862). */
static struct span xml_of(const struct capture_part *part)
{
	if (span_contains_nocase(part->type, "xml"))
		return part->body;
	const char *start = span_is_nocase(part->type, "message/cpim") && part->body.size
				    ? memmem(part->body.data, part->body.size, "\r\n\r\n<", 5)
				    : NULL;
	return start ? span_between(start + 4, part->body.data + part->body.size) : (struct span){0};
}

void field_read_body(const struct field *field, const struct capture_message *message, struct values *values)
{
	if (!message->body.size)
		return;
	if (field->source == FIELD_SDP) {
		read_sdp(field, message, values);
		return;
	}
	for (struct capture_part part = {0}; capture_next_part(message, &part);) {
		char why[128];
		struct span text = xml_of(&part);
		xmlDoc *document = text.size ? xml_read(text.data, text.size, why, sizeof(why)) : NULL;
		if (!document)
			continue;
		read_elements(field, xmlDocGetRootElement(document), capture_line_of(message, text.data),
			      values);
		xmlFreeDoc(document);
	}
}
