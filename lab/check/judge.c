/* The verdict on a check: its stimulus, its message, and what must or must not follow. */
#include "lab/check/trial.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

struct finding finding_make(enum verdict verdict, long at, const char *seen, ...)
{
	struct finding finding = {.verdict = verdict, .at = at};
	char text[FINDING_TEXT];
	va_list arguments;
	va_start(arguments, seen);
	vsnprintf(text, sizeof(text), seen, arguments);
	va_end(arguments);
	span_printable(span_of(text), finding.seen, sizeof(finding.seen));
	return finding;
}

/* Keeps the first of the gravest findings. Returns whether it is worth going on. */
static bool weigh(struct finding *gravest, struct finding finding)
{
	if (finding.verdict > gravest->verdict || (gravest->verdict == VERDICT_PASS && gravest->at == NOWHERE))
		*gravest = finding;
	return gravest->verdict != VERDICT_FAIL;
}

static void join(char text[FINDING_TEXT], const char *separator, const char *more)
{
	char joined[3 * FINDING_TEXT];
	snprintf(joined, sizeof(joined), "%s%s%s", text, text[0] ? separator : "", more);
	span_printable(span_of(joined), text, FINDING_TEXT);
}

/* One message can be wrong in several ways, and the reader wants them all. */
static void finding_join(struct finding *finding, const struct finding *other)
{
	if (other->at != finding->at)
		return;
	join(finding->expected, ", and ", other->expected);
	if (!strstr(finding->seen, other->seen))
		join(finding->seen, ", and ", other->seen);
	if (!finding->line)
		finding->line = other->line;
}

static void testify(const struct trial *trial, const struct selector *selector,
		    const struct condition *condition, long at)
{
	if (trial->witness)
		trial->witness->held(trial->witness, trial, selector, condition, at);
}

static struct finding appeared(struct trial *trial, const struct selector *selector, long at)
{
	trial->found++;
	trial->stimulated = true;
	testify(trial, selector, NULL, at);
	return (struct finding){.at = at};
}

static struct finding judge_absence(struct trial *trial, const struct selector *selector, long anchor)
{
	long at = select_next(trial, selector, anchor, anchor);
	for (int n = 1; n < selector->nth && at != NOWHERE; n++)
		at = select_next(trial, selector, anchor, at);
	struct finding finding = {.at = anchor};
	if (at != NOWHERE && anchor != NOWHERE) {
		trial->flow_differs = true;
		finding = finding_make(VERDICT_FAIL, at, "%s",
				       capture_message_label(trial->stage->messages[at], (char[80]){0}, 80));
		finding.forbidden = true;
		finding.line = 1;
	} else if (anchor == NOWHERE || !stage_sees(trial->stage, selector)) {
		finding = finding_make(VERDICT_INCONCLUSIVE, NOWHERE,
				       "the capture does not show all that passes between %s and %s",
				       selector->from_text, selector->to_text);
	} else {
		testify(trial, selector, NULL, anchor);
	}
	snprintf(finding.expected, sizeof(finding.expected), "no %s", selector->text);
	return finding;
}

static struct finding judge_steps(struct trial *trial, const struct selector *steps, long anchor)
{
	struct finding gravest = {.at = NOWHERE};
	const struct selector *unseen = NULL; /* the first hop out of sight since a message last appeared */
	long since = trial->since, previous = anchor;
	for (const struct selector *step = steps; step && gravest.verdict != VERDICT_FAIL; step = step->next) {
		/* The later hops of a side step follow its earlier ones. */
		long after = step->mode == STEP_ALSO && step->relayed ? previous : anchor;
		trial->since = after;
		if (step->mode == STEP_NO) {
			weigh(&gravest, judge_absence(trial, step, anchor));
			continue;
		}
		long at = select_one(trial, step, after);
		struct finding finding =
			at == NOWHERE ? select_missing(trial, step, after) : appeared(trial, step, at);
		/* Nothing shows that the message got as far as this step's sender, so the trail ends earlier.
		 */
		if (finding.missing && unseen) {
			finding.owed_by = unseen->from_text;
			snprintf(finding.expected, sizeof(finding.expected), "%s, and then %s", unseen->text,
				 step->text);
		}
		weigh(&gravest, finding);
		if (at == NOWHERE && stage_sees(trial->stage, step))
			break;
		if (step->mode == STEP_NEXT && (at != NOWHERE || !unseen))
			unseen = at == NOWHERE ? step : NULL;
		previous = at == NOWHERE ? after : at;
		if (step->mode == STEP_NEXT)
			anchor = previous;
	}
	trial->since = since;
	return gravest;
}

static struct finding judge_demand(struct trial *trial, const struct demand *demand);

static struct finding judge_alternatives(struct trial *trial, const struct demand *alternatives)
{
	struct finding best = {.verdict = VERDICT_FAIL, .at = NOWHERE};
	struct trial best_trial = *trial;
	char expected[FINDING_TEXT] = "";
	for (const struct demand *alternative = alternatives; alternative; alternative = alternative->next) {
		struct trial own = *trial;
		own.witness = NULL;
		struct finding finding = judge_demand(&own, alternative);
		if (finding.verdict == VERDICT_PASS) {
			trial->in_alternative = true;
			finding = judge_demand(trial, alternative);
			trial->in_alternative = false;
			return finding;
		}
		/* The alternative that came furthest has most to tell. */
		if (alternative == alternatives || finding.verdict < best.verdict ||
		    (finding.verdict == best.verdict && own.found >= best_trial.found)) {
			best = finding;
			best_trial = own;
		}
		join(expected, ", or ", finding.expected);
	}
	trial->found = best_trial.found;
	trial->incomplete = best_trial.incomplete;
	trial->flow_differs = best_trial.flow_differs;
	span_printable(span_of(expected), best.expected, sizeof(best.expected));
	return best;
}

