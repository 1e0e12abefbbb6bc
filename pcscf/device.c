/* Which device a REGISTER speaks for, and so which registration it makes, refreshes or ends. */
#include <limits.h>
#include <sys/param.h>

#include "pcscf/pcscf.h"

enum {
	DEFAULT_EXPIRES = 3600
};

bool device_withdraws(const sip_t *request, const sip_contact_t *contact)
{
	return !sip_contact_expires(contact, request->sip_expires, request->sip_date, DEFAULT_EXPIRES,
				    sip_now());
}

/* A phone may withdraw an old contact in the REGISTER that adds its new one. */
static const sip_contact_t *contact_of(const sip_t *sip)
{
	for (const sip_contact_t *contact = sip->sip_contact; contact; contact = contact->m_next)
		if (!device_withdraws(sip, contact))
			return contact;
	return sip->sip_contact;
}

/* RFC 5626 4.1 */
static const char *device_of(msg_t *msg, const sip_contact_t *contact)
{
	const char *instance = msg_params_find(contact->m_params, "+sip.instance");
	const char *reg_id = msg_params_find(contact->m_params, "reg-id");
	return instance && reg_id ? message_printf(msg, "%s;reg-id=%s", instance, reg_id) : instance;
}

struct binding device_binding(struct txn *txn, const sip_contact_t *contact)
{
	msg_t *request = txn_request(txn);
	struct binding binding = {.domain = txn_sip(txn)->sip_request->rq_url->url_host,
				  .impi = txn_data(txn)->impi};
	if (contact) {
		binding.contact = uri_text(request, contact->m_url);
		binding.device = device_of(request, contact);
		binding.emergency = uri_param(request, contact->m_url, "sos");
	}
	return binding;
}

struct identity *device_holders(const struct txn *txn)
{
	struct identity_key to = identity_key_of(txn_sip(txn)->sip_to->a_url);
	return identity_find(pcscf_of(txn), &to);
}

/* Early IMS names no private identity, so there only the same association shows that it is the same user. */
struct registration *device_registration(struct txn *txn, const struct binding *binding,
					 const struct registration *except)
{
	const struct association *association = association_at(pcscf_of(txn), &txn_data(txn)->phone);
	for (const struct identity *holder = device_holders(txn); holder; holder = holder->group_next) {
		struct registration *known = holder->registration;
		bool same_user = text_equal(known->impi, binding->impi) ||
				 (known->association == association && (!known->impi || !binding->impi));
		if (known != except && same_user && known->emergency == binding->emergency &&
		    text_equal(known->device, binding->device) && (known->active || !except))
			return known;
	}
	return NULL;
}

/* The 200 lists the contacts of all the user's devices. 0 if this one is not among them. */
unsigned device_granted_seconds(msg_t *response, const struct binding *binding)
{
	const sip_t *sip = sip_object(response);
	sip_time_t granted = 0;
	for (const sip_contact_t *contact = sip->sip_contact; contact; contact = contact->m_next) {
		const char *device = device_of(response, contact);
		if (!uri_equal(uri_text(response, contact->m_url), binding->contact) ||
		    (device && binding->device && !text_equal(device, binding->device)))
			continue;
		sip_time_t seconds = sip_contact_expires(contact, sip->sip_expires, sip->sip_date,
							 DEFAULT_EXPIRES, sip_now());
		granted = MAX(granted, seconds);
	}
	return MIN(granted, INT_MAX);
}

/* A device keeps its token, so that its dialogs follow it to a new address. "*" names no device. */
bool device_choose_token(struct txn *txn)
{
	struct pcscf *pcscf = pcscf_of(txn);
	struct binding binding = device_binding(txn, contact_of(txn_sip(txn)));
	if (binding.emergency && !pcscf->settings.emergency.ecscf) {
		txn_reject(txn, 403, "an emergency registration, but emergency.ecscf is not set");
		return false;
	}

	const struct registration *known = device_registration(txn, &binding, NULL);
	if (!known && text_equal(binding.contact, "*")) {
		const struct association *association = association_at(pcscf, &txn_data(txn)->phone);
		for (const struct identity *holder = device_holders(txn); holder; holder = holder->group_next)
			if (holder->registration->association == association && holder->registration->active)
				known = holder->registration;
	}
	if (!known && !registrations_have_room(pcscf)) {
		msg_t *response = txn_response(txn, 503);
		header_set(response, "Retry-After", "60");
		txn_reject_with(txn, response, "the table is full: see limits.registrations");
		return false;
	}
	txn_data(txn)->token = known ? known->token : random_token();
	return true;
}
