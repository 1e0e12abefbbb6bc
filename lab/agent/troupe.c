#include "lab/agent/step.h"

#include <stdlib.h>

enum {
	POLL_MS = 20,           /* real phones and the capture raise no event of their own here */
	QUIET_MS = 15,          /* between two looks at the nodes */
	QUIET_ROUNDS = 3,       /* so many looks in a row must find nothing new */
	FOREIGN_QUIET_MS = 150, /* a foreign core cannot be asked, so it gets longer */
	SETTLE_LIMIT_MS = 3000, /* for a core that never falls silent */
	LEAVE_TIMEOUT_MS = 1000,
};

struct agent *troupe_agent(const struct troupe *troupe, const char *name)
{
	for (size_t i = 0; i < troupe->agent_count; i++)
		if (text_equal(troupe->agents[i]->party->name, name))
			return troupe->agents[i];
	return NULL;
}

/* Has the capture file name its actors, so that it can be read with no --map. */
static void name_actors(struct troupe *troupe)
{
	if (!troupe->cast_changed)
		return;
	troupe->cast_changed = false;
	char *map = capture_map_comment(troupe->capture);
	collector_comment(launch_collector(troupe->lab), map);
	free(map);
}

static void run_once(struct troupe *troupe, uint64_t end_ms)
{
	name_actors(troupe);
	uint64_t now = clock_ms(), left = end_ms > now ? end_ms - now : 0;
	su_root_step(troupe->root, left < POLL_MS ? (su_duration_t)left : POLL_MS);
}

void troupe_pause(struct troupe *troupe, unsigned ms)
{
	uint64_t end = clock_ms() + ms;
	do
		run_once(troupe, end);
	while (clock_ms() < end);
}

bool troupe_is_foreign(const struct troupe *troupe)
{
	return !launch_is_ours(troupe->lab, SIDE_A) || !launch_is_ours(troupe->lab, SIDE_B);
}

/* Whether a Cx or DNS request is still unanswered. Those travel through threads and servers that a flush of
 * the nodes' event loops does not wait for. */
static bool has_open_query(const struct capture *capture)
{
	long open = 0;
	for (size_t i = 0; i < capture_count(capture); i++) {
		const struct capture_message *message = capture_at(capture, i);
		if (message->interface == CAPTURE_ON_CX || message->protocol == CAPTURE_DNS)
			open += message->request ? 1 : -1;
	}
	return open > 0;
}

/* Time alone proves nothing on a busy machine. A node that has answered a flush has also read what was sent
 * to it before, so a round in which every node answers and no frame appears leaves nothing under way. */
static void settle(struct troupe *troupe, unsigned rounds, unsigned pause_ms, bool (*done)(void *),
		   void *context)
{
	uint64_t limit = clock_ms() + SETTLE_LIMIT_MS;
	for (unsigned quiet = 0; quiet < rounds && !(done && done(context));) {
		uint64_t frames = capture_frame_count(troupe->capture);
		troupe_pause(troupe, pause_ms);
		launch_flush(troupe->lab);
		troupe_pause(troupe, 0);
		bool busy = capture_frame_count(troupe->capture) != frames || has_open_query(troupe->capture);
		quiet = busy && clock_ms() < limit ? 0 : quiet + 1;
	}
}

static unsigned quiet_ms(const struct troupe *troupe)
{
	return troupe_is_foreign(troupe) || troupe->externals->count ? FOREIGN_QUIET_MS : QUIET_MS;
}

void troupe_settle(struct troupe *troupe)
{
	settle(troupe, QUIET_ROUNDS, quiet_ms(troupe), NULL, NULL);
}

void troupe_settle_briefly(struct troupe *troupe)
{
	settle(troupe, 1, troupe_is_foreign(troupe) ? FOREIGN_QUIET_MS : 1, NULL, NULL);
}

bool troupe_await(struct troupe *troupe, unsigned ms, bool (*done)(void *context), void *context)
{
	uint64_t end = clock_ms() + ms;
	while (!done(context)) {
		if (clock_ms() >= end) {
			settle(troupe, QUIET_ROUNDS, quiet_ms(troupe), done, context);
			return done(context);
		}
		run_once(troupe, end);
	}
	return true;
}

