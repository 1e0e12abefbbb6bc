/* The proof that a check can fail: whatever it relied on is doctored, one thing at a time. */
#include "common/base/text.h"
#include "lab/check/forge.h"

#include <stdlib.h>
#include <string.h>

struct spoiler {
	struct witness witness;
	struct forger forger;
	struct stage stage; /* with a list of messages of its own, one longer than the capture's */
	const struct trial *trial;
	const struct condition *condition; /* being doctored; NULL while a forbidden message is slipped in */
	long at;
	unsigned caught;
	struct buffer survivors;
};

static void restore(struct spoiler *spoiler)
{
	const struct stage *sound = spoiler->trial->stage;
	memcpy(spoiler->stage.messages, sound->messages, sound->count * sizeof(*sound->messages));
	spoiler->stage.count = sound->count;
}

static enum verdict judge_doctored(const struct spoiler *spoiler)
{
	struct trial trial = trial_begin(&spoiler->stage, spoiler->trial->check);
	return trial_judge(&trial).verdict;
}

static bool try_forgery(struct forger *forger, const struct capture_message *forged)
{
	struct spoiler *spoiler = CONTAINER_OF(forger, struct spoiler, forger);
	struct stage *stage = &spoiler->stage;
	const struct capture_message **slot = &stage->messages[spoiler->at];
	restore(spoiler);
	if (!spoiler->condition) {
		slot++;
		memmove(slot + 1, slot, (stage->count++ - (size_t)spoiler->at - 1) * sizeof(*slot));
		*slot = forged;
		return judge_doctored(spoiler) == VERDICT_FAIL;
	}
	/* The check has to fail for this very condition, and not because the message is past recognition. */
	struct trial trial = *spoiler->trial;
	trial.stage = stage;
	*slot = forged;
	return condition_judge(&trial, spoiler->condition, spoiler->at).verdict == VERDICT_FAIL &&
	       judge_doctored(spoiler) == VERDICT_FAIL;
}

static bool fails_without(struct spoiler *spoiler, const struct selector *selector)
{
	const struct stage *sound = spoiler->trial->stage;
	spoiler->stage.count = 0;
	for (size_t i = 0; i < sound->count; i++)
		if (!select_fits(sound, selector, (long)i))
			spoiler->stage.messages[spoiler->stage.count++] = sound->messages[i];
	return judge_doctored(spoiler) != VERDICT_PASS;
}

static void spoil(struct witness *witness, const struct trial *trial, const struct selector *selector,
		  const struct condition *condition, long at)
{
	struct spoiler *spoiler = CONTAINER_OF(witness, struct spoiler, witness);
	struct trial own = *trial;
	spoiler->trial = trial;
	spoiler->condition = condition;
	spoiler->at = at;

	bool caught = condition                   ? forge_against(&spoiler->forger, &own, condition, at)
		      : selector->mode == STEP_NO ? forge_forbidden(&spoiler->forger, &own, selector, at)
						  : fails_without(spoiler, selector);
	spoiler->caught += caught;
	/* A message more or less may rightly make another alternative pass: a response is restored, or dropped.
	 */
	if (!caught && (condition || !trial->in_alternative))
		buffer_printf(&spoiler->survivors, "%s%s%s", spoiler->survivors.length ? "; " : "",
			      (condition ? condition->negated : selector->mode == STEP_NO) ? "no " : "",
			      condition ? condition->text : selector->text);
}

void results_add_spoiled(struct check_results *results, const struct stage *stage, const struct check *check)
{
	struct spoiler spoiler = {.witness = {spoil}, .forger = {try_forgery}, .stage = *stage};
	spoiler.stage.messages = xcalloc(stage->count + 1, sizeof(*stage->messages));
	struct trial trial = trial_begin(stage, check);
	trial.witness = &spoiler.witness;

	struct finding finding = trial_judge(&trial);
	if (finding.verdict != VERDICT_PASS)
		finding =
			finding_make(VERDICT_INCONCLUSIVE, NOWHERE, "it does not pass on the capture as it is");
	else if (spoiler.survivors.length)
		finding = finding_make(VERDICT_INCONCLUSIVE, NOWHERE,
				       "no doctored copy was found that fails: %s", spoiler.survivors.text);
	else
		finding = finding_make(VERDICT_PASS, NOWHERE, "each of %u doctored copies fails it",
				       spoiler.caught);
	results_add_finding(results, stage, check, &finding);
	xreplace(&results->items[results->count - 1].detail, finding.seen);
	free(spoiler.survivors.text);
	free(spoiler.stage.messages);
}
