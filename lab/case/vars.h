/* The variables of a case, such as $a.ioi and $caller.public: a flat map from dotted names to text. */
#pragma once

#include "common/base/error.h"

struct variable;

/* Zeroed it is empty. */
struct vars {
	struct variable *first;
};

void vars_set(struct vars *vars, const char *name, const char *value);
/* Sets "owner.field". */
void vars_set_field(struct vars *vars, const char *owner, const char *field, const char *format, ...)
	PRINTF_LIKE(4);
const char *vars_get(const struct vars *vars, const char *name);
void vars_clear(struct vars *vars);

/* Replaces each $name and ${name}; $$ is a dollar sign, and so is a $ that no letter follows. Of a dotted
 * name the longest known part counts, so "$a.domain." ends in a full stop. NULL if one is unknown. The
 * caller frees the result. */
char *vars_expand(const struct vars *vars, const char *text, struct error *error);

/* The length of the name at the start of `text`: letters, digits, _ and inner - and dots. */
size_t vars_name_length(const char *text);
