/* A record is the string {"format":1,"record":{...}} under the key imslab:SCOPE:KIND:KEY. */
#include "common/store/store.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <uthash.h>
#include <utlist.h>

#include "common/base/log.h"
#include "common/store/link.h"

enum {
	FORMAT = 1,
	BACKLOG_MAX = 500000,
};

static const char swap_script[] = "local old = redis.call('GET', KEYS[1]) "
				  "if (old and cjson.decode(old).record.revision or 0) ~= tonumber(ARGV[1]) "
				  "then return 0 end "
				  "redis.call('SET', KEYS[1], ARGV[2]) return 1";

struct store {
	struct store_link link;
	char *scope;
	struct store_call *calls;   /* sent, or about to fail */
	struct store_call *backlog; /* writes behind that wait for Redis, by key */
};

struct store_call {
	struct store *store;
	char *key;         /* for a scan, the pattern */
	char *value;       /* of a write; NULL deletes */
	uint64_t lapse_ms; /* of the value, or 0 */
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

static struct store_call *new_call(struct store *store, const char *kind, const char *key, store_done_fn *done,
				   void *arg)
{
	struct store_call *call = xcalloc(1, sizeof(*call));

	*call = (struct store_call){.store = store, .done = done, .arg = arg};
	call->key = xasprintf("imslab:%s:%s:%s", store->scope, kind, key);
	DL_APPEND(store->calls, call);
	return call;
}

static void free_call(struct store_call *call)
{
	timer_stop(&call->failure);
	json_decref(call->seen);
	json_decref(call->keys);
	free(call->key);
	free(call->value);
	free(call);
}

static void keep_for_later(struct store_call *call)
{
	struct store *store = call->store;
	struct store_call *older;

	HASH_FIND_STR(store->backlog, call->key, older);
	if (older) {
		HASH_DEL(store->backlog, older);
		free_call(older);
	}
	if (HASH_COUNT(store->backlog) < BACKLOG_MAX) {
		HASH_ADD_KEYPTR(hh, store->backlog, call->key, strlen(call->key), call);
		return;
	}
	log_warning("store: dropped a write of %s, since %d already wait for Redis", call->key, BACKLOG_MAX);
	free_call(call);
}

static void finish(struct store_call *call, enum store_status status, json_t *record)
{
	DL_DELETE(call->store->calls, call);
	if (call->found)
		call->found(call->arg, status, record);
	else if (call->done)
		call->done(call->arg, status);
	free_call(call);
}

static void fail(struct timer *timer)
{
	struct store_call *call = CONTAINER_OF(timer, struct store_call, failure);

	if (!call->behind) {
		finish(call, STORE_FAILED, NULL);
		return;
	}
	DL_DELETE(call->store->calls, call);
	keep_for_later(call);
}

static struct store_call *send_call(struct store_call *call, const char *const *words, size_t count,
				    redisCallbackFn *on_reply)
{
	bool behind = call->behind;

	if (store_link_send(&call->store->link, words, count, on_reply, call))
		return behind ? NULL : call;
	if (behind) {
		fail(&call->failure);
		return NULL;
	}
	timer_start(&call->failure, 0, fail);
	return call;
}

/* False if that has ended the call. */
static bool accept_reply(struct store_call *call, const redisReply *reply)
{
	store_link_replied(&call->store->link);
	if (!reply) {
		fail(&call->failure);
	} else if (reply->type == REDIS_REPLY_ERROR) {
		log_warning("store: Redis refused %s: %s", call->key, reply->str);
		finish(call, STORE_FAILED, NULL);
	}
	return reply && reply->type != REDIS_REPLY_ERROR;
}

static char *wrap(json_t *record)
{
	json_t *envelope = json_pack("{si so}", "format", FORMAT, "record", record);
	char *text = json_dumps(envelope, JSON_COMPACT);

	json_decref(envelope);
	return text;
}

static json_t *unwrap(const char *key, const redisReply *reply)
{
	json_t *envelope = json_loadb(reply->str, reply->len, 0, NULL);
	json_t *record = json_object_get(envelope, "record");
	bool readable =
		json_integer_value(json_object_get(envelope, "format")) == FORMAT && json_is_object(record);

	if (readable)
		json_incref(record);
	else
		log_warning("store: %s is damaged or of a later format, and is left alone", key);
	json_decref(envelope);
	return readable ? record : NULL;
}

static void on_written(redisAsyncContext *redis, void *reply, void *call)
{
	(void)redis;
	if (accept_reply(call, reply))
		finish(call, STORE_OK, NULL);
}

static struct store_call *send_write(struct store_call *call)
{
	uint64_t now = clock_ms();
	char life[24];

