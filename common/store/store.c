/* A record is the Redis string imslab:SCOPE:KIND:KEY, which holds {"format": 1, "record": {...}}. */
#include "common/store/store.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <uthash.h>
#include <utlist.h>

#include "common/base/log.h"
#include "common/base/text.h"
#include "common/store/link.h"

#define FORMAT 1

struct store {
	struct link link;
	char *scope;
	struct store_call *calls;
	struct store_call *behind; /* by name: the last write behind that Redis has not confirmed */
};

struct store_call {
	struct store *store;
	char *name;
	char *value; /* of a write; NULL deletes */
	uint64_t lapses_ms;
	store_done_fn *done;
	store_record_fn *got;
	void *arg;
	bool is_behind, in_flight;
	struct timer failure;
	struct store_call *prev, *next;
	UT_hash_handle hh;
};

static void call_free(struct store_call *call)
{
	if (call->is_behind)
		HASH_DEL(call->store->behind, call);
	DL_DELETE(call->store->calls, call);
	timer_stop(&call->failure);
	free(call->name);
	free(call->value);
	free(call);
}

static struct store_call *call_create(struct store *store, const char *kind, const char *key, void *arg)
{
	struct store_call *call = xcalloc(1, sizeof(*call));

	call->store = store;
	call->name = xasprintf("imslab:%s:%s:%s", store->scope, kind, key);
	call->arg = arg;
	DL_APPEND(store->calls, call);
	return call;
}

/* The caller releases the result, which holds the record as "record". */
static json_t *unwrap(const char *name, const redisReply *reply)
{
	json_t *stored = json_loadb(reply->str, reply->len, 0, NULL);
	json_int_t format = json_integer_value(json_object_get(stored, "format"));

	if (format >= 1 && format <= FORMAT && json_is_object(json_object_get(stored, "record")))
		return stored;
	log_error("the record %s is %s", name, format > FORMAT ? "of a later release" : "unreadable");
	json_decref(stored);
	return NULL;
}

static void on_reply(void *arg, const redisReply *reply)
{
	struct store_call *call = arg;
	enum store_status status = !reply || reply->type == REDIS_REPLY_ERROR ? STORE_FAILED : STORE_OK;

	call->in_flight = false;
	if (reply && reply->type == REDIS_REPLY_ERROR)
		log_error("Redis refuses %s: %s", call->name, reply->str);
	if (!reply && call->is_behind)
		return;
	if (call->got) {
		json_t *stored = reply && reply->type == REDIS_REPLY_STRING ? unwrap(call->name, reply) : NULL;
		status = stored                                    ? STORE_OK
			 : reply && reply->type == REDIS_REPLY_NIL ? STORE_MISSING
								   : STORE_FAILED;
		call->got(call->arg, status, json_object_get(stored, "record"));
		json_decref(stored);
	} else if (call->done) {
		call->done(call->arg, status);
	}
	call_free(call);
}

static void on_failure_due(struct timer *timer)
{
	on_reply(CONTAINER_OF(timer, struct store_call, failure), NULL);
}

static void send_call(struct store_call *call, int count, const char **words)
{
	call->in_flight = link_send(&call->store->link, count, words, on_reply, call);
	if (!call->in_flight && !call->is_behind)
		timer_start(&call->failure, 0, on_failure_due);
}

static void send_write(struct store_call *call)
{
	uint64_t now = clock_ms();
	char ttl[24];

	snprintf(ttl, sizeof(ttl), "%llu",
		 (unsigned long long)(call->lapses_ms > now ? call->lapses_ms - now : 1));
	if (call->value)
		send_call(call, call->lapses_ms ? 5 : 3,
			  (const char *[]){"SET", call->name, call->value, "PX", ttl});
	else
		send_call(call, 2, (const char *[]){"DEL", call->name});
}

static void supersede_write_behind(struct store *store, const char *name)
{
	struct store_call *earlier;

	HASH_FIND_STR(store->behind, name, earlier);
	if (earlier && !earlier->in_flight) {
		call_free(earlier);
	} else if (earlier) {
		HASH_DEL(store->behind, earlier);
		earlier->is_behind = false;
	}
}

