/* One run of the user's command against a fresh lab. */
#pragma once

#include "lab/launch/launch.h"

struct attempt {
	struct launch_options lab; /* with at most one broken rule */
	const char *const *command;
	unsigned timeout_s;
	const char *keep; /* NULL, or a path to which .pcapng, .txt and .log are added */
};

/* For a child process, whose SIGINT and SIGTERM it takes over. The result is {"passed", "ending", "acted",
 * "output", "seconds"}: how often the broken rule would have acted, and the end of what the command printed.
 * If the lab or the command could not be started, or a node died, it has "error". */
json_t *attempt_run(const struct attempt *attempt);
