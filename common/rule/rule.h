/* Named rules: the normative steps that a node performs. Each node has an enum of them and a table in the same
 * order; the code asks `rule_on` (common/proxy) or `rule_ask` where it does the step. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <jansson.h>

#include "common/base/error.h"

#define RULES_MAX 128

struct rule {
	const char *name;    /* "scscf.term-ioi" */
	const char *clause;  /* "TS 24.229 5.4.3.3" */
	const char *summary; /* one sentence */
};

/* The rules that were asked about for one message. */
struct rule_notes {
	uint64_t asked[RULES_MAX / 64];
};

void rules_install(const char *node, const struct rule *table, size_t count);
/* A misspelt name is an error that suggests the nearest ones. */
bool rules_break(const char *name, struct error *error);

/* Whether to do the step. Counts the question, and notes it in `notes` unless that is NULL. */
bool rule_ask(struct rule_notes *notes, unsigned rule);

/* Tells the mirror which rules acted on the message about to be sent, and why it is a refusal (or NULL). */
void rule_notes_mirror(const struct rule_notes *notes, const char *call_id, const char *cseq, int status,
		       const char *why);

/* {"rules": [{name, node, clause, summary}]}; `live` adds `acted` and `broken`. */
json_t *rules_to_json(bool live);