	if (!call->value || (call->lapse_ms && call->lapse_ms <= now))
		return send_call(call, (const char *[]){"DEL", call->key}, 2, on_written);
	snprintf(life, sizeof(life), "%" PRIu64, call->lapse_ms - now);
	return send_call(call, (const char *[]){"SET", call->key, call->value, "PX", life},
			 call->lapse_ms ? 5 : 3, on_written);
}

static struct store_call *at_once(store_done_fn *done, void *arg, enum store_status status)
{
	if (done)
		done(arg, status);
	return NULL;
}

/* JSON holds only UTF-8, so a record built from what a peer sent can be NULL. */
static struct store_call *refuse_unwritable(struct store_call *call)
{
	log_warning("store: cannot write %s, which holds text that is not UTF-8", call->key);
	timer_start(&call->failure, 0, fail);
	return call->done ? call : NULL;
}

struct store_call *store_put(struct store *store, const char *kind, const char *key, json_t *record,
			     unsigned ttl_s, store_done_fn *done, void *arg)
{
	if (!store) {
		json_decref(record);
		return at_once(done, arg, STORE_OK);
	}

	struct store_call *call = new_call(store, kind, key, done, arg);
	if (!(call->value = wrap(record)))
		return refuse_unwritable(call);
	call->behind = !done;
	call->lapse_ms = ttl_s ? clock_ms() + ttl_s * UINT64_C(1000) : 0;
	return send_write(call);
}

struct store_call *store_delete(struct store *store, const char *kind, const char *key, store_done_fn *done,
				void *arg)
{
	if (!store)
		return at_once(done, arg, STORE_OK);

	struct store_call *call = new_call(store, kind, key, done, arg);
	call->behind = !done;
	return send_write(call);
}

static void on_swapped(redisAsyncContext *redis, void *raw, void *call)
{
	const redisReply *reply = raw;

	(void)redis;
	if (accept_reply(call, reply))
		finish(call, reply->integer ? STORE_OK : STORE_CONFLICT, NULL);
}

struct store_call *store_swap(struct store *store, const char *kind, const char *key, json_t *record,
			      uint64_t revision, store_done_fn *done, void *arg)
{
	char expected[24];

	if (!store)
		return store_put(store, kind, key, record, 0, done, arg);

	struct store_call *call = new_call(store, kind, key, done, arg);
	json_object_set_new(record, "revision", json_integer((json_int_t)revision + 1));
	if (!(call->value = wrap(record)))
		return refuse_unwritable(call);
	snprintf(expected, sizeof(expected), "%" PRIu64, revision);
	return send_call(call, (const char *[]){"EVAL", swap_script, "1", call->key, expected, call->value}, 6,
			 on_swapped);
}

static void on_read(redisAsyncContext *redis, void *raw, void *arg)
{
	struct store_call *call = arg;
	const redisReply *reply = raw;

	(void)redis;
	if (!accept_reply(call, reply))
		return;
	if (reply->type != REDIS_REPLY_STRING) {
		finish(call, STORE_MISSING, NULL);
		return;
	}

	json_t *record = unwrap(call->key, reply);
	finish(call, record ? STORE_OK : STORE_FAILED, record);
	json_decref(record);
}

struct store_call *store_get(struct store *store, const char *kind, const char *key, store_record_fn *done,
			     void *arg)
{
	if (!store) {
		done(arg, STORE_MISSING, NULL);
		return NULL;
	}

	struct store_call *call = new_call(store, kind, key, NULL, arg);
	call->found = done;
	return send_call(call, (const char *[]){"GET", call->key}, 2, on_read);
}

static void scan_on(struct store_call *call);

static void on_scan_values(redisAsyncContext *redis, void *raw, void *arg)
{
	struct store_call *call = arg;
	const redisReply *reply = raw;

	(void)redis;
	if (!accept_reply(call, reply))
		return;
	for (size_t i = 0; i < reply->elements && i < json_array_size(call->keys) && call->each; i++) {
		const char *key = json_string_value(json_array_get(call->keys, i));
		json_t *record =
			reply->element[i]->type == REDIS_REPLY_STRING ? unwrap(key, reply->element[i]) : NULL;
		if (record)
			call->each(call->arg, key + strlen(call->key) - 1, record);
		json_decref(record);
	}
	scan_on(call);
}

static void on_scan_keys(redisAsyncContext *redis, void *raw, void *arg)
{
	struct store_call *call = arg;
	const redisReply *reply = raw;

	(void)redis;
	if (!accept_reply(call, reply))
		return;
	if (reply->elements != 2 || !reply->element[0]->str) {
		finish(call, STORE_FAILED, NULL);
		return;
	}

	const redisReply *keys = reply->element[1];
	const char **words = xcalloc(keys->elements + 1, sizeof(*words));
	size_t count = 0;
	snprintf(call->cursor, sizeof(call->cursor), "%s", reply->element[0]->str);
	json_array_clear(call->keys);
	words[count++] = "MGET";
	for (size_t i = 0; i < keys->elements; i++) {
		const char *key = keys->element[i]->str;
		if (!key || json_object_get(call->seen, key))
			continue;
		json_object_set_new_nocheck(call->seen, key, json_true());
		json_array_append_new(call->keys, json_string_nocheck(key));
		words[count++] = key;
	}
	if (count > 1)
		send_call(call, words, count, on_scan_values);
	else
		scan_on(call);
	free((void *)words);
}

static void scan_on(struct store_call *call)
{
	const char *words[] = {"SCAN", call->cursor[0] ? call->cursor : "0", "MATCH", call->key, "COUNT",
			       "500"};

	if (!call->each || strcmp(call->cursor, "0") == 0)
		finish(call, STORE_OK, NULL);
	else
		send_call(call, words, ARRAY_SIZE(words), on_scan_keys);
}

struct store_call *store_scan(struct store *store, const char *kind, store_each_fn *each, store_done_fn *done,
			      void *arg)
{
	if (!store)
		return at_once(done, arg, STORE_OK);

	struct store_call *call = new_call(store, kind, "*", done, arg);
	call->each = each;
	call->seen = json_object();
	call->keys = json_array();
	scan_on(call);
	return call;
}

struct load {
	store_each_fn *each;
	void *arg;
	bool ended, whole;
};

static void load_record(void *arg, const char *key, json_t *record)
{
	const struct load *load = arg;

	load->each(load->arg, key, record);
}

static void load_end(void *arg, enum store_status status)
{
	struct load *load = arg;

	load->ended = true;
	load->whole = status == STORE_OK;
}

bool store_load(struct store *store, const char *kind, store_each_fn *each, void *arg, struct error *error)
{
	struct load load = {.each = each, .arg = arg};
	struct store_call *call = store_scan(store, kind, load_record, load_end, &load);

	if (store)
		store_link_settle(&store->link);
	if (!load.ended)
		store_cancel(call);
	return load.whole || error_set(error, "cannot read %s from Redis at %s", kind, store_name(store));
}

void store_cancel(struct store_call *call)
{
	if (!call)
		return;
	call->done = NULL;
	call->found = NULL;
	call->each = NULL;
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
		free_call(call);
	if (store->backlog)
		log_warning("store: %u writes were lost, since Redis is away", HASH_COUNT(store->backlog));
	HASH_ITER(hh, store->backlog, call, next) {
		HASH_DEL(store->backlog, call);
		free_call(call);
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
