/* The tree: loading, walking and overriding. */
#include "common/config/doc.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "common/base/text.h"

/* Aliases can make a small file a huge or endless tree. */
#define DOC_DEPTH_MAX 64
#define DOC_VALUES_MAX 200000

struct loader {
	yaml_document_t document;
	const char *file;
	unsigned values;
	struct error *error;
};

static const char *intern(const char *name)
{
	static struct interned {
		struct interned *next;
		char *name;
	} * names;

	for (const struct interned *known = names; known; known = known->next)
		if (strcmp(known->name, name) == 0)
			return known->name;
	struct interned *added = xcalloc(1, sizeof(*added));
	*added = (struct interned){.next = names, .name = xstrdup(name)};
	names = added;
	return added->name;
}

static struct doc *doc_new(enum doc_kind kind, const char *file, unsigned line)
{
	struct doc *doc = xcalloc(1, sizeof(*doc));

	*doc = (struct doc){.kind = kind, .file = file, .line = line};
	return doc;
}

static struct doc *convert(struct loader *loader, int index, unsigned depth);

static bool convert_list(struct loader *loader, const yaml_node_t *node, struct doc *list, unsigned depth)
{
	struct doc **tail = &list->first;

	for (yaml_node_item_t *item = node->data.sequence.items.start; item < node->data.sequence.items.top;
	     item++) {
		if (!(*tail = convert(loader, *item, depth + 1)))
			return false;
		tail = &(*tail)->next;
	}
	return true;
}

static bool convert_map(struct loader *loader, const yaml_node_t *node, struct doc *map, unsigned depth)
{
	struct doc **tail = &map->first;

	for (yaml_node_pair_t *pair = node->data.mapping.pairs.start; pair < node->data.mapping.pairs.top;
	     pair++) {
		const yaml_node_t *key = yaml_document_get_node(&loader->document, pair->key);
		const struct doc place = {.file = loader->file, .line = key->start_mark.line + 1};

		if (key->type != YAML_SCALAR_NODE)
			return doc_error(&place, loader->error, "a key must be a plain word");
		const char *name = (const char *)key->data.scalar.value;
		if (doc_get(map, name))
			return doc_error(&place, loader->error, "'%s' is given twice, first on line %u", name,
					 doc_get(map, name)->line);
		if (!(*tail = convert(loader, pair->value, depth + 1)))
			return false;
		(*tail)->key = xstrdup(name);
		(*tail)->line = place.line;
		tail = &(*tail)->next;
	}
	return true;
}

static struct doc *convert(struct loader *loader, int index, unsigned depth)
{
	const yaml_node_t *node = yaml_document_get_node(&loader->document, index);
	struct doc *doc = doc_new(DOC_NULL, loader->file, node ? node->start_mark.line + 1 : 1);
	bool good = true;

	if (!node)
		return doc;
	if (depth > DOC_DEPTH_MAX || ++loader->values > DOC_VALUES_MAX) {
		good = doc_error(doc, loader->error, "more than %d levels or %d values", DOC_DEPTH_MAX,
				 DOC_VALUES_MAX);
	} else if (node->type == YAML_SEQUENCE_NODE) {
		doc->kind = DOC_LIST;
		good = convert_list(loader, node, doc, depth);
	} else if (node->type == YAML_MAPPING_NODE) {
		doc->kind = DOC_MAP;
		good = convert_map(loader, node, doc, depth);
	} else {
		const char *text = (const char *)node->data.scalar.value;
		doc->quoted = node->data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
		if (doc->quoted || (*text && !text_equal(text, "~") && !text_equal(text, "null"))) {
			doc->kind = DOC_SCALAR;
			doc->text = xstrdup(text);
		}
	}
	if (good)
		return doc;
	doc_free(doc);
	return NULL;
}

static bool next_document(yaml_parser_t *parser, struct loader *loader)
{
	if (yaml_parser_load(parser, &loader->document))
		return true;
	bool at_tab = parser->buffer.pointer && *parser->buffer.pointer == '\t';
	return error_set(loader->error, "%s:%zu: not valid YAML: %s%s", loader->file,
			 parser->problem_mark.line + 1, parser->problem ? parser->problem : "unreadable",
			 at_tab ? " (indent with spaces, not tabs)" : "");
}

