/* A lab holds its net by listening on an abstract Unix socket, which the kernel takes away when its last
 * process ends: there is no lock file or pid file to go stale. Other commands of the same user, or of root,
 * find the lab there, send one word, and get its description. */
#pragma once

#include <jansson.h>
#include <sys/types.h>

#include "common/base/error.h"

struct claim {
	unsigned net;
	int fd;
	int reservation; /* for a net that was free to choose; else 0 */
};

/* `net` is as in `struct launch_options`. */
bool control_claim(struct claim *claim, unsigned net, struct error *error);
/* Lets a lab claim that net by its number, while --net auto still passes it over. */
void control_keep_reserved(struct claim *claim);
void control_release(struct claim *claim);

enum control_request {
	CONTROL_DESCRIBE = 'd',
	CONTROL_FLUSH = 'f',
};

/* The lab's side: returns a connection for control_answer(), or -1. */
int control_accept(const struct claim *claim, enum control_request *request);
void control_answer(int connection, const json_t *description);

/* The lab's process, or 0 if no lab runs on that net. */
pid_t control_owner(unsigned net);
/* The lab's description, or NULL. */
json_t *control_ask(unsigned net, enum control_request request, struct error *error);
