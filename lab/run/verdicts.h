/* Verdicts in the terminal. A case is its entry in results.json. */
#pragma once

#include <jansson.h>
#include <stdio.h>

/* A line for the case, a line for each check, and for one that did not pass what was expected and seen. */
void verdicts_print_case(FILE *out, const json_t *result);
/* One line with the counts of an array of cases, and one that names those that did not pass. */
void verdicts_print_totals(FILE *out, const json_t *cases);
