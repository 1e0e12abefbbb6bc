/* Opening the store, and reading and writing single records. */
#include "common/store/call.h"

#include <inttypes.h>
#include <stdlib.h>
#include <utlist.h>

#include "common/base/log.h"

static const char swap_script[] = "local old = redis.call('GET', KEYS[1]) "
				  "if (old and cjson.decode(old).record.revision or 0) ~= tonumber(ARGV[1]) "
				  "then return 0 end "
				  "redis.call('SET', KEYS[1], ARGV[2]) return 1";

static void on_written(redisAsyncContext *redis, void *reply, void *call)
{
	(void)redis;
	if (store_call_accept(call, reply))
		store_call_finish(call, STORE_OK, NULL);
}

static struct store_call *send_write(struct store_call *call)
{
	uint64_t now = clock_ms();
	char life[24];

	if (!call->value || (call->lapse_ms && call->lapse_ms <= now))
		return store_call_send(call, (const char *[]){"DEL", call->key}, 2, on_written);
	snprintf(life, sizeof(life), "%" PRIu64, call->lapse_ms - now);
	return store_call_send(call, (const char *[]){"SET", call->key, call->value, "PX", life},
			       call->lapse_ms ? 5 : 3, on_written);
}

static struct store_call *at_once(store_done_fn *done, void *arg)
{
	if (done)
		done(arg, STORE_OK);
	return NULL;
}

/* JSON holds only UTF-8, so a record built from what a peer sent can be NULL. */
static struct store_call *refuse_unwritable(struct store_call *call)
{
	log_warning("store: cannot write %s, which holds text that is not UTF-8", call->key);
	store_call_fail_later(call);
	return call->done ? call : NULL;
}

struct store_call *store_put(struct store *store, const char *kind, const char *key, json_t *record,
			     unsigned ttl_s, store_done_fn *done, void *arg)
{
	if (!store) {
		json_decref(record);
		return at_once(done, arg);
	}

	struct store_call *call = store_call_new(store, kind, key, done, arg);
	if (!(call->value = store_record_wrap(record)))
		return refuse_unwritable(call);
	call->behind = !done;
	call->lapse_ms = ttl_s ? clock_ms() + ttl_s * UINT64_C(1000) : 0;
	return send_write(call);
}

struct store_call *store_delete(struct store *store, const char *kind, const char *key, store_done_fn *done,
				void *arg)
{
	if (!store)
		return at_once(done, arg);

	struct store_call *call = store_call_new(store, kind, key, done, arg);
	call->behind = !done;
	return send_write(call);
}

static void on_swapped(redisAsyncContext *redis, void *raw, void *call)
{
	const redisReply *reply = raw;

	(void)redis;
	if (store_call_accept(call, reply))
		store_call_finish(call, reply->integer ? STORE_OK : STORE_CONFLICT, NULL);
}

struct store_call *store_swap(struct store *store, const char *kind, const char *key, json_t *record,
			      uint64_t revision, store_done_fn *done, void *arg)
{
	char expected[24];

	if (!store)
		return store_put(store, kind, key, record, 0, done, arg);

	struct store_call *call = store_call_new(store, kind, key, done, arg);
	json_object_set_new(record, "revision", json_integer((json_int_t)revision + 1));
	if (!(call->value = store_record_wrap(record)))
		return refuse_unwritable(call);
	snprintf(expected, sizeof(expected), "%" PRIu64, revision);
	return store_call_send(call,
			       (const char *[]){"EVAL", swap_script, "1", call->key, expected, call->value}, 6,
			       on_swapped);
}

static void on_read(redisAsyncContext *redis, void *raw, void *arg)
{
	struct store_call *call = arg;
	const redisReply *reply = raw;

	(void)redis;
	if (!store_call_accept(call, reply))
		return;
	if (reply->type != REDIS_REPLY_STRING) {
		store_call_finish(call, STORE_MISSING, NULL);
		return;
	}

	json_t *record = store_record_unwrap(call->key, reply);
	store_call_finish(call, record ? STORE_OK : STORE_FAILED, record);
	json_decref(record);
}

struct store_call *store_get(struct store *store, const char *kind, const char *key, store_record_fn *done,
			     void *arg)
{
	if (!store) {
		done(arg, STORE_MISSING, NULL);
		return NULL;
	}

	struct store_call *call = store_call_new(store, kind, key, NULL, arg);
	call->found = done;
	return store_call_send(call, (const char *[]){"GET", call->key}, 2, on_read);
}

static void send_backlog(struct store_link *link)
{
	struct store *store = CONTAINER_OF(link, struct store, link);

	for (size_t left = HASH_COUNT(store->backlog); left; left--) {
		struct store_call *call = store->backlog;
		HASH_DEL(store->backlog, call);
		DL_APPEND(store->calls, call);
		send_write(call);
	}
}

struct store *store_open(su_root_t *root, const char *url, const char *scope, struct error *error)
{
	struct store *store = xcalloc(1, sizeof(*store));

	store->scope = xstrdup(scope);
	store->link.on_up = send_backlog;
	if (store_link_open(&store->link, root, url, error))
		return store;
	store_close(store);
	return NULL;
}

void store_close(struct store *store)
{
	struct store_call *call, *next;

	if (!store)
		return;
	DL_FOREACH(store->calls, call)
		store_cancel(call);
	store_link_settle(&store->link);
	store_link_close(&store->link);
	DL_FOREACH_SAFE(store->calls, call, next)
		store_call_free(call);
	if (store->backlog)
		log_warning("store: %u writes were lost, since Redis is away", HASH_COUNT(store->backlog));
	HASH_ITER(hh, store->backlog, call, next) {
		HASH_DEL(store->backlog, call);
		store_call_free(call);
	}
	free(store->scope);
	free(store);
}

bool store_is_up(const struct store *store)
{
	return !store || store->link.up;
}

const char *store_name(const struct store *store)
{
	return store ? store->link.name : "memory";
}
