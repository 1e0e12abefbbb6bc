/* Why something failed, in words for the user. */
#pragma once

#include <stdbool.h>

#include "common/base/alloc.h"

struct error {
	char text[512];
};

/* Both return false, so that a failing function can end with `return error_set(...)`. `error` may be NULL. */
bool error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2);
/* Puts "<context>: " before the text. */
bool error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2);
