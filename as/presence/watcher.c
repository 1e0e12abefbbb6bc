/* Subscriptions to a presentity (RFC 3856), and the presentity's own view of them (RFC 3857, RFC 3858). */
#include "as/presence/presence.h"

#include <stdlib.h>

#include <utlist.h>

#include "common/xml/xml.h"

static enum consent consent_for(const struct presentity *presentity, const char *watcher)
{
	const struct services *services = subscribers_find(&presentity->as->subscribers, presentity->identity);
	if (identities_include(services->block, watcher))
		return CONSENT_BLOCK;
	if (identities_include(services->allow, watcher) || identity_equal(watcher, presentity->identity))
		return CONSENT_ALLOW;
	return services->watchers;
}

static void describe_presence(struct subscription *subscription, msg_t *notify)
{
	const char *pidf = publications_compose(subscription->resource, msg_home(notify));
	message_set_body(notify, PIDF_TYPE, pidf, strlen(pidf));
}

static void on_watcher_gone(struct subscription *subscription)
{
	struct presentity *presentity = subscription->resource;
	subscriptions_notify(presentity->watcher_infos, RULE_WATCHER_INFO);
	presentity_tidy(presentity);
}

static const struct event_package presence_package = {
	.type = PIDF_TYPE,
	.describe = describe_presence,
	.ended = on_watcher_gone,
};

void watcher_subscribe(struct presentity *presentity, struct txn *txn)
{
	const char *watcher = asserted_identity(txn_request(txn));
	enum consent consent = consent_for(presentity, watcher ? watcher : ANONYMOUS_URI);
	if (consent != CONSENT_ALLOW && !rule_on(txn, RULE_PRESENCE_CONSENT))
		consent = CONSENT_ALLOW;
	if (consent == CONSENT_BLOCK) {
		txn_reject(txn, 403, "%s has blocked this watcher: see /api/consent", presentity->identity);
		return;
	}
	struct subscription_terms terms = {
		.package = &presence_package,
		.resource = presentity,
		.list = &presentity->watchers,
		.pending = consent == CONSENT_ASK,
	};
	if (subscription_accept(txn, &terms))
		subscriptions_notify(presentity->watcher_infos, RULE_WATCHER_INFO);
}

/* Ending the last subscription may free the presentity, which the loop then touches no more. */
void watchers_review(struct presentity *presentity)
{
	struct subscription *watcher, *next;
	DL_FOREACH_SAFE(presentity->watchers, watcher, next) {
		struct rule_notes notes = {0};
		enum consent consent = consent_for(presentity, watcher->watcher);
		if (consent == CONSENT_ALLOW && watcher->pending) {
			watcher->pending = false;
			if (rule_ask(&notes, RULE_PRESENCE_NOTIFY))
				subscription_notify(watcher, &notes);
			subscriptions_notify(presentity->watcher_infos, RULE_WATCHER_INFO);
		} else if ((consent == CONSENT_BLOCK || (consent == CONSENT_ASK && !watcher->pending)) &&
			   rule_ask(NULL, RULE_PRESENCE_CONSENT)) {
			/* RFC 6665 4.1.3: after "deactivated" the watcher subscribes again, and is then
			 * pending. */
			watcher->pending = true;
			subscription_end(watcher, consent == CONSENT_BLOCK ? "rejected" : "deactivated");
		}
	}
}

static void describe_watchers(struct subscription *subscription, msg_t *notify)
{
	const struct presentity *presentity = subscription->resource;
	const struct subscription *watcher;
	struct buffer xml = {0};
	buffer_printf(&xml,
		      XML_DECLARATION
		      "<watcherinfo xmlns=\"urn:ietf:params:xml:ns:watcherinfo\" version=\"%u\" "
		      "state=\"full\">\n<watcher-list resource=\"%s\" package=\"presence\">\n",
		      subscription->version, xml_escape(msg_home(notify), presentity->identity));
	DL_FOREACH(presentity->watchers, watcher)
		buffer_printf(&xml, "<watcher id=\"%s\" %s>%s</watcher>\n", watcher->id.text,
			      watcher->pending ? "status=\"pending\" event=\"subscribe\""
					       : "status=\"active\" event=\"approved\"",
			      xml_escape(msg_home(notify), watcher->watcher));
	buffer_printf(&xml, "</watcher-list>\n</watcherinfo>\n");
	message_set_body(notify, subscription->package->type, xml.text, xml.length);
	free(xml.text);
}

static void on_watcher_info_gone(struct subscription *subscription)
{
	presentity_tidy(subscription->resource);
}

static const struct event_package watcher_info_package = {
	.type = "application/watcherinfo+xml",
	.describe = describe_watchers,
	.ended = on_watcher_info_gone,
};

void watcher_info_subscribe(struct presentity *presentity, struct txn *txn)
{
	struct subscription_terms terms = {
		.package = &watcher_info_package,
		.resource = presentity,
		.list = &presentity->watcher_infos,
	};
	subscription_accept(txn, &terms);
}
