/* One subscription to a stored list becomes one to each of its members, in any network (RFC 4662). */
#include "as/presence/presence.h"

#include <stdlib.h>

#include "common/media/body.h"
#include "common/xml/xml.h"

#define RLMI_TYPE "application/rlmi+xml"

struct list_member {
	struct list_watch *watch;
	char *uri;
	struct endpoint *endpoint; /* our subscription to it, while that lasts */
	const char *state;         /* NULL until something is known */
	char *reason, *pidf;
	struct timer refresh;
	struct client *refreshing;
};

struct list_watch {
	struct subscription *subscription; /* a list of one */
	char *uri;
	struct list_member *members;
	size_t count;
};

static msg_t *with_event(msg_t *subscribe, unsigned seconds)
{
	if (subscribe) {
		header_set(subscribe, "Event", "presence");
		header_set(subscribe, "Accept", PIDF_TYPE);
		header_set(subscribe, "Expires", "%u", seconds);
	}
	return subscribe;
}

static void member_stop(struct list_member *member)
{
	timer_stop(&member->refresh);
	client_abandon(member->refreshing);
	member->refreshing = NULL;
	if (member->endpoint)
		endpoint_leave(member->endpoint);
	member->endpoint = NULL;
}

static void member_terminated(struct list_member *member, const char *reason)
{
	member_stop(member);
	member->state = "terminated";
	xreplace(&member->reason, reason ? reason : "noresource");
	xreplace(&member->pidf, NULL);
	subscription_notify(member->watch->subscription, NULL);
}

static void on_notify(void *owner, struct txn *txn)
{
	struct list_member *member = owner;
	const sip_t *sip = txn_sip(txn);
	const sip_subscription_state_t *state = sip->sip_subscription_state;
	struct body_part pidf;
	if (sip->sip_request->rq_method != sip_method_notify) {
		endpoint_refuse_method(txn, "NOTIFY, OPTIONS");
		return;
	}
	if (!state) {
		txn_reject(txn, 400, "it has no Subscription-State");
		return;
	}
	txn_respond(txn, endpoint_confirm(member->endpoint, txn));
	if (text_equal_nocase(state->ss_substate, "terminated")) {
		member_terminated(member, state->ss_reason);
		return;
	}
	bool active = text_equal_nocase(state->ss_substate, "active");
	member->state = active ? "active" : "pending";
	free(member->pidf);
	member->pidf = active && body_find(sip, PIDF_TYPE, &pidf) ? xstrndup(pidf.data, pidf.size) : NULL;
	subscription_notify(member->watch->subscription, NULL);
}

static timer_fn refresh;

static void on_subscribe_response(void *owner, msg_t *response)
{
	struct list_member *member = owner;
	const sip_t *sip = sip_object(response);
	int status = sip->sip_status->st_status;
	if (status < 200)
		return;
	member->refreshing = NULL;
	if (status >= 300)
		member_terminated(member, status == 403 || status == 603 ? "rejected" : NULL);
	else if (sip->sip_expires && sip->sip_expires->ex_delta > 0)
		timer_start(&member->refresh, sip->sip_expires->ex_delta * UINT64_C(1000) / 2, refresh);
}

static void refresh(struct timer *timer)
{
	struct list_member *member = CONTAINER_OF(timer, struct list_member, refresh);
	const struct as *as = member->endpoint->as;
	msg_t *request =
		with_event(endpoint_request(member->endpoint, "SUBSCRIBE"), as->settings.max_expires_s);
	if (request)
		member->refreshing = client_send(as->proxy, request, NULL, NULL, on_subscribe_response, member);
	else
		member_terminated(member, NULL);
}

static void member_subscribe(struct as *as, struct list_member *member, const struct origin *origin)
{
	msg_t *request;
	struct rule_notes notes = {0};
	if (!rule_ask(&notes, RULE_RESOURCE_LIST))
		return;
	if (!(member->endpoint = endpoint_open(as, origin, "SUBSCRIBE", member->uri, NULL, &request))) {
		member_terminated(member, NULL);
		return;
	}
	endpoint_own(member->endpoint, on_notify, member);
	endpoint_start(member->endpoint, with_event(request, as->settings.max_expires_s), &notes,
		       on_subscribe_response);
}

/* Its last NOTIFY will get 481, as will the first one of a subscription that is not yet confirmed. */
static void member_unsubscribe(struct list_member *member)
{
	struct endpoint *endpoint = member->endpoint;
	msg_t *request =
		endpoint && !endpoint->opening ? with_event(endpoint_request(endpoint, "SUBSCRIBE"), 0) : NULL;
	if (request)
		client_send(endpoint->as->proxy, request, NULL, NULL, NULL, NULL);
	member_stop(member);
}

