#include "lab/check/search.h"

#include "common/base/text.h"
#include "lab/capture/sip.h"
#include "lab/check/trial.h"

#include <stdlib.h>

enum {
	MAX_NETWORKS = 4,
	MAX_CANDIDATES = 5, /* actors tried for one party */
	MAX_STARTS = 16,    /* requests of one cast tried as the beginning */
	MAX_SELECTORS = 64,
	/* Trials times messages: a long capture gets fewer trials. */
	EFFORT = 500000,
};

struct search {
	struct stage stage, best;
	const struct search_part *parts;
	long best_found, trials_left;
	bool whole; /* all of the flow has been found */
	const struct selector *selectors[MAX_SELECTORS];
	size_t selector_count;
};

static struct place anybody = {.party = PLACE_ANY, .network = PLACE_ANY, .role = PLACE_ANY};

static bool names_party(const struct place *places, int party)
{
	for (const struct place *place = places; place; place = place->next)
		if (place->party != PLACE_ANY && (party == PLACE_ANY || place->party == party))
			return true;
	return false;
}

static void collect(struct search *search, const struct selector *steps)
{
	for (const struct selector *step = steps; step && search->selector_count < MAX_SELECTORS;
	     step = step->next)
		if (names_party(step->from, PLACE_ANY) || names_party(step->to, PLACE_ANY))
			search->selectors[search->selector_count++] = step;
}

static void collect_demand(struct search *search, const struct demand *demand)
{
	collect(search, demand->message);
	collect(search, demand->then);
	collect(search, demand->sequence);
	collect(search, demand->never);
	for (const struct demand *alternative = demand->either; alternative; alternative = alternative->next)
		collect_demand(search, alternative);
}

static void try_stage(struct search *search)
{
	const struct check_list *list = search->stage.list;
	long found = 0;
	bool whole = true;
	for (size_t i = 0; i < list->count; i++) {
		struct trial trial = trial_begin(&search->stage, &list->checks[i]);
		trial_judge(&trial);
		found += trial.flow_differs ? trial.found : 2 * trial.found;
		whole &= !trial.incomplete && !trial.flow_differs;
	}
	if (found > search->best_found || whole) {
		search->best = search->stage;
		search->best_found = found;
	}
	search->whole = whole;
	search->trials_left = whole ? 0 : search->trials_left - 1;
}

static bool is_cast(const struct stage *stage, const struct capture_actor *actor)
{
	for (size_t i = 0; i < stage->list->party_count; i++)
		if (stage->cast[i].actor == actor)
			return true;
	return false;
}

static bool opens_flow(const struct stage *stage, const struct capture_message *message)
{
	return message->protocol == CAPTURE_SIP && message->request && is_cast(stage, message->from.actor) &&
	       !span_is(message->method, "CANCEL") && !capture_param(capture_value(message, "To"), "tag").data;
}

/* The same parties may make several calls, of which a later one is the case's. */
static void try_starts(struct search *search)
{
	struct stage *stage = &search->stage;
	stage->start = 0;
	try_stage(search);
	for (long at = 1, tried = 0; at < (long)stage->count && tried < MAX_STARTS && search->trials_left > 0;
	     at++) {
		if (!opens_flow(stage, stage->messages[at]) || span_is(stage->messages[at]->method, "REGISTER"))
			continue;
		stage->start = at;
		try_stage(search);
		tried++;
	}
}

/* Sets a bit, for each actor, per selector that it would satisfy as `party`. Parties not yet cast fit anybody.
 */
static void audition(const struct search *search, int party, uint64_t *fits)
{
	const struct stage *stage = &search->stage;
	for (size_t i = 0; i < search->selector_count; i++) {
		struct selector open = *search->selectors[i];
		bool sends = names_party(open.from, party);
		if (!sends && !names_party(open.to, party))
			continue;
		open.from = names_party(open.from, PLACE_ANY) ? &anybody : open.from;
		open.to = names_party(open.to, PLACE_ANY) ? &anybody : open.to;
		for (size_t at = 0; at < stage->count; at++)
			if (select_fits(stage, &open, (long)at))
				fits[(sends ? stage->messages[at]->from : stage->messages[at]->to)
					     .actor->index] |= 1ULL << i;
	}
}

/* For a party that only variables speak of, or to which nothing is to be sent: whoever is of its kind. */
static void audition_idle(const struct search *search, const struct search_part *part, uint64_t *fits)
{
	for (size_t i = 0; i < search->stage.count; i++) {
		const struct capture_message *message = search->stage.messages[i];
		const struct capture_actor *actor = message->to.actor;
		if (part->role == CAPTURE_ROLE_UE
			    ? actor->role == CAPTURE_ROLE_UE
			    : part->outside != PLACE_ANY && message->interface == CAPTURE_ON_NNI)
			fits[actor->index] = 1;
	}
}