/* What follows a "---" line would otherwise be ignored without a word. */
static bool at_end(yaml_parser_t *parser, struct loader *loader)
{
	if (!next_document(parser, loader))
		return false;
	const yaml_node_t *root = yaml_document_get_root_node(&loader->document);
	bool empty = !root || (root->type == YAML_SCALAR_NODE && !root->data.scalar.length);
	if (!empty)
		error_set(loader->error, "%s:%zu: a second YAML document; keep one to a file", loader->file,
			  root->start_mark.line + 1);
	yaml_document_delete(&loader->document);
	return empty;
}

struct doc *doc_parse(const char *text, const char *origin, struct error *error)
{
	struct loader loader = {.file = intern(origin), .error = error};
	struct doc *doc = NULL;
	yaml_parser_t parser;

	yaml_parser_initialize(&parser);
	yaml_parser_set_input_string(&parser, (const unsigned char *)text, strlen(text));
	if (next_document(&parser, &loader)) {
		doc = convert(&loader, 1, 0);
		yaml_document_delete(&loader.document);
	}
	if (doc && !at_end(&parser, &loader)) {
		doc_free(doc);
		doc = NULL;
	}
	yaml_parser_delete(&parser);
	return doc;
}

/* Text copied from a web page or a word processor has no-break spaces where YAML needs plain ones: in the
 * indentation, and after the colon of a key. */
static char *with_plain_spaces(char *text)
{
	char *out = text;

	for (const char *in = text; *in; in++) {
		bool structural = text_starts(in, "\xc2\xa0") && (out == text || strchr("\n :-", out[-1]));
		in += structural;
		*out++ = structural ? ' ' : *in;
	}
	*out = '\0';
	return text;
}

struct doc *doc_load(const char *path, struct error *error)
{
	char *text = text_read_file(path, error);
	struct doc *doc = text ? doc_parse(with_plain_spaces(text), path, error) : NULL;

	free(text);
	return doc;
}

struct doc *doc_copy(const struct doc *doc)
{
	if (!doc)
		return NULL;
	struct doc *copy = doc_new(doc->kind, doc->file, doc->line), **tail = &copy->first;
	copy->key = xstrdup(doc->key);
	copy->text = xstrdup(doc->text);
	copy->quoted = doc->quoted;
	DOC_FOREACH(item, doc) {
		*tail = doc_copy(item);
		tail = &(*tail)->next;
	}
	return copy;
}

void doc_free(struct doc *doc)
{
	if (!doc)
		return;
	for (struct doc *item = doc->first, *next; item; item = next) {
		next = item->next;
		doc_free(item);
	}
	free(doc->key);
	free(doc->text);
	free(doc);
}

const struct doc *doc_first(const struct doc *parent)
{
	return parent ? parent->first : NULL;
}

const struct doc *doc_get(const struct doc *map, const char *key)
{
	DOC_FOREACH(item, map)
		if (item->key && strcmp(item->key, key) == 0)
			return item;
	return NULL;
}

const char *doc_text(const struct doc *map, const char *key)
{
	const struct doc *item = doc_get(map, key);

	return item ? item->text : NULL;
}

size_t doc_count(const struct doc *parent)
{
	size_t count = 0;

	DOC_FOREACH(item, parent)
		count++;
	return count;
}

size_t doc_item_count(const struct doc *doc)
{
	if (!doc || doc->kind == DOC_NULL)
		return 0;
	return doc->kind == DOC_LIST ? doc_count(doc) : 1;
}

const struct doc *doc_item(const struct doc *doc, size_t index)
{
	if (!doc || doc->kind != DOC_LIST)
		return index < doc_item_count(doc) ? doc : NULL;
	DOC_FOREACH(item, doc)
		if (!index--)
			return item;
	return NULL;
}

bool doc_error(const struct doc *doc, struct error *error, const char *format, ...)
{
	struct error made;
	va_list args;

	va_start(args, format);
	vsnprintf(made.text, sizeof(made.text), format, args);
	va_end(args);
	if (!doc)
		return error_set(error, "%s", made.text);
	if (!doc->line)
		return error_set(error, "%s: %s", doc->file, made.text);
	return error_set(error, "%s:%u: %s", doc->file, doc->line, made.text);
}
