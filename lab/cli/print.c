#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "lab/capture/span.h"
#include "lab/cli/cli.h"

enum {
	COLUMNS_MAX = 16,
	CELL_SIZE = 1024
};

int cli_fail(enum cli_status status, const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	fflush(stdout);
	fputs("imslab: ", stderr);
	vfprintf(stderr, format, arguments);
	fputc('\n', stderr);
	va_end(arguments);
	return status;
}

void cli_print_json(json_t *value)
{
	json_dumpf(value, stdout, JSON_INDENT(2));
	putchar('\n');
	fflush(stdout);
	json_decref(value);
}

static void append_value(struct buffer *text, const json_t *value)
{
	if (json_is_string(value)) {
		buffer_printf(text, "%s", json_string_value(value));
	} else if (json_is_boolean(value)) {
		buffer_printf(text, "%s", json_is_true(value) ? "yes" : "no");
	} else if (json_is_array(value)) {
		for (size_t i = 0; i < json_array_size(value); i++) {
			buffer_printf(text, "%s", i ? ", " : "");
			append_value(text, json_array_get(value, i));
		}
	} else if (value && !json_is_null(value)) {
		char *dump = json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT);
		buffer_printf(text, "%s", dump);
		free(dump);
	}
}

/* Row 0 is the heading. Returns the number of characters. */
static size_t format_cell(const json_t *rows, size_t row, const char *key, char cell[CELL_SIZE])
{
	struct buffer text = {0};
	if (row)
		append_value(&text, json_object_get(json_array_get(rows, row - 1), key));
	for (const char *c = key; !row && *c; c++)
		buffer_printf(&text, "%c", *c == '_' ? ' ' : toupper((unsigned char)*c));
	span_printable(span_of(text.length ? text.text : "-"), cell, CELL_SIZE);
	free(text.text);
	size_t width = 0;
	for (const char *c = cell; *c; c++)
		width += (*c & 0xc0) != 0x80;
	return width;
}

void cli_print_table(const json_t *rows, const char *const *keys)
{
	size_t widths[COLUMNS_MAX] = {0};
	char cell[CELL_SIZE];
	for (size_t row = 0; row <= json_array_size(rows); row++) {
		for (size_t column = 0; column < COLUMNS_MAX && keys[column]; column++) {
			size_t width = format_cell(rows, row, keys[column], cell);
			widths[column] = width > widths[column] ? width : widths[column];
		}
	}
	for (size_t row = 0; row <= json_array_size(rows); row++) {
		for (size_t column = 0; column < COLUMNS_MAX && keys[column]; column++) {
			size_t width = format_cell(rows, row, keys[column], cell);
			printf("%s%*s", cell, keys[column + 1] ? (int)(widths[column] - width + 2) : 0, "");
		}
		putchar('\n');
	}
}
