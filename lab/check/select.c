/* Finds the message that a selector means. */
#include "common/base/text.h"
#include "lab/capture/sip.h"
#include "lab/check/trial.h"

#include <stdio.h>
#include <string.h>

enum {
	MAX_NAME_DEPTH = 6
};

static bool method_fits(const struct selector *selector, const struct capture_message *message)
{
	for (struct span rest = span_of(selector->methods), one; span_split(&rest, '|', &one);)
		if (span_equal(one, message->method))
			return true;
	return !selector->methods;
}

static bool status_fits(const struct selector *selector, const struct capture_message *message)
{
	for (const struct status_range *range = selector->statuses; range; range = range->next)
		if (message->status >= range->low && message->status <= range->high)
			return true;
	return !selector->statuses;
}

static bool on_hop(const struct stage *stage, const struct selector *selector,
		   const struct capture_message *message)
{
	return message->protocol == selector->protocol && stage_is_at(stage, &message->from, selector->from) &&
	       stage_is_at(stage, &message->to, selector->to) &&
	       (selector->interface == PLACE_ANY || selector->interface == (int)message->interface);
}

static bool dialog_fits(const struct stage *stage, const struct selector *selector, long at)
{
	if (selector->dialog == DIALOG_EITHER)
		return true;
	long request = stage_request_of(stage, at);
	if (request == NOWHERE)
		return false;
	bool tagged = capture_param(capture_value(stage->messages[request], "To"), "tag").data;
	return tagged == (selector->dialog == DIALOG_SUBSEQUENT);
}

bool select_fits(const struct stage *stage, const struct selector *selector, long at)
{
	const struct capture_message *message = stage->messages[at];
	return message->request == selector->request && status_fits(selector, message) &&
	       method_fits(selector, message) && on_hop(stage, selector, message) &&
	       dialog_fits(stage, selector, at);
}

static struct finding judge_filters(struct trial *trial, const struct selector *selector, long at)
{
	struct finding finding = {.at = at};
	for (const struct condition *condition = selector->conditions;
	     condition && finding.verdict == VERDICT_PASS; condition = condition->next)
		finding = condition_judge(trial, condition, at);
	return finding;
}

static bool is_outsider(const struct stage *stage, const struct capture_endpoint *end)
{
	for (size_t i = 0; i < stage->list->party_count; i++)
		if (end->actor->role != CAPTURE_ROLE_AS &&
		    stage_is_at(stage, end, &(struct place){.party = (int)i}))
			return true;
	return end->actor->role == CAPTURE_ROLE_UE || end->actor->role == CAPTURE_ROLE_PEER;
}

/* A message may look like the anchor passed on, or its answer, and yet belong to another request of a phone or
 * a peer. One that an application server began anew cannot be told apart, and counts. */
static bool relays_another(const struct stage *stage, long anchor, long at)
{
	const struct capture_message *model = stage->messages[anchor], *message = stage->messages[at];
	if (message->protocol != CAPTURE_SIP || model->protocol != CAPTURE_SIP ||
	    !span_equal(model->method, message->method) || same_transaction(model, message))
		return false;
	if (model->status != message->status && span_equal(model->call_id, message->call_id))
		return false;
	for (long origin = 0; origin < at; origin++)
		if (same_transaction(stage->messages[origin], message))
			return is_outsider(stage, &stage->messages[origin]->from);
	return false;
}

long select_next(struct trial *trial, const struct selector *selector, long anchor, long after)
{
	const struct stage *stage = trial->stage;
	long judged = trial->message != NOWHERE ? trial->message : trial->when;
	long start = selector->after ? select_named(trial, selector->after, judged, NOWHERE) : after;
	long end =
		selector->before ? select_named(trial, selector->before, judged, NOWHERE) : (long)stage->count;
	if (selector->after && start == NOWHERE)
		return NOWHERE;
	for (long at = (start > after ? start : after) + 1; at < end; at++)
		if (select_fits(stage, selector, at) &&
		    judge_filters(trial, selector, at).verdict == VERDICT_PASS &&
		    (anchor == NOWHERE || !relays_another(stage, anchor, at)))
			return at;
	return NOWHERE;
}

enum kinship {
	KIN_NONE,
	KIN_CALL,
	KIN_TRANSACTION,
};

static enum kinship kinship(const struct stage *stage, long one, long other)
{
	if (one == NOWHERE || !stage->messages[one]->call_id.size ||
	    !span_equal(stage->messages[one]->call_id, stage->messages[other]->call_id))
		return KIN_NONE;
	return same_transaction(stage->messages[one], stage->messages[other]) ? KIN_TRANSACTION : KIN_CALL;
}

/* The next match after `after` that is at least that close to `relative`. */
static long next_of_kin(struct trial *trial, const struct selector *selector, long after, long relative,
			enum kinship least)
{
	do
		after = select_next(trial, selector, NOWHERE, after);
	while (after != NOWHERE && kinship(trial->stage, relative, after) < least);
	return after;
}

