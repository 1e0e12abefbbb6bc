/* Running cases, as the files of lab/run see it. */
#pragma once

#include "lab/case/case.h"
#include "lab/check/check.h"
#include "lab/launch/launch.h"

struct run_options {
	struct launch_options lab;
	const char *out; /* the folder of the results, or NULL */
	unsigned jobs, timeout_ms;
	struct cli_list externals;
	bool json;
};

/* Cases that are known to be well-formed, with the library of their checks. */
struct selection {
	struct case_list list;
	struct check_library *library;
};

/* selection.c */
bool selection_load(struct selection *selection, const struct cli_list *names, struct error *error);
void selection_free(struct selection *selection);
/* Compiles `checks`, which are the case's own or a copy of them. */
struct check_list *selection_checks(const struct selection *selection, const struct test_case *test,
				    const struct doc *checks, struct error *error);

/* plan.c: the lab that a case needs. The result is an array of values for --set, or NULL. */
json_t *plan_settings(const struct test_case *test, const struct launch_options *lab, struct error *error);
/* The case's own value for --border, or NULL. */
const char *plan_border(const struct test_case *test);
/* False if the case needs something of a foreign network that only a lab's own can give. */
bool plan_is_possible(const struct test_case *test, const struct launch_options *lab, struct error *error);

/* perform.c: one case in a lab of its own. The result is its entry in results.json. It has "error" if the
 * lab could not start or a node died. */
json_t *perform_case(const struct selection *selection, const struct test_case *test,
		     const struct run_options *options);
/* The entry of a case that has no verdicts but this one. */
json_t *perform_result_of(const struct test_case *test, enum verdict verdict, const char *check,
			  const char *detail);

/* results.c: writes results.json, and junit.xml with those cases. */
#define RESULTS_FORMAT (JSON_INDENT(2) | JSON_REAL_PRECISION(6))
bool results_write(const char *folder, const json_t *results, const json_t *cases, struct error *error);
