#include "hss-stub/row.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "hss-stub/criteria.h"

const char *const column_names[COLUMN_COUNT] = {
	[COLUMN_IMPI] = "impi",
	[COLUMN_IMPUS] = "impus",
	[COLUMN_BARRED] = "barred",
	[COLUMN_DISPLAY_NAME] = "display_name",
	[COLUMN_PASSWORD] = "password",
	[COLUMN_K] = "k",
	[COLUMN_OP] = "op",
	[COLUMN_OPC] = "opc",
	[COLUMN_AMF] = "amf",
	[COLUMN_SQN] = "sqn",
	[COLUMN_SCHEMES] = "schemes",
	[COLUMN_BEARER] = "bearer",
	[COLUMN_CRITERIA] = "criteria",
	[COLUMN_SHARED_SETS] = "shared_sets",
	[COLUMN_SERVICES] = "services",
	[COLUMN_MEDIA_PROFILE] = "media_profile",
	[COLUMN_CAPABILITIES] = "capabilities",
	[COLUMN_OPTIONAL_CAPABILITIES] = "optional_capabilities",
	[COLUMN_ROAMING] = "roaming",
	[COLUMN_TYPE] = "type",
	[COLUMN_SERVER] = "server",
	[COLUMN_NOTE] = "note",
};

bool column_from_name(const char *name, enum column *column, struct error *error)
{
	char plain[32] = "";
	enum column nearest = 0;

	for (size_t i = 0; name[i] && i < sizeof(plain) - 1; i++)
		plain[i] = name[i] == ' ' || name[i] == '-' ? '_' : (char)tolower((unsigned char)name[i]);
	for (*column = 0; *column < COLUMN_COUNT; ++*column)
		if (strcmp(plain, column_names[*column]) == 0)
			return true;
	for (enum column each = 0; each < COLUMN_COUNT; each++)
		if (text_distance(plain, column_names[each]) <= text_distance(plain, column_names[nearest]))
			nearest = each;
	if (text_distance(plain, column_names[nearest]) > strlen(plain) / 2)
		return error_set(error, "a user has no field '%.40s'; remarks go in 'note'", name);
	return error_set(error, "a user has no field '%.40s'; did you mean '%s'?", name, column_names[nearest]);
}

bool column_is_secret(enum column column)
{
	return column >= COLUMN_PASSWORD && column <= COLUMN_OPC;
}

void row_set(struct row *row, enum column column, const char *text)
{
	xreplace(&row->cells[column], text && *text ? text : NULL);
}

void row_clear(struct row *row)
{
	for (enum column column = 0; column < COLUMN_COUNT; column++)
		row_set(row, column, NULL);
}

/* Such as 3.36E+10 or tel:3,36E+10. */
static bool is_ruined_number(const char *cell)
{
	for (const char *plus = cell; (plus = strchr(plus, '+')); plus++) {
		if (plus - cell < 2 || tolower((unsigned char)plus[-1]) != 'e' ||
		    !isdigit((unsigned char)plus[-2]) || !isdigit((unsigned char)plus[1]))
			continue;
		const char *start = plus - 1;
		while (start > cell && strchr("0123456789.,", start[-1]))
			start--;
		if ((start == cell || strchr(" :+", start[-1])) && !isalpha((unsigned char)plus[2]))
			return true;
	}
	return false;
}

bool cell_is_intact(enum column column, const char *cell, struct error *error)
{
	return column == COLUMN_NOTE || column == COLUMN_CRITERIA || !is_ruined_number(cell) ||
	       error_set(error,
			 "a spreadsheet has turned this number into scientific notation and lost digits; "
			 "format the column as text and type it again");
}

static bool append_value(struct buffer *cell, enum column column, const json_t *value, size_t index,
			 struct error *error)
{
	if (cell->length)
		buffer_printf(cell, " ");
	if (json_is_string(value))
		buffer_printf(cell, "%s", json_string_value(value));
	else if (json_is_integer(value))
		buffer_printf(cell, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
	else if (json_is_boolean(value))
		buffer_printf(cell, "%s", json_is_true(value) ? "yes" : "no");
	else if (json_is_object(value) && column == COLUMN_CRITERIA)
		return criterion_from_json(cell, value, index + 1, error);
	else if (!json_is_null(value))
		return error_set(error, "expected text, or a list of texts");
	return true;
}

static bool patch_cell(struct row *row, enum column column, const json_t *value, struct error *error)
{
	struct buffer cell = {0};
	bool ok = json_is_array(value) || append_value(&cell, column, value, 0, error);

	for (size_t i = 0; ok && i < json_array_size(value); i++)
		ok = append_value(&cell, column, json_array_get(value, i), i, error);
	if (ok && cell.text) {
		const char *trimmed = text_trim(cell.text);
		if (column == COLUMN_PASSWORD && strlen(trimmed) != cell.length)
			ok = error_set(error, "a space at either end would not survive in the table");
		ok = ok && cell_is_intact(column, trimmed, error);
		row_set(row, column, trimmed);
	} else {
		row_set(row, column, NULL);
	}
	free(cell.text);
	return ok || error_prefix(error, "%s", column_names[column]);
}

bool row_patch(struct row *row, const json_t *fields, struct error *error)
{
	const char *name;
	const json_t *value;
	enum column column;

	/* One stands in for the other, so naming either replaces both. */
	if (json_string_length(json_object_get(fields, "op")) ||
	    json_string_length(json_object_get(fields, "opc"))) {
		row_set(row, COLUMN_OP, NULL);
		row_set(row, COLUMN_OPC, NULL);
	}
	json_object_foreach((json_t *)fields, name, value)
		if (!column_from_name(name, &column, error) || !patch_cell(row, column, value, error))
			return false;
	return true;
}

bool next_word(const char **cursor, struct word *word)
{
	if (!*cursor)
		return false;

	const char *start = *cursor + strspn(*cursor, " \t\n,");
	size_t length = *start == '|' ? 1 : strcspn(start, " \t\n,");
	/* A bar within a wildcard's expression is part of the word. */
	if (length > 1 && !memchr(start, '!', length))
		length = strcspn(start, " \t\n,|");
	snprintf(word->text, sizeof(word->text), "%.*s", (int)length, start);
	*cursor = start + length;
	return length > 0;
}

bool cell_is_yes(const char *cell)
{
	return text_equal_nocase(cell, "yes") || text_equal_nocase(cell, "true") || text_equal(cell, "1");
}

bool cell_is_no(const char *cell)
{
	return text_equal_nocase(cell, "no") || text_equal_nocase(cell, "false") || text_equal(cell, "0");
}