/* All that a demand asks once its message, if it has one, is known. */
static struct finding judge_rest(struct trial *trial, const struct demand *demand)
{
	struct finding gravest = {.at = trial->message};
	for (const struct condition *condition = demand->conditions; condition; condition = condition->next) {
		struct finding finding = condition_judge(trial, condition, trial->message);
		if (finding.verdict == VERDICT_PASS)
			testify(trial, NULL, condition, trial->message);
		if (gravest.verdict == VERDICT_FAIL && finding.verdict == VERDICT_FAIL)
			finding_join(&gravest, &finding);
		weigh(&gravest, finding);
	}
	bool right = demand->conditions && gravest.verdict == VERDICT_PASS;
	weigh(&gravest,
	      judge_steps(trial, demand->then, trial->message != NOWHERE ? trial->message : trial->when));
	weigh(&gravest, judge_steps(trial, demand->never, trial->when));
	weigh(&gravest, judge_steps(trial, demand->sequence, trial->when));
	if (demand->either)
		weigh(&gravest, judge_alternatives(trial, demand->either));
	if (right && gravest.verdict == VERDICT_INCONCLUSIVE)
		return finding_make(VERDICT_INCONCLUSIVE, trial->message,
				    "the message is right, but as for %s, %s", gravest.expected, gravest.seen);
	return gravest;
}

static struct finding judge_demand(struct trial *trial, const struct demand *demand)
{
	const struct selector *selector = demand->message;
	if (!selector)
		return judge_rest(trial, demand);

	struct finding gravest = {.at = NOWHERE};
	long outer = trial->message, at = select_one(trial, selector, trial->when);
	if (at == NOWHERE) {
		trial->flow_differs = true;
		return select_missing(trial, selector, trial->when);
	}
	do {
		appeared(trial, selector, at);
		trial->message = at;
		weigh(&gravest, judge_rest(trial, demand));
		trial->message = outer;
		at = selector->nth == NTH_EVERY ? select_next(trial, selector, NOWHERE, at) : NOWHERE;
	} while (at != NOWHERE && gravest.verdict != VERDICT_FAIL);
	return gravest;
}

static struct finding judge_stimulated(struct trial *trial)
{
	for (const struct condition *condition = trial->check->provided; condition;
	     condition = condition->next) {
		struct finding finding = condition_judge(trial, condition, trial->when);
		if (finding.verdict != VERDICT_PASS) {
			trial->flow_differs = true;
			return finding_make(VERDICT_INCONCLUSIVE, NOWHERE,
					    "it applies only if %s, and here: %s", condition->text,
					    finding.seen);
		}
	}
	return judge_demand(trial, &trial->check->demand);
}

/* A capture of the interconnect alone can show a fault, but cannot show that the stimulus was the right one. */
static struct finding judge_unseen_stimulus(struct trial *trial)
{
	const struct selector *when = trial->check->when;
	struct finding missing = select_missing(trial, when, NOWHERE);
	/* Where other phones are in sight, this one would be too. */
	struct place phones = {.party = PLACE_ANY, .network = PLACE_ANY, .role = CAPTURE_ROLE_UE};
	struct selector access = *when;
	if (when->from->party != PLACE_ANY)
		access.from = &phones;
	bool in_sight = stage_sees(trial->stage, when);
	if (!in_sight && stage_sees(trial->stage, &access)) {
		in_sight = true;
		snprintf(missing.seen, sizeof(missing.seen), "it is not in the capture");
	}
	if (in_sight || !trial->check->demand.message) {
		trial->flow_differs = true;
		return missing;
	}
	struct finding finding = judge_stimulated(trial);
	if (finding.verdict == VERDICT_PASS)
		return finding_make(VERDICT_INCONCLUSIVE, finding.at, "the message is right, but %s",
				    missing.seen);
	return finding.verdict == VERDICT_FAIL && when->conditions ? missing : finding;
}

struct trial trial_begin(const struct stage *stage, const struct check *check)
{
	return (struct trial){
		.stage = stage, .check = check, .when = NOWHERE, .message = NOWHERE, .since = NOWHERE};
}

struct finding trial_judge(struct trial *trial)
{
	const struct selector *when = trial->check->when;
	if (!when)
		return judge_stimulated(trial);

	struct finding gravest = {.at = NOWHERE};
	long at = select_one(trial, when, NOWHERE);
	if (at == NOWHERE)
		return judge_unseen_stimulus(trial);
	do {
		appeared(trial, when, at);
		trial->when = trial->since = at;
		weigh(&gravest, judge_stimulated(trial));
		trial->when = trial->since = NOWHERE;
		at = when->nth == NTH_EVERY ? select_next(trial, when, NOWHERE, at) : NOWHERE;
	} while (at != NOWHERE && gravest.verdict != VERDICT_FAIL);
	return gravest;
}

void results_add_judged(struct check_results *results, const struct stage *stage, const struct check *check)
{
	struct trial trial = trial_begin(stage, check);
	struct finding finding = trial_judge(&trial);
	results_add_finding(results, stage, check, &finding);
}

void check_list_judge(const struct check_list *list, const struct capture *capture,
		      const struct check_scene *scene, struct check_results *results)
{
	struct stage stage;
	stage_open(&stage, capture);
	stage_set(&stage, list, scene);
	for (size_t i = 0; i < list->count; i++)
		results_add_judged(results, &stage, &list->checks[i]);
	stage_close(&stage);
}
