/* Reads which message is meant: [also|no] FROM -> TO [-> TO]... [WORDS] [STATUS] METHOD [CLAUSES]. */
#include "lab/check/parse.h"

#include <ctype.h>
#include <string.h>

#include <utlist.h>

static const char *const clause_words[] = {"with", "without", "on", "after", "before", NULL};

static bool read_ordinal(struct span word, struct selector *selector)
{
	static const char *const endings[] = {"st", "nd", "rd", "th"};
	if (span_is(word, "last"))
		selector->nth = NTH_LAST;
	else if (span_is(word, "every"))
		selector->nth = NTH_EVERY;
	else if (word.size > 2 && word.size < 6 && span_number(word) > 0 &&
		 parse_choice(span_skip(word, word.size - 2), endings, ARRAY_SIZE(endings)) >= 0)
		selector->nth = (int)span_number(word);
	else
		return false;
	return true;
}

static bool read_status(struct span text, struct status_range *range)
{
	if (span_is(text, "final")) {
		*range = (struct status_range){.low = 200, .high = 699};
		return true;
	}
	if (text.size != 3 || text.data[0] < '1' || text.data[0] > '6')
		return false;
	for (size_t i = 0; i < text.size; i++) {
		bool open = text.data[i] == 'x';
		if (!open && (!isdigit((unsigned char)text.data[i]) || range->low != range->high))
			return false;
		range->low = range->low * 10 + (open ? 0 : text.data[i] - '0');
		range->high = range->high * 10 + (open ? 9 : text.data[i] - '0');
	}
	/* 100 (Trying) goes one hop only, and is never what a test purpose means by 1xx. */
	if (span_is(text, "1xx"))
		range->low = 101;
	return true;
}

static bool read_statuses(struct parser *parser, struct span word, struct selector *selector)
{
	for (struct span rest = word, one; span_split(&rest, '|', &one);) {
		struct status_range *range = parser_new(parser, sizeof(*range));
		if (!read_status(one, range))
			return error_set(
				parser->error,
				"cannot read \"%.*s\": expected initial, subsequent, 2nd, last, every, or a "
				"status such as 180 or 4xx, before the method",
				SPAN_ARGS(word));
		LL_APPEND(selector->statuses, range);
	}
	return true;
}

int parse_cx_command(struct span name)
{
	static const char *const commands[] = {"UA", "SA", "LI",
					       "MA", "RT", "PP"}; /* from 300 (TS 29.229 6.1) */
	int index = name.size == 3 && strchr("RA", name.data[2])
			    ? parse_choice((struct span){name.data, 2}, commands, ARRAY_SIZE(commands))
			    : -1;
	return index < 0 ? 0 : 300 + index;
}

static bool check_sip_methods(struct parser *parser, struct span methods)
{
	static const char *const known[] = {"ACK",     "BYE",      "CANCEL",    "INFO",  "INVITE",
					    "MESSAGE", "NOTIFY",   "OPTIONS",   "PRACK", "PUBLISH",
					    "REFER",   "REGISTER", "SUBSCRIBE", "UPDATE"};
	for (struct span one; span_split(&methods, '|', &one);)
		if (parse_choice(one, known, ARRAY_SIZE(known)) < 0 && !span_starts_nocase(one, "X-"))
			return error_set(
				parser->error,
				"unknown method \"%.*s\": the method comes last, as in \"200 INVITE\", and one "
				"of your own starts with X-",
				SPAN_ARGS(one));
	return true;
}

