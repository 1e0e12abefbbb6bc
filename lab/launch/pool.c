#include "lab/launch/pool.h"

#include <poll.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

#include "lab/launch/launch.h"
#include "lab/launch/process.h"

struct slot {
	struct process process;
	size_t task;
	int output;
};

struct outcome {
	bool known;
	json_t *result;
	struct process_ending failure;
};

struct state {
	const struct pool *pool;
	struct slot slots[POOL_JOBS_MAX];
	struct outcome *outcomes;
	size_t started, delivered;
};

static void start(struct state *state, unsigned number)
{
	struct slot *slot = &state->slots[number];
	slot->task = state->started++;
	slot->output = fd_scratch();
	pid_t pid = process_fork(&slot->process);
	if (pid == 0) {
		json_t *result = state->pool->perform(state->pool->context, slot->task, number);
		int failed = json_dumpfd(result, slot->output, JSON_COMPACT);
		json_decref(result);
		exit(failed ? EXIT_FAILURE : EXIT_SUCCESS);
	}
	if (pid < 0) {
		state->outcomes[slot->task] =
			(struct outcome){.known = true, .failure = {"could not be started"}};
		close(slot->output);
	}
}

static void finish(struct state *state, struct slot *slot)
{
	struct outcome *outcome = &state->outcomes[slot->task];
	char *text = fd_text(slot->output, 0);
	outcome->known = true;
	outcome->result = process_succeeded(&slot->process) ? json_loads(text, 0, NULL) : NULL;
	outcome->failure = process_ending(&slot->process);
	free(text);
	close(slot->output);
}

static void await_any(struct state *state)
{
	struct pollfd ends[POOL_JOBS_MAX];
	nfds_t count = 0;
	for (struct slot *slot = state->slots; slot < state->slots + POOL_JOBS_MAX; slot++)
		if (slot->process.pid)
			ends[count++] = (struct pollfd){.fd = slot->process.fd, .events = POLLIN};
	poll(ends, count, count ? -1 : 0);
	for (struct slot *slot = state->slots; slot < state->slots + POOL_JOBS_MAX; slot++)
		if (slot->process.pid && process_wait(&slot->process, 0))
			finish(state, slot);
}

void pool_run(const struct pool *pool)
{
	struct state state = {.pool = pool, .outcomes = xcalloc(pool->count + 1, sizeof *state.outcomes)};
	size_t wanted = pool->count;
	while (state.delivered < wanted) {
		for (unsigned slot = 0; slot < pool->jobs && slot < POOL_JOBS_MAX && state.started < wanted;
		     slot++)
			if (!state.slots[slot].process.pid)
				start(&state, slot);
		await_any(&state);
		for (struct outcome *next; (next = &state.outcomes[state.delivered])->known;
		     state.delivered++) {
			struct error failure;
			error_set(&failure, "its process %s", next->failure.text);
			if (!pool->deliver(pool->context, state.delivered, next->result,
					   next->result ? NULL : failure.text))
				wanted = state.started;
		}
	}
	free(state.outcomes);
}

unsigned pool_net(unsigned net, unsigned jobs, unsigned slot)
{
	if (jobs == 1)
		return net;
	return net && net != LAUNCH_NET_AUTO && net + slot <= UINT8_MAX ? net + slot : LAUNCH_NET_AUTO;
}

unsigned pool_processors(void)
{
	cpu_set_t cpus;
	return sched_getaffinity(0, sizeof cpus, &cpus) == 0 ? CPU_COUNT(&cpus) : 1;
}
