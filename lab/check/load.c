/* Compiles the YAML under `checks:`. */
#include "common/base/text.h"
#include "lab/check/library.h"
#include "lab/check/parse.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <utlist.h>

enum {
	MAX_NESTING = 8
};

struct loader {
	struct parser parser;
	const struct check_library *library;
};

/* Some YAML, and the renaming under which it is read. */
struct layer {
	const struct doc *doc;
	struct renaming renaming;
};

/* A check as the case has it, then the criterion that it uses, and so on. */
struct layers {
	struct layer items[MAX_NESTING];
	size_t count;
};

/* A key may be written in any letter case, as doc_decode() lets it. */
static void fold_keys(const struct doc *map)
{
	DOC_FOREACH(entry, map)
		for (char *c = entry->key; c && *c; c++)
			*c = (char)tolower((unsigned char)*c);
}

static bool check_keys(const struct doc *map, const char *keys, struct error *error)
{
	if (map->kind != DOC_MAP)
		return doc_error(map, error, "expected a map with keys among: %s", keys);
	fold_keys(map);
	DOC_FOREACH(entry, map) {
		struct span rest = span_of(keys), key;
		while (parse_word(&rest, &key) && !span_is(key, entry->key))
			continue;
		if (!key.size)
			return doc_error(entry, error, "unknown key \"%s\"; expected one of: %s", entry->key,
					 keys);
		/* Only `rules` may be empty, to take a named criterion's away. */
		if (entry->kind != DOC_SCALAR && !doc_first(entry) && !span_is(key, "rules"))
			return doc_error(entry, error, "`%s` is empty", entry->key);
	}
	const struct doc *with = doc_get(map, "with");
	if (with && (with->kind != DOC_MAP || !doc_get(map, "use")))
		return doc_error(with, error, "`with` is a map of words to replace in what `use` names");
	DOC_FOREACH(word, with)
		if (word->kind != DOC_SCALAR)
			return doc_error(word, error, "\"%s\" needs some text to replace it", word->key);
	return true;
}

static const char *line_of(struct loader *loader, const struct doc *doc, const struct renaming *renaming)
{
	if (doc->kind != DOC_SCALAR) {
		doc_error(doc, loader->parser.error, "expected a line of text; quote one that holds \": \"");
		return NULL;
	}
	char *renamed = renaming_apply(renaming, doc->text);
	const char *text = parser_copy(&loader->parser, span_of(renamed));
	free(renamed);
	return text;
}

static bool blame(struct loader *loader, const struct doc *doc)
{
	return error_prefix(loader->parser.error, "%s:%u", doc->file, doc->line);
}

/* The first layer that has `key` decides. */
static struct layer find_key(const struct layers *layers, const char *key)
{
	for (size_t i = 0; i < layers->count; i++) {
		const struct doc *doc = doc_get(layers->items[i].doc, key);
		if (doc)
			return (struct layer){doc, layers->items[i].renaming};
	}
	return (struct layer){0};
}

static bool load_conditions(struct loader *loader, const struct layers *layers, const char *key,
			    struct condition **conditions)
{
	for (size_t i = layers->count; i--;) {
		const struct doc *lines = doc_get(layers->items[i].doc, key);
		for (size_t k = 0; k < doc_item_count(lines); k++) {
			const char *text = line_of(loader, doc_item(lines, k), &layers->items[i].renaming);
			if (!text)
				return false;
			struct condition *condition =
				parse_condition(&loader->parser, span_of(text), text_equal(key, "lacks"));
			if (!condition)
				return blame(loader, doc_item(lines, k));
			LL_APPEND(*conditions, condition);
		}
	}
	return true;
}

static bool load_selector(struct loader *loader, struct layer layer, struct selector **selector)
{
	if (!layer.doc)
		return true;
	const char *text = line_of(loader, layer.doc, &layer.renaming);
	if (!text)
		return false;
	*selector = parse_step(&loader->parser, span_of(text));
	if (!*selector)
		return blame(loader, layer.doc);
	if ((*selector)->next || (*selector)->mode != STEP_NEXT)
		return doc_error(layer.doc, loader->parser.error, "`%s` names one message on one hop",
				 layer.doc->key);
	(*selector)->relayed = true;
	return true;
}

