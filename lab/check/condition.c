/* Judges one condition on one message, and says what it saw. */
#include "common/base/text.h"
#include "common/profile/pattern.h"
#include "lab/check/parse.h"
#include "lab/check/trial.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct finding no_objection = {.at = NOWHERE};

static void append_literally(struct buffer *out, const char *text, bool in_expression)
{
	for (; *text; text++)
		buffer_printf(out, "%s%c", in_expression && strchr(".[]()*+?{}|^$\\", *text) ? "\\" : "",
			      *text);
}

static struct finding expand(const struct stage *stage, const char *text, bool expression,
			     struct values *values)
{
	struct buffer out = {0};
	while (*text) {
		size_t size = variable_length(span_of(text));
		if (!size) {
			buffer_append(&out, text++, 1);
			continue;
		}
		char *value = stage_variable(stage, (struct span){text + 1, size - 1});
		if (!value) {
			free(out.text);
			return finding_make(VERDICT_INCONCLUSIVE, NOWHERE,
					    "the capture does not show what %.*s is", (int)size, text);
		}
		append_literally(&out, value, expression);
		free(value);
		text += size;
	}
	values_adopt(values, out.text ? out.text : xstrdup(""));
	return no_objection;
}

static double calculate(double number, const struct arithmetic *step)
{
	for (; step; step = step->next)
		number = step->sign == '+'   ? number + step->number
			 : step->sign == '-' ? number - step->number
			 : step->sign == '*' ? number * step->number
					     : number / step->number;
	return number;
}

static void borrow_field(const struct trial *trial, const struct operand *operand, long source,
			 struct values *values)
{
	const struct stage *stage = trial->stage;
	struct values own = {0};
	field_read(stage, &operand->field, stage->messages[source],
		   trial->since == NOWHERE ? NULL : stage->messages[trial->since], &own);
	for (size_t i = 0; i < own.count; i++) {
		struct value *value = &own.items[operand->reversed ? own.count - 1 - i : i];
		double number;
		if (operand->arithmetic && value_number(value, &number)) {
			values_add_number(values, calculate(number, operand->arithmetic));
		} else if (!operand->arithmetic && value->text.data) {
			*values_add(values, value->text) = *value;
			value->owned = NULL;
		}
	}
	values->unsure |= own.unsure;
	values_free(&own);
}

static struct finding read_reference(struct trial *trial, const struct condition *condition,
				     const struct operand *operand, long at, struct values *values)
{
	const struct selector *given = select_given(trial, operand->message);
	long first = select_named(trial, operand->message, at, NOWHERE);
	size_t before = values->count;
	for (long source = first; source != NOWHERE; source = select_named(trial, operand->message, at, source))
		borrow_field(trial, operand, source, values);

	/* Anything is greater, or less, than each of no messages. */
	bool may_be_none = given && given->nth == NTH_EVERY && condition->relation >= RELATION_GREATER;
	if (values->count > before || values->unsure || (may_be_none && first == NOWHERE))
		return no_objection;
	enum verdict verdict =
		trial->stage->scene->searched && first == NOWHERE ? VERDICT_INCONCLUSIVE : VERDICT_FAIL;
	if (first == NOWHERE)
		return finding_make(verdict, at, "no message for $%s%s%s", operand->message, given ? ": " : "",
				    given ? given->text : "");
	return finding_make(verdict, first, "nothing for %s", operand->text);
}

struct finding condition_operands(struct trial *trial, const struct condition *condition, long at,
				  struct values *values)
{
	for (const struct operand *operand = condition->operands; operand; operand = operand->next) {
		struct finding finding = operand->message
						 ? read_reference(trial, condition, operand, at, values)
						 : expand(trial->stage, operand->text,
							  condition->relation == RELATION_MATCHES, values);
		if (finding.verdict != VERDICT_PASS)
			return finding;
	}
	return no_objection;
}

static bool text_fits(enum relation relation, struct span text, const struct value *right)
{
	char *pattern = span_copy(right->text), why[128];
	regex_t regex;
	bool fits = relation == RELATION_CONTAINS && span_contains_nocase(text, pattern);
	if (relation == RELATION_MATCHES &&
	    pattern_compile(&regex, pattern, REG_ICASE | REG_NOSUB, why, sizeof(why))) {
		/* A body may hold NULs, behind which the rest would hide. */
		char *subject = memcpy(xcalloc(text.size + 1, 1), text.data, text.size);
		fits = regexec(&regex, subject, 1, &(regmatch_t){.rm_eo = (regoff_t)text.size}, REG_STARTEND) ==
		       0;
		free(subject);
		regfree(&regex);
	}
	free(pattern);
	return fits;
}

static bool in_order(enum relation relation, const struct value *left, const struct values *right)
{
	double x, y;
	if (!value_number(left, &x))
		return false;
	for (size_t i = 0; i < right->count; i++) {
		if (!value_number(&right->items[i], &y))
			return false;
		bool holds = relation == RELATION_GREATER    ? x > y
			     : relation == RELATION_AT_LEAST ? x >= y
			     : relation == RELATION_LESS     ? x < y
							     : x <= y;
		if (!holds)
			return false;
	}
	return true;
}

static enum truth value_fits(const struct stage *stage, const struct condition *condition,
			     const struct value *left, const struct values *right)
{
	enum relation relation = condition->relation;
	if (!left->text.data)
		return TRUTH_NO;
	if (relation == RELATION_PRESENT)
		return TRUTH_YES;
	if (relation == RELATION_IS)
		return stage_names(stage, &left->host, condition->place, !condition->negated);
	if (relation >= RELATION_GREATER)
		return in_order(relation, left, right) ? TRUTH_YES : TRUTH_NO;
	for (size_t i = 0; i < right->count; i++) {
		const struct value *other = &right->items[i];
		if (relation == RELATION_EQUAL
			    ? value_equal(left, other)
			    : text_fits(relation, left->text, other) ||
				      (left->whole && text_fits(relation, left->entry, other)))
			return TRUTH_YES;
	}
	return TRUTH_NO;
}

