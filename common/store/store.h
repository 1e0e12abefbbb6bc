/* Durable and shared state in Redis, on the event loop.
 *
 * A record is a JSON object, named by a kind ("scscf.registration") and a key within the store's scope (the
 * network's domain). It is stored with the format's version, and one of a later format is never handed out.
 *
 * A NULL store stands for "memory only", so that callers need one path: writes succeed, and reads find
 * nothing, with the callback run before the call returns. Otherwise a callback runs exactly once and later,
 * unless cancelled. Commands are carried out in the order given. While Redis is away they fail at once,
 * and the store reconnects by itself. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>
#include <sofia-sip/su_wait.h>

struct error;
struct store;
struct store_call;

enum store_status {
	STORE_OK,
	STORE_MISSING,  /* no such record */
	STORE_CONFLICT, /* somebody else changed it first */
	STORE_FAILED,   /* Redis is away, silent or refusing, or the record is unreadable */
};

typedef void store_done_fn(void *arg, enum store_status status);
/* `record` is borrowed, and NULL unless the status is STORE_OK. */
typedef void store_record_fn(void *arg, enum store_status status, json_t *record);
typedef void store_each_fn(void *arg, const char *key, json_t *record);

/* `url` is redis://[[user]:password@]host[:port][/db]. Blocks until Redis has answered, and fails if it does
 * not: this is for start-up. */
struct store *store_open(su_root_t *root, const char *url, const char *scope, struct error *error);
/* Waits briefly for writes in flight. Their callbacks do not run. */
void store_close(struct store *store);
bool store_is_up(const struct store *store);
/* "host:port/db", without the password. */
const char *store_name(const struct store *store);

/* Hands over every record of a kind. Blocks: this is for start-up. */
bool store_load(struct store *store, const char *kind, store_each_fn *each, void *arg, struct error *error);

/* Takes over `record`. It lapses after `ttl_s` seconds, or never if that is 0.
 * With a callback, this is a write to wait for before acknowledging: if it fails, it is not tried again.
 * With `done` NULL it is a write behind: the last one for each key is kept while Redis is away, and made
 * when it is back. The same holds for store_delete(). Each returns NULL if there is nothing to cancel. */
struct store_call *store_put(struct store *store, const char *kind, const char *key, json_t *record,
			     unsigned ttl_s, store_done_fn *done, void *arg);
struct store_call *store_delete(struct store *store, const char *kind, const char *key, store_done_fn *done,
				void *arg);
struct store_call *store_get(struct store *store, const char *kind, const char *key, store_record_fn *done,
			     void *arg);
/* The callback will not run, though the command may. Only before the callback has begun; accepts NULL. */
void store_cancel(struct store_call *call);

/* For a record that several nodes change. Like store_put(), but only if the stored record's "revision" is
 * still `revision`, which is 0 for none. The new record is given the next revision. */
struct store_call *store_swap(struct store *store, const char *kind, const char *key, json_t *record,
			      uint64_t revision, store_done_fn *done, void *arg);

/* store_load() without blocking: `each` for every record, then `done`. */
struct store_call *store_scan(struct store *store, const char *kind, store_each_fn *each, store_done_fn *done,
			      void *arg);