static bool load_steps(struct loader *loader, struct layer layer, unsigned depth, struct selector **steps)
{
	struct error *error = loader->parser.error;
	for (size_t i = 0; i < doc_item_count(layer.doc); i++) {
		const struct doc *item = doc_item(layer.doc, i), *line = item;
		fold_keys(item);
		if (item->kind == DOC_MAP && doc_get(item, "use")) {
			if (!check_keys(item, "use with", error))
				return false;
			line = doc_get(item, "use");
		}
		const char *text = line_of(loader, line, &layer.renaming);
		if (!text)
			return false;
		if (strchr(text, ' ')) {
			struct selector *hops = parse_step(&loader->parser, span_of(text));
			if (!hops)
				return blame(loader, line);
			LL_CONCAT(*steps, hops);
			continue;
		}
		if (depth == MAX_NESTING)
			return doc_error(line, error, "the sequence \"%s\" uses itself", text);
		struct layer named = {library_find(loader->library, "sequences", text, line, error),
				      {line == item ? NULL : doc_get(item, "with"), &layer.renaming}};
		if (!named.doc || !load_steps(loader, named, depth + 1, steps))
			return named.doc && depth == 0 && blame(loader, line);
	}
	return true;
}

/* Makes sure that the demand can fail, and that whatever it forbids has something to follow. */
static bool check_demand(const struct demand *demand, const struct doc *doc, bool has_when, bool has_message,
			 struct error *error)
{
	if (demand->conditions && !has_message)
		return doc_error(doc, error, "`has` and `lacks` need a `message`");
	if (demand->then && !has_message && !has_when)
		return doc_error(doc, error, "`then` needs a `when` or a `message` to follow");
	if (demand->never && !has_when)
		return doc_error(doc, error, "`never` needs a `when`, as evidence that the stimulus arrived");
	if (demand->sequence && demand->sequence->mode == STEP_NO && !has_when)
		return doc_error(doc, error, "a sequence cannot start with `no`");
	if (!demand->message && !demand->conditions && !demand->then && !demand->never && !demand->sequence &&
	    !demand->either)
		return doc_error(doc, error,
				 "nothing is checked: give `message`, `never`, `sequence` or `either`");
	return true;
}

static bool load_demand(struct loader *loader, const struct layers *layers, bool has_when, bool has_message,
			struct demand *demand)
{
	struct error *error = loader->parser.error;
	if (!load_selector(loader, find_key(layers, "message"), &demand->message) ||
	    !load_conditions(loader, layers, "has", &demand->conditions) ||
	    !load_conditions(loader, layers, "lacks", &demand->conditions) ||
	    !load_steps(loader, find_key(layers, "then"), 0, &demand->then) ||
	    !load_steps(loader, find_key(layers, "never"), 0, &demand->never) ||
	    !load_steps(loader, find_key(layers, "sequence"), 0, &demand->sequence))
		return false;
	if (demand->then)
		demand->then->relayed = true;
	for (struct selector *never = demand->never; never; never = never->next)
		never->mode = STEP_NO;
	has_message |= demand->message != NULL;

	struct layer either = find_key(layers, "either");
	if (either.doc && (either.doc->kind != DOC_LIST || doc_count(either.doc) < 2))
		return doc_error(either.doc, error, "`either` is a list of two or more alternatives");
	DOC_FOREACH(item, either.doc) {
		struct layers own = {.items = {{item, either.renaming}}, .count = 1};
		struct demand *alternative = parser_new(&loader->parser, sizeof(*alternative));
		if (!check_keys(item, "note message has lacks then never sequence", error) ||
		    !load_demand(loader, &own, has_when, has_message, alternative))
			return false;
		LL_APPEND(demand->either, alternative);
	}
	return check_demand(demand, layers->items[0].doc, has_when, has_message, error);
}

static bool load_given(struct loader *loader, const struct layers *layers, struct check *check)
{
	struct parser *parser = &loader->parser;
	parser->given = NULL;
	for (size_t i = layers->count; i--;) {
		const struct doc *map = doc_get(layers->items[i].doc, "given");
		if (map && map->kind != DOC_MAP)
			return doc_error(map, parser->error, "`given` is a map from a name to a message");
		DOC_FOREACH(entry, map) {
			struct span name = span_of(entry->key);
			/* A case may give "request" a meaning of its own. */
			if ((parser_knows_message(parser, name) && !span_is(name, "request")) ||
			    parse_choice(name, parser->list->parties, parser->list->party_count) >= 0 ||
			    parse_choice(name, check_network_names, CHECK_NETWORKS) >= 0)
				return doc_error(entry, parser->error, "the name \"%s\" is taken", entry->key);
			struct given *given = parser_new(parser, sizeof(*given));
			given->name = parser_copy(parser, name);
			if (!load_selector(loader, (struct layer){entry, layers->items[i].renaming},
					   &given->selector))
				return false;
			LL_APPEND(check->given, given);
			parser->given = check->given;
		}
	}
	return true;
}

