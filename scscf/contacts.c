#include "scscf/contacts.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "scscf/deregister.h"
#include "scscf/gruu.h"
#include "scscf/identity.h"

static bool is_star(const sip_contact_t *contact)
{
	return contact->m_url->url_type == url_any;
}

static unsigned long requested_s(struct txn *txn, const sip_contact_t *contact)
{
	const sip_expires_t *expires = txn_sip(txn)->sip_expires;
	unsigned long seconds;
	if (contact->m_expires && text_to_unsigned(contact->m_expires, ULONG_MAX, &seconds))
		return seconds;
	return expires ? expires->ex_delta : scscf_of(txn)->settings.default_expires_s;
}

/* "urn:...", without the quotes and angle brackets; NULL if it has none. */
static const char *instance_of(struct txn *txn, const sip_contact_t *contact)
{
	const char *value = msg_params_find(contact->m_params, "+sip.instance");
	if (!value)
		return NULL;
	value += strspn(value, "\"<");
	int length = (int)strcspn(value, "\">");
	return length ? message_printf(txn_request(txn), "%.*s", length, value) : NULL;
}

static const char *reg_id_of(struct txn *txn, const sip_contact_t *contact)
{
	return instance_of(txn, contact) ? msg_params_find(contact->m_params, "reg-id") : NULL;
}

/* Contacts without an instance all count as one device. An emergency registration stands beside the normal one
 * (TS 24.229 5.4.8.2). */
static bool is_same_device(struct txn *txn, const sip_contact_t *contact, const struct binding *binding)
{
	const struct registrant *registrant = &txn_data(txn)->registrant;
	return binding_is_live(binding) && text_equal(binding->impi, registrant->impi) &&
	       binding->emergency == registrant->emergency &&
	       text_equal_nocase(binding->instance, instance_of(txn, contact)) &&
	       text_equal(binding->reg_id, reg_id_of(txn, contact));
}

static bool is_same_uri(struct txn *txn, const sip_contact_t *contact, const struct binding *binding)
{
	return uri_equal(binding->uri, uri_text(txn_request(txn), contact->m_url));
}

bool contacts_are_valid(struct txn *txn)
{
	const struct settings *settings = &scscf_of(txn)->settings;
	const sip_t *sip = txn_sip(txn);
	for (const sip_contact_t *contact = txn_sip(txn)->sip_contact; contact; contact = contact->m_next) {
		unsigned long seconds = requested_s(txn, contact);
		if (is_star(contact) &&
		    (sip->sip_contact->m_next || !sip->sip_expires || sip->sip_expires->ex_delta)) {
			txn_reject(txn, 400, "Contact: * must stand alone, with Expires: 0");
			return false;
		}
		if (!is_star(contact) && contact->m_url->url_type != url_sip &&
		    contact->m_url->url_type != url_sips) {
			txn_reject(txn, 400, "a Contact is not a SIP URI");
			return false;
		}
		if (seconds && seconds < settings->min_expires_s && rule_on(txn, RULE_MIN_EXPIRES)) {
			msg_t *response = txn_response(txn, 423);
			header_set(response, "Min-Expires", "%u", settings->min_expires_s);
			txn_reject_with(txn, response, "%lu s is below scscf.min_expires_s", seconds);
			return false;
		}
		if (uri_param(txn_request(txn), contact->m_url, "sos"))
			txn_data(txn)->registrant.emergency = true;
	}
	return true;
}

bool contacts_bind(struct txn *txn)
{
	for (const sip_contact_t *contact = txn_sip(txn)->sip_contact; contact; contact = contact->m_next) {
		if (!is_star(contact) && requested_s(txn, contact))
			return true;
	}
	return false;
}

static size_t count_new_devices(struct txn *txn, const struct binding *bindings)
{
	size_t count = 0;
	for (const sip_contact_t *contact = txn_sip(txn)->sip_contact; contact; contact = contact->m_next) {
		const struct binding *binding = bindings;
		while (binding && !is_same_device(txn, contact, binding))
			binding = binding->next;
		count += !binding && requested_s(txn, contact);
	}
	return count;
}