static long by_ordinal(struct trial *trial, const struct selector *selector, long after, long relative,
		       enum kinship least)
{
	long found = NOWHERE;
	for (int n = 1; (after = next_of_kin(trial, selector, after, relative, least)) != NOWHERE; n++) {
		if (selector->nth == NTH_LAST)
			found = after;
		else if (n >= selector->nth)
			return after;
	}
	return found;
}

long select_one(struct trial *trial, const struct selector *selector, long anchor)
{
	if (selector->nth != NTH_NEAREST || anchor == NOWHERE)
		return by_ordinal(trial, selector, anchor == NOWHERE ? trial->stage->start - 1 : anchor,
				  NOWHERE, KIN_NONE);

	long found = next_of_kin(trial, selector, anchor, anchor, KIN_TRANSACTION);
	if (found != NOWHERE || !selector->relayed)
		return found != NOWHERE ? found : select_next(trial, selector, NOWHERE, anchor);
	long first = select_next(trial, selector, anchor, anchor);
	for (found = first; found != NOWHERE; found = select_next(trial, selector, anchor, found))
		if (kinship(trial->stage, anchor, found) == KIN_CALL)
			return found;
	return first;
}

const struct selector *select_given(const struct trial *trial, const char *name)
{
	for (const struct given *given = trial->check->given; given; given = given->next)
		if (text_equal(given->name, name))
			return given->selector;
	return NULL;
}

static long select_from_given(struct trial *trial, const struct selector *given, long at, long after)
{
	if (given->nth == NTH_EVERY)
		return next_of_kin(trial, given, after, at, KIN_CALL);
	if (after != NOWHERE)
		return NOWHERE;
	long found = given->nth > 0 ? NOWHERE : by_ordinal(trial, given, NOWHERE, at, KIN_CALL);
	return found != NOWHERE ? found : by_ordinal(trial, given, NOWHERE, NOWHERE, KIN_NONE);
}

long select_named(struct trial *trial, const char *name, long at, long after)
{
	const struct selector *given = select_given(trial, name);
	if (given && trial->depth < MAX_NAME_DEPTH) {
		trial->depth++;
		long found = select_from_given(trial, given, at, after);
		trial->depth--;
		return found;
	}
	if (given || after != NOWHERE)
		return NOWHERE;
	if (text_equal(name, "request"))
		return at == NOWHERE ? NOWHERE : stage_request_of(trial->stage, at);
	return text_equal(name, "when") ? trial->when : trial->message;
}

/* What came instead: a message that only a filter kept out, or else whatever else took that hop. */
static struct finding describe_absence(struct trial *trial, const struct selector *selector, long anchor)
{
	const struct stage *stage = trial->stage;
	char instead[200] = "", label[80];
	for (long at = anchor + 1; at < (long)stage->count; at++) {
		if (select_fits(stage, selector, at)) {
			struct finding filtered = judge_filters(trial, selector, at);
			if (filtered.verdict != VERDICT_PASS)
				return filtered;
		}
		size_t used = strlen(instead);
		if (on_hop(stage, selector, stage->messages[at]) && used < sizeof(instead) / 2)
			snprintf(instead + used, sizeof(instead) - used, "%s%s", used ? ", " : "",
				 capture_message_label(stage->messages[at], label, sizeof(label)));
	}
	struct finding finding = finding_make(
		VERDICT_FAIL, anchor, instead[0] ? "only %s on that hop" : "nothing on that hop%s", instead);
	finding.missing = true;
	finding.owed_by = selector->from_text;
	return finding;
}

/* A party that takes another turn than the case's has played another flow, and the core is not at fault. */
static bool is_stimulus(const struct selector *selector)
{
	return !selector->relayed && selector->from->party != PLACE_ANY;
}

struct finding select_missing(struct trial *trial, const struct selector *selector, long anchor)
{
	const struct stage *stage = trial->stage;
	struct finding finding;
	trial->incomplete = true;
	if (!stage_sees(stage, selector)) {
		finding = finding_make(VERDICT_INCONCLUSIVE, NOWHERE,
				       "the capture shows nothing between %s and %s", selector->from_text,
				       selector->to_text);
	} else {
		finding = describe_absence(trial, selector, anchor);
		trial->flow_differs |= is_stimulus(selector);
		if (stage->scene->searched && !trial->stimulated)
			finding = finding_make(VERDICT_INCONCLUSIVE, NOWHERE, "it is not in the capture");
		else if (stage->scene->searched && is_stimulus(selector))
			finding = finding_make(VERDICT_INCONCLUSIVE, anchor, "%s did not send it",
					       selector->from_text);
		else if (stage->scene->searched && anchor + 1 == (long)stage->count)
			finding = finding_make(VERDICT_INCONCLUSIVE, anchor, "the capture ends before it");
	}
	snprintf(finding.expected, sizeof(finding.expected), "%s", selector->text);
	return finding;
}
