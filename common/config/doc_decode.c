/* From a tree to structs, by tables of fields. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/netaddr.h"
#include "common/base/text.h"
#include "common/config/doc.h"

static const char *name_of(const struct doc *doc)
{
	return doc->key ? doc->key : "the value";
}

bool doc_to_bool(const struct doc *doc, bool *value, struct error *error)
{
	static const char *const words[] = {"false", "true", "no", "yes", "off", "on"};

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (text_equal_nocase(doc->text, words[i])) {
			*value = i % 2;
			return true;
		}
	}
	return doc_error(doc, error, "%s must be true or false", name_of(doc));
}

static bool decode_unsigned(const struct doc *doc, const struct doc_field *field, unsigned *value,
			    struct error *error)
{
	unsigned long max = field->max ? field->max : UINT_MAX, number;

	if (!text_to_unsigned(doc->text, max, &number) || number < field->min)
		return doc_error(doc, error, "%s must be a whole number from %u to %lu, not '%s'", field->key,
				 field->min, max, doc->text);
	*value = number;
	return true;
}

static bool decode_choice(const struct doc *doc, const struct doc_field *field, unsigned *value,
			  struct error *error)
{
	struct buffer names = {0};

	for (unsigned i = 0; field->choices[i]; i++) {
		if (text_equal_nocase(doc->text, field->choices[i])) {
			*value = i;
			return true;
		}
	}
	for (unsigned i = 0; field->choices[i]; i++)
		buffer_printf(&names, "%s%s",
			      !i                      ? ""
			      : field->choices[i + 1] ? ", "
						      : " or ",
			      field->choices[i]);
	doc_error(doc, error, "%s must be %s, not '%s'", field->key, names.text, doc->text);
	free(names.text);
	return false;
}

static bool decode_scalar(const struct doc *doc, const struct doc_field *field, void *slot, struct error *error)
{
	if (doc->kind != DOC_SCALAR)
		return doc_error(doc, error, "%s needs %s", field->key,
				 doc->kind == DOC_NULL ? "a value" : "one plain value");

	switch (field->type) {
	case DOC_BOOL:
		return doc_to_bool(doc, slot, error);
	case DOC_UNSIGNED:
		return decode_unsigned(doc, field, slot, error);
	case DOC_CHOICE:
		return decode_choice(doc, field, slot, error);
	case DOC_ADDRESS:
		return netaddr_parse(slot, doc->text, field->min) ||
		       doc_error(doc, error, "%s must be an IP address, with a port if need be, not '%s'",
				 field->key, doc->text);
	default:
		*(const char **)slot = doc->text;
		return true;
	}
}

static bool decode_field(const struct doc *doc, const struct doc_field *field, void *slot, struct error *error)
{
	if (field->type == DOC_SECTION)
		return doc_decode(doc, field->fields, slot, error);
	if (field->type != DOC_TEXTS && field->type != DOC_TREE)
		return decode_scalar(doc, field, slot, error);

	for (size_t i = 0; field->type == DOC_TEXTS && i < doc_item_count(doc); i++)
		if (doc_item(doc, i)->kind != DOC_SCALAR)
			return doc_error(doc, error, "%s needs a value or a list of plain values", field->key);
	*(const struct doc **)slot = doc;
	return true;
}

static const struct doc_field *find_field(const struct doc_field *fields, const char *key)
{
	for (; fields && fields->key; fields++)
		if (strcasecmp(fields->key, key) == 0)
			return fields;
	return NULL;
}

static const char *nearest(const struct doc_field *fields, const char *key, const char *best)
{
	for (; fields && fields->key; fields++)
		if (!best || text_distance(key, fields->key) < text_distance(key, best))
			best = fields->key;
	return best;
}

static bool unknown_key(const struct doc *item, const struct doc_field *fields, const struct doc_field *others,
			struct error *error)
{
	const char *best = nearest(others, item->key, nearest(fields, item->key, NULL));

	if (best && text_distance(item->key, best) <= strlen(best) / 2)
		return doc_error(item, error, "unknown key '%s'; did you mean '%s'?", item->key, best);
	return doc_error(item, error, "unknown key '%s'", item->key);
}

static const struct doc *find_item(const struct doc *map, const char *key)
{
	DOC_FOREACH(item, map)
		if (text_equal_nocase(item->key, key))
			return item;
	return NULL;
}

static bool decode(const struct doc *map, const struct doc_field *fields, const struct doc_field *others,
		   bool strict, void *target, struct error *error)
{
	if (map && map->kind != DOC_MAP && map->kind != DOC_NULL)
		return doc_error(map, error, "%s must be a map of 'key: value' lines", name_of(map));

	DOC_FOREACH(item, map) {
		const struct doc_field *field = find_field(fields, item->key);
		const struct doc_field *known = field ?: find_field(others, item->key);
		if (!known && strict)
			return unknown_key(item, fields, others, error);
		if (known && find_item(map, item->key) != item)
			return doc_error(item, error, "'%s' stands twice", known->key);
		/* A key may be written in any letter case. From here on `doc_get` finds it too. */
		if (known && !text_equal(item->key, known->key))
			memcpy(item->key, known->key, strlen(item->key));
		if (field && !decode_field(item, field, (char *)target + field->offset, error))
			return false;
	}
	for (; fields && fields->key; fields++)
		if (fields->required && !find_item(map, fields->key))
			return doc_error(map, error, "'%s' is missing", fields->key);
	return true;
}

bool doc_decode(const struct doc *map, const struct doc_field *fields, void *target, struct error *error)
{
	return decode(map, fields, NULL, true, target, error);
}

bool doc_decode_part(const struct doc *map, const struct doc_field *fields, const struct doc_field *others,
		     void *target, struct error *error)
{
	return decode(map, fields, others, true, target, error);
}

bool doc_decode_known(const struct doc *map, const struct doc_field *fields, void *target, struct error *error)
{
	return decode(map, fields, NULL, false, target, error);
}
