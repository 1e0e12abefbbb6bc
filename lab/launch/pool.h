/* Tasks side by side. Each runs in a child process, so nothing passes from one to the next, and whatever it has
 * started ends when this process does. */
#pragma once

#include <jansson.h>

#include "common/base/error.h"

#define POOL_JOBS_MAX 64

struct pool {
	size_t count;  /* of tasks */
	unsigned jobs; /* at a time */
	void *context;
	/* In the child. No other running task has the same `slot`, which is below `jobs`. */
	json_t *(*perform)(void *context, size_t task, unsigned slot);
	/* In this process, in the order of the tasks. It takes `result`, which is NULL if the child gave none:
	 * then `failure` says why. After it has returned false no further task is started. */
	bool (*deliver)(void *context, size_t task, json_t *result, const char *failure);
};

void pool_run(const struct pool *pool);

/* The net of a slot's lab: from the user's --net upwards, or else a free one. With one job it is `net`. */
unsigned pool_net(unsigned net, unsigned jobs, unsigned slot);
/* How many this process may use. */
unsigned pool_processors(void);
