/* Reading XML that a peer sent. Elements are matched by local name, whatever their namespace prefix. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include <libxml/tree.h>
#include <sofia-sip/su_alloc.h>

#define XML_DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"

enum {
	XML_SIZE_LIMIT = 1 << 20,
	XML_DEPTH_LIMIT = 32,
};

/* Refuses a DOCTYPE, so that no entity is ever fetched or expanded, and anything beyond the limits above.
 * NULL with the reason in `why`. Free the result with xmlFreeDoc(). */
xmlDoc *xml_read(const void *text, size_t size, char *why, size_t why_size);

bool xml_is(const xmlNode *node, const char *name);

/* The first child element, or the next sibling element, of that name. Both take NULL and may give it. */
xmlNode *xml_child(const xmlNode *parent, const char *name);
xmlNode *xml_next(const xmlNode *node, const char *name);

#define XML_FOREACH(node, parent, name)                                                                        \
	for (xmlNode * (node) = xml_child(parent, name); (node); (node) = xml_next(node, name))

/* Copies on `home`; NULL when the node or attribute is absent. xml_text() trims white space. */
char *xml_text(su_home_t *home, const xmlNode *node);
char *xml_attribute(su_home_t *home, const xmlNode *node, const char *name);

/* `text` made safe as content or as an attribute's value. */
char *xml_escape(su_home_t *home, const char *text);
