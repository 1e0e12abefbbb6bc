#include "common/base/error.h"

#include <stdarg.h>
#include <stdio.h>

bool error_set(struct error *error, const char *format, ...)
{
	struct error made; /* an argument may be error->text */
	va_list args;

	va_start(args, format);
	vsnprintf(made.text, sizeof(made.text), format, args);
	va_end(args);
	if (error)
		*error = made;
	return false;
}

bool error_prefix(struct error *error, const char *format, ...)
{
	struct error context;
	va_list args;

	if (!error)
		return false;
	va_start(args, format);
	vsnprintf(context.text, sizeof(context.text), format, args);
	va_end(args);
	return error_set(error, "%s: %s", context.text, error->text);
}
