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

/* 7.2A.5.2.7. There is no PCRF to ask: the phone's address stands for its gateway, and the bearer's charging
 * identifier is drawn for each message. */
static void add_access_info(struct txn *txn, msg_t *msg, const struct netaddr *phone)
{
	if (!rule_on(txn, RULE_PCSCF_ACCESS_CHARGING_INFO))
		return;
	uint32_t identifier;
	random_bytes(&identifier, sizeof identifier);
	header_set(msg, CHARGING_VECTOR, "%s;pdngw=%s;eps-info=\"eps-item=1;eps-sig=no;ecid=%08X\"",
		   header_get(msg, CHARGING_VECTOR), netaddr_uri_host(phone).text, identifier);
}

/* A vector can only be there already if the rule that discards the phone's is broken. */
void screen_charge_request(struct txn *txn, const char *icid)
{
	msg_t *request = txn_request(txn);
	if (header_present(request, CHARGING_VECTOR) || !rule_on(txn, RULE_PCSCF_ICID))
		return;
	txn_data(txn)->icid = charging_begin(request, icid);
	if (txn_sip(txn)->sip_request->rq_method != sip_method_register)
		add_access_info(txn, request, &txn_source(txn)->remote);
}

void screen_charge_response(struct txn *txn, const struct branch *branch, msg_t *response)
{
	const char *icid = txn_data(txn)->icid;
	if (!icid || header_present(response, CHARGING_VECTOR))
		return;
	charging_begin(response, icid);

	/* 5.2.6.4.4: a type 1 orig-ioi is returned with our own as term-ioi. */
	const char *orig_ioi = charging_get(txn_received(txn), "orig-ioi");
	if (orig_ioi && text_starts(orig_ioi, charging_ioi(response, IOI_VISITED, ""))) {
		charging_set(response, "orig-ioi", orig_ioi);
		charging_set(response, "term-ioi",
			     charging_ioi(response, IOI_VISITED, pcscf_of(txn)->network->ioi));
	}
	add_access_info(txn, response, &branch->source.remote);
}
