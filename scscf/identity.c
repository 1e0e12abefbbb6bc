#include "scscf/identity.h"

#include <string.h>

const char *identity_name_addr(msg_t *msg, const struct profile_identity *identity)
{
	if (!identity->display_name)
		return message_printf(msg, "<%s>", identity->uri);
	return message_printf(msg, "%s <%s>", param_quoted(msg, identity->display_name), identity->uri);
}

bool identity_is_usable(const struct profile_identity *identity)
{
	return !identity->barred && !identity->wildcard;
}

static const struct profile_identity *tel_alias(const struct profile *profile,
						const struct profile_identity *identity)
{
	for (size_t i = 0; i < profile->identity_count; i++) {
		const struct profile_identity *other = &profile->identities[i];
		if (identity_is_usable(other) && text_starts(other->uri, "tel:") &&
		    profile_are_aliases(identity, other))
			return other;
	}
	return NULL;
}

/* TS 24.229 5.4.3.2 step 9, and the same for responses in 5.4.3.3. */
void identity_add_alias(struct txn *txn, msg_t *msg, enum scscf_rule rule)
{
	const struct profile *profile = txn_data(txn)->session.profile;
	const sip_p_asserted_identity_t *asserted = sip_p_asserted_identity(sip_object(msg));
	if (!asserted || asserted->paid_next)
		return;
	const struct profile_identity *identity = profile_find_identity(profile, asserted->paid_url);
	if (!identity)
		return;

	struct profile_identity alias = *identity;
	if (asserted->paid_url->url_type == url_tel) {
		struct identity_key key = identity_key_of(asserted->paid_url);
		alias.uri = message_printf(msg, "sip:%s@%s;user=phone", key.text + strlen("tel:"),
					   scscf_of(txn)->network->domain);
	} else {
		const struct profile_identity *tel = tel_alias(profile, identity);
		if (!tel)
			return;
		alias.uri = tel->uri;
		if (tel->display_name)
			alias.display_name = tel->display_name;
	}
	if (rule_on(txn, rule))
		header_append(msg, ASSERTED_IDENTITY, "%s", identity_name_addr(msg, &alias));
}

/* TS 24.229 5.4.7A.2: the instance, without its angle brackets, is the value of gr. */
const char *gruu_public(msg_t *msg, const char *identity, const struct binding *binding)
{
	if (!binding->gruu || !text_starts(identity, "sip"))
		return NULL;
	static const char reserved[] = ";=?@,\"<>\\% ";
	char *escaped = su_alloc(msg_home(msg), url_esclen(binding->instance, reserved) + 1);
	return message_printf(msg, "%s;gr=%s", identity, url_escape(escaped, binding->instance, reserved));
}

/* 5.4.7A.3: it leads straight to this S-CSCF, so a network that hides its topology hands out none. */
const char *gruu_temporary(msg_t *msg, const struct binding *binding)
{
	const struct scscf *scscf = binding->subscriber->scscf;
	if (!binding->gruu || scscf->network->border == BORDER_HIDING)
		return NULL;
	return message_printf(msg, "sip:%s@%s;gr", binding->gruu, proxy_host_port(scscf->proxy));
}

bool gruu_is(msg_t *msg, const url_t *url)
{
	return uri_param(msg, url, "gr") != NULL;
}

bool gruu_names(msg_t *msg, const url_t *url, const struct binding *binding)
{
	const char *value = uri_param(msg, url, "gr");
	if (!binding->gruu || !value)
		return false;
	if (!*value)
		return text_equal(url->url_user, binding->gruu);
	char *instance = message_printf(msg, "%s", value);
	return text_equal_nocase(url_unescape(instance, instance), binding->instance);
}
