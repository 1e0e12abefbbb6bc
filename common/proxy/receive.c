/* A message from the transport, up to its transaction: RFC 3261 18.2.1, and what is too broken to have one. */
#include <inttypes.h>
#include <stdio.h>

#include <sofia-sip/msg_header.h>
#include <sofia-sip/sip_parser.h>
#include <sofia-sip/sip_util.h>

#include "common/base/log.h"
#include "common/headers/crowd.h"
#include "common/headers/wire.h"
#include "common/proxy/internal.h"

/* Keeps no state, so the To tag is one that a repeat of the request gets too (RFC 3261 8.2.7). */
static void respond_statelessly(struct proxy *proxy, msg_t *request, const struct flow *source, int status,
				const char *phrase)
{
	const sip_t *sip = sip_object(request);
	char tag[17];

	snprintf(tag, sizeof(tag), "%" PRIx64, text_digest(status, sip->sip_via->v_branch));
	wire_response(proxy_scratch(proxy), request, status, phrase, tag);
	proxy_send_back(proxy, sip->sip_via, source);
}

static void refuse(struct proxy *proxy, msg_t *request, const struct flow *source, int status, const char *why)
{
	const sip_t *sip = sip_object(request);
	bool can_answer = sip->sip_via && sip->sip_request->rq_method != sip_method_ack;

	if (proxy_count_refusal(proxy))
		log_info("%.32s from %s %s%s: %s", sip->sip_request->rq_method_name,
			 netaddr_host_port(&source->remote).text, can_answer ? "refused with " : "dropped",
			 can_answer ? unsigned_text(status).text : "", why);
	if (can_answer)
		respond_statelessly(proxy, request, source, status, status == 400 ? why : NULL);
}

/* Why no transaction can be made of it, as a reason phrase; or NULL. screen.c judges the other headers. */
static const char *fault_of(msg_t *msg, unsigned needed_mask)
{
	const sip_t *sip = sip_object(msg);
	const sip_error_t *error = sip->sip_error;

	if (sip->sip_flags & MESSAGE_CROWDED)
		return "it has far more lines, commas and semicolons than limits.headers";
	/* The parser notices a short body, but not a missing one. */
	if (sip->sip_flags & MSG_FLG_TRUNC ||
	    (sip->sip_content_length && sip->sip_content_length->l_length && !sip->sip_payload))
		return "Body Shorter Than Content-Length";
	if (!(msg_extract_errors(msg) & needed_mask) && !(sip->sip_flags & MSG_FLG_ERROR) &&
	    sip_sanity_check(sip) == 0)
		return NULL;
	const char *name = !error                                         ? NULL
			   : error->er_common->h_class == sip_error_class ? error->er_name
									  : error->er_common->h_class->hc_name;
	if (name && *name)
		return message_printf(msg, "Bad %s Header", name);
	if (!sip->sip_via || !sip->sip_from || !sip->sip_to || !sip->sip_call_id || !sip->sip_cseq)
		return "Missing Via, From, To, Call-ID or CSeq";
	return "Bad Request-URI, CSeq Method or Framing";
}

static void set_via_param(msg_t *request, const char *name, const char *value)
{
	sip_via_t *via = sip_object(request)->sip_via;

	msg_fragment_clear_chain((msg_header_t *)via);
	if (value)
		msg_header_replace_param(msg_home(request), via->v_common,
					 message_printf(request, "%s=%s", name, value));
	else
		msg_header_remove_param(via->v_common, name);
}

/* RFC 3261 18.2.1 and RFC 3581 4: the top Via is made to say where the request really came from. */
static void stamp_via(msg_t *request, const struct flow *source, struct neighbour sender)
{
	const sip_via_t *via = sip_object(request)->sip_via;
	struct netaddr claimed;
	bool elsewhere =
		!netaddr_parse(&claimed, via->v_host, 0) || !netaddr_same_host(&claimed, &source->remote);
	/* Behind a NAT, rport as if it had been asked for: the port in Via is one on the far side. Protected
	 * ports are exempt, as there a phone sends from one and listens on another. */
	bool behind_nat = elsewhere && !sender.member && !sender.peer && !source->local_port;

	if (elsewhere || via->v_rport)
		set_via_param(request, "received", netaddr_host(&source->remote).text);
	else if (via->v_received)
		set_via_param(request, "received", NULL);
	if (behind_nat || via->v_rport)
		set_via_param(request, "rport", unsigned_text(netaddr_port(&source->remote)).text);
}

