/* Changing a loaded tree, for --set and --net. */
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "common/config/doc.h"

static struct doc *append(struct doc *parent, const char *key, size_t key_length)
{
	struct doc **tail = &parent->first;

	while (*tail)
		tail = &(*tail)->next;
	*tail = xcalloc(1, sizeof(**tail));
	**tail = (struct doc){.key = xstrndup(key, key_length), .file = "--set"};
	return *tail;
}

/* How much of `path` is `name`, as whole steps. */
static size_t steps_matching(const char *path, const char *name, size_t length)
{
	return strncasecmp(path, name, length) == 0 && (!path[length] || path[length] == '.') ? length : 0;
}

static struct doc *step_into_list(struct doc *list, const char **path)
{
	char *end;
	unsigned long index = strtoul(*path, &end, 10), position = 0;
	bool by_index = end != *path && (!*end || *end == '.');

	for (struct doc *item = list->first; item; item = item->next, position++) {
		const char *name = doc_text(item, "name") ?: doc_text(item, "domain") ?: "";
		size_t length = steps_matching(*path, name, strlen(name))
					?: steps_matching(*path, name, strcspn(name, "."));
		if (by_index ? index == position : length > 0) {
			*path = by_index ? end : *path + length;
			return item;
		}
	}
	if (!by_index || index != position)
		return NULL;
	*path = end;
	return append(list, NULL, 0);
}

static struct doc *step_into_map(struct doc *map, const char **path)
{
	const char *key = *path;

	for (struct doc *item = map->first; item; item = item->next) {
		if (steps_matching(key, item->key, strlen(item->key))) {
			*path += strlen(item->key);
			return item;
		}
	}
	*path += strcspn(key, ".");
	return append(map, key, *path - key);
}

/* A section that is written as one map counts as a list of one. */
static void wrap_in_list(struct doc *doc)
{
	struct doc *entries = doc->first;
	bool was_map = doc->kind == DOC_MAP;

	doc->kind = DOC_LIST;
	doc->first = NULL;
	if (was_map)
		*append(doc, NULL, 0) =
			(struct doc){.kind = DOC_MAP, .first = entries, .file = doc->file, .line = doc->line};
}

static struct doc *descend(struct doc *doc, const char *path)
{
	while (doc && *path) {
		size_t digits = strspn(path, "0123456789");
		bool is_index = digits && digits == strcspn(path, ".") && digits <= 2;

		if (doc->kind == DOC_SCALAR)
			return NULL;
		if (is_index && doc->kind != DOC_LIST)
			wrap_in_list(doc);
		if (doc->kind == DOC_NULL)
			doc->kind = DOC_MAP;
		doc = doc->kind == DOC_LIST ? step_into_list(doc, &path) : step_into_map(doc, &path);
		path += *path == '.';
	}
	return doc;
}

static void forget_lines(struct doc *doc)
{
	doc->line = 0;
	for (struct doc *item = doc->first; item; item = item->next)
		forget_lines(item);
}

bool doc_assign(struct doc *root, const char *assignment, struct error *error)
{
	const char *equals = strchr(assignment, '=');

	if (!equals || equals == assignment)
		return error_set(error, "--set %s: write it as key=value", assignment);

	char *path = xstrndup(assignment, equals - assignment), *origin = xasprintf("--set %s", path);
	struct doc *value = doc_parse(equals + 1, origin, error);
	struct doc *target = value ? descend(root, path) : NULL;
	if (target) {
		struct doc old = *target;
		forget_lines(value);
		*target = *value;
		target->key = old.key;
		target->next = old.next;
		old.key = NULL;
		*value = old;
	} else if (value) {
		error_set(error, "%s: the configuration has no such entry", origin);
	}
	doc_free(value);
	free(origin);
	free(path);
	return target != NULL;
}

void doc_substitute(struct doc *doc, const char *from, const char *to)
{
	if (doc->text && strstr(doc->text, from)) {
		struct buffer result = {0};
		const char *rest = doc->text;

		for (const char *found; (found = strstr(rest, from)); rest = found + strlen(from)) {
			bool inside_number = found > doc->text && strchr("0123456789.", found[-1]);
			buffer_append(&result, rest, found - rest);
			buffer_printf(&result, "%s", inside_number ? from : to);
		}
		buffer_printf(&result, "%s", rest);
		free(doc->text);
		doc->text = result.text;
	}
	for (struct doc *item = doc->first; item; item = item->next)
		doc_substitute(item, from, to);
}
