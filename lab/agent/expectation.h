/* Which message a step waits for, and what came instead. */
#pragma once

#include "lab/agent/step.h"

/* The keys of `expect` and `never`. */
struct expectation {
	const struct doc *what; /* methods and statuses */
	const char *at, *method, *dialog, *within;
	const struct doc *with, *save;
	bool optional;
};

/* Waits until one of `count` expectations can be met, and returns its index. If none can, it returns -1 and
 * says what came instead. With `or_nothing` it waits only until the core is quiet. */
int expectation_await(struct troupe *troupe, const struct expectation *expectations, size_t count,
		      bool or_nothing, struct error *error);
/* The oldest message at `agent` that fits and that no step has taken, or NULL. */
struct packet *expectation_find(struct agent *agent, const struct expectation *expectation);

/* An entry of `what` is a status, such as 180 or 4xx, or else a method. */
bool expectation_is_status(const char *pattern);
bool expectation_status_fits(const struct doc *patterns, int status);
/* "caller got 404 Not Found to its MESSAGE" */
void packet_describe(struct buffer *text, const struct packet *packet);
