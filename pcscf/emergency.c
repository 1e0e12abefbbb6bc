/* TS 24.229 5.2.10: emergency calls, which the serving network handles itself, for anybody. */
#include "pcscf/pcscf.h"

#define SOS "urn:service:sos"
#define EMERGENCY "emergency"

static const char *service_of_number(const struct emergency_settings *settings, const char *number)
{
	if (settings->numbers)
		return doc_text(settings->numbers, number);
	return text_equal(number, "112") || text_equal(number, "911") ? SOS : NULL; /* TS 22.101 10.1.1 */
}

const char *emergency_service(const struct txn *txn)
{
	msg_t *request = txn_request(txn);
	const url_t *target = txn_sip(txn)->sip_request->rq_url;
	if (target->url_type == url_unknown) {
		const char *uri = message_uri(request);
		size_t length = strlen(SOS);
		return strncasecmp(uri, SOS, length) == 0 && (!uri[length] || uri[length] == '.') ? uri : NULL;
	}
	if (!target->url_user)
		return NULL;

	char number[32];
	size_t length = 0;
	for (const char *each = target->url_user; *each && *each != ';' && length < sizeof number - 1; each++)
		if (!strchr("-.()", *each))
			number[length++] = *each;
	number[length] = '\0';
	return service_of_number(&pcscf_of(txn)->settings.emergency, number);
}

/* An unregistered caller gets a registration with no identity, by which only this call can reach it. */
static struct registration *admit_guest(struct txn *txn, struct association *association)
{
	struct pcscf *pcscf = pcscf_of(txn);
	if (!registrations_have_room(pcscf)) {
		txn_reject(txn, 503, "the table is full: see limits.registrations");
		return NULL;
	}
	if (!association) {
		association = association_open(pcscf, txn_source(txn));
		association_learn(association, txn_sip(txn)->sip_via);
	}
	const struct binding guest = {.domain = pcscf->network->domain, .contact = "", .emergency = true};
	return registration_bind(association, random_token().text, &guest, 0);
}

/* No S-CSCF follows that would add the alias, and the emergency centre needs a number to call back. */
static const char *assert_both(struct txn *txn, const struct registration *registration)
{
	const struct identity *first = identity_assert(txn, registration);
	if (!first)
		return NULL;
	const struct identity *second =
		registration_default(registration, identity_is_tel(first) ? "sip:" : "tel:");
	if (second && rule_on(txn, RULE_PCSCF_EMERGENCY_IDENTITY))
		header_append(txn_request(txn), ASSERTED_IDENTITY, "%s", second->value);
	return identity_name(first);
}

static void route_to_ecscf(struct txn *txn, const char *service)
{
	msg_t *request = txn_request(txn);
	const char *ecscf = pcscf_of(txn)->settings.emergency.ecscf;
	if (!text_equal(message_uri(request), service) && rule_on(txn, RULE_PCSCF_EMERGENCY_URN))
		message_set_uri(request, service);
	header_set(request, "Route", "<%s>", uri_loose(request, ecscf));
}

/* No policy on media or session timers stands in the way of such a call. */
bool emergency_request(struct txn *txn, struct association *association, const char *service)
{
	struct pcscf *pcscf = pcscf_of(txn);
	bool served = pcscf->settings.emergency.ecscf;
	if (!rule_on(txn, served ? RULE_PCSCF_EMERGENCY_ROUTE : RULE_PCSCF_EMERGENCY_ALTERNATIVE))
		return false;
	struct registration *registration = association ? identity_sender(txn, association, true) : NULL;
	if (association && !registration)
		registration = identity_sender(txn, association, false);
	if (registration)
		txn_data(txn)->token = registration->token;
	if (!served) { /* 5.2.10.5 */
		txn_reject_with(txn, alternative_service(txn, 380, "emergency", NULL),
				"an emergency request, but emergency.ecscf is not set");
		return true;
	}

	/* 5.2.10.2: what an unregistered caller prefers passes as it is, and nothing is asserted. */
	const char *identity = registration ? assert_both(txn, registration) : NULL;
	if (!registration)
		registration = admit_guest(txn, association);
	if (!registration)
		return true;

	txn_data(txn)->token = registration->token;
	route_to_ecscf(txn, service);
	charge_request(txn, NULL);
	if (!route_begin_dialog(txn, registration, identity))
		return true;
	struct dialog *dialog = dialog_of(pcscf->dialogs, txn, NULL);
	if (dialog)
		dialog_set_note(dialog, EMERGENCY, service);
	txn_forward(txn, NULL);
	return true;
}

bool emergency_is_dialog(const struct dialog *dialog)
{
	return dialog_note(dialog, EMERGENCY);
}

bool emergency_is_sender(const struct txn *txn)
{
	const char *ecscf = pcscf_of(txn)->settings.emergency.ecscf;
	const url_t *url = ecscf ? uri_parse(txn_request(txn), ecscf) : NULL;
	if (!url || !url->url_host)
		return false;
	struct netaddr address;
	if (netaddr_parse(&address, url->url_host, 1))
		return netaddr_same_host(&address, &txn_source(txn)->remote);

	/* One that is given by name must be among the peers, which says where it sends from. */
	const struct peer *peer = network_neighbour_named(pcscf_of(txn)->network, url->url_host, 0).peer;
	return peer && peer == txn_sender(txn).peer;
}

/* 5.2.10.3: no S-CSCF is on the path to resolve a GRUU. */
void emergency_retarget(struct txn *txn, const struct registration *registration)
{
	msg_t *request = txn_request(txn);
	if (uri_param(request, txn_sip(txn)->sip_request->rq_url, "gr") &&
	    rule_on(txn, RULE_PCSCF_EMERGENCY_GRUU))
		message_set_uri(
			request,
			message_printf(request, "sip:%s",
				       netaddr_host_port(&registration->association->flow.remote).text));
}
