/* TS 24.229 5.10.5: an IMS-ALG stands in for the endpoints, so it must answer a GRUU with a GRUU, and take
 * requests for that at any time. Ours holds the real one, sealed. */
#include "common/headers/uri.h"
#include "ibcf/ibcf.h"

void gruu_replace_contact(struct txn *txn, msg_t *msg)
{
	const struct peer *peer = txn_data(txn)->peer;
	const sip_t *sip = sip_object(msg);
	const sip_contact_t *contact = sip->sip_contact;

	if (!peer || !peer->alg || !contact || contact->m_next ||
	    sip->sip_cseq->cs_method == sip_method_register || !uri_param(msg, contact->m_url, "gr") ||
	    proxy_is_self(txn_proxy(txn), contact->m_url) || !rule_on(txn, RULE_IBCF_GRUU))
		return;
	const char *entry = header_get(msg, "Contact");
	const char *own =
		message_printf(msg, "sip:%s@%s;gr", token_seal(txn, msg, HIDING_GRUU, entry_uri(msg, entry)),
			       proxy_host_port(txn_proxy(txn)));
	header_set(msg, "Contact", "%s", entry_with_uri(msg, entry, own));
}

bool gruu_restore_target(struct txn *txn)
{
	msg_t *request = txn_request(txn);
	const url_t *uri = txn_sip(txn)->sip_request->rq_url;
	enum hiding_kind kind;

	if (!uri_param(request, uri, "gr") || !proxy_is_self(txn_proxy(txn), uri))
		return true;
	const char *real = token_open(txn, request, uri->url_user, &kind);
	return real && kind == HIDING_GRUU && message_set_uri(request, real);
}
