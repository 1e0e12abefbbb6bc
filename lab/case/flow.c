#include "lab/case/flow.h"

#include "common/base/text.h"
#include "lab/case/vars.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
	MAX_DEPTH = 8,
	MAX_STEPS = 5000,
};

struct expansion {
	const char *const *folders;
	unsigned depth, steps;
	struct error *error;
};

struct flow {
	const char *summary;
	const struct doc *params, *steps;
};

static const struct doc_field flow_fields[] = {
	{DOC_FIELD(struct flow, summary, DOC_TEXT), .required = true},
	{DOC_FIELD(struct flow, params, DOC_TREE)},
	{DOC_FIELD(struct flow, steps, DOC_TREE), .required = true},
	{0},
};

static struct doc *new_like(const struct doc *model, enum doc_kind kind)
{
	struct doc *doc = xcalloc(1, sizeof(*doc));
	*doc = (struct doc){.kind = kind, .key = xstrdup(model->key), .file = model->file, .line = model->line};
	return doc;
}

static void append(struct doc *parent, struct doc *child)
{
	struct doc **tail = &parent->first;
	while (*tail)
		tail = &(*tail)->next;
	*tail = child;
}

/* The argument that the name at the start of `text` stands for, and the length of that name. */
static const struct doc *argument_at(const struct doc *arguments, const char *text, size_t *length)
{
	*length = vars_name_length(text);
	const char *dot = memchr(text, '.', *length);
	if (dot)
		*length = dot - text;
	DOC_FOREACH(argument, arguments)
		if (strlen(argument->key) == *length && !strncmp(argument->key, text, *length))
			return argument;
	return NULL;
}

/* "$from" becomes the argument, and "$from.public" the variable of the party that it names. */
static char *substitute_text(const char *text, const struct doc *arguments)
{
	struct buffer out = {0};
	for (const char *dollar; (dollar = strchr(text, '$'));) {
		bool braced = dollar[1] == '{';
		const char *name = dollar + 1 + braced;
		size_t length;
		const struct doc *argument = argument_at(arguments, name, &length);
		if (!argument || argument->kind == DOC_LIST || argument->kind == DOC_MAP) {
			const char *end = dollar + 1 + (dollar[1] == '$');
			buffer_append(&out, text, end - text);
			text = end;
			continue;
		}
		bool has_field = vars_name_length(name) > length;
		buffer_append(&out, text, (has_field ? name : dollar) - text);
		buffer_printf(&out, "%s", argument->kind == DOC_SCALAR ? argument->text : "");
		text = name + length + (braced && !has_field && name[length] == '}');
	}
	buffer_printf(&out, "%s", text);
	return out.text ? out.text : xstrdup("");
}

/* A copy of `doc` with the arguments put in. NULL if it is no more than a parameter that has no value. */
static struct doc *substitute(const struct doc *doc, const struct doc *arguments)
{
	const struct doc *whole =
		doc->kind == DOC_SCALAR && doc->text[0] == '$' ? doc_get(arguments, doc->text + 1) : NULL;
	if (whole) {
		if (whole->kind == DOC_NULL)
			return NULL;
		struct doc *copy = substitute(whole, NULL);
		xreplace(&copy->key, doc->key);
		return copy;
	}

	struct doc *copy = new_like(doc, doc->kind);
	copy->quoted = doc->quoted;
	if (doc->kind == DOC_SCALAR)
		copy->text = substitute_text(doc->text, arguments);
	DOC_FOREACH(item, doc)
		append(copy, substitute(item, arguments));
	return copy;
}

static struct doc *load_flow(const struct expansion *expansion, const struct doc *name)
{
	for (const char *const *folder = expansion->folders; name->text && *folder; folder++) {
		char *path = xasprintf("%s/%s.yaml", *folder, name->text);
		bool exists = !strchr(name->text, '/') && access(path, F_OK) == 0;
		struct doc *doc = exists ? doc_load(path, expansion->error) : NULL;
		free(path);
		if (exists)
			return doc;
	}
	doc_error(name, expansion->error, "there is no flow '%s'", name->text ? name->text : "");
	return NULL;
}

