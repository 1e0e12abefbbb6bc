/* The connection to Redis: hiredis on the event loop, with a deadline and reconnection. Private to the store.
 */
#pragma once

#include <hiredis/async.h>
#include <hiredis/hiredis.h>

#include "common/base/error.h"
#include "common/base/timer.h"

struct link {
	su_root_t *root;
	char *host, *user, *password, *name;
	unsigned port, database;
	redisAsyncContext *context; /* NULL while Redis is away */
	bool up;
	int registration, events;
	unsigned pending;
	struct timer timer; /* the deadline of the oldest command, or the next attempt to connect */
	void (*on_up)(struct link *link);
};

/* `reply` is NULL if the connection was lost first. */
typedef void link_reply_fn(void *arg, const redisReply *reply);

/* Blocks until Redis has answered. Close the link even if this fails. */
bool link_open(struct link *link, su_root_t *root, const char *url, struct error *error);
/* Waits briefly for the commands in flight. */
void link_close(struct link *link);
/* A connection of its own, for start-up. */
redisContext *link_connect_blocking(const struct link *link, struct error *error);
/* False, with no callback, while Redis is away. */
bool link_send(struct link *link, int count, const char **words, link_reply_fn *done, void *arg);
