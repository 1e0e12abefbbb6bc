#include "lab/launch/catalogue.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/text.h"
#include "common/config/network.h"
#include "lab/launch/api.h"
#include "lab/launch/paths.h"
#include "lab/launch/process.h"

enum {
	LIST_MS = 30000,
	SUGGESTIONS = 3
};

static json_t *by_role[ROLE_COUNT];
static json_t *catalogue;

static json_t *rules_of(enum role role, struct error *error)
{
	if (by_role[role])
		return by_role[role];
	char *program = paths_node(role);
	struct process process = {0};
	struct process_plan plan = {.argv = (const char *[]){program, "--list-rules", NULL},
				    .output = fd_scratch()};
	if (process_start(&process, &plan, error)) {
		process_wait(&process, LIST_MS);
		process_kill(&process);
		char *text = fd_text(plan.output, 0);
		json_t *answer = json_loads(text, 0, NULL);
		by_role[role] = json_incref(json_object_get(answer, "rules"));
		if (!by_role[role])
			error_set(error, "%s --list-rules %s and listed none", program,
				  process_ending(&process).text);
		json_decref(answer);
		free(text);
	}
	close(plan.output);
	free(program);
	return by_role[role];
}

json_t *catalogue_rules(struct error *error)
{
	if (catalogue)
		return catalogue;
	for (enum role role = 0; role < ROLE_COUNT; role++)
		if (!rules_of(role, error))
			return NULL;
	json_t *rules = json_array();
	for (enum role role = 0; role < ROLE_COUNT; role++)
		json_array_extend(rules, by_role[role]);
	return catalogue = json_pack("{s:o}", "rules", rules);
}

bool catalogue_is_of(const char *name, enum role role)
{
	return text_starts(name, role_key(role)) && name[strlen(role_key(role))] == '.';
}

/* A word that is part of a name, such as "ioi", is as near as a slip of one letter. */
static unsigned distance(const char *wanted, const char *name)
{
	return *wanted && strcasestr(name, wanted) ? 1 : text_distance(wanted, name);
}

static void suggest(const json_t *rules, const char *wanted, struct error *error)
{
	struct buffer nearest = {0};
	unsigned found = 0;
	for (unsigned reach = 1; reach <= strlen(wanted) / 2 + 1 && found < SUGGESTIONS; reach++) {
		for (size_t i = 0; i < json_array_size(rules) && found < SUGGESTIONS; i++) {
			const char *name = api_text(json_array_get(rules, i), "name");
			if (distance(wanted, name) == reach)
				buffer_printf(&nearest, "%s%s", found++ ? ", " : "", name);
		}
	}
	if (found)
		error_set(error, "there is no rule '%s'; the nearest: %s", wanted, nearest.text);
	else
		error_set(error, "there is no rule '%s'; see `imslab rules`", wanted);
	free(nearest.text);
}

/* A name begins with its node, so a right one costs the start of one program only. */
const json_t *catalogue_find(const char *name, struct error *error)
{
	for (enum role role = 0; role < ROLE_COUNT; role++) {
		const json_t *rule =
			catalogue_is_of(name, role) ? api_item(rules_of(role, NULL), "name", name) : NULL;
		if (rule)
			return rule;
	}
	const json_t *all = catalogue_rules(error);
	if (all)
		suggest(json_object_get(all, "rules"), name, error);
	return NULL;
}
