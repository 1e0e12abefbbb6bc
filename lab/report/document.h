/* Private to lab/report: a self-contained HTML file. */
#pragma once

#include "common/base/text.h"

struct report_document {
	const char *title; /* text */
	const char *style, *body, *script;
};

/* Appends `text`, which may be NULL, so that it stays text: as content, or in a double-quoted attribute. */
void report_escape(struct buffer *html, const char *text);
bool report_write_document(const char *path, const struct report_document *document, struct error *error);
