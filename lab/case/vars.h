/* The variables of a case, such as $a.ioi and $caller.public: a flat map from dotted names to text. */
#pragma once

#include "common/config/doc.h"

struct variable {
	char *name, *value;
	struct variable *next;
};

/* Zeroed it is empty. */
struct vars {
	struct variable *first;
};

void vars_set(struct vars *vars, const char *name, const char *value);
/* Sets "owner.field". */
void vars_set_field(struct vars *vars, const char *owner, const char *field, const char *format, ...)
	PRINTF_LIKE(4);
const char *vars_get_field(const struct vars *vars, const char *owner, const char *field);
void vars_clear(struct vars *vars);

/* Replaces each $name and ${name}; $$ is a dollar sign, and so is a $ that no letter follows. NULL if one is
 * unknown. The caller frees the result. */
char *vars_expand(const struct vars *vars, const char *text, struct error *error);
/* The same for every scalar of a tree, in place. */
bool vars_expand_doc(const struct vars *vars, struct doc *doc, struct error *error);

/* The length of the name at the start of `text`: letters, digits, _ and inner - and dots. */
size_t vars_name_length(const char *text);
