/* The connection to Redis: hiredis on the event loop, with a time-out and reconnection. Private to the store.
 */
#pragma once

#include <hiredis/async.h>
#include <sofia-sip/su_wait.h>

#include "common/base/netaddr.h"
#include "common/base/error.h"
#include "common/base/timer.h"

struct store_url {
	char user[128], password[256], host[256];
	unsigned port, database;
};

/* The error never quotes the URL, which may hold a password. */
bool store_url_parse(struct store_url *url, const char *text, struct error *error);

struct store_link {
	su_root_t *root;
	struct store_url url;
	char name[300];
	struct netaddr address; /* looked up once, since a look-up blocks */
	void (*on_up)(struct store_link *link);

	redisAsyncContext *redis; /* NULL between attempts */
	int wait_index, wait_events;
	bool up, was_up;
	size_t pending;
	struct timer timer; /* the wait for a reply, or for the next attempt */
	struct error failure;
};

/* Blocks until Redis has answered. Close the link whatever the outcome. */
bool store_link_open(struct store_link *link, su_root_t *root, const char *url, struct error *error);
void store_link_close(struct store_link *link);

/* False unless it is sent. `on_reply` begins with store_link_replied(), and gets NULL if the link breaks. */
bool store_link_send(struct store_link *link, const char *const *words, size_t count, redisCallbackFn *on_reply,
		     void *arg);
void store_link_replied(struct store_link *link);

/* Blocks until nothing is pending, or the link has broken. */
void store_link_settle(struct store_link *link);