static bool is_acceptable(struct proxy *proxy, msg_t *request, const struct flow *source)
{
	const sip_t *sip = sip_object(request);
	const char *fault = fault_of(request, sip_mask_request);

	if (sip->sip_flags & MESSAGE_CROWDED)
		refuse(proxy, request, source, 513, fault);
	else if (sip->sip_flags & MSG_FLG_TOOLARGE)
		refuse(proxy, request, source, 413, "it is larger than limits.message_bytes");
	else if (fault)
		refuse(proxy, request, source, 400, fault);
	else if (!text_equal_nocase(sip->sip_request->rq_version, sip_version_2_0))
		refuse(proxy, request, source, 505, "it is not SIP/2.0");
	else if (!text_equal_nocase(sip_via_transport(sip->sip_via), transport_name(source->transport)))
		refuse(proxy, request, source, 400, "Via Names Another Transport");
	else
		return true;
	return false;
}

/* RFC 3261 9.2 and 16.10 */
static bool is_known_cancel(struct proxy *proxy, msg_t *request, const struct flow *source)
{
	struct txn *invite;

	if (sip_object(request)->sip_request->rq_method != sip_method_cancel ||
	    !server_find_invite(proxy, sip_object(request), source, &invite))
		return false;
	respond_statelessly(proxy, request, source, 200, NULL);
	if (invite)
		txn_cancel(invite, values_join(request, header_values(request, "Reason")));
	return true;
}

/* A datagram needs neither Content-Length nor the empty line, but it may go on over a connection. */
static void complete(msg_t *msg)
{
	const sip_t *sip = sip_object(msg);

	if ((!sip->sip_content_length || !sip->sip_separator) && sip_complete_message(msg) == 0)
		msg_serialize(msg, NULL);
}

/* msg_size() counts twice some of a body that came in pieces. */
static size_t received_size(msg_t *msg)
{
	size_t size = 0;

	for (const msg_header_t *line = *msg_chain_head(msg); line; line = line->sh_succ)
		size += line->sh_len;
	return size;
}

static void receive_request(struct proxy *proxy, msg_t *request, const struct flow *source)
{
	const struct arrival arrival = {.source = *source,
					.sender = network_neighbour_at(proxy->network, &source->remote),
					.size = received_size(request)};

	if (sip_object(request)->sip_via)
		stamp_via(request, source, arrival.sender);
	if (!is_acceptable(proxy, request, source) || server_absorb(proxy, sip_object(request), source) ||
	    is_known_cancel(proxy, request, source))
		return;
	complete(request);
	txn_receive(proxy, request, &arrival);
}

static void receive_response(struct proxy *proxy, msg_t *response, const struct flow *source)
{
	const sip_status_t *line = sip_object(response)->sip_status;
	const char *fault = fault_of(response, sip_mask_response);

	if (fault || !text_equal_nocase(line->st_version, sip_version_2_0) || line->st_status < 100 ||
	    line->st_status > 699) {
		if (proxy_count_refusal(proxy))
			log_info("dropped a %d from %s: %s", line->st_status,
				 netaddr_host_port(&source->remote).text, fault ?: "Bad Status Line");
		return;
	}
	complete(response);
	client_transactions_receive(proxy, response, source);
}

void proxy_receive(void *owner, msg_t *msg, const struct flow *source)
{
	if (sip_object(msg)->sip_request)
		receive_request(owner, msg, source);
	else
		receive_response(owner, msg, source);
	msg_destroy(msg);
}
