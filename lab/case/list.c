/* Finds the cases that a command line names. */
#include "lab/case/case.h"

#include "common/base/text.h"
#include "lab/launch/paths.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct search {
	struct case_list *list;
	char *cases, *flows;
	glob_t shipped;
	struct error *error;
};

static bool add_file(struct search *search, const char *path)
{
	struct case_list *list = search->list;
	struct test_case *test = case_load(path, search->flows, search->error);
	if (!test)
		return false;
	for (size_t i = 0; i < list->count; i++) {
		if (!text_equal(list->cases[i]->id, test->id))
			continue;
		bool same_file = paths_same_file(list->cases[i]->path, path);
		if (!same_file)
			error_set(search->error, "%s and %s both have the id %s", list->cases[i]->path, path,
				  test->id);
		case_free(test);
		return same_file;
	}
	list->cases = xrealloc(list->cases, (list->count + 1) * sizeof(*list->cases));
	list->cases[list->count++] = test;
	return true;
}

static bool add_files(struct search *search, const glob_t *files, const char *folder)
{
	for (size_t i = 0; i < files->gl_pathc; i++)
		if (!add_file(search, files->gl_pathv[i]))
			return false;
	return files->gl_pathc || error_set(search->error, "there is no case in %s", folder);
}

static bool add_folder(struct search *search, const char *folder)
{
	glob_t files;
	paths_find(folder, "*.yaml", &files);
	bool ok = add_files(search, &files, folder);
	globfree(&files);
	return ok;
}

static bool add_id(struct search *search, const char *id)
{
	char nearest[128] = "";
	unsigned least = 4;
	for (size_t i = 0; i < search->shipped.gl_pathc; i++) {
		const char *path = search->shipped.gl_pathv[i], *file = strrchr(path, '/') + 1;
		char stem[sizeof(nearest)];
		snprintf(stem, sizeof(stem), "%.*s", (int)(strlen(file) - strlen(".yaml")), file);
		if (text_equal_nocase(stem, id))
			return add_file(search, path);
		unsigned distance = text_distance(stem, id);
		if (distance < least) {
			least = distance;
			memcpy(nearest, stem, sizeof(nearest));
		}
	}
	if (nearest[0])
		return error_set(search->error, "there is no case, suite or file '%s'; did you mean %s?", id,
				 nearest);
	return error_set(search->error, "there is no case, suite or file '%s'; see `imslab list`", id);
}

static bool add_named(struct search *search, const char *name)
{
	struct stat status;
	char *suite = xasprintf("%s/%s", search->cases, name);
	bool ok;
	if (name[0] && !strpbrk(name, "/.") && stat(suite, &status) == 0)
		ok = add_folder(search, suite);
	else if (stat(name, &status) == 0)
		ok = S_ISDIR(status.st_mode) ? add_folder(search, name) : add_file(search, name);
	else
		ok = add_id(search, name);
	free(suite);
	return ok;
}

bool case_list_load(struct case_list *list, const char *root, const char *const *names, size_t name_count,
		    struct error *error)
{
	*list = (struct case_list){0};
	struct search search = {
		.list = list,
		.cases = xasprintf("%s/cases", root),
		.flows = xasprintf("%s/flows", root),
		.error = error,
	};
	paths_find(search.cases, "*/*.yaml", &search.shipped);

	bool ok = name_count || add_files(&search, &search.shipped, search.cases);
	for (size_t i = 0; ok && i < name_count; i++)
		ok = add_named(&search, names[i]);
	if (!ok)
		case_list_free(list);
	globfree(&search.shipped);
	free(search.cases);
	free(search.flows);
	return ok;
}

void case_list_free(struct case_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		case_free(list->cases[i]);
	free(list->cases);
	*list = (struct case_list){0};
}
