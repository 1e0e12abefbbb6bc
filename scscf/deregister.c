#include "scscf/deregister.h"

#include <utlist.h>

#include "common/base/log.h"
#include "scscf/hss.h"
#include "scscf/persist.h"
#include "scscf/release.h"
#include "scscf/third_party.h"
#include "scscf/watcher.h"

void deregister_settle(struct subscriber *subscriber)
{
	struct binding *binding, *next;
	if (!subscriber->bindings)
		return;
	LL_FOREACH(subscriber->bindings, binding) {
		if (!binding_is_live(binding))
			release_calls(binding);
	}
	regevent_notify(subscriber, NULL);
	LL_FOREACH_SAFE(subscriber->bindings, binding, next) {
		if (!binding_is_live(binding))
			binding_free(binding);
	}
	if (!subscriber->bindings)
		subscriber_free(subscriber);
}

/* Once for each private identity that has lost its last binding. */
static void tell_hss(const struct subscriber *subscriber, enum cx_assignment report)
{
	for (const struct binding *binding = subscriber->bindings; binding; binding = binding->next) {
		const struct binding *first = subscriber->bindings;
		while (!text_equal(first->impi, binding->impi))
			first = first->next;
		if (first == binding && !subscriber_is_registered(subscriber, binding->impi))
			hss_tell(subscriber->scscf, report, binding->impi, binding->impu);
	}
}

void deregister_ended(struct subscriber *subscriber, enum cx_assignment report)
{
	bool ordinary_ended = false;
	for (const struct binding *binding = subscriber->bindings; binding; binding = binding->next)
		ordinary_ended |= !binding_is_live(binding) && !binding->emergency;

	if (report != CX_ASSIGN_NONE)
		tell_hss(subscriber, report);
	if (ordinary_ended && !subscriber_remaining_s(subscriber))
		third_party_register(subscriber, NULL, NULL, IFC_DE_REGISTRATION);
	persist_behind(subscriber);
	deregister_settle(subscriber);
}

void deregister_user(struct subscriber *subscriber, const char *impi, enum binding_event event,
		     enum cx_assignment report)
{
	for (struct binding *binding = subscriber->bindings; binding; binding = binding->next) {
		if (binding_is_live(binding) && (!impi || text_equal(binding->impi, impi)))
			binding_end(binding, event);
	}
	deregister_ended(subscriber, report);
}

static void on_expiry(struct timer *timer)
{
	struct binding *binding = CONTAINER_OF(timer, struct binding, expiry);
	log_debug("the registration of %s at %s has expired", binding->impu, binding->uri);
	binding_end(binding, BINDING_EXPIRED);
	deregister_ended(binding->subscriber, CX_ASSIGN_TIMEOUT_DEREGISTRATION);
}

void deregister_after(struct binding *binding, uint64_t ms)
{
	timer_start(&binding->expiry, ms, on_expiry);
}

void reauthenticate(struct subscriber *subscriber)
{
	unsigned seconds = subscriber->scscf->settings.reauthenticate_s;
	for (struct binding *binding = subscriber->bindings; binding; binding = binding->next) {
		if (!binding_is_live(binding) || binding->emergency)
			continue;
		binding->event = BINDING_SHORTENED;
		binding->must_authenticate = true;
		if (binding_remaining_s(binding) > seconds)
			deregister_after(binding, seconds * 1000ULL);
	}
	log_info("%s has %u s to authenticate again", subscriber_name(subscriber), seconds);
	regevent_notify(subscriber, NULL);
	persist_behind(subscriber);
}