static bool list_fits(enum relation relation, const struct values *left, const struct values *right)
{
	size_t matched = 0;
	for (size_t i = 0; i < left->count && matched < right->count; i++)
		matched += value_equal(&left->items[i], &right->items[matched]);
	return matched == right->count && (relation == RELATION_INCLUDES || left->count == right->count);
}

/* `decisive` is set to the value that settles it, if one does. */
static enum truth values_fit(const struct stage *stage, const struct condition *condition,
			     const struct values *left, const struct values *right,
			     const struct value **decisive)
{
	if (left->unsure || right->unsure)
		return TRUTH_UNKNOWN;
	if (condition->relation == RELATION_SAME_LIST || condition->relation == RELATION_INCLUDES)
		return list_fits(condition->relation, left, right) ? TRUTH_YES : TRUTH_NO;

	enum truth settles = condition->all ? TRUTH_NO : TRUTH_YES;
	enum truth otherwise = condition->all && left->count ? TRUTH_YES : TRUTH_NO;
	for (size_t i = 0; i < left->count; i++) {
		enum truth truth = value_fits(stage, condition, &left->items[i], right);
		if (truth == settles) {
			*decisive = &left->items[i];
			return settles;
		}
		if (truth == TRUTH_UNKNOWN)
			otherwise = TRUTH_UNKNOWN;
	}
	return otherwise;
}

static void print_values(struct buffer *out, const struct value *values, size_t count, bool entries)
{
	for (size_t i = 0; i < count && out->length < FINDING_TEXT; i++) {
		char text[240];
		const struct value *value = &values[i];
		bool in_context =
			value->entry.data && (value->whole || (entries && !value->secret && value->line));
		struct span shown = in_context || !value->text.data ? value->entry : value->text;
		if (i > 0 && shown.data && shown.data == values[i - 1].entry.data)
			continue;
		buffer_printf(out, "%s%s", i ? ", " : "",
			      value->secret ? "(not shown)"
			      : shown.data  ? span_printable(shown, text, sizeof(text))
					    : "nothing");
	}
}

static void print_expected(char expected[FINDING_TEXT], const struct condition *condition,
			   const struct values *right)
{
	struct buffer out = {0};
	buffer_printf(&out, "%s%s", condition->negated ? "no " : "", condition->text);
	if (right->count && strchr(condition->text, '$')) {
		buffer_printf(&out, " (");
		print_values(&out, right->items, right->count, false);
		buffer_printf(&out, ")");
	}
	span_printable(span_of(out.text), expected, FINDING_TEXT);
	free(out.text);
}

static struct finding objection(const struct trial *trial, const struct field *field, long at,
				const struct value *values, size_t count)
{
	const struct capture_message *message = at == NOWHERE ? NULL : trial->stage->messages[at];
	struct values whole = {0};
	/* Where no entry is at that place or position, those that there are tell the most. */
	if (!count && field->source == FIELD_HEADER) {
		field_read(trial->stage, &(struct field){.name = field->name}, message, NULL, &whole);
		values = whole.items;
		count = whole.count;
	}
	struct buffer out = {0};
	if (field->source == FIELD_HEADER)
		buffer_printf(&out, count ? "%s: " : "no %s", field->name);
	else if (!count)
		buffer_printf(&out, "nothing of the kind");
	print_values(&out, values, count, message && message->protocol != CAPTURE_DIAMETER);

	struct finding finding = finding_make(VERDICT_FAIL, at, "%s", out.text);
	finding.line = count ? values[0].line : 0;
	free(out.text);
	values_free(&whole);
	return finding;
}

static struct finding compare(const struct trial *trial, const struct condition *condition, long at,
			      const struct values *left, const struct values *right)
{
	const struct value *decisive = NULL;
	enum truth truth = values_fit(trial->stage, condition, left, right, &decisive);
	if (truth == TRUTH_UNKNOWN)
		return finding_make(VERDICT_INCONCLUSIVE, at, "the capture does not show the node in question");
	if ((truth == TRUTH_YES) != condition->negated)
		return no_objection;
	return objection(trial, &condition->field, at, decisive ? decisive : left->items,
			 decisive ? 1 : left->count);
}

struct finding condition_judge(struct trial *trial, const struct condition *condition, long at)
{
	const struct stage *stage = trial->stage;
	struct values left = {0}, right = {0};
	struct finding finding = no_objection;
	if (condition->field.source == FIELD_VARIABLE)
		finding = expand(stage, condition->field.name, false, &left);
	else if (at == NOWHERE)
		finding = finding_make(VERDICT_INCONCLUSIVE, at, "the stimulus is not in the capture");
	else if (stage->messages[at]->truncated)
		finding = finding_make(VERDICT_INCONCLUSIVE, at,
				       "the capture holds only the beginning of the message");
	else
		field_read(stage, &condition->field, stage->messages[at],
			   trial->since == NOWHERE ? NULL : stage->messages[trial->since], &left);

	if (finding.verdict == VERDICT_PASS)
		finding = condition_operands(trial, condition, at, &right);
	if (finding.verdict == VERDICT_PASS)
		finding = compare(trial, condition, at, &left, &right);
	if (finding.verdict != VERDICT_PASS)
		print_expected(finding.expected, condition, &right);
	values_free(&left);
	values_free(&right);
	return finding;
}