bool contacts_are_admitted(struct txn *txn, const struct subscriber *subscriber)
{
	const struct scscf *scscf = scscf_of(txn);
	const sip_t *sip = txn_sip(txn);
	const struct binding *bindings = subscriber ? subscriber->bindings : NULL;
	size_t live = 0, added = count_new_devices(txn, bindings);

	for (const struct binding *binding = bindings; binding; binding = binding->next) {
		live += binding_is_live(binding);
		/* RFC 3261 10.3 step 7. A phone that starts over with a fresh challenge is not out of order. */
		if (sip->sip_contact && !txn_data(txn)->registrant.nonce && binding->nonce &&
		    text_equal(binding->call_id, sip->sip_call_id->i_id) &&
		    sip->sip_cseq->cs_seq <= binding->cseq) {
			txn_reject(txn, 500, "its CSeq is not above %u, that of the last REGISTER",
				   binding->cseq);
			return false;
		}
	}
	if (added && live + added > scscf->settings.max_contacts)
		txn_reject(txn, 403, "%s would have more devices than scscf.max_contacts (%u)",
			   txn_data(txn)->registrant.impu, scscf->settings.max_contacts);
	else if (added && scscf->binding_count + added > scscf->network->limits.registrations)
		txn_reject(txn, 503, "limits.registrations (%u) is reached",
			   scscf->network->limits.registrations);
	return !txn_answered(txn);
}

static void set_params(struct binding *binding, const sip_contact_t *contact)
{
	struct buffer params = {0};
	for (const msg_param_t *param = contact->m_params; param && *param; param++) {
		if (strncasecmp(*param, "expires=", 8) != 0 && strncasecmp(*param, "pub-gruu=", 9) != 0 &&
		    strncasecmp(*param, "temp-gruu=", 10) != 0)
			buffer_printf(&params, ";%s", *param);
	}
	xreplace(&binding->params, params.text ? params.text : "");
	free(params.text);
}

static void fill(struct txn *txn, const sip_contact_t *contact, struct binding *binding)
{
	const struct settings *settings = &scscf_of(txn)->settings;
	const struct registrant *registrant = &txn_data(txn)->registrant;
	msg_t *request = txn_request(txn);

	xreplace(&binding->impi, registrant->impi);
	xreplace(&binding->impu, registrant->impu);
	xreplace(&binding->uri, uri_text(request, contact->m_url));
	set_params(binding, contact);
	xreplace(&binding->instance, instance_of(txn, contact));
	xreplace(&binding->reg_id, reg_id_of(txn, contact));
	xreplace(&binding->path, values_join(request, header_values(request, "Path")));
	xreplace(&binding->call_id, txn_sip(txn)->sip_call_id->i_id);
	binding->cseq = txn_sip(txn)->sip_cseq->cs_seq;
	binding->visited = txn_data(txn)->origin.peer;
	binding->emergency = registrant->emergency;
	binding->must_authenticate = false;
	if (registrant->nonce) {
		xreplace(&binding->nonce, registrant->nonce);
		binding->scheme = registrant->scheme;
	}
	if (!binding->gruu && binding->instance && settings->gruu &&
	    header_has_token(request, "Supported", "gruu"))
		binding->gruu = xasprintf("tgruu.%s", random_token().text);

	unsigned long seconds = requested_s(txn, contact);
	deregister_after(binding,
			 (seconds < settings->max_expires_s ? seconds : settings->max_expires_s) * 1000ULL);
}

