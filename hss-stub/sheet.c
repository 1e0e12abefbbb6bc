#include "hss-stub/sheet.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <csv.h>

enum {
	CELLS_MAX = 64,
	NO_COLUMN = COLUMN_COUNT,
};

/* A cell that begins with one of these is written with a ' before it, lest a spreadsheet take it for a formula
 * or this reader for a comment. */
static const char formula_starts[] = "=+-@\t\r'#";

struct reader {
	sheet_row_fn *each;
	void *arg;
	struct error *error;
	bool failed, has_headings;
	unsigned number; /* of the row, as a spreadsheet counts them */
	char *cells[CELLS_MAX];
	size_t count;
	bool too_wide, comment;
	enum column columns[CELLS_MAX];
};

static char *tidy_cell(char *text)
{
	for (char *space; (space = strstr(text, "\xc2\xa0"));) { /* no-break space */
		*space = ' ';
		memmove(space + 1, space + 2, strlen(space + 2) + 1);
	}
	text = text_trim(text);
	return text[0] == '\'' && text[1] && strchr(formula_starts, text[1]) ? text + 1 : text;
}

static void on_cell(void *text, size_t length, void *arg)
{
	struct reader *reader = arg;

	if (!reader->count)
		reader->comment = length && *(const char *)text == '#';

	const char *cell = length ? tidy_cell(text) : "";
	if (reader->count < CELLS_MAX)
		reader->cells[reader->count++] = *cell ? xstrdup(cell) : NULL;
	else if (*cell)
		reader->too_wide = true;
}

static bool read_headings(struct reader *reader)
{
	bool seen[COLUMN_COUNT] = {false};

	for (size_t i = 0; i < reader->count; i++)
		reader->has_headings |= text_equal_nocase(reader->cells[i], column_names[COLUMN_IMPI]);
	for (size_t i = 0; reader->has_headings && i < CELLS_MAX; i++) {
		enum column *column = &reader->columns[i];
		*column = (enum column)NO_COLUMN;
		if (i >= reader->count || !reader->cells[i])
			continue;
		if (!column_from_name(reader->cells[i], column, reader->error))
			return false;
		if (seen[*column])
			return error_set(reader->error, "two columns are headed '%s'", column_names[*column]);
		seen[*column] = true;
	}
	return true;
}

static bool place_cell(struct reader *reader, size_t index, struct row *row)
{
	enum column column = reader->columns[index];

	if (column == (enum column)NO_COLUMN)
		return error_set(reader->error,
				 "cell %zu has no heading; a cell that holds the separator needs quotes",
				 index + 1);
	if (!cell_is_intact(column, reader->cells[index], reader->error))
		return error_prefix(reader->error, "%s", column_names[column]);
	row->cells[column] = reader->cells[index];
	reader->cells[index] = NULL;
	return true;
}

static bool read_row(struct reader *reader)
{
	struct row row = {0};
	bool ok = !reader->too_wide || error_set(reader->error, "it has more than %d cells", CELLS_MAX);
	bool empty = true;

	for (size_t i = 0; ok && i < reader->count; i++) {
		if (!reader->cells[i])
			continue;
		empty = false;
		ok = place_cell(reader, i, &row);
	}
	ok = ok && (empty || reader->each(reader->arg, &row, reader->error));
	row_clear(&row);
	return ok;
}

static void on_row(int terminator, void *arg)
{
	struct reader *reader = arg;
	bool comment = reader->count && reader->comment;

	(void)terminator;
	reader->number++;
	if (!reader->failed && !comment && !(reader->has_headings ? read_row(reader) : read_headings(reader)))
		reader->failed = !error_prefix(reader->error, "row %u", reader->number);
	while (reader->count)
		free(reader->cells[--reader->count]);
	reader->too_wide = false;
}

static void read_with(struct reader *reader, const char *text, char separator)
{
	struct csv_parser parser;

	csv_init(&parser, CSV_APPEND_NULL | CSV_REPALL_NL | CSV_STRICT | CSV_STRICT_FINI);
	csv_set_delim(&parser, separator);
	/* Strict parsing finds a quote that is never closed. A title or a comment need not be CSV, though. */
	for (size_t length; *text && !reader->failed; text += length) {
		bool lax = !reader->has_headings || *text == '#';
		length = strcspn(text, "\n");
		length += text[length] == '\n';
		csv_set_opts(&parser, (csv_get_opts(&parser) & ~CSV_STRICT) | (lax ? 0 : CSV_STRICT));
		if (csv_parse(&parser, text, length, on_cell, on_row, reader) != length)
			break;
	}
	csv_set_opts(&parser, csv_get_opts(&parser) | CSV_STRICT);
	if (!reader->failed && (*text || csv_fini(&parser, on_cell, on_row, reader)))
		reader->failed = !error_set(reader->error, "row %u: a quote is out of place or never closed",
					    reader->number + 1);
	while (reader->count)
		free(reader->cells[--reader->count]);
	csv_free(&parser);
}

bool sheet_read(const char *text, sheet_row_fn *each, void *arg, struct error *error)
{
	for (const char *separator = ",;\t"; *separator; separator++) {
		struct reader reader = {.each = each, .arg = arg, .error = error};

		read_with(&reader, text, *separator);
		if (reader.has_headings)
			return !reader.failed;
	}
	return error_set(error, "no row has the heading 'impi', so this is not a user table");
}

static void write_cells(struct buffer *out, const char *const *cells)
{
	for (enum column column = 0; column < COLUMN_COUNT; column++) {
		const char *cell = cells[column] ? cells[column] : "";
		char *guarded = xasprintf("%s%s", *cell && strchr(formula_starts, *cell) ? "'" : "", cell);
		size_t size = csv_write(NULL, 0, guarded, strlen(guarded));
		char *quoted = xcalloc(size + 1, 1);

		csv_write(quoted, size, guarded, strlen(guarded));
		buffer_printf(out, "%s%s", strpbrk(guarded, ",;\t\"\n\r") ? quoted : guarded,
			      column + 1 < COLUMN_COUNT ? "," : "\n");
		free(guarded);
		free(quoted);
	}
}

void sheet_write_headings(struct buffer *out)
{
	write_cells(out, column_names);
}

void sheet_write_row(struct buffer *out, const struct row *row)
{
	write_cells(out, (const char *const *)row->cells);
}
