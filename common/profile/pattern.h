/* POSIX extended regular expressions from a source that may not be careful. */
#pragma once

#include <regex.h>
#include <stdbool.h>
#include <stddef.h>

enum {
	PATTERN_LENGTH_LIMIT = 512,
	PATTERN_COST_LIMIT = 1024, /* atoms, once counted repetitions are written out */
};

/* regcomp() with REG_EXTENDED | flags, but refuses back-references and whatever exceeds the limits.
 * False with the reason in `why`. After true, the caller owes a regfree(). */
bool pattern_compile(regex_t *regex, const char *pattern, int flags, char *why, size_t why_size);
