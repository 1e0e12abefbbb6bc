/* TS 24.229 7.6: the XML body that tells a phone to try in another way. */
#include "pcscf/pcscf.h"

msg_t *alternative_service(struct txn *txn, int status, const char *type, const char *action)
{
	const struct pcscf *pcscf = pcscf_of(txn);
	msg_t *response = txn_response(txn, status);
	const char *body =
		message_printf(response,
			       "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n"
			       "<ims-3gpp version=\"1\"><alternative-service>"
			       "<type>%s</type><reason>Not available through this IMS now</reason>%s"
			       "</alternative-service></ims-3gpp>\r\n",
			       type, action ? message_printf(response, "<action>%s</action>", action) : "");
	message_set_body(response, "application/3gpp-ims+xml", body, strlen(body));

	/* The phone believes it only from the P-CSCF that it saw in Path. */
	const char *token = txn_data(txn)->token.text;
	if (*token)
		header_set(response, ASSERTED_IDENTITY, "<%s;lr>", registration_uri(pcscf, response, token));
	else
		header_set(response, ASSERTED_IDENTITY, "<sip:%s>", proxy_host_port(pcscf->proxy));
	return response;
}
