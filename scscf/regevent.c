#include <stdlib.h>
#include <string.h>

#include <utlist.h>

#include "scscf/departure.h"
#include "scscf/persist.h"
#include "scscf/trust.h"
#include "scscf/watcher.h"

enum {
	DEFAULT_EXPIRES_S = 3761, /* RFC 3680 4.4 */
	OUTLAST_S = 3600,         /* by how much a subscription may outlast the longest registration */
};

struct watcher *watcher_create(struct subscriber *subscriber, const char *tag)
{
	struct watcher *watcher = xcalloc(1, sizeof(*watcher));
	watcher->subscriber = subscriber;
	watcher->tag = xstrdup(tag);
	DL_APPEND(subscriber->watchers, watcher);
	HASH_ADD_KEYPTR(hh, subscriber->scscf->watchers, watcher->tag, strlen(tag), watcher);
	return watcher;
}

void watcher_free(struct watcher *watcher)
{
	HASH_DEL(watcher->subscriber->scscf->watchers, watcher);
	DL_DELETE(watcher->subscriber->watchers, watcher);
	client_abandon(watcher->notify);
	timer_stop(&watcher->expiry);
	leg_clear(&watcher->leg);
	free(watcher->tag);
	free(watcher->event);
	free(watcher->path_entry);
	free(watcher);
}

/* NOTIFY */

/* RFC 6665 4.2.2. A 500 only says that a later NOTIFY has overtaken this one. */
static void on_notify_response(void *context, msg_t *response)
{
	struct watcher *watcher = context;
	struct subscriber *subscriber = watcher->subscriber;
	int status = sip_object(response)->sip_status->st_status;
	if (status < 200)
		return;
	watcher->notify = NULL;
	if (status >= 300 && status != 500) {
		watcher_free(watcher);
		persist_behind(subscriber);
	}
}

/* With a `reason` it is the last, and the watcher is freed whether or not anybody answers. */
static void notify(struct watcher *watcher, const struct profile *former, const char *reason,
		   struct rule_notes *notes)
{
	struct scscf *scscf = watcher->subscriber->scscf;
	msg_t *request = leg_request(&watcher->leg, "NOTIFY");
	if (request) {
		header_set(request, "Contact", "<sip:%s>", proxy_host_port(scscf->proxy));
		header_set(request, "Event", "%s", watcher->event);
		if (reason)
			header_set(request, "Subscription-State", "terminated;reason=%s", reason);
		else
			header_set(request, "Subscription-State", "active;expires=%u",
				   remaining_seconds(&watcher->expiry));
		reginfo_set_body(request, watcher->subscriber, former, watcher->version++);
		departure_own_request(scscf, request, watcher->party, watcher->subscriber, NULL, notes);
		client_abandon(watcher->notify);
		watcher->notify = client_send(scscf->proxy, request, NULL, notes, on_notify_response, watcher);
	}
	if (reason || !request)
		watcher_free(watcher);
}

static void on_expiry(struct timer *timer)
{
	struct watcher *watcher = CONTAINER_OF(timer, struct watcher, expiry);
	struct subscriber *subscriber = watcher->subscriber;
	notify(watcher, NULL, "timeout", &(struct rule_notes){0});
	persist_behind(subscriber);
}

void watcher_expire_after(struct watcher *watcher, uint64_t ms)
{
	timer_start(&watcher->expiry, ms, on_expiry);
}

static bool path_has(const char *path, const char *key)
{
	for (const char *entry = path ? strchr(path, '<') : NULL; entry; entry = strchr(entry + 1, '<')) {
		if (text_equal(identity_key(entry).text, key))
			return true;
	}
	return false;
}

static const struct binding *binding_through(const struct subscriber *subscriber, const char *path_entry)
{
	const struct binding *binding = subscriber->bindings;
	while (binding && !(binding_is_live(binding) && path_has(binding->path, path_entry)))
		binding = binding->next;
	return binding;
}

static bool has_reason_to_watch(const struct watcher *watcher)
{
	if (watcher->path_entry)
		return binding_through(watcher->subscriber, watcher->path_entry);
	if (watcher->binding.text[0])
		return binding_find(watcher->subscriber, watcher->binding.text);
	return subscriber_is_registered(watcher->subscriber, NULL);
}

void regevent_notify(struct subscriber *subscriber, const struct profile *former)
{
	if (!subscriber->watchers)
		return;
	struct watcher *watcher, *next;
	DL_FOREACH_SAFE(subscriber->watchers, watcher, next) {
		struct rule_notes notes = {0};
		if (rule_ask(&notes, RULE_REG_NOTIFY))
			notify(watcher, former, has_reason_to_watch(watcher) ? NULL : "noresource", &notes);
	}
	persist_behind(subscriber);
}

/* SUBSCRIBE */

bool regevent_is_for(struct txn *txn, const struct subscriber *subscriber)
{
	const sip_t *sip = txn_sip(txn);
	return sip->sip_request->rq_method == sip_method_subscribe && sip->sip_event &&
	       text_equal_nocase(sip->sip_event->o_type, "reg") &&
	       profile_find_identity(subscriber->profile, sip->sip_request->rq_url);
}

