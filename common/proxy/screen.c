/* RFC 3261 16.3: what a request must be like before any procedure sees it. */
#include <string.h>

#include <sofia-sip/msg_header.h>

#include "common/headers/chain.h"
#include "common/proxy/internal.h"

/* The nodes act on these, so one that cannot be read must not slip through. Others are passed on as they are.
 */
static const char *const needed_headers[] = {
	"Route",
	"Path",
	"Contact",
	"Max-Forwards",
	"Authorization",
	"Proxy-Require",
	"Require",
	"Expires",
	"Event",
	"Session-Expires",
	"Min-SE",
	"Privacy",
	"Subscription-State",
	"Security-Client",
	"Security-Verify",
};

/* Tags of Proxy-Require: RFC 3329 and RFC 3323. */
static const char *const supported_extensions[] = {"sec-agree", "privacy", "path"};

static bool is_among(const char *word, const char *const *words, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (text_equal_nocase(word, words[i]))
			return true;
	return false;
}

bool screen_is_copyable(const sip_t *sip)
{
	for (const sip_error_t *error = sip->sip_error; error; error = error->er_next)
		if (chain_is_repeat(error))
			return false;
	return true;
}

/* A response cannot be refused, so it loses the lines that would do harm. */
void screen_response(msg_t *response)
{
	for (sip_error_t *error = sip_object(response)->sip_error, *next; error; error = next) {
		next = error->er_next;
		if (chain_is_repeat(error))
			chain_remove(response, (msg_header_t *)error);
	}
}

/* The parser leaves it as text. Returns how many entries it has beyond one to a line. */
static size_t screen_record_route(struct txn *txn)
{
	const struct header_name name = header_name("Record-Route");
	size_t further = 0;

	for (msg_header_t *line = NULL; (line = chain_next(txn->received, &name, line));) {
		const sip_record_route_t *entry =
			sip_record_route_make(msg_home(txn->received), chain_value(txn->received, line));
		if (!entry)
			txn_reject(txn, 400, "its Record-Route header is malformed");
		while (entry && (entry = entry->r_next))
			further++;
	}
	return further;
}

static bool headers_are_readable(struct txn *txn)
{
	const struct network_limits *limits = &txn->proxy->network->limits;
	size_t count = screen_record_route(txn);

	for (const sip_error_t *error = sip_object(txn->received)->sip_error; error; error = error->er_next) {
		if (chain_is_repeat(error))
			txn_reject(txn, 400, "%s may stand only once", error->er_common->h_class->hc_name);
		else if (is_among(error->er_name, needed_headers, ARRAY_SIZE(needed_headers)))
			txn_reject(txn, 400, "its %s header is malformed", error->er_name);
	}
	for (const msg_header_t *header = *msg_chain_head(txn->received); header; header = header->sh_succ)
		count += header->sh_class->hc_name != NULL;
	if (txn->size > limits->message_bytes)
		txn_reject(txn, 413, "it has %zu bytes; limits.message_bytes is %u", txn->size,
			   limits->message_bytes);
	if (!txn_sip(txn)->sip_from->a_tag && message_creates_dialog(txn_sip(txn)))
		txn_reject(txn, 400, "its From has no tag, so no dialog can be made (RFC 3261 8.1.1.3)");
	if (count > limits->headers)
		txn_reject(txn, 513, "it has %zu header entries; limits.headers is %u", count, limits->headers);
	return !txn_answered(txn);
}

static bool extensions_are_supported(struct txn *txn)
{
	const sip_proxy_require_t *required = txn_sip(txn)->sip_proxy_require;

	for (const msg_param_t *tag = required ? required->k_items : NULL; tag && *tag; tag++) {
		if (is_among(*tag, supported_extensions, ARRAY_SIZE(supported_extensions)))
			continue;
		msg_t *response = txn_response(txn, 420);
		header_append(response, "Unsupported", "%s", *tag);
		txn_reject_with(txn, response, "Proxy-Require asks for '%s'", *tag);
		return false;
	}
	return true;
}

static uint32_t hash_url(uint32_t hash, const url_t *url)
{
	const char *parts[] = {url->url_user, url->url_host, url->url_port, url->url_params};

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		hash = text_hash(hash, parts[i]);
	return hash;
}

/* RFC 5393 4.2: our branch holds a hash of what decided the route. If that comes back unchanged, it is a loop;
 * if it has changed, a spiral. */
void screen_loop_mark(const sip_t *request, char mark[LOOP_MARK_SIZE])
{
	uint32_t hash = hash_url(TEXT_HASH_START, request->sip_request->rq_url);

	for (const sip_route_t *route = request->sip_route; route; route = route->r_next)
		hash = hash_url(hash, route->r_url);
	hex_encode(mark, (const uint8_t *)&hash, sizeof(hash));
}

static bool is_looping(const struct txn *txn)
{
	const sip_t *sip = sip_object(txn->received);
	const char *own = txn->proxy->host_port.text;
	char mark[LOOP_MARK_SIZE] = "";

	for (const sip_via_t *via = sip->sip_via; via; via = via->v_next) {
		size_t host_size = strlen(via->v_host);
		if (strncmp(own, via->v_host, host_size) != 0 || own[host_size] != ':' ||
		    !text_equal(own + host_size + 1, via->v_port ?: "5060") ||
		    !text_starts(via->v_branch, MAGIC_COOKIE))
			continue;
		if (!*mark)
			screen_loop_mark(sip, mark);
		if (text_starts(via->v_branch + strlen(MAGIC_COOKIE), mark))
			return true;
	}
	return false;
}

static bool is_welcome(struct txn *txn)
{
	/* Work that has begun is let finish. */
	const char *reason = message_is_initial(txn_sip(txn)) ? overload_reason(txn->proxy) : NULL;

	if (!reason && txn->proxy->txn_count <= 2ULL * txn->proxy->network->limits.transactions)
		return true;
	msg_t *response = txn_response(txn, 503);
	header_append(response, "Retry-After", "%u", 1 + (unsigned)(txn->proxy->shed++ % 5));
	txn_reject_with(txn, response, "overload: %s", reason ?: "twice limits.transactions are held");
	return false;
}

bool screen_request(struct txn *txn)
{
	if (!is_welcome(txn) || !headers_are_readable(txn) || !extensions_are_supported(txn))
		return false;
	if (is_looping(txn))
		txn_reject(
			txn, 482,
			"it has come back with the same Request-URI and Route; look at the routing beyond this node");
	return !txn_answered(txn);
}
