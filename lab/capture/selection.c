#include "lab/capture/selection.h"

#include "lab/capture/diameter.h"
#include "lab/capture/sip.h"

#include <stdlib.h>
#include <string.h>
#include <uthash.h>

/* The Call-ID of a `reg` subscription: its responses do not say what they belong to. */
struct subscription {
	uint64_t call_id;
	UT_hash_handle hh;
};

struct preamble {
	struct subscription *subscriptions;
	bool *busy; /* by actor: the latest SIP request to it was preamble */
};

static bool is_reg_dialog(struct preamble *state, const struct capture_message *message)
{
	uint64_t call_id = span_hash(message->call_id, 0);
	struct span event = message->request ? capture_value(message, "Event") : (struct span){0}, package;
	struct subscription *known;

	HASH_FIND(hh, state->subscriptions, &call_id, sizeof call_id, known);
	if (!known && span_split_list(&event, ';', &package) && span_is_nocase(package, "reg")) {
		known = xcalloc(1, sizeof *known);
		known->call_id = call_id;
		HASH_ADD(hh, state->subscriptions, call_id, sizeof call_id, known);
	}
	return known;
}

static bool is_preamble(struct preamble *state, const struct capture_message *message)
{
	if (message->protocol != CAPTURE_SIP) {
		const struct capture_actor *asker = message->request ? message->from.actor : message->to.actor;

		return message->protocol != CAPTURE_MSRP && state->busy[asker->index];
	}

	bool subscription = span_is(message->method, "SUBSCRIBE") || span_is(message->method, "NOTIFY");
	bool preamble = span_is(message->method, "REGISTER") || (subscription && is_reg_dialog(state, message));

	if (message->request)
		state->busy[message->to.actor->index] = preamble;
	return preamble;
}

static void preamble_free(struct preamble *state)
{
	struct subscription *each = state->subscriptions;

	HASH_CLEAR(hh, state->subscriptions);
	for (struct subscription *next; each; each = next) {
		next = each->hh.next;
		free(each);
	}
	free(state->busy);
}

static bool is_housekeeping(const struct capture_message *message)
{
	return message->command == CAPTURE_DIAMETER_CE || message->command == CAPTURE_DIAMETER_DW ||
	       message->command == CAPTURE_DIAMETER_DP;
}

static bool is_wanted(const struct capture_filter *filter, const struct capture_row *row)
{
	const struct capture_message *message = row->message;
	bool sip = message->protocol == CAPTURE_SIP;

	if (message->frame < filter->first_frame || (filter->last_frame && message->frame > filter->last_frame))
		return false;
	if (filter->interfaces && !(filter->interfaces & 1u << message->interface))
		return false;
	if (filter->call_id && (!sip || !span_contains_nocase(message->call_id, filter->call_id)))
		return false;
	if (sip)
		return !(filter->no_preamble && row->preamble) &&
		       !(filter->no_trying && message->status == 100);
	return !filter->sip_only && !(filter->no_preamble && row->preamble) &&
	       (filter->housekeeping || !is_housekeeping(message));
}

struct placing {
	struct capture_lane lane;
	int side; /* 1 in the first network, whose lanes run from the phone to the border; -1 in the others */
	size_t first_row;
};

static void place(struct placing *placing, const struct capture_actor *actor, const struct capture_actor *other,
		  size_t row)
{
	if (!placing->lane.actor)
		*placing = (struct placing){.lane = {actor, actor->network}, .first_row = row};
	if (actor->role == CAPTURE_ROLE_UE && other->role == CAPTURE_ROLE_PCSCF)
		placing->lane.network = other->network;
}

/* Networks stand in alphabetical order. What belongs to none stands after the first: between the two. */
static int by_position(const void *left, const void *right)
{
	const struct placing *a = left, *b = right;

	if (!a->lane.actor || !b->lane.actor)
		return !a->lane.actor - !b->lane.actor;
	if (a->side != b->side)
		return b->side - a->side;
	if (strcmp(a->lane.network, b->lane.network))
		return strcmp(a->lane.network, b->lane.network);
	if (a->lane.actor->role != b->lane.actor->role)
		return (a->side < 0 ? -1 : 1) * ((int)a->lane.actor->role - (int)b->lane.actor->role);
	return a->first_row < b->first_row ? -1 : 1;
}

static void choose_sides(struct placing *placings, size_t count)
{
	const char *first = NULL;

	for (size_t i = 0; i < count; i++) {
		const char *network = placings[i].lane.network;

		if (network && network[0] && (!first || strcmp(network, first) < 0))
			first = network;
	}
	for (size_t i = 0; i < count; i++) {
		const char *network = placings[i].lane.network;

		placings[i].side = !network || !network[0] ? 0 : !strcmp(network, first) ? 1 : -1;
	}
}

static void arrange_lanes(struct capture_selection *selection, size_t actor_count)
{
	struct placing *placings = xcalloc(actor_count + 1, sizeof *placings);
	size_t *lane_of = xcalloc(actor_count + 1, sizeof *lane_of);

	for (size_t i = 0; i < selection->row_count; i++) {
		const struct capture_message *message = selection->rows[i].message;

		place(&placings[message->from.actor->index], message->from.actor, message->to.actor, i);
		place(&placings[message->to.actor->index], message->to.actor, message->from.actor, i);
	}
	choose_sides(placings, actor_count);
	qsort(placings, actor_count, sizeof *placings, by_position);
	selection->lanes = xcalloc(actor_count + 1, sizeof *selection->lanes);
	for (size_t i = 0; i < actor_count && placings[i].lane.actor; i++) {
		selection->lanes[selection->lane_count++] = placings[i].lane;
		lane_of[placings[i].lane.actor->index] = i;
	}
	for (struct capture_row *row = selection->rows; row < selection->rows + selection->row_count; row++) {
		row->from = lane_of[row->message->from.actor->index];
		row->to = lane_of[row->message->to.actor->index];
	}
	free(lane_of);
	free(placings);
}

void capture_select(struct capture_selection *selection, const struct capture *capture,
		    const struct capture_filter *filter)
{
	struct preamble state = {.busy = xcalloc(capture_actor_count(capture) + 1, sizeof(bool))};

	*selection = (struct capture_selection){
		.rows = xcalloc(capture_count(capture) + 1, sizeof *selection->rows)};
	for (size_t i = 0; i < capture_count(capture); i++) {
		struct capture_row row = {.message = capture_at(capture, i)};

		row.preamble = is_preamble(&state, row.message);
		if (is_wanted(filter, &row))
			selection->rows[selection->row_count++] = row;
	}
	preamble_free(&state);
	arrange_lanes(selection, capture_actor_count(capture));
}

void capture_selection_free(struct capture_selection *selection)
{
	free(selection->rows);
	free(selection->lanes);
}