/* 5.4.2.1.1 step 1. For a P-CSCF, gives the Path entry that it asserts. */
static bool is_authorised(struct txn *txn, const struct subscriber *subscriber, struct identity_key *path_entry)
{
	struct neighbour origin = txn_data(txn)->origin;
	if (!neighbour_is_trusted(origin))
		return false;
	const sip_p_asserted_identity_t *asserted = sip_p_asserted_identity(txn_sip(txn));
	for (; asserted; asserted = asserted->paid_next) {
		const struct profile_identity *identity =
			profile_find_identity(subscriber->profile, asserted->paid_url);
		if (identity && !identity->barred && txn_data(txn)->binding.text[0])
			return true;
		struct identity_key key = identity_key_of(asserted->paid_url);
		const struct binding *binding = key.text[0] ? binding_through(subscriber, key.text) : NULL;
		if (binding && binding->visited == origin.peer) {
			*path_entry = key;
			return true;
		}
	}
	return neighbour_has_role(origin, ROLE_AS);
}

static bool is_acceptable(struct txn *txn, const struct subscriber *subscriber)
{
	const struct scscf *scscf = scscf_of(txn);
	const sip_t *sip = txn_sip(txn);
	const struct watcher *watcher;
	size_t count;
	DL_COUNT(subscriber->watchers, watcher, count);
	const sip_accept_t *accept = sip->sip_accept;
	while (accept && !text_equal_nocase(accept->ac_type, "application/reginfo+xml") &&
	       !text_equal(accept->ac_subtype, "*"))
		accept = accept->ac_next;

	if (!sip->sip_contact)
		txn_reject(txn, 400, "it has no Contact");
	else if (sip->sip_accept && !accept)
		txn_reject(txn, 406, "it does not accept application/reginfo+xml");
	else if (!subscriber_is_registered(subscriber, NULL))
		txn_reject(txn, 480, "%s is not registered", subscriber_name(subscriber));
	else if (count >= scscf->settings.max_watchers)
		txn_reject(txn, 403, "%s has scscf.max_watchers (%zu) already", subscriber_name(subscriber),
			   count);
	else if (HASH_COUNT(scscf->watchers) >= scscf->network->limits.subscriptions)
		txn_reject(txn, 503, "limits.subscriptions (%u) is reached",
			   scscf->network->limits.subscriptions);
	return !txn_answered(txn);
}

static void grant(struct txn *txn, struct watcher *watcher, msg_t *response)
{
	struct subscriber *subscriber = watcher->subscriber;
	const sip_expires_t *expires = txn_sip(txn)->sip_expires;
	unsigned long seconds = expires ? expires->ex_delta : DEFAULT_EXPIRES_S;
	unsigned long most = 2UL * scscf_of(txn)->settings.max_expires_s + OUTLAST_S;
	if (seconds > most)
		seconds = most;
	header_set(response, "Expires", "%lu", seconds);
	header_set(response, "Contact", "<sip:%s>", proxy_host_port(txn_proxy(txn)));
	txn_data(txn)->upstream = watcher->party;
	txn_respond(txn, response);

	struct rule_notes notes = {0};
	watcher_expire_after(watcher, seconds * 1000ULL);
	if (rule_ask(&notes, RULE_REG_NOTIFY))
		notify(watcher, NULL, seconds ? NULL : "timeout", &notes);
	persist_behind(subscriber);
}

void regevent_subscribe(struct txn *txn, struct subscriber *subscriber)
{
	struct identity_key path_entry = {""};
	if (!is_authorised(txn, subscriber, &path_entry) && rule_on(txn, RULE_REG_AUTHORISE)) {
		txn_reject(txn, 403, "only %s, their P-CSCF and trusted servers may watch their registration",
			   subscriber_name(subscriber));
		return;
	}
	if (!is_acceptable(txn, subscriber))
		return;

	msg_t *response = txn_response(txn, 200);
	struct watcher *watcher = watcher_create(subscriber, sip_object(response)->sip_to->a_tag);
	leg_accept(&watcher->leg, txn_request(txn), response);
	watcher->event = xstrdup(header_get(txn_request(txn), "Event"));
	watcher->party = txn_data(txn)->upstream == PARTY_SERVER ? PARTY_SERVER : PARTY_PHONE;
	watcher->binding = txn_data(txn)->binding;
	watcher->path_entry = path_entry.text[0] ? xstrdup(path_entry.text) : NULL;
	grant(txn, watcher, response);
}

void regevent_refresh(struct txn *txn)
{
	const sip_t *sip = txn_sip(txn);
	struct watcher *watcher;
	HASH_FIND_STR(scscf_of(txn)->watchers, sip->sip_to->a_tag, watcher);
	if (!neighbour_is_trusted(txn_data(txn)->origin)) {
		txn_reject(txn, 403, "its sender is not trusted with anybody's registration state");
	} else if (!watcher || !leg_matches(&watcher->leg, sip)) {
		txn_reject(txn, 481, "no subscription has this Call-ID and these tags");
	} else if (sip->sip_request->rq_method != sip_method_subscribe) {
		msg_t *response = txn_response(txn, 405);
		header_set(response, "Allow", "SUBSCRIBE");
		txn_reject_with(txn, response, "a subscription to registration state takes only SUBSCRIBE");
	} else {
		leg_refresh(&watcher->leg, txn_request(txn));
		departure_note_user(txn, watcher->subscriber);
		grant(txn, watcher, txn_response(txn, 200));
	}
}
