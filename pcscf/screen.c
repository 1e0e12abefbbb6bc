/* TS 24.229 5.2.1 and 4.4: the phone is outside the trust domain, in both directions. */
#include "pcscf/pcscf.h"

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

static void remove_by_rule(struct txn *txn, msg_t *msg, unsigned rule, const char *const *names)
{
	const char *const *name = names;
	while (*name && !header_present(msg, *name))
		name++;
	if (!*name || !rule_on(txn, rule))
		return;
	for (; *name; name++)
		header_remove(msg, *name);
}

static void remove_network_provided(struct txn *txn, msg_t *msg)
{
	struct values entries = header_values(msg, ACCESS_NETWORK_INFO);
	size_t kept = 0;
	for (size_t i = 0; i < entries.count; i++)
		if (!param_get(msg, entries.items[i], ';', "network-provided"))
			entries.items[kept++] = entries.items[i];
	if (kept < entries.count && rule_on(txn, RULE_PCSCF_NETWORK_PROVIDED))
		header_set_values(msg, ACCESS_NETWORK_INFO, values_slice(entries, 0, kept));
}

void screen_from_phone(struct txn *txn, msg_t *msg)
{
	remove_by_rule(txn, msg, RULE_PCSCF_FORGED_IDENTITY, NAMES(ASSERTED_IDENTITY));
	remove_by_rule(txn, msg, RULE_PCSCF_CHARGING_FROM_PHONE, NAMES(CHARGING_VECTOR, CHARGING_ADDRESSES));
	remove_by_rule(txn, msg, RULE_PCSCF_MEDIA_AUTHORIZATION, NAMES("P-Media-Authorization"));
	remove_by_rule(txn, msg, RULE_PCSCF_TRUST_DOMAIN,
		       NAMES("P-Served-User", "P-Asserted-Service", "P-Visited-Network-ID", "P-Profile-Key",
			     "P-User-Database", "P-Called-Party-ID", "Path", "Service-Route"));
	remove_network_provided(txn, msg);
}

void screen_to_phone(struct txn *txn, msg_t *msg)
{
	remove_by_rule(txn, msg, RULE_PCSCF_CHARGING_TO_PHONE, NAMES(CHARGING_VECTOR, CHARGING_ADDRESSES));
	remove_by_rule(txn, msg, RULE_PCSCF_TRUST_DOMAIN,
		       NAMES("P-Served-User", "P-Profile-Key", "P-User-Database", ACCESS_NETWORK_INFO));
	/* RFC 3325 7 */
	if (header_has_token(msg, "Privacy", "id"))
		remove_by_rule(txn, msg, RULE_PCSCF_PRIVACY, NAMES(ASSERTED_IDENTITY));
}
