/* The table of presentities, and which requests are for one. */
#include "as/presence/presence.h"

#include <stdlib.h>

#include <utlist.h>

#include "as/services.h"

/* Aliases are one presentity. */
static struct identity_key main_identity(const struct as *as, const char *uri)
{
	const char *main = subscribers_find(&as->subscribers, uri)->identity;
	return identity_key(main ? main : uri);
}

static struct presentity *find(const struct as *as, const char *uri)
{
	struct presentity *presentity;
	struct identity_key key = main_identity(as, uri);
	HASH_FIND_STR(as->presentities, key.text, presentity);
	return presentity;
}

static struct presentity *find_or_add(struct as *as, const char *uri)
{
	struct presentity *presentity = find(as, uri);
	if (presentity)
		return presentity;
	presentity = xcalloc(1, sizeof *presentity);
	presentity->as = as;
	presentity->identity = xstrdup(main_identity(as, uri).text);
	HASH_ADD_KEYPTR(hh, as->presentities, presentity->identity, strlen(presentity->identity), presentity);
	return presentity;
}

void presentity_tidy(struct presentity *presentity)
{
	if (presentity->publications || presentity->watchers || presentity->watcher_infos)
		return;
	HASH_DEL(presentity->as->presentities, presentity);
	free(presentity->identity);
	free(presentity);
}

static bool is_from_presentity(struct txn *txn)
{
	const struct as *as = txn_owner(txn);
	msg_t *request = txn_request(txn);
	const char *sender = asserted_identity(request), *uri = message_uri(request);
	return asserts_identity(request, uri) ||
	       (sender && text_equal(main_identity(as, sender).text, main_identity(as, uri).text));
}

static void serve(struct txn *txn, bool is_watcher_info)
{
	bool is_publish = txn_sip(txn)->sip_request->rq_method == sip_method_publish;
	if ((is_publish || is_watcher_info) && !is_from_presentity(txn)) {
		txn_reject(txn, 403, "only a presentity itself may publish, or ask who watches it");
		return;
	}
	struct presentity *presentity = find_or_add(txn_owner(txn), message_uri(txn_request(txn)));
	if (is_publish)
		publication_receive(presentity, txn);
	else if (is_watcher_info)
		watcher_info_subscribe(presentity, txn);
	else
		watcher_subscribe(presentity, txn);
	presentity_tidy(presentity);
}

/* A served user's request about somebody else only passes through, on its way to that user's own server. */
bool presence_takes(struct txn *txn)
{
	const struct as *as = txn_owner(txn);
	const sip_t *sip = txn_sip(txn);
	sip_method_t method = sip->sip_request->rq_method;
	const char *event = sip->sip_event ? sip->sip_event->o_type : NULL;
	bool is_watcher_info = method == sip_method_subscribe && text_equal_nocase(event, "presence.winfo");
	if ((method != sip_method_subscribe && method != sip_method_publish) ||
	    (!is_watcher_info && !text_equal_nocase(event, "presence")) ||
	    !*identity_key_of(sip->sip_request->rq_url).text ||
	    proxy_is_self(as->proxy, sip->sip_request->rq_url))
		return false;
	const struct services *target = subscribers_find(&as->subscribers, message_uri(txn_request(txn)));
	if (target->owner && method == sip_method_subscribe && !is_watcher_info)
		resource_list_subscribe(target, txn);
	else if (txn_data(txn)->session_case == SESSION_TERMINATING || !sip->sip_route ||
		 is_from_presentity(txn))
		serve(txn, is_watcher_info);
	return txn_answered(txn);
}

void presence_review_watchers(struct as *as, const char *identity)
{
	struct presentity *presentity = find(as, identity);
	if (presentity)
		watchers_review(presentity);
}

void presence_list(void *as, struct admin_request *request)
{
	json_t *list = json_array();
	for (const struct presentity *presentity = ((struct as *)as)->presentities; presentity;
	     presentity = presentity->hh.next) {
		json_t *watchers = json_array();
		const struct subscription *watcher;
		DL_FOREACH(presentity->watchers, watcher)
			json_array_append_new(watchers,
					      json_pack("{ss ss}", "watcher", watcher->watcher, "state",
							watcher->pending ? "pending" : "active"));
		json_array_append_new(list, json_pack("{ss sb so}", "impu", presentity->identity, "published",
						      presentity->publications != NULL, "watchers", watchers));
	}
	admin_reply(request, 200, json_pack("{so}", "presentities", list));
}

void presence_stop(struct as *as)
{
	struct presentity *presentity, *next;
	HASH_ITER(hh, as->presentities, presentity, next) {
		publications_clear(presentity);
		presentity_tidy(presentity);
	}
}
