/* Files made from others by replacing text. */
#pragma once

#include <jansson.h>

#include "common/base/error.h"

/* Writes `to`, which must not exist and only its owner can read, as a copy of `from` in which each key of
 * `replacements` has become its value. Folders are copied with all that they hold. */
bool template_copy(const char *from, const char *to, json_t *replacements, struct error *error);

/* The same on a string. The caller frees the result. */
char *template_fill(const char *text, json_t *replacements);
