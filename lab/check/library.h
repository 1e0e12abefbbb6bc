/* Named criteria and sequences, and the renaming of words that `with` asks for. */
#pragma once

#include "common/config/doc.h"
#include "lab/check/check.h"

/* `kind` is "criteria" or "sequences". `user` is the scalar to blame if there is no such name. */
const struct doc *library_find(const struct check_library *library, const char *kind, const char *name,
			       const struct doc *user, struct error *error);

struct renaming {
	const struct doc *with;       /* or NULL */
	const struct renaming *outer; /* that of the text in which this `with` stands */
};

/* The caller frees the result. */
char *renaming_apply(const struct renaming *renaming, const char *text);
