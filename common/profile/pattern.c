#include "common/profile/pattern.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
	NESTING_LIMIT = 16,
	CHOICES_LIMIT = 12, /* beside a loop over nothing */
	ANCHOR_COST = 24,   /* glibc copies all that follows an anchor */
};

/* glibc writes repetitions out when it compiles, so a short pattern can take gigabytes; and an endless
 * repetition of what may be empty, as in (a*)*, takes a time that doubles with each choice in the pattern.
 * This estimates both. */
struct estimate {
	struct group {
		unsigned long cost, choices;
		unsigned solid_atoms;       /* of the latest alternative: those that cannot be empty */
		bool has_empty_alternative; /* before that one */
	} groups[NESTING_LIMIT + 1], *open;
	struct atom {
		unsigned long cost, choices;
		bool solid;
	} last; /* that a repetition would apply to */
	bool loops_over_nothing;
};

static void add_atom(struct estimate *estimate, struct atom atom)
{
	estimate->last = atom;
	estimate->open->cost += atom.cost;
	estimate->open->choices += atom.choices;
	estimate->open->solid_atoms += atom.solid;
}

static void repeat(struct estimate *estimate, unsigned long copies, bool optional, bool endless)
{
	const struct atom atom = estimate->last;

	estimate->open->cost -= atom.cost;
	estimate->open->choices -= atom.choices;
	estimate->open->solid_atoms -= atom.solid;
	estimate->loops_over_nothing |= endless && !atom.solid;
	add_atom(estimate,
		 (struct atom){.cost = atom.cost * copies + 1,
			       .choices = atom.solid && !atom.choices ? 1 : (atom.choices + 1) * copies,
			       .solid = atom.solid && !optional});
}

static void close_group(struct estimate *estimate)
{
	const struct group *group = estimate->open--;

	add_atom(estimate, (struct atom){group->cost + 1, group->choices,
					 group->solid_atoms && !group->has_empty_alternative});
}

static void begin_alternative(struct estimate *estimate)
{
	estimate->open->has_empty_alternative |= !estimate->open->solid_atoms;
	estimate->open->solid_atoms = 0;
	add_atom(estimate, (struct atom){.cost = 1, .choices = 1});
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
	bool endless = end[0] == ',' && !isdigit((unsigned char)end[1]);
	unsigned long most = *end == ',' ? strtoul(end + 1, &end, 10) : least;
	unsigned long times = most > least ? most : least;
	repeat(estimate, (times < PATTERN_COST_LIMIT ? times : PATTERN_COST_LIMIT) + 1, !least, endless);
	return *end == '}' ? end + 1 : end;
}

static const char *find_fault(const char *at)
{
	const struct atom character = {.cost = 1, .solid = true};
	struct estimate estimate = {.open = estimate.groups};
	if (strlen(at) > PATTERN_LENGTH_LIMIT)
		return "it is too long";
	while (*at) {
		if (strspn(at, "*+?") > 2)
			return "it repeats a repetition";
		switch (*at++) {
		case '\\':
			if (isdigit((unsigned char)*at))
				return "back-references are not allowed";
			bool is_anchor = *at && strchr("bB<>`'", *at);
			add_atom(&estimate, is_anchor ? (struct atom){.cost = 4UL * ANCHOR_COST, .choices = 1}
						      : character);
			at += *at != '\0';
			break;
		case '[':
			at = skip_bracket(at);
			add_atom(&estimate, character);
			break;
		case '(':
			if (estimate.open == estimate.groups + NESTING_LIMIT)
				return "its groups are nested too deeply";
			*++estimate.open = (struct group){0};
			estimate.last = (struct atom){0};
			break;
		case ')':
			if (estimate.open == estimate.groups)
				return "it has a ) without a (";
			close_group(&estimate);
			break;
		case '|':
			begin_alternative(&estimate);
			break;
		case '{':
			at = read_interval(&estimate, at);
			break;
		case '*':
		case '+':
			repeat(&estimate, 2, at[-1] == '*', true);
			break;
		case '?':
			repeat(&estimate, 1, true, false);
			break;
		case '^':
		case '$':
			add_atom(&estimate, (struct atom){.cost = ANCHOR_COST});
			break;
		default:
			add_atom(&estimate, character);
		}
		if (estimate.open->cost > PATTERN_COST_LIMIT)
			return "it would cost too much: use fewer or smaller repetitions";
	}
	if (estimate.loops_over_nothing && estimate.open->choices > CHOICES_LIMIT)
		return "it repeats what may be empty, as in (a*)*, which costs too much in so large a pattern";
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
