/* TS 24.229 5.2.3 and 5.2.5.2: the P-CSCF's own subscription to a user's registration state (RFC 3680), by
 * which it learns that the network has ended a registration or changed its identities. */
#include <stdlib.h>
#include <sys/param.h>

#include "common/base/log.h"
#include "common/media/body.h"
#include "common/xml/xml.h"
#include "pcscf/pcscf.h"

#define REGINFO "application/reginfo+xml"

struct subscription {
	struct registration *registration;
	struct leg leg; /* empty until the first SUBSCRIBE */
	bool confirmed;
	unsigned seconds; /* asked for */
	struct client *client;
	struct timer renewal;
};

static void on_due(struct timer *timer);

static struct client *send_subscribe(struct subscription *subscription, struct rule_notes *notes,
				     client_fn *handler)
{
	const struct registration *registration = subscription->registration;
	const struct pcscf *pcscf = registration->pcscf;
	msg_t *request = leg_request(&subscription->leg, "SUBSCRIBE");
	if (!request)
		return NULL;

	/* The S-CSCF lets it subscribe because it asserts the URI that it put in Path. */
	const char *own = registration_uri(pcscf, request, registration->token.text);
	header_set(request, "Contact", "<%s>", own);
	header_set(request, ASSERTED_IDENTITY, "<%s;lr>", own);
	header_set(request, "Event", "reg");
	header_set(request, "Accept", REGINFO);
	header_set(request, "Expires", "%u", subscription->seconds);
	charging_begin(request, NULL);

	struct hop hop = {0};
	if (!subscription->confirmed)
		home_entry(pcscf, request, registration->domain, 0, &hop);
	home_own_via_border(pcscf, request, notes);
	return client_send(pcscf->proxy, request, &hop, notes, handler, subscription);
}

void subscription_free(struct registration *registration, bool tell)
{
	struct subscription *subscription = registration->subscription;
	if (!subscription)
		return;
	client_abandon(subscription->client);
	if (tell && subscription->confirmed) {
		subscription->seconds = 0;
		send_subscribe(subscription, NULL, NULL);
	}
	timer_stop(&subscription->renewal);
	leg_clear(&subscription->leg);
	free(subscription);
	registration->subscription = NULL;
}

static void schedule_renewal(struct subscription *subscription, uint64_t seconds)
{
	uint64_t margin = subscription->registration->pcscf->settings.subscription_margin;
	timer_start(&subscription->renewal, seconds > 2 * margin ? (seconds - margin) * 1000 : seconds * 500,
		    on_due);
}

static void on_response(void *context, msg_t *response)
{
	struct subscription *subscription = context;
	struct registration *registration = subscription->registration;
	const sip_t *sip = sip_object(response);
	int status = sip->sip_status->st_status;
	if (status < 200)
		return;
	subscription->client = NULL;

	uint64_t seconds =
		sip->sip_expires ? MIN(sip->sip_expires->ex_delta, UINT32_MAX) : subscription->seconds;
	if (status < 300 && seconds) {
		if (subscription->confirmed)
			leg_refresh(&subscription->leg, response);
		else
			leg_confirm(&subscription->leg, response);
		subscription->confirmed = true;
		schedule_renewal(subscription, seconds);
		return;
	}

	/* A lost subscription is made anew at once; after any other failure, with the next REGISTER. */
	bool lost = status == 481 && subscription->confirmed;
	if (registration->active && !lost)
		log_info("no reg subscription to %s: it was answered %d", subscription->leg.target, status);
	subscription_free(registration, false);
	if (lost)
		subscription_ensure(registration, 0);
}

static bool open_leg(struct subscription *subscription)
{
	const struct registration *registration = subscription->registration;
	const struct identity *identity = registration_default(registration, "sip:");
	if (!identity)
		identity = registration_default(registration, "");
	if (!identity)
		return false;

	msg_t *scratch = msg_create(message_class(), 0);
	const char *own = registration_uri(registration->pcscf, scratch, registration->token.text);
	const char *target = uri_of(scratch, identity->value);
	leg_open(&subscription->leg, message_printf(scratch, "<%s>", own),
		 message_printf(scratch, "<%s>", target), target, NULL);
	msg_destroy(scratch);
	return true;
}

