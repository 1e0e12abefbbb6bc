/* A subscriber as JSON. Times are milliseconds since 1970, since the reader has another monotonic clock. */
#include <string.h>
#include <time.h>

#include "common/base/json.h"
#include "common/base/log.h"
#include "scscf/deregister.h"
#include "scscf/persist.h"
#include "scscf/watcher.h"

struct text_field {
	const char *key;
	size_t offset;
	bool required;
};

static const struct text_field binding_fields[] = {
	{"impi", offsetof(struct binding, impi), true},
	{"impu", offsetof(struct binding, impu), true},
	{"uri", offsetof(struct binding, uri), true},
	{"params", offsetof(struct binding, params), true},
	{"call_id", offsetof(struct binding, call_id), true},
	{"instance", offsetof(struct binding, instance), false},
	{"reg_id", offsetof(struct binding, reg_id), false},
	{"gruu", offsetof(struct binding, gruu), false},
	{"path", offsetof(struct binding, path), false},
	{"nonce", offsetof(struct binding, nonce), false},
};

static const char *const party_names[] = {"network", "phone", "server"};

static json_int_t now_ms(void)
{
	struct timespec now;
	clock_gettime(CLOCK_REALTIME, &now);
	return (json_int_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static json_int_t due_ms(const struct timer *timer)
{
	return now_ms() + (json_int_t)timer_remaining_ms(timer);
}

static json_t *write_binding(const struct binding *binding)
{
	json_t *json = json_pack("{ss sI sI ss* sb sb sb}", "id", binding->id.text, "expires",
				 due_ms(&binding->expiry), "cseq", (json_int_t)binding->cseq, "visited",
				 binding->visited ? binding->visited->domain : NULL, "aka",
				 binding->scheme == CX_SCHEME_AKA, "emergency", binding->emergency,
				 "must_authenticate", binding->must_authenticate);
	for (size_t i = 0; i < ARRAY_SIZE(binding_fields); i++) {
		const char *text = *(char *const *)((const char *)binding + binding_fields[i].offset);
		if (text)
			json_object_set_new(json, binding_fields[i].key, json_text(text));
	}
	return json;
}

static json_t *write_watcher(const struct watcher *watcher)
{
	return json_pack("{ss so ss ss ss ss* sI sI}", "tag", watcher->tag, "leg", leg_to_json(&watcher->leg),
			 "event", watcher->event, "party", party_names[watcher->party], "binding",
			 watcher->binding.text, "path_entry", watcher->path_entry, "version",
			 (json_int_t)watcher->version, "expires", due_ms(&watcher->expiry));
}

json_t *record_write(const struct subscriber *subscriber)
{
	json_t *bindings = json_array(), *watchers = json_array();
	for (const struct binding *binding = subscriber->bindings; binding; binding = binding->next) {
		if (binding_is_live(binding))
			json_array_append_new(bindings, write_binding(binding));
	}
	for (const struct watcher *watcher = subscriber->watchers; watcher; watcher = watcher->next)
		json_array_append_new(watchers, write_watcher(watcher));
	json_t *record = json_pack("{ss ss so so}", "id", subscriber->id.text, "scscf", subscriber->scscf->uri,
				   "bindings", bindings, "watchers", watchers);
	json_object_set_new(record, "user_data", json_text(subscriber->user_data));
	json_object_set_new(record, "charging_addresses", json_string(subscriber->charging_addresses));
	return record;
}

static json_int_t number_at(const json_t *json, const char *key)
{
	return json_integer_value(json_object_get(json, key));
}

/* What has lapsed meanwhile expires at once, in the usual way. */
static uint64_t ms_left(const json_t *json)
{
	json_int_t left = number_at(json, "expires") - now_ms();
	return left > 0 ? (uint64_t)left : 0;
}

static void read_binding(struct subscriber *subscriber, const json_t *json)
{
	struct binding *binding = binding_create(subscriber, label_from(json_member_text(json, "id")));
	bool complete = true;
	for (size_t i = 0; i < ARRAY_SIZE(binding_fields); i++) {
		const char *text = json_member_text(json, binding_fields[i].key);
		*(char **)((char *)binding + binding_fields[i].offset) = xstrdup(text);
		complete &= text || !binding_fields[i].required;
	}
	const char *visited = json_member_text(json, "visited");
	if (visited)
		binding->visited = network_neighbour_named(subscriber->scscf->network, visited, 0).peer;
	binding->cseq = (unsigned)number_at(json, "cseq");
	binding->scheme = json_is_true(json_object_get(json, "aka")) ? CX_SCHEME_AKA : CX_SCHEME_DIGEST;
	binding->emergency = json_is_true(json_object_get(json, "emergency"));
	binding->must_authenticate = json_is_true(json_object_get(json, "must_authenticate"));
	binding->event = BINDING_REFRESHED;
	deregister_after(binding, ms_left(json));
	if (!complete || (visited && !binding->visited) || (binding->gruu && !binding->instance))
		binding_free(binding);
}

static void read_watcher(struct subscriber *subscriber, const json_t *json)
{
	if (!json_member_text(json, "tag") || !json_member_text(json, "event"))
		return;
	struct watcher *watcher = watcher_create(subscriber, json_member_text(json, "tag"));
	watcher->event = xstrdup(json_member_text(json, "event"));
	watcher->party = text_equal(json_member_text(json, "party"), party_names[PARTY_SERVER]) ? PARTY_SERVER
												: PARTY_PHONE;
	watcher->binding = label_from(json_member_text(json, "binding"));
	watcher->path_entry = xstrdup(json_member_text(json, "path_entry"));
	watcher->version = (unsigned)number_at(json, "version");
	watcher_expire_after(watcher, ms_left(json));
	if (!leg_from_json(&watcher->leg, json_object_get(json, "leg")))
		watcher_free(watcher);
}

struct subscriber *record_read(struct scscf *scscf, json_t *record)
{
	char why[256] = "it has no user data";
	const char *xml = json_member_text(record, "user_data"), *id = json_member_text(record, "id");
	struct profile *profile =
		xml && id ? profile_parse(xml, strlen(xml), scscf->settings.shared_sets, why, sizeof(why))
			  : NULL;
	if (!profile) {
		log_warning("ignoring the stored registration %s: %s", id ? id : "without an id", why);
		return NULL;
	}
	struct subscriber *subscriber = subscriber_create(scscf, label_from(id), profile);
	subscriber->user_data = xstrdup(xml);
	subscriber->charging_addresses = xstrdup(json_member_text(record, "charging_addresses"));

	size_t i;
	json_t *item;
	json_array_foreach(json_object_get(record, "bindings"), i, item)
		read_binding(subscriber, item);
	json_array_foreach(json_object_get(record, "watchers"), i, item)
		read_watcher(subscriber, item);
	if (!subscriber->bindings) {
		log_warning("ignoring the stored registration of %s: no contact is usable",
			    subscriber_name(subscriber));
		subscriber_free(subscriber);
		return NULL;
	}
	subscriber_index(subscriber);
	return subscriber;
}
