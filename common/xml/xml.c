#include "common/xml/xml.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include <libxml/SAX2.h>
#include <libxml/chvalid.h>
#include <libxml/parser.h>

/* The first fault found in a document. */
struct fault {
	char text[200];
};

static void refuse(xmlParserCtxt *parser, const char *reason)
{
	struct fault *fault = parser->_private;
	if (!fault->text[0])
		snprintf(fault->text, sizeof fault->text, "line %d: %.*s", xmlSAX2GetLineNumber(parser),
			 (int)strcspn(reason, "\n"), reason);
}

static void on_error(void *parser, xmlError *error)
{
	if (error->level == XML_ERR_FATAL)
		refuse(parser, error->message ? error->message : "not well-formed XML");
}

static void on_doctype(void *parser, const xmlChar *name, const xmlChar *public_id, const xmlChar *system_id)
{
	(void)name, (void)public_id, (void)system_id;
	refuse(parser, "a DOCTYPE is not allowed, nor are the entities that it could declare");
	xmlStopParser(parser);
}

static void on_element(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
		       int namespace_count, const xmlChar **namespaces, int attribute_count, int defaulted,
		       const xmlChar **attributes)
{
	enum {
		ATTRIBUTE_LIMIT = 64
	};
	xmlParserCtxt *parser = context;
	if (parser->nodeNr >= XML_DEPTH_LIMIT || attribute_count + namespace_count > ATTRIBUTE_LIMIT) {
		refuse(parser, parser->nodeNr >= XML_DEPTH_LIMIT ? "elements are nested too deeply"
								 : "an element has too many attributes");
		xmlStopParser(parser);
		return;
	}
	xmlSAX2StartElementNs(parser, name, prefix, uri, namespace_count, namespaces, attribute_count,
			      defaulted, attributes);
}

/* A file that has been converted on reading may still be labelled UTF-16, which it then cannot be. */
static int encoding_option(const char *text, size_t size)
{
	enum {
		DECLARATION_SIZE = 64
	};
	size = size < DECLARATION_SIZE ? size : DECLARATION_SIZE;
	return memmem(text, size, "UTF-16", 6) || memmem(text, size, "utf-16", 6) ? XML_PARSE_IGNORE_ENC : 0;
}

/* Strictly, not even white space may come before the declaration. */
static size_t blanks_before_declaration(const char *text, size_t size)
{
	size_t blanks = 0;
	while (blanks < size && isspace((unsigned char)text[blanks]))
		blanks++;
	return size - blanks >= 2 && memcmp(text + blanks, "<?", 2) == 0 ? blanks : 0;
}

xmlDoc *xml_read(const void *text, size_t size, char *why, size_t why_size)
{
	if (size == 0 || size > XML_SIZE_LIMIT) {
		snprintf(why, why_size, "the XML has %zu bytes; from 1 to %d are allowed", size,
			 XML_SIZE_LIMIT);
		return NULL;
	}
	struct fault fault = {""};
	xmlDoc *doc = NULL;
	xmlParserCtxt *parser = xmlNewParserCtxt();
	if (parser) {
		parser->_private = &fault;
		parser->sax->serror = on_error;
		parser->sax->internalSubset = on_doctype;
		parser->sax->startElementNs = on_element;
		size_t skipped = blanks_before_declaration(text, size);
		/* A fault of the encoding is reported without its parser, by default on standard error. */
		xmlSetStructuredErrorFunc(parser, on_error);
		doc = xmlCtxtReadMemory(parser, (const char *)text + skipped, (int)(size - skipped), NULL, NULL,
					XML_PARSE_NONET | XML_PARSE_NOBLANKS | encoding_option(text, size));
		xmlSetStructuredErrorFunc(NULL, NULL);
		xmlFreeParserCtxt(parser);
	}
	if (xmlDocGetRootElement(doc) && !fault.text[0])
		return doc;
	snprintf(why, why_size, "%s", fault.text[0] ? fault.text : "not well-formed XML");
	xmlFreeDoc(doc);
	return NULL;
}

bool xml_is(const xmlNode *node, const char *name)
{
	return node && node->type == XML_ELEMENT_NODE && strcmp((const char *)node->name, name) == 0;
}

static xmlNode *first_named(xmlNode *node, const char *name)
{
	while (node && !xml_is(node, name))
		node = node->next;
	return node;
}

xmlNode *xml_child(const xmlNode *parent, const char *name)
{
	return parent ? first_named(parent->children, name) : NULL;
}

xmlNode *xml_next(const xmlNode *node, const char *name)
{
	return node ? first_named(node->next, name) : NULL;
}

char *xml_text(su_home_t *home, const xmlNode *node)
{
	static const char blanks[] = " \t\r\n";
	char *content = node ? (char *)xmlNodeGetContent(node) : NULL;
	if (!content)
		return NULL;
	const char *start = content + strspn(content, blanks);
	size_t size = strlen(start);
	while (size > 0 && strchr(blanks, start[size - 1]))
		size--;
	char *copy = su_strndup(home, start, (isize_t)size);
	xmlFree(content);
	return copy;
}

char *xml_attribute(su_home_t *home, const xmlNode *node, const char *name)
{
	xmlChar *value = node ? xmlGetProp(node, (const xmlChar *)name) : NULL;
	char *copy = su_strdup(home, (const char *)value);
	xmlFree(value);
	return copy;
}

/* The bytes of the character at `text`, or 0 if XML 1.0 has no such character. */
static size_t character_size(const char *text)
{
	static const int smallest[] = {0, 0, 0x80, 0x800, 0x10000};
	int size = (int)strnlen(text, 4);
	int character = xmlGetUTF8Char((const xmlChar *)text, &size);
	bool is_continuation = (*text & 0xc0) == 0x80;
	return character > 0 && !is_continuation && xmlIsCharQ(character) && character >= smallest[size] ? size
													 : 0;
}

char *xml_escape(su_home_t *home, const char *text)
{
	static const char special[] = "<>&\"'";
	static const char *const escapes[] = {"&lt;", "&gt;", "&amp;", "&quot;", "&apos;"};
	text = text ? text : "";
	char *escaped = su_alloc(home, (isize_t)(strlen(text) * 6 + 1));
	if (!escaped)
		return NULL;
	char *end = escaped;
	while (*text) {
		const char *found = strchr(special, *text);
		size_t size = character_size(text);
		if (found || size == 0)
			end = stpcpy(end, found ? escapes[found - special] : "?");
		else
			end = mempcpy(end, text, size);
		text += size ? size : 1;
	}
	*end = '\0';
	return su_realloc(home, escaped, (isize_t)(end - escaped + 1));
}
