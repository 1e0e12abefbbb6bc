/* Reads a condition: [all] FIELD [OPERATOR VALUE [| VALUE]...]. */
#include "common/profile/pattern.h"
#include "lab/check/parse.h"

#include <stdlib.h>
#include <string.h>

#include <utlist.h>

static const char *const relation_names[] = {
	[RELATION_EQUAL] = "=",    [RELATION_SAME_LIST] = "==",      [RELATION_INCLUDES] = "includes",
	[RELATION_IS] = "is",      [RELATION_CONTAINS] = "contains", [RELATION_MATCHES] = "~",
	[RELATION_GREATER] = ">",  [RELATION_AT_LEAST] = ">=",       [RELATION_LESS] = "<",
	[RELATION_AT_MOST] = "<=",
};

static bool read_number(const char *text, double *number)
{
	char *end;
	*number = strtod(text, &end);
	return end != text && !*end;
}

static bool read_modifiers(struct parser *parser, struct span rest, struct operand *operand)
{
	for (struct span word, number; parse_word(&rest, &word);) {
		if (span_is(word, "reversed")) {
			operand->reversed = true;
			continue;
		}
		struct arithmetic *step = parser_new(parser, sizeof(*step));
		step->sign = word.data[0];
		if (word.size != 1 || !strchr("+-*/", step->sign) || !parse_word(&rest, &number) ||
		    !read_number(parser_copy(parser, number), &step->number) ||
		    (step->sign == '/' && step->number == 0))
			return error_set(parser->error,
					 "only `reversed`, or + - * / and a number, can follow in \"%s\"",
					 operand->text);
		LL_APPEND(operand->arithmetic, step);
	}
	return true;
}

static bool check_text(struct parser *parser, const char *text, enum relation relation)
{
	for (const char *dollar = strchr(text, '$'); dollar; dollar = strchr(dollar + 1, '$')) {
		struct span variable = {dollar, variable_length(span_of(dollar))};
		if (variable.size && !parse_variable(parser, variable))
			return false;
	}
	double number;
	if (relation >= RELATION_GREATER && !read_number(text, &number))
		return error_set(parser->error, "\"%s\" is not a number", text);
	if (relation != RELATION_MATCHES)
		return true;

	regex_t regex;
	char why[160];
	if (!pattern_compile(&regex, text, REG_NOSUB, why, sizeof(why)))
		return error_set(parser->error, "bad expression \"%s\": %s", text, why);
	regfree(&regex);
	return true;
}

static bool read_operand(struct parser *parser, struct span text, enum relation relation,
			 struct operand *operand)
{
	if (!text.size)
		return error_set(parser->error, "a value must follow \"%s\"", relation_names[relation]);
	operand->text = parser_copy(parser, span_unquote(text));

	struct span rest = text, field, name = {0};
	parse_word(&rest, &field);
	field = span_skip(field, 1);
	span_split(&field, '.', &name);
	if (text.data[0] != '$' || !parser_knows_message(parser, name))
		return check_text(parser, operand->text, relation);
	if (relation == RELATION_MATCHES)
		return error_set(parser->error, "a field of a message is no expression: use `contains`");
	operand->message = parser_copy(parser, name);
	return parse_field(parser, field, &operand->field) && read_modifiers(parser, rest, operand);
}

static bool read_comparison(struct parser *parser, struct span rest, struct condition *condition)
{
	static const char *const bar[] = {"|", NULL};
	struct span word;
	if (!parse_word(&rest, &word))
		return true;
	int relation = parse_choice(word, relation_names, ARRAY_SIZE(relation_names));
	if (relation < 0)
		return error_set(
			parser->error,
			"unknown operator \"%.*s\": use =, ==, includes, is, contains, ~, >, >=, < or <=",
			SPAN_ARGS(word));
	condition->relation = relation;
	if (relation == RELATION_IS) {
		condition->place = parse_place(parser, rest);
		return condition->place;
	}
	do {
		struct operand *operand = parser_new(parser, sizeof(*operand));
		if (!read_operand(parser, parse_until(&rest, bar), relation, operand))
			return false;
		LL_APPEND(condition->operands, operand);
	} while (parse_word(&rest, &word));
	return true;
}

struct condition *parse_condition(struct parser *parser, struct span text, bool negated)
{
	struct condition *condition = parser_new(parser, sizeof(*condition));
	condition->text = parser_copy(parser, span_trim(text));
	condition->negated = negated;

	struct span word;
	parse_word(&text, &word);
	condition->all = span_is(word, "all");
	if (condition->all)
		parse_word(&text, &word);
	if (!word.size) {
		error_set(parser->error, "a condition needs a field");
		return NULL;
	}
	if (!parse_field(parser, word, &condition->field) || !read_comparison(parser, text, condition))
		return NULL;
	return condition;
}
