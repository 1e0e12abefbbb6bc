#include "lab/check/library.h"

#include "common/base/text.h"
#include "lab/launch/paths.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

struct check_library {
	struct doc **files;
	size_t count;
};

static const struct doc *lookup(const struct check_library *library, const char *kind, const char *name)
{
	const struct doc *found = NULL;
	for (size_t i = 0; library && i < library->count && !found; i++)
		found = doc_get(doc_get(library->files[i], kind), name);
	return found;
}

static bool check_file(const struct check_library *library, const struct doc *file, struct error *error)
{
	if (file->kind != DOC_MAP)
		return doc_error(file, error, "expected a map of `criteria` and `sequences`");
	DOC_FOREACH(section, file) {
		if ((!text_equal(section->key, "criteria") && !text_equal(section->key, "sequences")) ||
		    section->kind != DOC_MAP)
			return doc_error(section, error,
					 "expected a map called criteria or sequences, not \"%s\"",
					 section->key);
		DOC_FOREACH(entry, section) {
			const struct doc *first = lookup(library, section->key, entry->key);
			if (first != entry)
				return doc_error(entry, error, "\"%s\" is already defined at %s:%u", entry->key,
						 first->file, first->line);
		}
	}
	return true;
}

struct check_library *check_library_load(const char *folder, struct error *error)
{
	glob_t paths;
	bool ok = paths_find(folder, "*.yaml", &paths) || error_set(error, "%s holds no named checks", folder);

	struct check_library *library = xcalloc(1, sizeof(*library));
	library->files = xcalloc(paths.gl_pathc + 1, sizeof(*library->files));
	for (size_t i = 0; ok && i < paths.gl_pathc; i++) {
		struct doc *file = doc_load(paths.gl_pathv[i], error);
		if (file)
			library->files[library->count++] = file;
		ok = file && check_file(library, file, error);
	}
	globfree(&paths);
	if (ok)
		return library;
	check_library_free(library);
	return NULL;
}

void check_library_free(struct check_library *library)
{
	if (!library)
		return;
	for (size_t i = 0; i < library->count; i++)
		doc_free(library->files[i]);
	free(library->files);
	free(library);
}

const struct doc *library_find(const struct check_library *library, const char *kind, const char *name,
			       const struct doc *user, struct error *error)
{
	const struct doc *found = lookup(library, kind, name);
	if (found)
		return found;

	const char *nearest = NULL;
	for (size_t i = 0; library && i < library->count; i++) {
		DOC_FOREACH(entry, doc_get(library->files[i], kind))
			if (!nearest || text_distance(entry->key, name) < text_distance(nearest, name))
				nearest = entry->key;
	}
	doc_error(user, error, "\"%s\" is not among the named %s%s%s", name, kind,
		  nearest ? "; the nearest is " : "", nearest ? nearest : "");
	return NULL;
}

static bool in_word(char c)
{
	return isalnum((unsigned char)c) || c == '-' || c == '_';
}

static char *rename_words(const struct doc *with, const char *text)
{
	struct buffer out = {0};
	buffer_append(&out, "", 0);
	for (const char *at = text; *at;) {
		size_t size = 0;
		while (in_word(at[size]))
			size++;
		/* What follows a dot or a semicolon is a part or a parameter: the a of "sdp.a" is no network.
		 */
		bool renamable = size && (at == text || !strchr(".;", at[-1]));
		size = size ? size : 1;
		char *word = xstrndup(at, size);
		const char *other = renamable ? doc_text(with, word) : NULL;
		buffer_printf(&out, "%s", other ? other : word);
		free(word);
		at += size;
	}
	return out.text ? out.text : xstrdup("");
}

char *renaming_apply(const struct renaming *renaming, const char *text)
{
	char *result = xstrdup(text);
	for (; renaming; renaming = renaming->outer) {
		if (!renaming->with)
			continue;
		char *next = rename_words(renaming->with, result);
		free(result);
		result = next;
	}
	return result;
}
