/* A record is the string {"format":1,"record":{...}} under the key imslab:SCOPE:KIND:KEY. */
#include "common/store/call.h"

#include <stdlib.h>
#include <string.h>
#include <utlist.h>

#include "common/base/log.h"

enum {
	FORMAT = 1,
	BACKLOG_MAX = 500000,
};

struct store_call *store_call_new(struct store *store, const char *kind, const char *key, store_done_fn *done,
				  void *arg)
{
	struct store_call *call = xcalloc(1, sizeof(*call));

	*call = (struct store_call){.store = store, .serial = ++store->last_serial, .done = done, .arg = arg};
	call->key = xasprintf("imslab:%s:%s:%s", store->scope, kind, key);
	DL_APPEND(store->calls, call);
	return call;
}

void store_call_free(struct store_call *call)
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
	struct store_call *kept;

	HASH_FIND_STR(store->backlog, call->key, kept);
	/* When a link breaks, hiredis fails its commands in turn, and the callback of one may write again. */
	if (kept && kept->serial > call->serial) {
		store_call_free(call);
		return;
	}
	if (kept) {
		HASH_DEL(store->backlog, kept);
		store_call_free(kept);
	}
	if (HASH_COUNT(store->backlog) < BACKLOG_MAX) {
		HASH_ADD_KEYPTR(hh, store->backlog, call->key, strlen(call->key), call);
		return;
	}
	log_warning("store: dropped a write of %s, since %d already wait for Redis", call->key, BACKLOG_MAX);
	store_call_free(call);
}

void store_call_finish(struct store_call *call, enum store_status status, json_t *record)
{
	DL_DELETE(call->store->calls, call);
	if (call->found)
		call->found(call->arg, status, record);
	else if (call->done)
		call->done(call->arg, status);
	store_call_free(call);
}

static void fail(struct timer *timer)
{
	struct store_call *call = CONTAINER_OF(timer, struct store_call, failure);

	if (!call->behind) {
		store_call_finish(call, STORE_FAILED, NULL);
		return;
	}
	DL_DELETE(call->store->calls, call);
	keep_for_later(call);
}

void store_call_fail_later(struct store_call *call)
{
	timer_start(&call->failure, 0, fail);
}

struct store_call *store_call_send(struct store_call *call, const char *const *words, size_t count,
				   redisCallbackFn *on_reply)
{
	bool behind = call->behind;

	if (store_link_send(&call->store->link, words, count, on_reply, call))
		return behind ? NULL : call;
	if (behind) {
		fail(&call->failure);
		return NULL;
	}
	store_call_fail_later(call);
	return call;
}

bool store_call_accept(struct store_call *call, const redisReply *reply)
{
	store_link_replied(&call->store->link);
	if (!reply) {
		fail(&call->failure);
	} else if (reply->type == REDIS_REPLY_ERROR) {
		log_warning("store: Redis refused %s: %s", call->key, reply->str);
		store_call_finish(call, STORE_FAILED, NULL);
	}
	return reply && reply->type != REDIS_REPLY_ERROR;
}

void store_cancel(struct store_call *call)
{
	if (!call)
		return;
	call->done = NULL;
	call->found = NULL;
	call->each = NULL;
}

char *store_record_wrap(json_t *record)
{
	json_t *envelope = json_pack("{si so}", "format", FORMAT, "record", record);
	char *text = json_dumps(envelope, JSON_COMPACT);

	json_decref(envelope);
	return text;
}

json_t *store_record_unwrap(const char *key, const redisReply *reply)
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
