#include "scscf/subscriber.h"

#include <stdlib.h>

#include <utlist.h>

#include "scscf/watcher.h"

struct subscriber *subscriber_create(struct scscf *scscf, struct label id, struct profile *profile)
{
	struct subscriber *subscriber = xcalloc(1, sizeof(*subscriber));
	*subscriber = (struct subscriber){.scscf = scscf, .id = id, .profile = profile};
	DL_APPEND(scscf->subscribers, subscriber);
	subscriber_index(subscriber);
	return subscriber;
}

void subscriber_free(struct subscriber *subscriber)
{
	while (subscriber->watchers)
		watcher_free(subscriber->watchers);
	struct binding *binding, *next;
	LL_FOREACH_SAFE(subscriber->bindings, binding, next)
		binding_free(binding);
	subscriber_unindex(subscriber);
	timer_stop(&subscriber->idle);
	DL_DELETE(subscriber->scscf->subscribers, subscriber);
	profile_unref(subscriber->profile);
	free(subscriber->user_data);
	free(subscriber->charging_addresses);
	free(subscriber);
}

bool subscriber_is_registered(const struct subscriber *subscriber, const char *impi)
{
	for (const struct binding *binding = subscriber->bindings; binding; binding = binding->next) {
		if (binding_is_live(binding) && (!impi || text_equal(binding->impi, impi)))
			return true;
	}
	return false;
}

unsigned subscriber_remaining_s(const struct subscriber *subscriber)
{
	unsigned longest = 0;
	for (const struct binding *binding = subscriber->bindings; binding; binding = binding->next) {
		if (!binding->emergency && binding_remaining_s(binding) > longest)
			longest = binding_remaining_s(binding);
	}
	return longest;
}

const char *subscriber_name(const struct subscriber *subscriber)
{
	const struct profile_identity *identity = profile_default_identity(subscriber->profile);
	return identity ? identity->uri : subscriber->profile->private_id;
}

struct binding *binding_create(struct subscriber *subscriber, struct label id)
{
	struct binding *binding = xcalloc(1, sizeof(*binding));
	binding->subscriber = subscriber;
	binding->id = id;
	LL_APPEND(subscriber->bindings, binding);
	subscriber->scscf->binding_count++;
	timer_stop(&subscriber->idle);
	return binding;
}

void binding_free(struct binding *binding)
{
	char *texts[] = {binding->impi,   binding->impu, binding->uri,  binding->params,  binding->instance,
			 binding->reg_id, binding->gruu, binding->path, binding->call_id, binding->nonce};
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		free(texts[i]);
	timer_stop(&binding->expiry);
	LL_DELETE(binding->subscriber->bindings, binding);
	binding->subscriber->scscf->binding_count--;
	free(binding);
}

struct binding *binding_find(const struct subscriber *subscriber, const char *id)
{
	struct binding *binding = subscriber->bindings;
	while (binding && !(binding_is_live(binding) && text_equal(binding->id.text, id)))
		binding = binding->next;
	return binding;
}

void binding_end(struct binding *binding, enum binding_event event)
{
	binding->event = event;
	timer_stop(&binding->expiry);
}

bool binding_is_live(const struct binding *binding)
{
	return binding->event < BINDING_EXPIRED;
}

unsigned binding_remaining_s(const struct binding *binding)
{
	return remaining_seconds(&binding->expiry);
}

sip_contact_t *binding_contact(msg_t *msg, const struct binding *binding)
{
	return sip_contact_format(msg_home(msg), "<%s>%s", binding->uri, binding->params);
}

const char *binding_event_name(enum binding_event event)
{
	static const char *const names[] = {"registered",   "refreshed",   "shortened", "expired",
					    "unregistered", "deactivated", "rejected"};
	return names[event];
}

unsigned remaining_seconds(const struct timer *timer)
{
	if (!timer_running(timer))
		return 0;
	uint64_t ms = timer_remaining_ms(timer);
	return ms ? (unsigned)((ms + 999) / 1000) : 1;
}