static bool load_rules(struct loader *loader, const struct doc *rules, struct check *check)
{
	size_t count = doc_item_count(rules);
	check->rules = parser_new(&loader->parser, (count + 1) * sizeof(*check->rules));
	for (size_t i = 0; i < count; i++) {
		check->rules[i] = line_of(loader, doc_item(rules, i), NULL);
		if (!check->rules[i])
			return false;
	}
	return true;
}

static bool stack_layers(struct loader *loader, const struct doc *doc, struct layers *layers)
{
	struct error *error = loader->parser.error;
	layers->items[0] = (struct layer){.doc = doc};
	for (layers->count = 1;; layers->count++) {
		const struct layer *top = &layers->items[layers->count - 1];

		if (!check_keys(
			    top->doc,
			    "id note use with provided given when message has lacks then never either sequence rules",
			    error))
			return false;
		const struct doc *use = doc_get(top->doc, "use");
		if (!use)
			return true;
		const char *name = line_of(loader, use, NULL);
		if (name && layers->count == MAX_NESTING)
			return doc_error(use, error, "the criterion \"%s\" uses itself", name);
		const struct doc *named =
			name ? library_find(loader->library, "criteria", name, use, error) : NULL;
		if (!named)
			return false;
		layers->items[layers->count] =
			(struct layer){named, {doc_get(top->doc, "with"), &top->renaming}};
	}
}

static bool load_check(struct loader *loader, const struct doc *doc, struct check *check)
{
	struct error *error = loader->parser.error;
	struct layers layers;
	if (!stack_layers(loader, doc, &layers))
		return false;

	const char *id = doc_get(doc, "id") ? doc_text(doc, "id") : doc_text(doc, "use");
	if (!id)
		return doc_error(doc, error, "a check needs an `id`");
	for (const struct check *earlier = loader->parser.list->checks; earlier < check; earlier++)
		if (text_equal(earlier->id, id))
			return doc_error(doc, error,
					 "another check is already called \"%s\"; give this one an `id`", id);
	check->id = parser_copy(&loader->parser, span_of(id));

	if (load_rules(loader, find_key(&layers, "rules").doc, check) && load_given(loader, &layers, check) &&
	    load_conditions(loader, &layers, "provided", &check->provided) &&
	    load_selector(loader, find_key(&layers, "when"), &check->when) &&
	    load_demand(loader, &layers, check->when, false, &check->demand))
		return true;
	/* A fault found in a named criterion may well lie with its user, who lacks a party, say. */
	return error && !text_starts(error->text, doc->file) && blame(loader, doc);
}

static bool load_list(struct loader *loader, const struct doc *checks)
{
	struct check_list *list = loader->parser.list;
	if (!checks)
		return error_set(loader->parser.error, "a case needs `checks`");
	if (checks->kind != DOC_LIST || !doc_count(checks))
		return doc_error(checks, loader->parser.error, "`checks` is a list of one or more checks");
	list->checks = parser_new(&loader->parser, doc_count(checks) * sizeof(*list->checks));
	DOC_FOREACH(item, checks)
		if (!load_check(loader, item, &list->checks[list->count++]))
			return false;
	return true;
}

struct check_list *check_list_load(const struct doc *checks, const struct check_library *library,
				   const struct check_party *parties, size_t party_count, struct error *error)
{
	if (party_count > CHECK_MAX_PARTIES) {
		error_set(error, "a case can have at most %d parties", CHECK_MAX_PARTIES);
		return NULL;
	}
	struct check_list *list = su_home_new(sizeof(*list));
	if (!list)
		abort();
	struct loader loader = {.parser = {.list = list, .error = error}, .library = library};
	for (; list->party_count < party_count; list->party_count++)
		list->parties[list->party_count] =
			parser_copy(&loader.parser, span_of(parties[list->party_count].name));
	if (load_list(&loader, checks))
		return list;
	check_list_free(list);
	return NULL;
}

void check_list_free(struct check_list *list)
{
	if (list)
		su_home_unref(list->home);
}

size_t check_list_count(const struct check_list *list)
{
	return list->count;
}

const char *check_list_id(const struct check_list *list, size_t index)
{
	return list->checks[index].id;
}

const char *const *check_list_rules(const struct check_list *list, size_t index)
{
	return list->checks[index].rules;
}
