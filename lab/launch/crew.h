/* The processes of a lab: starting them in order, noticing that one has died, and stopping them. */
#pragma once

#include "lab/launch/layout.h"

struct crew;

struct crew_plan {
	su_root_t *root;
	const struct layout *layout;
	const struct launch_options *options;
	const struct netaddr *collector;
	int claim; /* every node holds it, so that the net is not free before the last has gone */
};

/* NULL, with nothing left running, unless every process became ready. */
struct crew *crew_start(const struct crew_plan *plan, struct error *error);

/* These are launch_stop() and launch_log(). */
bool crew_stop(struct crew *crew, struct error *error);
char *crew_log(const struct crew *crew);

/* 0 if that node does not run. The DNS server is "dnsmasq". */
pid_t crew_pid(const struct crew *crew, const char *name);
