/* TS 24.229 5.10.4.2: no inner node shows in a message that leaves. Neighbouring entries become one token, so
 * that their number is hidden too. The phone's own entries stay, and so does the IBCF's. */
#include <string.h>

#include "common/base/text.h"
#include "common/headers/charging.h"
#include "common/headers/uri.h"
#include "ibcf/ibcf.h"

static bool is_inner(const struct txn *txn, const char *host, const char *port_text)
{
	const struct network *network = ibcf_of(txn)->network;
	unsigned long port = 0;

	text_to_unsigned(port_text, UINT16_MAX, &port);
	const struct member *member = network_neighbour_named(network, host, port).member;
	return member && member->role != ROLE_IBCF && !network_is_home(network, host);
}

static bool uri_is_inner(const struct txn *txn, msg_t *msg, const char *entry)
{
	const url_t *url = uri_parse(msg, entry);

	return url && is_inner(txn, url->url_host, url->url_port);
}

static bool via_is_inner(const struct txn *txn, msg_t *msg, const char *entry)
{
	const sip_via_t *via = sip_via_make(msg_home(msg), entry);

	return via && is_inner(txn, via->v_host, via->v_port);
}

static const char *token_uri(const struct txn *txn, msg_t *msg, enum hiding_kind kind, const char *text)
{
	const char *domain = ibcf_of(txn)->network->domain;

	return message_printf(msg, "sip:%s@%s;tokenized-by=%s", token_seal(txn, msg, kind, text), domain,
			      domain);
}

/* A host name has no room for a token, so in a Via it is the branch. */
static const char *via_token(const struct txn *txn, msg_t *msg, struct values run)
{
	const char *domain = ibcf_of(txn)->network->domain;

	return message_printf(msg, "SIP/2.0/UDP %s;branch=z9hG4bK%s;tokenized-by=%s", domain,
			      token_seal(txn, msg, HIDING_VIAS, values_join(msg, run)), domain);
}

static const char *route_token(const struct txn *txn, msg_t *msg, const char *name, struct values run)
{
	const char *uri = entry_uri(msg, run.items[0]);
	bool comes_back_reversed = sip_object(msg)->sip_status && text_equal(name, "Record-Route");

	/* A lone URI gets the token that it has in any header: the S-CSCF knows a roaming P-CSCF's subscription
	 * by its P-Asserted-Identity being an entry of Path. */
	if (run.count == 1 && strlen(run.items[0]) == strlen(uri) + strlen("<>"))
		return message_printf(msg, "<%s;lr>", token_uri(txn, msg, HIDING_URI, uri));
	return message_printf(msg, "<%s;lr>",
			      token_uri(txn, msg, comes_back_reversed ? HIDING_RESPONSE_ROUTES : HIDING_ROUTES,
					values_join(msg, run)));
}

static void hide_list(struct txn *txn, msg_t *msg, const char *name)
{
	bool is_via = text_equal(name, "Via"), changed = false;
	struct values entries = header_values(msg, name);
	size_t kept = 0;

	for (size_t start = 0, end; start < entries.count; start = end) {
		for (end = start; end < entries.count &&
				  (is_via ? via_is_inner : uri_is_inner)(txn, msg, entries.items[end]);)
			end++;
		struct values run = values_slice(entries, start, end);
		if (!run.count) {
			entries.items[kept++] = entries.items[end++];
			continue;
		}
		const char *token = is_via ? via_token(txn, msg, run) : route_token(txn, msg, name, run);
		entries.items[kept++] = token;
		changed = true;
	}
	if (changed && rule_on(txn, is_via ? RULE_IBCF_HIDE_VIA : RULE_IBCF_HIDE_ROUTES))
		header_set_values(msg, name, values_slice(entries, 0, kept));
}

static void hide_endpoints(struct txn *txn, msg_t *msg, const char *name)
{
	struct values entries = header_values(msg, name);
	bool changed = false;

	for (size_t i = 0; i < entries.count; i++) {
		const char *uri = entry_uri(msg, entries.items[i]);
		if (!uri_is_inner(txn, msg, uri))
			continue;
		/* The headers of a Refer-To are for its reader. */
		int size = (int)strcspn(uri, "?");
		const char *token = token_uri(txn, msg, HIDING_URI, message_printf(msg, "%.*s", size, uri));
		entries.items[i] =
			entry_with_uri(msg, entries.items[i], message_printf(msg, "%s%s", token, uri + size));
		changed = true;
	}
	if (changed && rule_on(txn, RULE_IBCF_HIDE_ENDPOINT))
		header_set_values(msg, name, entries);
}

/* Our own nodes name no host in these, but somebody's AS may. */
static void hide_remarks(const struct txn *txn, msg_t *msg)
{
	for (const sip_warning_t *warning = sip_object(msg)->sip_warning; warning; warning = warning->w_next) {
		if (is_inner(txn, warning->w_host, warning->w_port)) {
			header_remove(msg, "Warning");
			break;
		}
	}
	charging_set(msg, "icid-generated-at", NULL);
}

void hide_message(struct txn *txn, msg_t *msg)
{
	const struct peer *peer = txn_data(txn)->peer;

	if (peer ? !peer->hiding : ibcf_of(txn)->network->border != BORDER_HIDING)
		return;
	hide_list(txn, msg, "Via");
	for (size_t i = 0; i < ARRAY_SIZE(route_headers); i++)
		hide_list(txn, msg, route_headers[i]);
	for (size_t i = 0; i < ARRAY_SIZE(endpoint_headers); i++)
		hide_endpoints(txn, msg, endpoint_headers[i]);
	if (sip_object(msg)->sip_request && uri_is_inner(txn, msg, message_uri(msg)) &&
	    rule_on(txn, RULE_IBCF_HIDE_ENDPOINT))
		message_set_uri(msg, token_uri(txn, msg, HIDING_URI, message_uri(msg)));
	hide_remarks(txn, msg);
}
