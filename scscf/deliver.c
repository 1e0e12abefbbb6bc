/* TS 24.229 5.4.3.3 steps 8 to 14: from the last filter criterion to the served user's devices. */
#include <string.h>

#include <sofia-sip/sip_util.h>

#include "scscf/gruu.h"
#include "scscf/request.h"

static bool is_named(const char *param, const char *name)
{
	return strcspn(param, "=") == strlen(name) && strncasecmp(param, name, strlen(name)) == 0;
}

/* sofia-sip does not know two of the base tags (RFC 3840 9), so they are given to it by their long names. */
static const msg_param_t *features(msg_t *msg, const msg_param_t *params)
{
	size_t count = msg_params_length(params);
	msg_param_t *copy = su_zalloc(msg_home(msg), (isize_t)((count + 1) * sizeof(*copy)));
	for (size_t i = 0; i < count; i++) {
		bool unknown = is_named(params[i], "text") || is_named(params[i], "extensions");
		copy[i] = unknown ? message_printf(msg, "+sip.%s", params[i]) : params[i];
	}
	return copy;
}

/* RFC 3841 7.2.4: the caller's demands. Mere preferences are not ranked, since all devices ring at once. */
static bool suits_caller(struct txn *txn, const struct binding *binding)
{
	const sip_t *sip = txn_sip(txn);
	if (!sip->sip_accept_contact && !sip->sip_reject_contact)
		return true;
	msg_t *request = txn_request(txn);
	sip_contact_t *contact = binding_contact(request, binding);
	if (!contact)
		return true;
	contact->m_params = features(request, contact->m_params);
	if (sip_contact_is_immune(contact))
		return true;

	for (const sip_reject_contact_t *reject = sip->sip_reject_contact; reject; reject = reject->cp_next) {
		sip_reject_contact_t unwanted = *reject;
		unwanted.cp_params = features(request, reject->cp_params);
		if (sip_contact_reject(contact, &unwanted))
			return false;
	}
	for (const sip_accept_contact_t *accept = sip->sip_accept_contact; accept; accept = accept->cp_next) {
		sip_accept_contact_t wanted = *accept;
		wanted.cp_params = features(request, accept->cp_params);
		unsigned matched, asked;
		int malformed = 0;
		bool agrees = sip_contact_accept(contact, &wanted, &matched, &asked, &malformed);
		if (accept->cp_require && (!agrees || (accept->cp_explicit && matched < asked)))
			return false;
	}
	return true;
}

/* An emergency registration is called only if there is no other, so that a call back finds the phone. */
static bool is_target(struct txn *txn, const struct binding *binding)
{
	const url_t *uri = txn_sip(txn)->sip_request->rq_url;
	if (!binding_is_live(binding) || (binding->emergency && subscriber_remaining_s(binding->subscriber)))
		return false;
	if (gruu_is(txn_request(txn), uri) && rule_on(txn, RULE_GRUU))
		return gruu_names(txn_request(txn), uri, binding);
	return suits_caller(txn, binding);
}

/* Of several flows to one device, only the newest is used (RFC 5626 7). */
static bool has_newer_flow(struct txn *txn, const struct binding *binding)
{
	for (const struct binding *later = binding->next; later && binding->instance; later = later->next) {
		if (text_equal(later->instance, binding->instance) && text_equal(later->impi, binding->impi) &&
		    is_target(txn, later))
			return true;
	}
	return false;
}

static void aim_at_binding(struct txn *txn, msg_t *request, const void *context)
{
	const struct binding *binding = context;
	bool temporary_gruu = proxy_is_self(txn_proxy(txn), txn_sip(txn)->sip_request->rq_url);
	header_remove(request, "P-Called-Party-ID");
	if (rule_on(txn, RULE_CALLED_PARTY_ID))
		header_set(request, "P-Called-Party-ID", "<%s>",
			   temporary_gruu ? txn_data(txn)->served_user : message_uri(request));
	message_set_uri(request, binding->uri);
	header_remove(request, "Route");
	if (binding->path)
		header_set(request, "Route", "%s", binding->path);
}

void deliver_request(struct txn *txn)
{
	struct txn_data *data = txn_data(txn);
	const struct subscriber *subscriber = subscriber_named(scscf_of(txn), data->session.subscriber.text);
	if (!subscriber)
		subscriber = subscriber_find_text(scscf_of(txn), data->served_user);
	if (!subscriber || !subscriber_is_registered(subscriber, NULL)) {
		txn_reject(txn, 480, "%s is not registered, and no server has taken the request",
			   data->served_user);
		return;
	}

	int count = 0;
	for (const struct binding *binding = subscriber->bindings; binding; binding = binding->next)
		count++;
	data->forks = xrealloc(data->forks, count * sizeof(*data->forks));
	data->session.subscriber = subscriber->id;

	count = 0;
	for (const struct binding *binding = subscriber->bindings; binding; binding = binding->next) {
		if (!is_target(txn, binding) || has_newer_flow(txn, binding) ||
		    (count && !rule_on(txn, RULE_FORK)))
			continue;
		struct branch *branch = forward_initial(txn, PARTY_PHONE, NULL, aim_at_binding, binding);
		if (!branch)
			return;
		data->forks[count] = binding->id;
		branch->label = ++count;
	}
	if (!count)
		txn_reject(txn, 480, "no device of %s has the features or the GRUU asked for",
			   data->served_user);
}
