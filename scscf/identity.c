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