static bool read_method(struct parser *parser, struct span word, struct selector *selector)
{
	struct span rest = word, first;
	span_split(&rest, '|', &first);
	selector->request = !selector->statuses;
	if (span_is(word, "any"))
		return true;
	if (span_is(word, "DNS-QUERY") || span_is(word, "DNS-ANSWER")) {
		selector->protocol = CAPTURE_DNS;
		selector->request = span_is(word, "DNS-QUERY");
		return true;
	}
	selector->methods = parser_copy(parser, word);
	if (span_is(word, "MSRP-SEND") || span_is(word, "MSRP-REPORT")) {
		selector->protocol = CAPTURE_MSRP;
		/* A response does not name its method, and only SEND has one (RFC 4975 7.1.2). */
		selector->methods = selector->request ? selector->methods + strlen("MSRP-") : NULL;
	} else if (parse_cx_command(first)) {
		selector->protocol = CAPTURE_DIAMETER;
		selector->request = first.data[2] == 'R';
	} else {
		return check_sip_methods(parser, word);
	}
	return true;
}

static bool read_kind(struct parser *parser, struct span rest, struct selector *selector)
{
	struct span word;
	if (!parse_word(&rest, &word))
		return error_set(parser->error, "a method must follow the places");
	for (; rest.size; parse_word(&rest, &word)) {
		if (span_is(word, "initial"))
			selector->dialog = DIALOG_INITIAL;
		else if (span_is(word, "subsequent"))
			selector->dialog = DIALOG_SUBSEQUENT;
		else if (!read_ordinal(word, selector) && !read_statuses(parser, word, selector))
			return false;
	}
	return read_method(parser, word, selector);
}

static bool read_clause(struct parser *parser, struct span keyword, struct span text, struct selector *selector)
{
	if (span_starts_nocase(keyword, "with")) {
		struct condition *condition = parse_condition(parser, text, span_is(keyword, "without"));
		if (condition)
			LL_APPEND(selector->conditions, condition);
		return condition;
	}
	const char *name = parser_copy(parser, text);
	if (span_is(keyword, "on")) {
		enum capture_interface interface;
		if (!capture_interface_parse(name, &interface))
			return error_set(parser->error, "unknown interface \"%s\"", name);
		selector->interface = (int)interface;
		return true;
	}
	*(span_is(keyword, "after") ? &selector->after : &selector->before) = name;
	return parser_knows_message(parser, text) ||
	       error_set(parser->error, "\"%s\" is not when, message or a name under `given`", name);
}

/* All that follows the places, which the hops of a chain have in common. */
static bool read_description(struct parser *parser, struct span rest, struct selector *selector)
{
	if (!read_kind(parser, parse_until(&rest, clause_words), selector))
		return false;
	for (struct span keyword; parse_word(&rest, &keyword);)
		if (!read_clause(parser, keyword, parse_until(&rest, clause_words), selector))
			return false;
	return true;
}

static bool take_word(struct span *rest, const char *expected)
{
	struct span ahead = *rest, word;
	if (!parse_word(&ahead, &word) || !span_is(word, expected))
		return false;
	*rest = ahead;
	return true;
}

struct selector *parse_step(struct parser *parser, struct span text)
{
	struct selector model = {.interface = PLACE_ANY}, *hops = NULL;
	model.mode = take_word(&text, "also") ? STEP_ALSO : take_word(&text, "no") ? STEP_NO : STEP_NEXT;

	struct span description = text, from, to;
	do
		parse_word(&description, &from);
	while (take_word(&description, "->"));
	parse_word(&text, &from);
	if (text.size == description.size) {
		error_set(parser->error,
			  "a message is written \"FROM -> TO METHOD\", with blanks around the arrow");
		return NULL;
	}
	if (!read_description(parser, description, &model))
		return NULL;

	for (; take_word(&text, "->") && parse_word(&text, &to); from = to) {
		struct selector *hop = parser_new(parser, sizeof(*hop));
		*hop = model;
		hop->from_text = parser_copy(parser, from);
		hop->to_text = parser_copy(parser, to);
		hop->text = su_sprintf(parser->list->home, "%s -> %s %.*s", hop->from_text, hop->to_text,
				       SPAN_ARGS(description));
		hop->from = parse_place(parser, from);
		hop->to = hop->from ? parse_place(parser, to) : NULL;
		if (!hop->to)
			return NULL;
		LL_APPEND(hops, hop);
		model.relayed = true;
		model.nth = NTH_NEAREST;
	}
	return hops;
}
