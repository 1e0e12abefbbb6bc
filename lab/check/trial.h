/* One check being judged. Messages are named by their place on the stage, and NOWHERE is before the first. */
#pragma once

#include "common/base/alloc.h"
#include "lab/check/value.h"

enum {
	NOWHERE = -1,
	FINDING_TEXT = 600,
};

struct finding {
	enum verdict verdict;
	long at;        /* the message judged or, if `missing`, the last one that did appear */
	bool missing;   /* a message did not appear */
	bool forbidden; /* the message at `at` should not have appeared */
	unsigned line;
	const char *owed_by; /* the place that should have sent it */
	char expected[FINDING_TEXT];
	char seen[FINDING_TEXT]; /* or, with nothing expected, why there is no verdict */
};

struct trial;

/* Told of each thing that held, for whoever wants to spoil it. `condition` is NULL for the message itself, and
 * `at` is the message that a forbidden one would follow. */
struct witness {
	void (*held)(struct witness *witness, const struct trial *trial, const struct selector *selector,
		     const struct condition *condition, long at);
};

struct trial {
	const struct stage *stage;
	const struct check *check;
	long when, message;
	long since;        /* what `delay` counts from */
	unsigned found;    /* how many of the messages that the check speaks of have appeared */
	bool stimulated;   /* the first of them has */
	bool incomplete;   /* one of them has not */
	bool flow_differs; /* the traffic is not what the check is about */
	bool in_alternative;
	unsigned depth; /* of names that lead to other names */
	struct witness *witness;
};

struct finding finding_make(enum verdict verdict, long at, const char *seen, ...) PRINTF_LIKE(3);

struct finding condition_judge(struct trial *trial, const struct condition *condition, long at);
/* The values on the right of a condition that is judged on the message at `at`. */
struct finding condition_operands(struct trial *trial, const struct condition *condition, long at,
				  struct values *values);

/* Places, method and status only. */
bool select_fits(const struct stage *stage, const struct selector *selector, long at);
/* The next match after `after`, whatever the selector's ordinal, that is not the relay of some other stimulus
 * than `anchor`. */
long select_next(struct trial *trial, const struct selector *selector, long anchor, long after);
/* The match that the selector's ordinal asks for, among those after `anchor`. */
long select_one(struct trial *trial, const struct selector *selector, long anchor);
/* Steps through the messages that a name stands for, from `after` = NOWHERE. `at` is the message being judged.
 */
long select_named(struct trial *trial, const char *name, long at, long after);
const struct selector *select_given(const struct trial *trial, const char *name);
/* The finding for a message that did not follow `anchor`. */
struct finding select_missing(struct trial *trial, const struct selector *selector, long anchor);

struct trial trial_begin(const struct stage *stage, const struct check *check);
struct finding trial_judge(struct trial *trial);
void results_add_finding(struct check_results *results, const struct stage *stage, const struct check *check,
			 const struct finding *finding);
void results_add_judged(struct check_results *results, const struct stage *stage, const struct check *check);
/* Doctors in turn each message and condition that a passing check relies on. It is a pass if every copy fails.
 */
void results_add_spoiled(struct check_results *results, const struct stage *stage, const struct check *check);