static void on_due(struct timer *timer)
{
	struct subscription *subscription = CONTAINER_OF(timer, struct subscription, renewal);
	struct registration *registration = subscription->registration;
	struct rule_notes notes = {0};
	if (subscription->confirmed && (!registration->active || !rule_ask(&notes, RULE_PCSCF_REG_RENEW))) {
		subscription_free(registration, !registration->active);
		return;
	}

	/* It must outlast the registration, and still does when it falls due for renewal. */
	subscription->seconds = timer_remaining_ms(&registration->expiry) / 1000 + 1 +
				registration->pcscf->settings.subscription_margin;
	if (subscription->confirmed ||
	    (registration->active && rule_ask(&notes, RULE_PCSCF_REG_SUBSCRIBE) && open_leg(subscription)))
		subscription->client = send_subscribe(subscription, &notes, on_response);
	if (!subscription->client)
		subscription_free(registration, false);
}

void subscription_ensure(struct registration *registration, uint64_t delay_ms)
{
	if (registration->subscription || !registration->active || registration->emergency ||
	    !registration->pcscf->settings.reg_subscription)
		return;
	registration->subscription = xcalloc(1, sizeof *registration->subscription);
	registration->subscription->registration = registration;
	timer_start(&registration->subscription->renewal, delay_ms, on_due);
}

/* Notifications */

enum standing {
	UNMENTIONED,
	ACTIVE,
	TERMINATED
};

/* How the phone's own contact stands in one <registration>. Other devices may have the same URI. */
static enum standing standing_in(su_home_t *home, const xmlNode *element, const char *own_contact)
{
	if (text_equal(xml_attribute(home, element, "state"), "terminated"))
		return TERMINATED;
	enum standing standing = UNMENTIONED;
	XML_FOREACH(contact, element, "contact") {
		const char *uri = xml_text(home, xml_child(contact, "uri"));
		if (!uri || !uri_equal(uri, own_contact))
			continue;
		if (text_equal(xml_attribute(home, contact, "state"), "active"))
			return ACTIVE;
		standing = TERMINATED;
	}
	return standing;
}

static bool is_last(const struct identity *identity)
{
	for (const struct identity *other = identity->registration->identities; other; other = other->next)
		if (!other->barred && other != identity)
			return false;
	return true;
}

/* Returns whether it changed the registration. */
static bool apply(struct txn *txn, struct registration *registration, const xmlNode *element,
		  enum standing pass)
{
	msg_t *notify = txn_request(txn);
	const char *aor = xml_attribute(msg_home(notify), element, "aor");
	if (!aor || strpbrk(aor, "<>\r\n") || !registration->active ||
	    standing_in(msg_home(notify), element, registration->contact) != pass)
		return false;

	const char *value = message_printf(notify, "<%s>", aor);
	struct identity *identity = registration_identity(registration, value);
	if (pass == ACTIVE) {
		if (!identity)
			registration_add_identity(registration, value, false);
		return !identity;
	}
	if (!identity || !rule_on(txn, RULE_PCSCF_REG_NOTIFY))
		return false;
	if (is_last(identity))
		registration_end(registration, "the home network has ended it");
	else
		registration_remove_identity(identity);
	return true;
}

static void read_reginfo(struct txn *txn, struct registration *registration)
{
	struct body_part body;
	if (!body_find(txn_sip(txn), REGINFO, &body))
		return;
	char why[128];
	xmlDoc *document = xml_read(body.data, body.size, why, sizeof why);
	if (!document) {
		log_warning("the reginfo for %s is unreadable: %s", registration->contact, why);
		return;
	}

	/* Gains first, so that a set whose identities are all exchanged does not end. */
	bool changed = false;
	for (enum standing pass = ACTIVE; pass <= TERMINATED; pass++)
		XML_FOREACH(element, xmlDocGetRootElement(document), "registration")
			changed |= apply(txn, registration, element, pass);
	xmlFreeDoc(document);
	if (changed)
		persist_behind(registration);
}

void subscription_notify(struct txn *txn)
{
	const sip_t *sip = txn_sip(txn);
	struct registration *registration = registration_named(pcscf_of(txn), sip->sip_request->rq_url);
	struct subscription *subscription = registration ? registration->subscription : NULL;
	if (!subscription || !subscription->leg.call_id || !leg_matches(&subscription->leg, sip) ||
	    !home_is_sender(txn, registration)) {
		txn_reply(txn, 481);
		return;
	}

	read_reginfo(txn, registration);
	const sip_subscription_state_t *state = sip->sip_subscription_state;
	if (state && text_equal_nocase(state->ss_substate, "terminated")) {
		/* RFC 6665 4.1.3: these two reasons invite a new subscription. */
		bool again = subscription->confirmed && (text_equal_nocase(state->ss_reason, "deactivated") ||
							 text_equal_nocase(state->ss_reason, "timeout"));
		subscription_free(registration, false);
		if (again)
			subscription_ensure(registration, pcscf_of(txn)->network->timers.t1_ms);
	}
	txn_reply(txn, 200);
}
