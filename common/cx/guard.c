/* freeDiameter 1.2.1 stops altogether on a request whose Session-Id holds a NUL or whose Proxy-Info is
 * malformed, and aborts on an answer with a bad AVP at or before Result-Code. Such AVPs are taken out before
 * it looks at them, and the decoder then judges what is left. */
#include "common/cx/stack.h"

enum {
	DEPTH_MAX = 8,
};

/* One unknown mandatory AVP would cost the whole answer, and the link with it. */
static void drop_unknown(msg_or_avp *parent, unsigned depth)
{
	struct avp *avp = NULL, *next = NULL;
	struct dict_object *model;

	for (fd_msg_browse(parent, MSG_BRW_FIRST_CHILD, &avp, NULL); avp; avp = next) {
		fd_msg_browse(avp, MSG_BRW_NEXT, &next, NULL);
		if (!depth || fd_msg_model(avp, &model) || !model)
			fd_msg_free(avp);
		else
			drop_unknown(avp, depth - 1);
	}
}

/* The library leaks an AVP for each answer of the base protocol that breaks its grammar. It never gets to
 * judge an answer of Cx: see traffic.c. */
static void escape_grammar(struct msg *answer)
{
	struct avp *avp = NULL, *next = NULL;

	drop_unknown(answer, DEPTH_MAX);
	for (fd_msg_browse(answer, MSG_BRW_FIRST_CHILD, &avp, NULL); avp; avp = next) {
		fd_msg_browse(avp, MSG_BRW_NEXT, &next, NULL);
		if (fd_msg_parse_rules(avp, fd_g_config->cnf_dict, NULL))
			fd_msg_free(avp);
	}
}

/* The library copies Proxy-Info and the failed AVP into an answer, but not an unknown AVP that has no data. */
static bool can_be_copied(struct avp *group, unsigned depth)
{
	struct avp *avp = NULL;
	struct avp_hdr *header;
	struct dict_object *model;

	for (fd_msg_browse(group, MSG_BRW_FIRST_CHILD, &avp, NULL); avp;
	     fd_msg_browse(avp, MSG_BRW_NEXT, &avp, NULL)) {
		if (!depth || fd_msg_avp_hdr(avp, &header) || fd_msg_model(avp, &model))
			return false;
		unsigned head = header->avp_flags & AVP_FLAG_VENDOR ? 12 : 8;
		if (model ? !can_be_copied(avp, depth - 1) : header->avp_len <= head)
			return false;
	}
	return true;
}

static bool is_sound(struct avp *avp, bool in_request)
{
	struct avp_hdr *header;

	if (fd_msg_avp_hdr(avp, &header))
		return false;

	bool base = !header->avp_vendor;
	bool session = base && header->avp_code == AVP_SESSION_ID;
	bool proxy = base && header->avp_code == AVP_PROXY_INFO;
	if (in_request && !session && !proxy)
		return true; /* the library answers these faults itself, as RFC 6733 7.1.5 asks */
	if (base && (header->avp_flags & AVP_FLAG_VENDOR))
		return false;
	return fd_msg_parse_dict(avp, fd_g_config->cnf_dict, NULL) == 0 && (!session || cx_text(avp)) &&
	       (!proxy || can_be_copied(avp, DEPTH_MAX));
}

/* Kamailio 5.6 on a busy machine leaves this out of its CER. The library insists on it, though only the
 * connection's own address counts here. */
static void supply_host_address(struct msg *request)
{
	static const uint8_t unspecified_ipv4[] = {0, 1, 0, 0, 0, 0};

	if (cx_header(request)->msg_code == CC_CAPABILITIES_EXCHANGE && !cx_find(request, AVP_HOST_IP_ADDRESS))
		cx_put_bytes(request, AVP_HOST_IP_ADDRESS,
			     (struct cx_bytes){unspecified_ipv4, sizeof(unspecified_ipv4)});
}

void cx_guard(struct msg *message)
{
	bool request = cx_header(message)->msg_flags & CMD_FLAG_REQUEST;
	struct avp *avp = NULL, *next = NULL;

	for (fd_msg_browse(message, MSG_BRW_FIRST_CHILD, &avp, NULL); avp; avp = next) {
		fd_msg_browse(avp, MSG_BRW_NEXT, &next, NULL);
		if (!is_sound(avp, request))
			fd_msg_free(avp);
	}
	if (request)
		supply_host_address(message);
	else if (!fd_msg_is_routable(message))
		escape_grammar(message);
}

void cx_guard_outgoing(struct msg *message)
{
	struct msg_hdr *header = cx_header(message);
	struct msg *request = NULL;

	if (header->msg_flags & CMD_FLAG_REQUEST || fd_msg_answ_getq(message, &request) || !request)
		return;
	/* RFC 6733 6.2. The library takes the P bit from its dictionary, where errors have none. */
	header->msg_flags &= ~CMD_FLAG_PROXIABLE;
	header->msg_flags |= cx_header(request)->msg_flags & CMD_FLAG_PROXIABLE;

	struct avp *failed = cx_find(message, AVP_FAILED_AVP);
	if (failed && !can_be_copied(failed, DEPTH_MAX))
		fd_msg_free(failed);
}
