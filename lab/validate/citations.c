#include "lab/validate/citations.h"

#include "common/base/text.h"
#include "lab/launch/catalogue.h"

static json_t *member(json_t *object, const char *key, json_t *(*make)(void))
{
	if (!json_object_get(object, key))
		json_object_set_new(object, key, make());
	return json_object_get(object, key);
}

static bool add_case(json_t *citations, const struct selection *selection, const struct test_case *test,
		     struct error *error)
{
	struct check_list *checks = selection_checks(selection, test, test->checks, error);
	if (!checks)
		return false;
	bool ok = true;
	for (size_t i = 0; ok && i < check_list_count(checks); i++) {
		for (const char *const *rule = check_list_rules(checks, i); ok && *rule; rule++) {
			ok = catalogue_find(*rule, error) || error_prefix(error, "%s", test->path);
			json_array_append_new(
				member(member(citations, *rule, json_object), test->id, json_array),
				json_string(check_list_id(checks, i)));
		}
	}
	check_list_free(checks);
	return ok;
}

json_t *citations_of(const struct selection *selection, struct error *error)
{
	json_t *citations = json_object();
	for (size_t i = 0; i < selection->list.count; i++) {
		if (!add_case(citations, selection, selection->list.cases[i], error)) {
			json_decref(citations);
			return NULL;
		}
	}
	return citations;
}

bool citations_node(const char *name, enum role *role, struct error *error)
{
	for (*role = 0; *role < ROLE_COUNT; (*role)++)
		if (text_equal_nocase(name, role_key(*role)) || text_equal_nocase(name, role_title(*role)))
			return true;
	return error_set(error, "--node takes pcscf, icscf, scscf, ibcf, hss or as, not '%s'", name);
}
