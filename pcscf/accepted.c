/* TS 24.229 5.2.2.1 and 5.2.5.1: the 200 to a REGISTER makes, refreshes or ends a registration. */
#include <sys/param.h>

#include "common/base/log.h"
#include "pcscf/pcscf.h"

enum {
	IDENTITIES_MAX = 256
};

static void keep_identities(struct txn *txn, struct registration *registration, msg_t *response)
{
	struct values associated = header_values(response, "P-Associated-URI");
	registration_clear_identities(registration);
	for (size_t i = 0; i < MIN(associated.count, IDENTITIES_MAX); i++)
		registration_add_identity(registration, associated.items[i], false);

	const char *to = message_printf(response, "<%s>", uri_text(response, txn_sip(txn)->sip_to->a_url));
	if (!registration_identity(registration, to))
		registration_add_identity(registration, to, registration->identities);
}

/* NULL if the security association that the REGISTER came over has lapsed meanwhile. */
static struct association *accept_phone(struct txn *txn)
{
	const struct txn_data *data = txn_data(txn);
	struct pcscf *pcscf = pcscf_of(txn);
	if (!data->agreement.is_protected) {
		if (pcscf->settings.security.agreement == AGREEMENT_REQUIRED && data->agreement.client)
			return NULL;
		struct association *association = association_open(pcscf, &data->phone);
		association_learn(association, txn_sip(txn)->sip_via);
		return association;
	}

	struct security *temporary = agreement_temporary(txn);
	if (temporary) {
		xreplace(&temporary->impi, data->impi);
		security_establish(temporary);
	}
	struct association *association = association_at(pcscf, &data->phone);
	if (!association || !association->established ||
	    !text_equal(association->established->impi, data->impi))
		return NULL;
	association->flow = data->phone;
	return association;
}

static enum response_action on_registered(struct txn *txn, msg_t *response, struct binding *binding,
					  unsigned seconds)
{
	struct association *association = accept_phone(txn);
	if (!association) {
		txn_reject(txn, 403, "the home network accepted it, but it has no security association");
		return RESPONSE_HANDLED;
	}
	binding->service_route = values_join(response, header_values(response, "Service-Route"));
	struct registration *registration =
		registration_bind(association, txn_data(txn)->token.text, binding, seconds);
	keep_identities(txn, registration, response);
	log_debug("%s is registered at %s for %u s", binding->contact,
		  netaddr_host_port(&association->flow.remote).text, seconds);

	for (struct registration *twin; (twin = device_registration(txn, binding, registration));) {
		registration_end(twin, "the same device has registered again");
		persist_behind(twin);
	}
	subscription_ensure(registration, 0);
	return persist_then_relay(txn, registration, response);
}

enum response_action accepted_response(struct txn *txn, msg_t *response)
{
	const sip_t *request = txn_sip(txn);
	if (!request->sip_contact)
		return RESPONSE_RELAY; /* a query */

	/* Of several contacts, the registrar may have kept any one. */
	struct registration *ended = registration_find(pcscf_of(txn), txn_data(txn)->token.text);
	bool named = false;
	for (const sip_contact_t *contact = request->sip_contact; contact; contact = contact->m_next) {
		struct binding binding = device_binding(txn, contact);
		unsigned seconds =
			device_withdraws(request, contact) ? 0 : device_granted_seconds(response, &binding);
		if (seconds)
			return on_registered(txn, response, &binding, seconds);
		named |= ended && (contact->m_url->url_type == url_any || binding.device ||
				   uri_equal(ended->contact, binding.contact));
	}

	/* 5.2.5.1. The reg event tells of any other devices that a "*" has removed. */
	if (!named)
		return RESPONSE_RELAY;
	registration_end(ended, "the phone has de-registered");
	return persist_then_relay(txn, ended, response);
}
