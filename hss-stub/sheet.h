/* The user table as CSV, read as people and spreadsheets save it. */
#pragma once

#include "common/base/text.h"
#include "hss-stub/row.h"

/* False ends the reading, with the cause in `error`. */
typedef bool sheet_row_fn(void *arg, struct row *row, struct error *error);

/* `text` is UTF-8 with LF line ends. An error begins with the row's number. */
bool sheet_read(const char *text, sheet_row_fn *each, void *arg, struct error *error);

void sheet_write_headings(struct buffer *out);
void sheet_write_row(struct buffer *out, const struct row *row);