static bool suits(const struct search *search, const struct search_part *part,
		  const struct capture_actor *actor)
{
	if (actor->role == CAPTURE_ROLE_UE || actor->role == CAPTURE_ROLE_UNKNOWN)
		return true;
	return part->role != CAPTURE_ROLE_UE &&
	       (part->outside == PLACE_ANY ||
		!text_equal(actor->network, search->stage.networks[part->outside]));
}

static int merit(const struct search_part *part, const struct capture_actor *actor, const uint64_t *fits)
{
	return __builtin_popcountll(fits[actor->index]) + (actor->role == part->role ? MAX_SELECTORS : 0);
}

static const struct capture_actor *take_best(const struct search *search, size_t party, uint64_t *fits)
{
	const struct capture *capture = search->stage.capture;
	const struct capture_actor *best = NULL;
	for (size_t i = 0; i < capture_actor_count(capture); i++) {
		const struct capture_actor *actor = capture_actor_at(capture, i);
		if (fits[i] && suits(search, &search->parts[party], actor) && !is_cast(&search->stage, actor) &&
		    (!best ||
		     merit(&search->parts[party], actor, fits) > merit(&search->parts[party], best, fits)))
			best = actor;
	}
	if (best)
		fits[best->index] = 0;
	return best;
}

/* The idle parties are cast last, so that they take nobody whom another needs. */
static void try_with_extras(struct search *search)
{
	struct stage *stage = &search->stage, principals = *stage;
	bool any = false;
	for (size_t party = 0; party < stage->list->party_count; party++) {
		if (stage->cast[party].actor)
			continue;
		uint64_t *fits = xcalloc(capture_actor_count(stage->capture) + 1, sizeof(*fits));
		audition_idle(search, &search->parts[party], fits);
		stage->cast[party].actor = take_best(search, party, fits);
		any |= stage->cast[party].actor != NULL;
		free(fits);
	}
	try_starts(search);
	*stage = principals;
	/* Or they are not in the capture at all. */
	if (any && search->trials_left > 0)
		try_starts(search);
}

static void try_casts(struct search *search, size_t party)
{
	struct stage *stage = &search->stage;
	if (party == stage->list->party_count) {
		try_with_extras(search);
		return;
	}
	if (stage->cast[party].actor) {
		try_casts(search, party + 1);
		return;
	}
	uint64_t *fits = xcalloc(capture_actor_count(stage->capture) + 1, sizeof(*fits));
	audition(search, (int)party, fits);
	for (int tried = 0; tried < MAX_CANDIDATES && (tried == 0 || search->trials_left > 0); tried++) {
		stage->cast[party].actor = take_best(search, party, fits);
		if (!stage->cast[party].actor && tried)
			break;
		try_casts(search, party + 1);
		stage->cast[party].actor = NULL;
	}
	free(fits);
}

/* Those called a and b come first, whether the capture has them or not. */
static size_t list_networks(const struct capture *capture, const char *names[MAX_NETWORKS])
{
	size_t count = 0;
	for (; count < CHECK_NETWORKS; count++)
		names[count] = check_network_names[count];
	for (size_t i = 0; i < capture_actor_count(capture) && count < MAX_NETWORKS; i++) {
		const char *network = capture_actor_at(capture, i)->network;
		bool listed = !network[0];
		for (size_t k = 0; k < count; k++)
			listed |= text_equal(names[k], network);
		if (!listed)
			names[count++] = network;
	}
	return count;
}

static bool occurs(const struct stage *stage, const struct selector *selector)
{
	struct selector open = *selector;
	open.from = open.to = &anybody;
	for (size_t at = 0; at < stage->count; at++)
		if (select_fits(stage, &open, (long)at))
			return true;
	return false;
}

bool search_is_hopeless(const struct stage *stage)
{
	for (const struct check *check = stage->list->checks; check < stage->list->checks + stage->list->count;
	     check++)
		if (check->demand.message && !occurs(stage, check->demand.message))
			return true;
	return false;
}

void search_flow(struct stage *stage, const struct search_part *parts)
{
	struct search search = {.stage = *stage, .best = *stage, .parts = parts, .best_found = -1};
	for (size_t i = 0; i < stage->list->count; i++) {
		collect(&search, stage->list->checks[i].when);
		collect_demand(&search, &stage->list->checks[i].demand);
	}

	const char *names[MAX_NETWORKS];
	size_t count = list_networks(stage->capture, names);
	for (size_t pair = 0; pair < count * count && !search.whole; pair++) {
		search.stage.networks[0] = names[pair / count];
		search.stage.networks[1] = names[pair % count];
		search.trials_left = 1 + EFFORT / (long)(stage->count + 2000);
		if (pair / count != pair % count)
			try_casts(&search, 0);
	}
	*stage = search.best;
}
