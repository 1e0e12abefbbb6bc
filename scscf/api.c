/* The S-CSCF's part of the JSON API, and its gauges. */
#include "common/admin/admin.h"
#include "scscf/challenge.h"
#include "scscf/deregister.h"
#include "scscf/identity.h"
#include "scscf/watcher.h"

static json_t *identities_to_json(const struct profile *profile)
{
	json_t *list = json_array();
	for (size_t i = 0; i < profile->identity_count; i++) {
		if (identity_is_usable(&profile->identities[i]))
			json_array_append_new(list, json_string(profile->identities[i].uri));
	}
	return list;
}

static void append_bindings(json_t *list, const struct subscriber *subscriber)
{
	for (const struct binding *binding = subscriber->bindings; binding; binding = binding->next) {
		if (!binding_is_live(binding))
			continue;
		json_array_append_new(list, json_pack("{ss ss so ss ss? ss? ss? sb sI}", "impu",
						      subscriber_name(subscriber), "impi", binding->impi,
						      "identities", identities_to_json(subscriber->profile),
						      "contact", binding->uri, "instance", binding->instance,
						      "path", binding->path, "visited_network",
						      binding->visited ? binding->visited->domain : NULL,
						      "emergency", binding->emergency, "expires",
						      (json_int_t)binding_remaining_s(binding)));
	}
}

static void get_registrations(void *context, struct admin_request *request)
{
	const struct scscf *scscf = context;
	const char *impu = admin_text(request, "impu");
	const struct subscriber *subscriber = impu ? subscriber_find_text(scscf, impu) : scscf->subscribers;
	json_t *list = json_array();
	for (; subscriber; subscriber = impu ? NULL : subscriber->next)
		append_bindings(list, subscriber);
	admin_reply(request, 200, json_pack("{so}", "registrations", list));
}

static void post_reauthenticate(void *context, struct admin_request *request)
{
	const char *impu = admin_require(request, "impu");
	if (!impu)
		return;
	struct subscriber *subscriber = subscriber_find_text(context, impu);
	if (!subscriber || !subscriber_remaining_s(subscriber)) {
		admin_fail(request, 404, "%s is not registered at this S-CSCF", impu);
		return;
	}
	reauthenticate(subscriber);
	admin_reply(
		request, 200,
		json_pack("{ss sI}", "impu", impu, "expires", (json_int_t)subscriber_remaining_s(subscriber)));
}

static uint64_t count_bindings(void *context)
{
	return ((const struct scscf *)context)->binding_count;
}

static uint64_t count_challenges(void *context)
{
	return HASH_COUNT(((const struct scscf *)context)->challenges);
}

static uint64_t count_watchers(void *context)
{
	return HASH_COUNT(((const struct scscf *)context)->watchers);
}

void api_start(struct scscf *scscf)
{
	admin_route("GET", "/api/registrations", get_registrations, scscf);
	admin_route("POST", "/api/reauthenticate", post_reauthenticate, scscf);
	admin_gauge("ims_registrations", "Contacts that are bound", count_bindings, scscf);
	admin_gauge("ims_challenges", "Challenges that await their answer", count_challenges, scscf);
	admin_gauge("ims_subscriptions", "Subscriptions to registration state", count_watchers, scscf);
}

void api_status(void *state, json_t *status)
{
	cx_add_status(((const struct scscf *)state)->cx, status);
	json_object_set_new(status, "registrations", json_integer((json_int_t)count_bindings(state)));
	json_object_set_new(status, "subscriptions", json_integer((json_int_t)count_watchers(state)));
}
