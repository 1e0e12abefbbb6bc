/* What a configuration folder and the options say that a lab consists of. Nothing is started here. */
#pragma once

#include "lab/launch/launch.h"
#include "lab/launch/process.h"

#define LAUNCH_ACTION_COUNT (LAUNCH_BEARER_LOSS + 1)

struct layout_side {
	char *path;
	struct network *network; /* NULL if it is not ours and has no file */
	struct words assignments;
	bool ours;
	/* From lab.yaml: */
	struct netaddr phones;
	struct netaddr dns; /* the server that is asked about its domain */
	const char *namespace;
	const char *commands[LAUNCH_ACTION_COUNT];
};

struct layout {
	unsigned net;
	char *directory;
	bool without_as, with_idle_ibcf;
	struct words nodes;
	struct doc *settings; /* lab.yaml, or NULL */
	struct netaddr collector;
	struct layout_side sides[SIDE_COUNT];
};

/* Call layout_free() also when it fails. */
bool layout_load(struct layout *layout, const struct launch_options *options, unsigned net,
		 struct error *error);
void layout_free(struct layout *layout);

/* Whether the lab itself runs that member. */
bool layout_runs(const struct layout *layout, enum side side, const struct member *member);

/* Whether --node lets that role or name start. */
bool layout_selects(const struct layout *layout, const char *role, const char *name);

/* What follows "a:" or "b:" in an option's value, or all of it if it has neither; NULL if it is for the
 * other side. */
const char *layout_for_side(const char *value, enum side side);

/* A description as in lab/launch/api.h, without process ids. */
json_t *layout_describe(const struct layout *layout);