/* From `first` on. Like every key, that of a parameter may be written in any letter case. */
static const struct doc *find_key(const struct doc *first, const char *key)
{
	while (first && !text_equal_nocase(first->key, key))
		first = first->next;
	return first;
}

/* Fills `arguments` with a value for each parameter: that of the step, or else the default. */
static bool bind_arguments(const struct doc *step, const struct doc *params, struct doc *arguments,
			   struct error *error)
{
	const char *name = step->first->text;
	for (const struct doc *given = step->first->next; given; given = given->next)
		if (!find_key(doc_first(params), given->key))
			return doc_error(given, error, "the flow '%s' has no parameter '%s'", name, given->key);

	DOC_FOREACH(param, params) {
		const struct doc *given = find_key(step->first, param->key);
		if (!given && text_equal(param->text, "required"))
			return doc_error(step, error, "the flow '%s' needs '%s'", name, param->key);
		struct doc *value = given ? substitute(given, NULL) : substitute(param, arguments);
		if (value)
			xreplace(&value->key, param->key);
		append(arguments, value ? value : new_like(param, DOC_NULL));
	}
	return true;
}

static bool expand_steps(struct expansion *expansion, const struct doc *steps, struct doc *out);

static bool expand_flow(struct expansion *expansion, const struct doc *step, struct doc *out)
{
	if (expansion->depth == MAX_DEPTH)
		return doc_error(step, expansion->error, "flows are nested over %d deep", MAX_DEPTH);
	struct doc *file = load_flow(expansion, step->first);
	if (!file)
		return false;

	struct flow flow = {0};
	struct doc *arguments = new_like(step, DOC_MAP);
	bool ok = doc_decode(file, flow_fields, &flow, expansion->error);
	if (ok && flow.params && flow.params->kind != DOC_MAP)
		ok = doc_error(flow.params, expansion->error, "'params' is a map from names to defaults");
	ok = ok && bind_arguments(step, flow.params, arguments, expansion->error);
	if (ok) {
		struct doc *steps = substitute(flow.steps, arguments);
		expansion->depth++;
		ok = expand_steps(expansion, steps ? steps : flow.steps, out);
		expansion->depth--;
		doc_free(steps);
	}
	doc_free(arguments);
	doc_free(file);
	return ok;
}

static bool expand_either(struct expansion *expansion, const struct doc *step, struct doc *out)
{
	const struct doc *branches = step->first;
	if (branches->kind != DOC_LIST || branches->next)
		return doc_error(step, expansion->error, "'either' stands alone and takes a list of branches");

	struct doc *copy = new_like(step, DOC_MAP);
	append(out, copy);
	append(copy, new_like(branches, DOC_LIST));
	DOC_FOREACH(branch, branches) {
		struct doc *steps = new_like(branch, DOC_LIST);
		append(copy->first, steps);
		if (!expand_steps(expansion, branch, steps))
			return false;
	}
	return true;
}

static bool expand_steps(struct expansion *expansion, const struct doc *steps, struct doc *out)
{
	if (steps->kind != DOC_LIST)
		return doc_error(steps, expansion->error, "a list of steps is expected here");
	DOC_FOREACH(step, steps) {
		if (step->kind != DOC_MAP || !step->first)
			return doc_error(step, expansion->error,
					 "a step is a map, such as {send: BYE, by: caller}");
		if (++expansion->steps > MAX_STEPS)
			return doc_error(step, expansion->error, "a case has at most %d steps", MAX_STEPS);

		bool ok = true;
		if (text_equal_nocase(step->first->key, "flow"))
			ok = expand_flow(expansion, step, out);
		else if (text_equal_nocase(step->first->key, "either"))
			ok = expand_either(expansion, step, out);
		else
			append(out, substitute(step, NULL));
		if (!ok)
			return false;
	}
	return true;
}

struct doc *flow_expand(const struct doc *steps, const char *const *folders, struct error *error)
{
	struct expansion expansion = {.folders = folders, .error = error};
	struct doc *out = new_like(steps, DOC_LIST);
	if (expand_steps(&expansion, steps, out))
		return out;
	doc_free(out);
	return NULL;
}
