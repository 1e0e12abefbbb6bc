/* sofia-sip loses the 487 of an INVITE that it has cancelled over TCP, and so never ends that transaction. Here
 * the CANCEL is built by hand (RFC 3261 9.1), and the stack does not learn what it is for. */
#include <sofia-sip/msg_addr.h>
#include <sofia-sip/tport_tag.h>

#include "common/proxy/internal.h"

static msg_t *cancel_for(msg_t *invite, const char *reason)
{
	const sip_t *sip = sip_object(invite);
	msg_t *cancel =
		message_request("CANCEL", message_uri(invite), header_get(invite, "From"),
				header_get(invite, "To"), sip->sip_call_id->i_id, sip->sip_cseq->cs_seq);

	if (!cancel)
		return NULL;
	header_append(cancel, "Via", "%s", header_get(invite, "Via"));
	header_copy(cancel, invite, "Route");
	if (reason)
		header_append(cancel, "Reason", "%s", reason);
	return cancel;
}

void cancel_send(nta_agent_t *agent, nta_outgoing_t *invite, const char *reason, const char *port_label)
{
	msg_t *request = nta_outgoing_getrequest(invite), *cancel = cancel_for(request, reason);
	tport_t *transport = nta_outgoing_transport(invite);
	const struct flow flow = {
		.remote = netaddr_from(&msg_addr(request)->su_sa),
		.transport = tport_has_tls(transport)       ? TRANSPORT_TLS
			     : tport_is_reliable(transport) ? TRANSPORT_TCP
							    : TRANSPORT_UDP,
	};

	if (cancel) {
		bool connected = tport_is_secondary(transport) && tport_is_clear_to_send(transport);
		nta_outgoing_t *sent = nta_outgoing_mcreate(
			agent, NULL, NULL, URL_STRING_MAKE(flow_uri(cancel, &flow)), cancel, NTATAG_USER_VIA(1),
			TPTAG_IDENT(su_strdup(msg_home(cancel), port_label)), TPTAG_MTU(UINT16_MAX),
			TAG_IF(connected, NTATAG_TPORT(transport)), TAG_END());
		if (sent)
			nta_outgoing_destroy(sent); /* it is still repeated until answered */
		else
			msg_destroy(cancel);
	}
	tport_unref(transport);
	msg_destroy(request);
}
