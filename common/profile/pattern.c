#include "common/profile/pattern.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
	NESTING_LIMIT = 16,
	ANCHOR_COST = 24, /* glibc copies all that follows an anchor */
};

/* glibc writes repetitions out when it compiles, so a short pattern can take gigabytes. This estimates that. */
struct estimate {
	unsigned long group[NESTING_LIMIT + 1]; /* the cost so far of each open group */
	unsigned depth;
	unsigned long last; /* the cost of the atom that a repetition would apply to */
};

static void add_atom(struct estimate *estimate, unsigned long cost)
{
	estimate->last = cost;
	estimate->group[estimate->depth] += cost;
}

static void repeat(struct estimate *estimate, unsigned long times)
{
	estimate->group[estimate->depth] -= estimate->last;
	add_atom(estimate, estimate->last * times + 1);
}

/* From just after '[' to just after its ']'. */
static const char *skip_bracket(const char *at)
{
	at += *at == '^';
	at += *at == ']';
	while (*at && *at != ']') {
		const char *end = NULL;
		if (at[0] == '[' && at[1] && strchr(":.=", at[1]))
			end = strstr(at + 2, (char[]){at[1], ']', '\0'});
		at = end ? end + 2 : at + 1;
	}
	return *at ? at + 1 : at;
}

/* From just after '{' to just after its '}'. */
static const char *read_interval(struct estimate *estimate, const char *at)
{
	char *end;
	unsigned long least = strtoul(at, &end, 10);
	unsigned long most = *end == ',' ? strtoul(end + 1, &end, 10) : least;
	unsigned long times = most > least ? most : least;
	repeat(estimate, (times < PATTERN_COST_LIMIT ? times : PATTERN_COST_LIMIT) + 1);
	return *end == '}' ? end + 1 : end;
}

static const char *find_fault(const char *at)
{
	struct estimate estimate = {0};
	if (strlen(at) > PATTERN_LENGTH_LIMIT)
		return "it is too long";
	while (*at) {
		if (strspn(at, "*+?") > 2)
			return "it repeats a repetition";
		switch (*at++) {
		case '\\':
			if (isdigit((unsigned char)*at))
				return "back-references are not allowed";
			add_atom(&estimate, *at && strchr("bB<>`'", *at) ? 4 * ANCHOR_COST : 1);
			at += *at != '\0';
			break;
		case '[':
			at = skip_bracket(at);
			add_atom(&estimate, 1);
			break;
		case '(':
			if (++estimate.depth > NESTING_LIMIT)
				return "its groups are nested too deeply";
			estimate.group[estimate.depth] = estimate.last = 0;
			break;
		case ')':
			if (estimate.depth == 0)
				return "it has a ) without a (";
			add_atom(&estimate, estimate.group[estimate.depth--] + 1);
			break;
		case '{':
			at = read_interval(&estimate, at);
			break;
		case '*':
		case '+':
			repeat(&estimate, 2);
			break;
		case '?':
			repeat(&estimate, 1);
			break;
		case '^':
		case '$':
			add_atom(&estimate, ANCHOR_COST);
			break;
		default:
			add_atom(&estimate, 1);
		}
		if (estimate.group[estimate.depth] > PATTERN_COST_LIMIT)
			return "it would cost too much: use fewer or smaller repetitions";
	}
	return NULL;
}

bool pattern_compile(regex_t *regex, const char *pattern, int flags, char *why, size_t why_size)
{
	const char *fault = find_fault(pattern);
	if (fault) {
		snprintf(why, why_size, "%s", fault);
		return false;
	}
	int code = regcomp(regex, pattern, REG_EXTENDED | flags);
	if (code != 0)
		regerror(code, regex, why, why_size);
	return code == 0;
}
