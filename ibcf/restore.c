/* TS 24.229 5.10.4.3: our own tokens turn back into what they stand for. Those of other networks pass. */
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "common/headers/params.h"
#include "common/headers/uri.h"
#include "ibcf/ibcf.h"

#define MAGIC_COOKIE "z9hG4bK"

/* What an entry stands for, or NULL if its token is bad. */
typedef const char *opener_fn(const struct txn *txn, msg_t *msg, const char *name, const char *entry);

static bool is_ours(const struct txn *txn, msg_t *msg, const char *entry)
{
	const struct network *network = ibcf_of(txn)->network;

	return strcasestr(entry, "tokenized-by") &&
	       (network_is_home(network, uri_param(msg, uri_parse(msg, entry), "tokenized-by")) ||
		network_is_home(network, param_get(msg, entry, ';', "tokenized-by")));
}

static const char *open_uri(const struct txn *txn, msg_t *msg, const char *entry, enum hiding_kind *kind)
{
	const url_t *url = uri_parse(msg, entry);

	return url && network_is_home(ibcf_of(txn)->network, url->url_host)
		       ? token_open(txn, msg, url->url_user, kind)
		       : NULL;
}

static const char *open_via(const struct txn *txn, msg_t *msg, const char *name, const char *entry)
{
	const char *branch = param_get(msg, entry, ';', "branch");
	enum hiding_kind kind;
	const char *text = text_starts(branch, MAGIC_COOKIE)
				   ? token_open(txn, msg, branch + strlen(MAGIC_COOKIE), &kind)
				   : NULL;

	(void)name;
	return text && kind == HIDING_VIAS ? text : NULL;
}

static const char *open_route(const struct txn *txn, msg_t *msg, const char *name, const char *entry)
{
	enum hiding_kind kind;
	const char *text = open_uri(txn, msg, entry, &kind);

	if (text && kind == HIDING_URI)
		return message_printf(msg, "<%s>", text);
	/* RFC 3261 12.1.2: the caller has reversed the response's Record-Route, but could not see into the
	 * token. */
	if (text && kind == HIDING_RESPONSE_ROUTES && text_equal(name, "Route"))
		return values_join(msg, values_reversed(msg, values_split(msg, text)));
	return text && (kind == HIDING_ROUTES || kind == HIDING_RESPONSE_ROUTES) ? text : NULL;
}

static const char *open_endpoint(const struct txn *txn, msg_t *msg, const char *name, const char *entry)
{
	const char *uri = entry_uri(msg, entry);
	enum hiding_kind kind;
	const char *text = open_uri(txn, msg, uri, &kind);

	(void)name;
	if (!text || kind != HIDING_URI)
		return NULL;
	return entry_with_uri(msg, entry, message_printf(msg, "%s%s", text, uri + strcspn(uri, "?")));
}

static bool restore_header(struct txn *txn, msg_t *msg, const char *name, opener_fn *open_entry)
{
	struct values entries = header_values(msg, name);
	bool changed = false;

	for (size_t i = 0; i < entries.count; i++) {
		if (!is_ours(txn, msg, entries.items[i]))
			continue;
		const char *text = open_entry(txn, msg, name, entries.items[i]);
		if (!text && rule_on(txn, RULE_IBCF_TOKEN_CHECK))
			return false;
		entries.items[i] = text ?: entries.items[i];
		changed |= text != NULL;
	}
	if (changed && rule_on(txn, RULE_IBCF_RESTORE))
		header_set_values(msg, name,
				  open_entry == open_endpoint ? entries
							      : values_split(msg, values_join(msg, entries)));
	return true;
}

static bool restore_request_uri(struct txn *txn, msg_t *request)
{
	const char *uri = message_uri(request);
	enum hiding_kind kind;

	if (!is_ours(txn, request, uri))
		return true;
	const char *text = open_uri(txn, request, uri, &kind);
	if (!text || kind != HIDING_URI)
		return !rule_on(txn, RULE_IBCF_TOKEN_CHECK);
	if (rule_on(txn, RULE_IBCF_RESTORE))
		message_set_uri(request, text);
	return true;
}

const char *restore_message(struct txn *txn, msg_t *msg)
{
	if (!restore_header(txn, msg, "Via", open_via))
		return "Via";
	for (size_t i = 0; i < ARRAY_SIZE(route_headers); i++)
		if (!restore_header(txn, msg, route_headers[i], open_route))
			return route_headers[i];
	for (size_t i = 0; i < ARRAY_SIZE(endpoint_headers); i++)
		if (!restore_header(txn, msg, endpoint_headers[i], open_endpoint))
			return endpoint_headers[i];
	return !sip_object(msg)->sip_request || restore_request_uri(txn, msg) ? NULL : "Request-URI";
}
