/* A row of the user table: a text for each column. CSV, the API and the store all come down to this. */
#pragma once

#include <jansson.h>

#include "common/base/error.h"

enum column {
	COLUMN_IMPI,
	COLUMN_IMPUS,
	COLUMN_BARRED,
	COLUMN_DISPLAY_NAME,
	COLUMN_PASSWORD,
	COLUMN_K,
	COLUMN_OP,
	COLUMN_OPC,
	COLUMN_AMF,
	COLUMN_SQN,
	COLUMN_SCHEMES,
	COLUMN_BEARER,
	COLUMN_CRITERIA,
	COLUMN_SHARED_SETS,
	COLUMN_SERVICES,
	COLUMN_MEDIA_PROFILE,
	COLUMN_CAPABILITIES,
	COLUMN_OPTIONAL_CAPABILITIES,
	COLUMN_ROAMING,
	COLUMN_TYPE,
	COLUMN_SERVER,
	COLUMN_NOTE,
	COLUMN_COUNT,
};

/* It owns its cells. An empty one is NULL. */
struct row {
	char *cells[COLUMN_COUNT];
};

extern const char *const column_names[COLUMN_COUNT];

/* In any letter case, with spaces or dashes for underscores. An unknown name suggests the nearest one. */
bool column_from_name(const char *name, enum column *column, struct error *error);
bool column_is_secret(enum column column);

void row_set(struct row *row, enum column column, const char *text);
void row_clear(struct row *row);

/* Sets the cells that `fields` names, from text, numbers, booleans or lists of them. null empties one. */
bool row_patch(struct row *row, const json_t *fields, struct error *error);

/* Steps through a cell that is a list. `cursor` starts at the cell, which may be NULL. */
struct word {
	char text[320];
};
bool next_word(const char **cursor, struct word *word);

/* Refuses a number that a spreadsheet has ruined. */
bool cell_is_intact(enum column column, const char *cell, struct error *error);
/* Whether the cell is yes, true or 1; whether it is no, false or 0. */
bool cell_is_yes(const char *cell);
bool cell_is_no(const char *cell);
