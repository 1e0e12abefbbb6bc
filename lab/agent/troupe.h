/* The parties of one case, playing its steps against a running lab. */
#pragma once

#include "lab/agent/cast.h"
#include "lab/launch/launch.h"

struct agent;

struct troupe {
	/* Set by the caller of troupe_open(). */
	su_root_t *root;
	struct launch *lab;
	struct capture *capture;
	struct cast cast;
	unsigned timeout_ms;              /* how long a step waits for what it expects */
	const struct cli_list *externals; /* the parties that are somebody's real phones */

	struct agent *agents[CASE_MAX_PARTIES];
	size_t agent_count;
	bool cast_changed; /* an agent has a new address, which the capture file does not name yet */
	const struct capture_message *refusal; /* the failure response that made a step fail, where it began */
	bool inconclusive; /* the step that failed could not be carried out, through no fault of the core */
};

/* Whether every step is of a known kind, with known keys and parties. */
bool steps_validate(const struct test_case *test, struct error *error);

/* Puts the parties in their places and the case's users into the HSS. */
bool troupe_open(struct troupe *troupe, struct error *error);
/* Registers the phones and runs the steps. False at the first that fails, saying which and why. */
bool troupe_play(struct troupe *troupe, struct error *error);
/* De-registers the phones that a foreign core would otherwise remember. */
void troupe_leave(struct troupe *troupe);
/* Also after a failed troupe_open(). */
void troupe_close(struct troupe *troupe);

/* NULL if there is no such party. */
struct agent *troupe_agent(const struct troupe *troupe, const char *name);
/* Whether no other party or node has the agent's IP address. */
bool troupe_has_address_alone(const struct troupe *troupe, const struct agent *agent);
/* Whether one of the networks is somebody else's. */
bool troupe_is_foreign(const struct troupe *troupe);
/* The first message of the capture that is a copy of that response on some hop, or NULL. */
const struct capture_message *troupe_origin(const struct troupe *troupe,
					    const struct capture_message *response);

/* Runs the event loop until `done` holds. False if it still does not after `ms`, once the core is quiet. */
bool troupe_await(struct troupe *troupe, unsigned ms, bool (*done)(void *context), void *context);
/* Runs the event loop for that long. */
void troupe_pause(struct troupe *troupe, unsigned ms);
/* Runs the event loop until no node has anything left to do but wait for its timers. */
void troupe_settle(struct troupe *troupe);
/* The same with fewer looks, where no verdict rests on the silence. */
void troupe_settle_briefly(struct troupe *troupe);