/* TS 24.229 5.4.1.2.2: the device has moved, so its contact in the user's other implicit sets is dead too. */
static void displace_in_other_sets(struct txn *txn, const struct subscriber *own, const sip_contact_t *contact)
{
	const char *impi = txn_data(txn)->registrant.impi;
	for (struct subscriber *set = subscriber_owned(own->scscf, impi, NULL), *next; set; set = next) {
		next = subscriber_owned(own->scscf, impi, set);
		struct binding *binding = set == own ? NULL : set->bindings;
		while (binding && !is_same_device(txn, contact, binding))
			binding = binding->next;
		if (binding && !is_same_uri(txn, contact, binding) && rule_on(txn, RULE_REPLACE_CONTACT)) {
			binding_end(binding, BINDING_REJECTED);
			deregister_ended(set, CX_ASSIGN_ADMINISTRATIVE_DEREGISTRATION);
		}
	}
}

static void bind_contact(struct txn *txn, struct subscriber *subscriber, const sip_contact_t *contact)
{
	struct binding *kept = NULL;
	for (struct binding *binding = subscriber->bindings; binding; binding = binding->next) {
		if (!is_same_device(txn, contact, binding))
			continue;
		if (is_same_uri(txn, contact, binding))
			kept = binding;
		else if (rule_on(txn, RULE_REPLACE_CONTACT))
			binding_end(binding, BINDING_REJECTED);
	}
	if (kept)
		kept->event = BINDING_REFRESHED;
	else
		kept = binding_create(subscriber, label_random());
	fill(txn, contact, kept);
	txn_data(txn)->binding = kept->id;
	displace_in_other_sets(txn, subscriber, contact);
}

/* A private identity removes only its own contacts. */
static bool unbind_contact(struct txn *txn, struct subscriber *subscriber, const sip_contact_t *contact)
{
	bool changed = false;
	for (struct binding *binding = subscriber->bindings; binding; binding = binding->next) {
		bool named = instance_of(txn, contact) ? is_same_device(txn, contact, binding)
						       : is_star(contact) || is_same_uri(txn, contact, binding);
		if (named && binding_is_live(binding) &&
		    text_equal(binding->impi, txn_data(txn)->registrant.impi)) {
			binding_end(binding, BINDING_UNREGISTERED);
			changed = true;
		}
	}
	return changed;
}

bool contacts_apply(struct txn *txn, struct subscriber *subscriber)
{
	bool changed = false;
	for (const sip_contact_t *contact = txn_sip(txn)->sip_contact; contact; contact = contact->m_next) {
		if (!requested_s(txn, contact))
			changed |= unbind_contact(txn, subscriber, contact);
	}
	for (const sip_contact_t *contact = txn_sip(txn)->sip_contact; contact; contact = contact->m_next) {
		if (requested_s(txn, contact)) {
			bind_contact(txn, subscriber, contact);
			changed = true;
		}
	}
	subscriber_index(subscriber);
	return changed;
}

static const char *gruu_params(struct txn *txn, msg_t *response, const struct binding *binding)
{
	const struct profile *profile = binding->subscriber->profile;
	const struct profile_identity *identity = profile_find_identity(profile, txn_sip(txn)->sip_to->a_url);
	if (!identity || !identity_is_usable(identity))
		identity = profile_default_identity(profile);
	const char *public = identity ? gruu_public(response, identity->uri, binding) : NULL;
	const char *temporary = gruu_temporary(response, binding);
	if (!public || !header_has_token(txn_request(txn), "Supported", "gruu"))
		return "";
	if (!temporary)
		return message_printf(response, ";pub-gruu=\"%s\"", public);
	return message_printf(response, ";pub-gruu=\"%s\";temp-gruu=\"%s\"", public, temporary);
}

void contacts_list(struct txn *txn, const struct subscriber *subscriber, msg_t *response)
{
	for (const struct binding *binding = subscriber->bindings; binding; binding = binding->next) {
		if (binding_is_live(binding) && binding->emergency == txn_data(txn)->registrant.emergency)
			header_append(response, "Contact", "<%s>%s%s;expires=%u", binding->uri, binding->params,
				      gruu_params(txn, response, binding), binding_remaining_s(binding));
	}
}