/* Takes `record` over; NULL deletes. */
static struct store_call *write_record(struct store *store, const char *kind, const char *key, json_t *record,
				       unsigned ttl_s, store_done_fn *done, void *arg)
{
	if (!store) {
		json_decref(record);
		if (done)
			done(arg, STORE_OK);
		return NULL;
	}
	struct store_call *call = call_create(store, kind, key, arg);
	if (record) {
		json_t *stored = json_pack("{si so}", "format", FORMAT, "record", record);
		call->value = json_dumps(stored, JSON_COMPACT);
		json_decref(stored);
	}
	call->lapses_ms = ttl_s ? clock_ms() + 1000ULL * ttl_s : 0;
	call->done = done;
	if (!done || store->link.up)
		supersede_write_behind(store, call->name);
	if ((call->is_behind = !done))
		HASH_ADD_KEYPTR(hh, store->behind, call->name, strlen(call->name), call);
	send_write(call);
	return done ? call : NULL;
}

struct store_call *store_put(struct store *store, const char *kind, const char *key, json_t *record,
			     unsigned ttl_s, store_done_fn *done, void *arg)
{
	if (record || !store)
		return write_record(store, kind, key, record, ttl_s, done, arg);

	log_error("the %s of %s cannot be written as JSON", kind, key);
	struct store_call *call = call_create(store, kind, key, arg);
	call->done = done;
	timer_start(&call->failure, 0, on_failure_due);
	return done ? call : NULL;
}

struct store_call *store_delete(struct store *store, const char *kind, const char *key, store_done_fn *done,
				void *arg)
{
	return write_record(store, kind, key, NULL, 0, done, arg);
}

struct store_call *store_get(struct store *store, const char *kind, const char *key, store_record_fn *done,
			     void *arg)
{
	if (!store) {
		done(arg, STORE_MISSING, NULL);
		return NULL;
	}
	struct store_call *call = call_create(store, kind, key, arg);
	call->got = done;
	send_call(call, 2, (const char *[]){"GET", call->name});
	return call;
}

void store_cancel(struct store_call *call)
{
	if (call)
		call->done = NULL, call->got = NULL;
}

static bool load_batch(redisContext *context, const redisReply *names, size_t prefix_size, store_each_fn *each,
		       void *arg)
{
	for (size_t i = 0; i < names->elements; i++)
		redisAppendCommand(context, "GET %s", names->element[i]->str);
	for (size_t i = 0; i < names->elements; i++) {
		redisReply *reply;
		if (redisGetReply(context, (void **)&reply) != REDIS_OK)
			return false;
		json_t *stored =
			reply->type == REDIS_REPLY_STRING ? unwrap(names->element[i]->str, reply) : NULL;
		if (stored)
			each(arg, names->element[i]->str + prefix_size, json_object_get(stored, "record"));
		json_decref(stored);
		freeReplyObject(reply);
	}
	return true;
}

bool store_load(struct store *store, const char *kind, store_each_fn *each, void *arg, struct error *error)
{
	redisContext *context = store ? link_connect_blocking(&store->link, error) : NULL;

	if (!context)
		return !store;
	/* KEYS, unlike SCAN, names each record once. */
	char *pattern = xasprintf("imslab:%s:%s:*", store->scope, kind);
	redisReply *names = redisCommand(context, "KEYS %s", pattern);
	bool good = names && names->type == REDIS_REPLY_ARRAY &&
		    load_batch(context, names, strlen(pattern) - 1, each, arg);
	if (!good)
		error_set(error, "Redis at %s: %s", store->link.name,
			  names && names->str ? names->str : context->errstr);
	freeReplyObject(names);
	free(pattern);
	redisFree(context);
	return good;
}

static void catch_up(struct link *link)
{
	const struct store *store = CONTAINER_OF(link, struct store, link);

	for (struct store_call *call = store->behind; call; call = call->hh.next)
		if (!call->in_flight)
			send_write(call);
}

struct store *store_open(su_root_t *root, const char *url, const char *scope, struct error *error)
{
	struct store *store = xcalloc(1, sizeof(*store));

	store->scope = xstrdup(scope);
	store->link.on_up = catch_up;
	if (link_open(&store->link, root, url, error))
		return store;
	store_close(store);
	return NULL;
}

void store_close(struct store *store)
{
	if (!store)
		return;
	for (struct store_call *call = store->calls; call; call = call->next)
		store_cancel(call);
	link_close(&store->link);
	while (store->calls)
		call_free(store->calls);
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
