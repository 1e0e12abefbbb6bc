/* Every record of a kind: SCAN gives some keys, and MGET their values, in turn. */
#include "common/store/call.h"

#include <stdlib.h>
#include <string.h>

static void scan_on(struct store_call *call);

static void on_scan_values(redisAsyncContext *redis, void *raw, void *arg)
{
	struct store_call *call = arg;
	const redisReply *reply = raw;

	(void)redis;
	if (!store_call_accept(call, reply))
		return;
	for (size_t i = 0; i < reply->elements && i < json_array_size(call->keys) && call->each; i++) {
		const char *key = json_string_value(json_array_get(call->keys, i));
		json_t *record = reply->element[i]->type == REDIS_REPLY_STRING
					 ? store_record_unwrap(key, reply->element[i])
					 : NULL;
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
	if (!store_call_accept(call, reply))
		return;
	if (reply->elements != 2 || !reply->element[0]->str) {
		store_call_finish(call, STORE_FAILED, NULL);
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
		store_call_send(call, words, count, on_scan_values);
	else
		scan_on(call);
	free((void *)words);
}

static void scan_on(struct store_call *call)
{
	const char *words[] = {"SCAN", call->cursor[0] ? call->cursor : "0", "MATCH", call->key, "COUNT",
			       "500"};

	if (!call->each || strcmp(call->cursor, "0") == 0)
		store_call_finish(call, STORE_OK, NULL);
	else
		store_call_send(call, words, ARRAY_SIZE(words), on_scan_keys);
}

struct store_call *store_scan(struct store *store, const char *kind, store_each_fn *each, store_done_fn *done,
			      void *arg)
{
	if (!store) {
		done(arg, STORE_OK);
		return NULL;
	}

	struct store_call *call = store_call_new(store, kind, "*", done, arg);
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
