/* TS 24.229 5.4.3.2 steps 10 to 15: from the last filter criterion towards whoever serves the Request-URI. */
#include <string.h>

#include "scscf/request.h"
#include "scscf/trust.h"

static bool is_global_number(const char *user)
{
	return user[0] == '+' && user[1] && user[1 + strspn(user + 1, "0123456789-.()")] == '\0';
}

/* Softphones dial sip:+123@domain without user=phone, so that counts as a number too. */
void onward_normalise_number(struct txn *txn)
{
	const struct scscf *scscf = scscf_of(txn);
	msg_t *request = txn_request(txn);
	const url_t *uri = txn_sip(txn)->sip_request->rq_url;
	if (uri->url_type != url_sip || !uri->url_user || !network_is_home(scscf->network, uri->url_host) ||
	    uri_param(request, uri, "gr"))
		return;
	if (!text_equal_nocase(uri_param(request, uri, "user"), "phone") &&
	    (!is_global_number(uri->url_user) || subscriber_find(scscf, uri)))
		return;

	char *number = message_printf(request, "%s", uri->url_user);
	url_unescape(number, number);
	/* Some PBXs add user=phone to names as well. */
	if (strspn(number, "0123456789abcdefABCDEF+*#-.()") < strcspn(number, ";"))
		return;
	const char *tel =
		number[0] == '+' || strcasestr(number, ";phone-context=")
			? message_printf(request, "tel:%s", uri->url_user)
			: message_printf(request, "tel:%s;phone-context=%s", uri->url_user, uri->url_host);
	if (identity_key(tel).text[0])
		message_set_uri(request, tel);
}

/* Also for a user of this very S-CSCF: only the HSS knows who exists, and who serves them. */
static void to_icscf(struct txn *txn)
{
	const struct member *icscf = network_member(scscf_of(txn)->network, ROLE_ICSCF, NULL);
	if (!icscf) {
		txn_reject(txn, 500, "the configuration has no I-CSCF to find %s",
			   message_uri(txn_request(txn)));
		return;
	}
	const char *uri = message_printf(txn_request(txn), "sip:%s", netaddr_host_port(&icscf->address).text);
	forward_initial(txn, PARTY_NETWORK, &(struct hop){.uri = uri}, NULL, NULL);
}

static void by_sip_uri(struct txn *txn)
{
	const struct scscf *scscf = scscf_of(txn);
	struct neighbour next = proxy_next_neighbour(scscf->proxy, txn_request(txn));
	if (network_is_home(scscf->network, txn_sip(txn)->sip_request->rq_url->url_host))
		to_icscf(txn);
	else if (neighbour_has_role(next, ROLE_AS))
		forward_initial(txn, PARTY_SERVER, NULL, NULL, NULL);
	else if (next.member && next.member->role != ROLE_SCSCF)
		txn_reject(txn, 404, "its Request-URI names the %s, not a user", role_title(next.member->role));
	else
		forward_initial(txn, PARTY_NETWORK, NULL, NULL, NULL);
}

static void route_to_gateway(struct txn *txn, msg_t *request, const void *uri)
{
	(void)txn;
	forward_route_via(request, uri);
}

/* The S-CSCF stands in for the BGCF (5.6.2). A number with no gateway may still be an identity in the HSS. */
static void by_prefix(struct txn *txn)
{
	const struct scscf *scscf = scscf_of(txn);
	const url_t *uri = txn_sip(txn)->sip_request->rq_url;
	struct identity_key key = identity_key_of(uri);
	const char *gateway = settings_gateway(&scscf->settings, key.text + strlen("tel:"));
	if (gateway && !subscriber_find(scscf, uri) && rule_on(txn, RULE_BREAKOUT))
		forward_initial(txn, PARTY_NETWORK, NULL, route_to_gateway, gateway);
	else
		to_icscf(txn);
}

static void on_enum(void *context, enum enum_result result, const char *uri)
{
	struct txn *txn = context;
	txn_data(txn)->enum_query = NULL;
	if (result == ENUM_FAILED)
		txn_reject(txn, 504, "no answer from ENUM for %s; look at the DNS server %s",
			   message_uri(txn_request(txn)),
			   netaddr_host_port(&scscf_of(txn)->network->dns.address).text);
	else if (result == ENUM_FOUND && message_set_uri(txn_request(txn), uri))
		by_sip_uri(txn);
	else
		by_prefix(txn);
	txn_release(txn);
}

static void by_number(struct txn *txn)
{
	struct identity_key key = identity_key_of(txn_sip(txn)->sip_request->rq_url);
	const char *number = identity_global_number(&key);
	if (!key.text[0]) {
		txn_reject(txn, 484, "%s is not a telephone number", message_uri(txn_request(txn)));
	} else if (number && rule_on(txn, RULE_ENUM)) {
		txn_hold(txn);
		txn_data(txn)->enum_query = enum_lookup(scscf_of(txn)->numbers, number, on_enum, txn);
	} else {
		by_prefix(txn);
	}
}

void onward_request(struct txn *txn)
{
	onward_normalise_number(txn);
	const sip_t *sip = txn_sip(txn);
	const url_t *uri = sip->sip_request->rq_url;
	if (sip->sip_route) {
		bool to_server =
			neighbour_has_role(proxy_next_neighbour(txn_proxy(txn), txn_request(txn)), ROLE_AS);
		forward_initial(txn, to_server ? PARTY_SERVER : PARTY_NETWORK, NULL, NULL, NULL);
	} else if (uri->url_type == url_tel) {
		by_number(txn);
	} else if (uri->url_type == url_sip || uri->url_type == url_sips) {
		by_sip_uri(txn);
	} else {
		txn_reject(txn, 416, "%s is neither a SIP nor a tel URI", message_uri(txn_request(txn)));
	}
}
