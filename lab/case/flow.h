/* Shared flows: steps with parameters, one YAML file each. Private to lab/case. */
#pragma once

#include "common/config/doc.h"

/* A copy of the list `steps` with every {flow: NAME, ...} replaced by that flow's steps. Flows are looked for
 * in `folders`, which ends with NULL. */
struct doc *flow_expand(const struct doc *steps, const char *const *folders, struct error *error);
