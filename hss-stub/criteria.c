#include "hss-stub/criteria.h"

#include <stdlib.h>
#include <string.h>

#include "common/profile/profile.h"
#include "common/xml/xml.h"
#include "hss-stub/row.h"

#define ELEMENT "InitialFilterCriteria"

/* Finds them at any depth, so that another HSS's whole user data will do. */
static size_t collect(xmlNode *node, struct buffer *xml)
{
	size_t count = 0;

	if (!xml_is(node, ELEMENT)) {
		for (xmlNode *child = node->children; child; child = child->next)
			count += collect(child, xml);
		return count;
	}

	xmlBuffer *text = xmlBufferCreate();
	xmlNode *copy = xmlCopyNode(node, 1); /* a copy declares the namespaces that it uses */
	xmlNodeDump(text, node->doc, copy, 0, 0);
	buffer_append(xml, xmlBufferContent(text), xmlBufferLength(text));
	xmlFreeNode(copy);
	xmlBufferFree(text);
	return 1;
}

static bool add_document(struct buffer *xml, const char *text, size_t size, struct error *error)
{
	char why[256];
	xmlDoc *doc = xml_read(text, size, why, sizeof(why));

	if (!doc)
		return error_set(error, "%s", why);

	size_t count = collect(xmlDocGetRootElement(doc), xml);
	xmlFreeDoc(doc);
	return count || error_set(error, "it holds no " ELEMENT " element");
}

static struct profile *parse_as_profile(const char *xml, struct error *error)
{
	char why[256];
	char *text =
		xasprintf("<IMSSubscription><PrivateID>x</PrivateID><ServiceProfile><PublicIdentity>"
			  "<Identity>sip:x@x</Identity></PublicIdentity>%s</ServiceProfile></IMSSubscription>",
			  xml);
	struct profile *profile = profile_parse(text, strlen(text), NULL, why, sizeof(why));

	free(text);
	if (!profile) /* the line would be that of the text above */
		error_set(error, "%s",
			  text_starts(why, "line ") && strstr(why, ": ") ? strstr(why, ": ") + 2 : why);
	return profile;
}

static bool add_file(struct buffer *xml, const char *folder, const char *name, struct error *error)
{
	if (strchr(name, '/'))
		return error_set(error, "'%s' is not the name of a file in %s", name, folder);

	const char *dot = strrchr(name, '.');
	char *path = xasprintf("%s/%s%s", folder, name, text_equal_nocase(dot, ".xml") ? "" : ".xml");
	char *text = text_read_file(path, error);
	size_t before = xml->length;
	bool ok = text;

	if (text) {
		/* The text is UTF-8 by now, whatever its declaration says. */
		char *start = text + strspn(text, " \t\n");
		char *end = text_starts(start, "<?xml") ? strstr(start, "?>") : NULL;
		if (end)
			memset(start, ' ', end + 2 - start);

		struct profile *checked = NULL;
		ok = (add_document(xml, text, strlen(text), error) &&
		      (checked = parse_as_profile(xml->text + before, error))) ||
		     error_prefix(error, "%s", path);
		profile_unref(checked);
	}
	free(text);
	free(path);
	return ok;
}

/* One criterion that stands in the cell, or else a whole document that takes up the rest of it. */
static bool add_inline(struct buffer *xml, const char **cursor, struct error *error)
{
	static const char closing[] = "</" ELEMENT ">";
	const char *start = *cursor;
	const char *end = text_starts(start, "<" ELEMENT) ? strstr(start, closing) : NULL;

	*cursor = end ? end + strlen(closing) : start + strlen(start);
	return add_document(xml, start, *cursor - start, error);
}

static bool read_cell(struct criteria *criteria, struct error *error)
{
	struct buffer xml = {0};
	struct word name;
	bool ok = true;

	buffer_printf(&xml, "%s", "");
	for (const char *cursor = criteria->cell; ok && *(cursor += strspn(cursor, " \t\n,"));)
		ok = *cursor == '<' ? add_inline(&xml, &cursor, error)
				    : next_word(&cursor, &name) &&
					      add_file(&xml, criteria->library->folder, name.text, error);
	criteria->xml = xml.text;

	struct profile *profile = ok ? parse_as_profile(xml.text, error) : NULL;
	if (!profile)
		return false;
	for (size_t i = 0; i < profile->services[0].ifc_count; i++)
		criteria->serve_unregistered |= profile->services[0].ifcs[i]->part != IFC_PART_REGISTERED;
	profile_unref(profile);
	return true;
}

struct criteria *criteria_hold(struct criteria_library *library, const char *cell, struct error *error)
{
	struct criteria *criteria;

	HASH_FIND_STR(library->in_use, cell, criteria);
	if (criteria) {
		criteria->holders++;
		return criteria;
	}
	criteria = xcalloc(1, sizeof(*criteria));
	*criteria = (struct criteria){.cell = xstrdup(cell), .holders = 1, .library = library};
	HASH_ADD_KEYPTR(hh, library->in_use, criteria->cell, strlen(cell), criteria);
	if (read_cell(criteria, error))
		return criteria;
	criteria_release(criteria);
	return NULL;
}

void criteria_release(struct criteria *criteria)
{
	if (!criteria || --criteria->holders)
		return;
	HASH_DEL(criteria->library->in_use, criteria);
	free(criteria->cell);
	free(criteria->xml);
	free(criteria);
}
