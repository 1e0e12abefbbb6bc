/* What checks are judged on: the messages, and who is who in them. */
#pragma once

#include "lab/capture/capture.h"
#include "lab/check/model.h"

enum truth {
	TRUTH_NO,
	TRUTH_YES,
	TRUTH_UNKNOWN,
};

/* How a party is recognised: as an actor or, failing that, by an address. With neither it is not in the
 * capture. */
struct casting {
	const struct capture_actor *actor;
	struct capture_address address;
	bool has_address;
};

struct stage {
	const struct capture *capture;
	const struct capture_message **messages; /* the capture's, unless they have been doctored */
	size_t count;
	long start; /* where the flow that is judged begins */
	struct atlas *atlas;
	const struct check_list *list;
	const struct check_scene *scene;
	struct casting cast[CHECK_MAX_PARTIES];
	const char *networks[CHECK_NETWORKS]; /* what the capture calls a and b */
};

void stage_open(struct stage *stage, const struct capture *capture);
/* Casts the parties of `list` as the scene says. */
void stage_set(struct stage *stage, const struct check_list *list, const struct check_scene *scene);
void stage_close(struct stage *stage);

bool stage_is_at(const struct stage *stage, const struct capture_endpoint *end, const struct place *places);
/* Whether the capture can be trusted to show what passes on the selector's hop. */
bool stage_sees(const struct stage *stage, const struct selector *selector);

/* A host as a header names it. */
struct host_name {
	struct span host;
	unsigned port;            /* 0 if none is written */
	struct span tokenized_by; /* absent unless a border has hidden the entry */
};
/* With `strict`, the port has to be one that the node is seen to use. */
enum truth stage_names(const struct stage *stage, const struct host_name *name, const struct place *places,
		       bool strict);

/* The value of "a.ioi", say, for the caller to free; NULL if neither the scene nor the traffic tells. */
char *stage_variable(const struct stage *stage, struct span name);

bool same_transaction(const struct capture_message *a, const struct capture_message *b);
/* The request that the message at `at` answers on its hop, or -1. A request is its own. */
long stage_request_of(const struct stage *stage, long at);
