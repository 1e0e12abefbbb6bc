/* Allocation that cannot fail: every table has a cap, so running out of memory ends the process. */
#pragma once

#include <stdarg.h>
#include <stddef.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define CONTAINER_OF(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))
#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

void *xcalloc(size_t count, size_t size);
void *xrealloc(void *block, size_t size);
/* NULL gives NULL. */
char *xstrdup(const char *text);
char *xstrndup(const char *text, size_t length);
char *xasprintf(const char *format, ...) PRINTF_LIKE(1);
char *xvasprintf(const char *format, va_list args) __attribute__((format(printf, 1, 0)));
/* Frees `*slot` and puts a copy of `text` (which may be NULL, or `*slot` itself) in its place. */
void xreplace(char **slot, const char *text);
