/* One command to Redis, from its making to its callback. Private to the store. */
#pragma once

#include <uthash.h>

#include "common/store/link.h"
#include "common/store/store.h"

struct store {
	struct store_link link;
	char *scope;
	struct store_call *calls;   /* sent, or about to fail */
	struct store_call *backlog; /* writes behind that wait for Redis, by key */
	uint64_t last_serial;
};

struct store_call {
	struct store *store;
	char *key;         /* for a scan, the pattern */
	char *value;       /* of a write; NULL deletes */
	uint64_t lapse_ms; /* of the value, or 0 */
	uint64_t serial;
	bool behind;
	store_done_fn *done;
	store_record_fn *found;
	store_each_fn *each;
	void *arg;
	json_t *seen; /* a scan may meet a key twice */
	json_t *keys; /* those that it is fetching */
	char cursor[24];
	struct timer failure;
	struct store_call *prev, *next;
	UT_hash_handle hh;
};

struct store_call *store_call_new(struct store *store, const char *kind, const char *key, store_done_fn *done,
				  void *arg);
/* Only for one that is in no list any more. */
void store_call_free(struct store_call *call);
/* Runs the callback, and frees the call. */
void store_call_finish(struct store_call *call, enum store_status status, json_t *record);
/* Fails it from the event loop, so that its callback does not run before the caller has the call. */
void store_call_fail_later(struct store_call *call);

/* NULL for a write behind, which cannot be cancelled. `on_reply` begins with store_call_accept(). */
struct store_call *store_call_send(struct store_call *call, const char *const *words, size_t count,
				   redisCallbackFn *on_reply);
/* False if the reply, or the lack of one, has ended the call. */
bool store_call_accept(struct store_call *call, const redisReply *reply);

/* Takes `record` over. NULL if that is. */
char *store_record_wrap(json_t *record);
/* NULL, with a warning, if it cannot be read. */
json_t *store_record_unwrap(const char *key, const redisReply *reply);