const struct capture_message *troupe_origin(const struct troupe *troupe, const struct capture_message *response)
{
	for (size_t i = 0; i < capture_count(troupe->capture); i++) {
		const struct capture_message *message = capture_at(troupe->capture, i);
		if (message->status == response->status && message->cseq == response->cseq &&
		    span_equal(message->call_id, response->call_id) &&
		    span_equal(message->method, response->method))
			return message;
	}
	return NULL;
}

bool troupe_has_address_alone(const struct troupe *troupe, const struct agent *agent)
{
	for (size_t i = 0; i < troupe->agent_count; i++)
		if (troupe->agents[i] != agent &&
		    netaddr_same_host(&troupe->agents[i]->address, &agent->address))
			return false;
	for (unsigned side = 0; side < CASE_NETWORKS; side++) {
		const struct network *network = troupe->cast.networks[side];
		for (size_t i = 0; network && i < network->member_count; i++)
			if (netaddr_same_host(&network->members[i].address, &agent->address) &&
			    !netaddr_equal(&network->members[i].address, &agent->address))
				return false;
	}
	return true;
}

bool troupe_open(struct troupe *troupe, struct error *error)
{
	struct cast *cast = &troupe->cast;
	cast->net = launch_net(troupe->lab);
	for (unsigned side = 0; side < CASE_NETWORKS; side++) {
		const struct netaddr *phones = launch_phone_address(troupe->lab, side);
		cast->networks[side] = launch_network(troupe->lab, side);
		if (phones)
			cast->phones[side] = *phones;
	}
	launch_declare(troupe->lab, troupe->capture);
	cast_name_networks(cast);
	for (size_t i = 0; i < cast->test->party_count; i++) {
		const struct case_party *party = &cast->test->parties[i];
		troupe->inconclusive =
			!launch_is_ours(troupe->lab, party->home) && !cast_has_user(cast, party, error);
		if (troupe->inconclusive)
			return false;
		troupe->agents[i] =
			cast_name_party(cast, party, error) ? agent_open(troupe, party, error) : NULL;
		if (!troupe->agents[i])
			return false;
		troupe->agent_count++;
	}
	for (size_t i = 0; i < troupe->agent_count; i++) {
		struct netaddr every_port = netaddr_with_port(&troupe->agents[i]->address, 0);
		if (!troupe->agents[i]->external && troupe_has_address_alone(troupe, troupe->agents[i]))
			agent_declare(troupe->agents[i], &every_port);
	}
	name_actors(troupe);
	return step_provision_users(troupe, error);
}

static bool register_phones(struct troupe *troupe, struct error *error)
{
	for (size_t i = 0; i < troupe->agent_count; i++) {
		struct agent *agent = troupe->agents[i];
		if (agent->party->registers && !step_register_agent(agent, &(struct send_options){0}, error))
			return false;
	}
	/* Subscriptions and third-party registrations follow, and do not belong among the steps. */
	troupe_settle_briefly(troupe);
	return true;
}

bool troupe_play(struct troupe *troupe, struct error *error)
{
	bool ok = register_phones(troupe, error) && steps_run(troupe, troupe->cast.test->steps, error);
	troupe_settle_briefly(troupe);
	return ok;
}

void troupe_leave(struct troupe *troupe)
{
	troupe->timeout_ms = LEAVE_TIMEOUT_MS;
	for (size_t i = 0; i < troupe->agent_count; i++) {
		struct agent *agent = troupe->agents[i];
		agent->offline = false;
		if (agent->registration.active && !launch_is_ours(troupe->lab, agent->party->home))
			step_register_agent(agent, &(struct send_options){.expires = "0"}, NULL);
	}
}

void troupe_close(struct troupe *troupe)
{
	while (troupe->agent_count)
		agent_close(troupe->agents[--troupe->agent_count]);
	vars_clear(&troupe->cast.vars);
}