static void watch_free(struct list_watch *watch)
{
	for (struct list_member *member = watch->members; member < watch->members + watch->count; member++) {
		member_unsubscribe(member);
		free(member->uri);
		free(member->reason);
		free(member->pidf);
	}
	free(watch->members);
	free(watch->uri);
	free(watch);
}

static void write_resource(struct buffer *body, const struct list_member *member, size_t index, su_home_t *home)
{
	buffer_printf(body, "<resource uri=\"%s\">", xml_escape(home, member->uri));
	if (member->state) {
		buffer_printf(body, "<instance id=\"%zu\" state=\"%s\"", index, member->state);
		if (member->reason)
			buffer_printf(body, " reason=\"%s\"", xml_escape(home, member->reason));
		if (member->pidf)
			buffer_printf(body, " cid=\"%zu@list.invalid\"", index);
		buffer_printf(body, "/>");
	}
	buffer_printf(body, "</resource>\n");
}

/* RFC 4662 5: the list's own document, then a part for each member whose state is known. */
static void describe_list(struct subscription *subscription, msg_t *notify)
{
	const struct list_watch *watch = subscription->resource;
	struct random_token boundary = random_token();
	struct buffer body = {0};
	buffer_printf(
		&body,
		"--%s\r\nContent-ID: <root@list.invalid>\r\nContent-Type: " RLMI_TYPE "\r\n\r\n" XML_DECLARATION
		"<list xmlns=\"urn:ietf:params:xml:ns:rlmi\" uri=\"%s\" version=\"%u\" fullState=\"true\">\n",
		boundary.text, xml_escape(msg_home(notify), watch->uri), subscription->version);
	for (size_t i = 0; i < watch->count; i++)
		write_resource(&body, &watch->members[i], i, msg_home(notify));
	buffer_printf(&body, "</list>\r\n");
	for (size_t i = 0; i < watch->count; i++)
		if (watch->members[i].pidf)
			buffer_printf(&body,
				      "--%s\r\nContent-ID: <%zu@list.invalid>\r\nContent-Type: " PIDF_TYPE
				      "\r\n\r\n%s\r\n",
				      boundary.text, i, watch->members[i].pidf);
	buffer_printf(&body, "--%s--\r\n", boundary.text);
	const char *type = message_printf(
		notify, "multipart/related;type=\"" RLMI_TYPE "\";start=\"<root@list.invalid>\";boundary=%s",
		boundary.text);
	message_set_body(notify, type, body.text, body.length);
	free(body.text);
}

static void on_ended(struct subscription *subscription)
{
	watch_free(subscription->resource);
}

static const struct event_package list_package = {
	.type = RLMI_TYPE,
	.require = "eventlist",
	.describe = describe_list,
	.ended = on_ended,
};

static bool admit(const struct services *list, struct txn *txn)
{
	msg_t *request = txn_request(txn);
	if (!asserts_identity(request, list->owner)) {
		txn_reject(txn, 403, "only %s may use the list %s", list->owner, list->identity);
	} else if (!header_has_token(request, "Supported", "eventlist")) {
		msg_t *response = txn_response(txn, 421);
		header_set(response, "Require", "eventlist");
		txn_reject_with(txn, response, "%s is a list, and the phone does not support eventlist",
				list->identity);
	}
	return !txn_answered(txn);
}

void resource_list_subscribe(const struct services *list, struct txn *txn)
{
	if (!admit(list, txn))
		return;
	struct list_watch *watch = xcalloc(1, sizeof *watch);
	watch->uri = xstrdup(list->identity);
	watch->members = xcalloc(doc_item_count(list->members) + 1, sizeof *watch->members);
	struct subscription_terms terms = {
		.package = &list_package, .resource = watch, .list = &watch->subscription};
	if (!subscription_accept(txn, &terms)) {
		watch_free(watch);
		return;
	}
	/* A fetch is answered at once, before any member could be. */
	bool is_fetch = txn_sip(txn)->sip_expires && txn_sip(txn)->sip_expires->ex_delta == 0;
	struct origin origin = origin_of(txn);
	while (watch->count < doc_item_count(list->members)) {
		struct list_member *member = &watch->members[watch->count];
		member->watch = watch;
		member->uri = xstrdup(doc_item(list->members, watch->count++)->text);
		if (!is_fetch)
			member_subscribe(txn_owner(txn), member, &origin);
	}
	origin_clear(&origin);
}
