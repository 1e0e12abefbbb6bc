/* The one-line forms of the language: places, fields, conditions and messages. */
#pragma once

#include "common/base/error.h"
#include "lab/check/model.h"

struct parser {
	struct check_list *list;
	const struct given *given; /* of the check being read */
	struct error *error;
};

/* Zeroed memory, and a copy of some text, on the list's home. */
void *parser_new(struct parser *parser, size_t size);
char *parser_copy(struct parser *parser, struct span text);

/* Takes the next blank-separated word off `rest`; text in double quotes stays in one word. */
bool parse_word(struct span *rest, struct span *word);
/* Takes all that stands before the first word that is one of `stops`, which ends with NULL. */
struct span parse_until(struct span *rest, const char *const *stops);
/* The index of `word` in `words`, or -1. */
int parse_choice(struct span word, const char *const *words, size_t count);

/* The command code of "UAR" or "UAA", or 0. */
int parse_cx_command(struct span name);
/* "when", "message", "request", or a name under `given`. */
bool parser_knows_message(const struct parser *parser, struct span name);
/* The length of the variable that `text` starts with, "$a.ioi" say; 0 if it starts with none. */
size_t variable_length(struct span text);
bool parse_variable(struct parser *parser, struct span variable);

/* These give NULL or false, and set the parser's error. */
struct place *parse_place(struct parser *parser, struct span text);
bool parse_field(struct parser *parser, struct span text, struct field *field);
struct condition *parse_condition(struct parser *parser, struct span text, bool negated);
/* A list with one selector per hop. */
struct selector *parse_step(struct parser *parser, struct span text);
