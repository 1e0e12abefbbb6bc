/* Loads the cases of a command line, and finds the faults of all of them before any is run. */
#include "lab/run/run.h"

#include "lab/agent/troupe.h"
#include "lab/launch/paths.h"

#include <stdlib.h>

struct check_list *selection_checks(const struct selection *selection, const struct test_case *test,
				    const struct doc *checks, struct error *error)
{
	struct check_party parties[CASE_MAX_PARTIES] = {0};
	for (size_t i = 0; i < test->party_count; i++)
		parties[i].name = test->parties[i].name;
	return check_list_load(checks, selection->library, parties, test->party_count, error);
}

static bool validate(const struct selection *selection, const struct test_case *test, struct error *error)
{
	struct check_list *checks =
		steps_validate(test, error) ? selection_checks(selection, test, test->checks, error) : NULL;
	if (!checks)
		return false;
	size_t count = check_list_count(checks);
	check_list_free(checks);
	return count || doc_error(test->checks, error, "a case with no check could never fail");
}

bool selection_load(struct selection *selection, const struct cli_list *names, struct error *error)
{
	char *root = paths_data("lab"), *library = paths_data("lab/checks");
	*selection = (struct selection){.library = check_library_load(library, error)};
	bool ok =
		selection->library && case_list_load(&selection->list, root, names->items, names->count, error);
	for (size_t i = 0; ok && i < selection->list.count; i++)
		ok = validate(selection, selection->list.cases[i], error);
	if (!ok)
		selection_free(selection);
	free(library);
	free(root);
	return ok;
}

void selection_free(struct selection *selection)
{
	case_list_free(&selection->list);
	if (selection->library)
		check_library_free(selection->library);
	selection->library = NULL;
}
