/* The call-flow pages: static, self-contained HTML. Functions that fail return false and say why. */
#pragma once

#include "lab/capture/ladder.h"

#include <jansson.h>

struct report_page {
	const struct capture *capture;
	const char *title; /* a case's id, or the capture's file name */
	/* NULL, or the case as results.json has it: {"id", "suite", "summary", "verdict", "checks": [{"id",
	 * "verdict", "detail", "frame", "line", "rules"}]}. A check with "frame" jumps to that message, and
	 * with "line" (the start line is 1) marks it. With "message", an index into the capture, "frame" is not
	 * needed. */
	const json_t *result;
	/* NULL, or {"rules": [{"name", "clause", "summary"}]}, which explains the rule notes. */
	const json_t *rules;
	/* NULL, or {"DOMAIN": "KEY"}: each network's hiding key as its configuration has it, to open tokens. */
	const json_t *hiding_keys;
	const struct capture *beside; /* NULL, or a run of the same flow to lay beside this one */
	const char *beside_title;
	const char *index_link;   /* NULL, or the relative address of the index */
	const char *capture_link; /* NULL, or that of the capture file */
	struct capture_filter filter;
	bool secrets; /* leave keys and credentials unmasked */
};

struct doc;

/* Adds the key of a network's file, if it has one, to the `hiding_keys` of a page. */
void report_add_hiding_key(json_t *keys, const struct doc *network);

/* A page holds no more messages than this; beyond it, report_write_page() asks for a filter. */
#define REPORT_MAX_MESSAGES 5000

bool report_write_page(const char *path, const struct report_page *page, struct error *error);

/* `results` is results.json: {"cases": [...]}, and "broken": [rule names] if any were. A case links to its
 * "page" and "capture", which are addresses relative to the index. */
bool report_write_index(const char *path, const json_t *results, struct error *error);
