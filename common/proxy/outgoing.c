/* One request on its way: the client transaction, its timers, CANCEL, and a peer's entry points in turn. */
#include <stdio.h>
#include <string.h>

#include <sofia-sip/tport_tag.h>

#include "common/headers/uri.h"
#include "common/proxy/internal.h"
#include "common/tap/tap.h"

#define STACK_SENT_AT_ONCE ((nta_outgoing_t *)-1)

void mirror_notes(const struct rule_notes *notes, msg_t *msg, const char *why)
{
	const sip_t *sip = sip_object(msg);

	if (tap_is_open())
		rule_notes_mirror(
			notes, sip->sip_call_id->i_id,
			message_printf(msg, "%u %s", sip->sip_cseq->cs_seq, sip->sip_cseq->cs_method_name),
			sip->sip_status ? sip->sip_status->st_status : 0, why);
}

static sip_method_t method_of(const struct outgoing *outgoing)
{
	return sip_object(outgoing->request)->sip_cseq->cs_method;
}

static void end_transaction(struct outgoing *outgoing)
{
	timer_stop(&outgoing->timer);
	nta_outgoing_destroy(outgoing->transaction);
	outgoing->transaction = NULL;
}

static void unindex(struct outgoing *outgoing)
{
	if (outgoing->indexed)
		HASH_DEL(outgoing->proxy->invites, outgoing);
	outgoing->indexed = false;
}

static bool has_other_entry_point(const struct outgoing *outgoing)
{
	return outgoing->peer && outgoing->entry_point + 1 < doc_item_count(outgoing->peer->entry_points);
}

static void give_local(struct outgoing *outgoing, int status, const char *why)
{
	msg_t *request = outgoing->request;

	end_transaction(outgoing);
	outgoing->failure = why;
	/* Our own requests have no Via yet, and their local responses need none. */
	msg_t *response = message_response(request, status, NULL);
	if (!sip_object(response)->sip_to->a_tag)
		header_set(response, "To", "%s;tag=%s", header_get(request, "To"), random_token().text);
	outgoing->ops->response(outgoing, response, true);
	msg_destroy(response);
}

/* TS 24.229 5.2.2.1 and 5.10.2.1: an entry point has failed, so try the next; a REGISTER that none takes gets
 * 504. */
static void give_up_entry_point(struct outgoing *outgoing, int status, const char *why)
{
	const struct outgoing_ops *ops = outgoing->ops;

	if (has_other_entry_point(outgoing) && !outgoing->cancel_wanted && !outgoing->provisional &&
	    (!ops->next_entry_point || ops->next_entry_point(outgoing))) {
		end_transaction(outgoing);
		outgoing->entry_point++;
		outgoing->responded = false;
		outgoing_send(outgoing);
		return;
	}
	give_local(outgoing, outgoing->peer && method_of(outgoing) == sip_method_register ? 504 : status, why);
}

static void fail_at_target(struct outgoing *outgoing, int status, const char *what)
{
	if (outgoing->cancel_wanted)
		give_local(outgoing, 487, NULL);
	else
		give_up_entry_point(outgoing, status,
				    message_printf(outgoing->request, "%s %s", outgoing->target, what));
}

static void on_silence(struct timer *timer)
{
	fail_at_target(CONTAINER_OF(timer, struct outgoing, timer), 408, "did not answer in time");
}

static void on_failure_due(struct timer *timer)
{
	struct outgoing *outgoing = CONTAINER_OF(timer, struct outgoing, timer);

	give_local(outgoing, outgoing->failure_status, outgoing->failure);
}

/* Gives a local response, on the next turn of the loop. */
static void outgoing_fail(struct outgoing *outgoing, int status, const char *why)
{
	outgoing->failure_status = status;
	outgoing->failure = why;
	timer_start(&outgoing->timer, 0, on_failure_due);
}

static void send_cancel(struct outgoing *outgoing)
{
	outgoing->cancel_sent = true;
	cancel_send(outgoing->proxy->agent, outgoing->transaction, outgoing->cancel_reason,
		    proxy_port_label(outgoing->hop.flow.local_port).text);
	timer_start(&outgoing->timer, proxy_timeout_ms(outgoing->proxy), on_silence);
}

/* RFC 3261 16.8 */
static void on_timer_c(struct timer *timer)
{
	struct outgoing *outgoing = CONTAINER_OF(timer, struct outgoing, timer);

	if (!outgoing->transaction) {
		on_silence(timer);
		return;
	}
	outgoing->cancel_reason = "SIP;cause=408;text=\"No answer\"";
	send_cancel(outgoing);
}

void outgoing_cancel(struct outgoing *outgoing, const char *reason)
{
	if (outgoing->cancel_wanted || outgoing->cancel_sent || method_of(outgoing) != sip_method_invite)
		return;
	outgoing->cancel_wanted = true;
	outgoing->cancel_reason = su_strdup(msg_home(outgoing->request), reason);
	if (!outgoing->transaction)
		outgoing_fail(outgoing, 487, NULL);
	else if (outgoing->responded) /* RFC 3261 9.1: not before */
		send_cancel(outgoing);
}

void outgoing_keep_waiting(struct outgoing *outgoing)
{
	if (!outgoing->transaction || !outgoing->responded)
		timer_start(&outgoing->timer, proxy_timeout_ms(outgoing->proxy), on_silence);
}

static void on_provisional(struct outgoing *outgoing, int status)
{
	bool first = !outgoing->responded;

	outgoing->responded = true;
	outgoing->provisional |= status > 100;
	if (outgoing->cancel_sent)
		return;
	if (outgoing->cancel_wanted)
		send_cancel(outgoing);
	else if (method_of(outgoing) == sip_method_invite && (first || status > 100))
		timer_start(&outgoing->timer, 1000ULL * outgoing->proxy->network->timers.ringing_s, on_timer_c);
	else if (first)
		timer_start(&outgoing->timer, proxy_timeout_ms(outgoing->proxy), on_silence);
}

static bool entry_point_refuses(const struct outgoing *outgoing, int status)
{
	if (outgoing->peer && method_of(outgoing) == sip_method_register &&
	    (status / 100 == 3 || status == 480))
		return true;
	return status == 503 && has_other_entry_point(outgoing); /* RFC 3263 4.3 */
}

static void give_received(struct outgoing *outgoing, msg_t *response)
{
	screen_response(response);
	header_remove_first(response, "Via");
	outgoing->failure = NULL;
	outgoing->ops->response(outgoing, response, false);
}

static void on_final(struct outgoing *outgoing, msg_t *response, int status)
{
	outgoing->responded = true;
	if (entry_point_refuses(outgoing, status)) {
		fail_at_target(outgoing, status, message_printf(outgoing->request, "answered %d", status));
		return;
	}
	end_transaction(outgoing);
	if (method_of(outgoing) == sip_method_invite && status < 300) {
		HASH_ADD_STR(outgoing->proxy->invites, branch, outgoing);
		outgoing->indexed = true;
	}
	give_received(outgoing, response);
}

static int on_stack_response(struct outgoing *outgoing, nta_outgoing_t *transaction, const sip_t *sip)
{
	int status = nta_outgoing_status(transaction);

	if (!sip || nta_sip_is_internal(sip)) {
		if (status == 408)
			on_silence(&outgoing->timer);
		else if (sip && strstr(sip->sip_status->st_phrase, "DNS"))
			fail_at_target(outgoing, 503, "was not found in DNS");
		else
			fail_at_target(
				outgoing, 503,
				strcasestr(outgoing->target, "tls")
					? "cannot be reached: is it running, and are both certificates right?"
					: "cannot be reached: is it running, and its address right?");
		return 0;
	}

	msg_t *response = nta_outgoing_getresponse(transaction);
	status = sip->sip_status->st_status;
	outgoing->source = proxy_flow_of(outgoing->proxy, response);
	if (status >= 200) {
		on_final(outgoing, response, status);
	} else {
		on_provisional(outgoing, status);
		if (status > 100)
			give_received(outgoing, response);
	}
	msg_destroy(response);
	return 0;
}

/* RFC 6026: every 2xx to an INVITE goes upstream. Each must pass the node's procedures as the first one did. */
void outgoing_stray_response(struct proxy *proxy, msg_t *response)
{
	const sip_t *sip = sip_object(response);
	struct outgoing *outgoing = NULL;

	if (sip->sip_status->st_status / 100 == 2 && sip->sip_cseq->cs_method == sip_method_invite &&
	    sip->sip_via->v_branch)
		HASH_FIND_STR(proxy->invites, sip->sip_via->v_branch, outgoing);
	if (!outgoing || !text_equal(sip->sip_call_id->i_id, sip_object(outgoing->request)->sip_call_id->i_id))
		return;
	outgoing->source = proxy_flow_of(proxy, response);
	give_received(outgoing, response);
}

static unsigned first_response_ms(const struct outgoing *outgoing)
{
	const struct network_timers *timers = &outgoing->proxy->network->timers;
	bool is_register =
		outgoing->peer && outgoing->peer->entry_points && method_of(outgoing) == sip_method_register;

	if (outgoing->hop.timeout_ms)
		return outgoing->hop.timeout_ms;
	if (has_other_entry_point(outgoing) || is_register)
		return timers->entry_ms;
	return proxy_timeout_ms(outgoing->proxy);
}

/* The stack waits over three minutes for a silent DNS server, and does not report a certificate that it
 * refuses. */
static void on_setup_deadline(struct timer *timer)
{
	struct outgoing *outgoing = CONTAINER_OF(timer, struct outgoing, timer);
	tport_t *transport = nta_outgoing_transport(outgoing->transaction);

	if (transport && tport_has_tls(transport) && tport_is_closed(transport))
		fail_at_target(outgoing, 503,
			       "did not complete TLS: look at its certificate, and at tls.authority");
	else if (transport)
		timer_start(timer, first_response_ms(outgoing) - outgoing->proxy->network->timers.dns_ms,
			    on_silence);
	else
		fail_at_target(outgoing, 503, "was not resolved in time: is the DNS server running?");
	tport_unref(transport);
}

static const char *find_target(struct outgoing *outgoing)
{
	const url_t *url = route_next_url(outgoing->request, &outgoing->hop);
	const struct peer *peer = route_entered_peer(outgoing->proxy, outgoing->request, url);

	outgoing->peer = peer;
	if (peer && peer->entry_points)
		return doc_item(peer->entry_points, outgoing->entry_point)->text;
	if (peer && !text_equal_nocase(url->url_host, peer->domain))
		return message_printf(outgoing->request, "sip:%s", peer->domain);
	return url ? route_address(outgoing->proxy, outgoing->request, url) : NULL;
}

static void make_branch(struct outgoing *outgoing)
{
	snprintf(outgoing->branch, sizeof(outgoing->branch), "z9hG4bK%s%.16s", outgoing->loop_mark,
		 random_token().text);
}

static nta_outgoing_t *hand_to_stack(struct outgoing *outgoing, nta_response_f *callback, bool any_size)
{
	msg_t *copy = msg_copy(outgoing->request);
	const char *label = su_strdup(msg_home(copy), proxy_port_label(outgoing->hop.flow.local_port).text);

	make_branch(outgoing);
	mirror_notes(&outgoing->notes, copy, NULL);
	nta_outgoing_t *transaction = nta_outgoing_mcreate(
		outgoing->proxy->agent, callback, outgoing, URL_STRING_MAKE(outgoing->target), copy,
		NTATAG_BRANCH_KEY(outgoing->branch), NTATAG_STATELESS(!callback), TPTAG_IDENT(label),
		TAG_IF(any_size, TPTAG_MTU(UINT16_MAX)), TAG_END());
	if (!transaction)
		msg_destroy(copy);
	return transaction;
}

void outgoing_send(struct outgoing *outgoing)
{
	unsigned dns_ms = outgoing->proxy->network->timers.dns_ms;

	if (!(outgoing->target = find_target(outgoing))) {
		outgoing_fail(outgoing, 416,
			      "there is no Route, and the Request-URI names no host to send it to");
		return;
	}
	if (!(outgoing->transaction = hand_to_stack(outgoing, on_stack_response, outgoing->hop.never_tcp))) {
		outgoing_fail(outgoing, 503,
			      message_printf(outgoing->request, "%s is no usable next hop", outgoing->target));
		return;
	}
	if (dns_ms < first_response_ms(outgoing))
		timer_start(&outgoing->timer, dns_ms, on_setup_deadline);
	else
		timer_start(&outgoing->timer, first_response_ms(outgoing), on_silence);
}

void outgoing_send_ack(struct proxy *proxy, msg_t *ack, const struct hop *hop, const struct rule_notes *notes)
{
	struct outgoing outgoing;

	outgoing_init(&outgoing, proxy, NULL, msg_ref_create(ack), hop);
	if (notes)
		outgoing.notes = *notes;
	if ((outgoing.target = find_target(&outgoing))) {
		/* An ACK that tried TCP first would have no way back to UDP. */
		nta_outgoing_t *resolving = hand_to_stack(&outgoing, NULL, true);
		if (resolving != STACK_SENT_AT_ONCE)
			nta_outgoing_destroy(resolving);
	}
	outgoing_clear(&outgoing);
}

void outgoing_init(struct outgoing *outgoing, struct proxy *proxy, const struct outgoing_ops *ops,
		   msg_t *request, const struct hop *hop)
{
	*outgoing = (struct outgoing){.proxy = proxy, .ops = ops, .request = request};
	if (hop) {
		outgoing->hop = *hop;
		outgoing->hop.uri = su_strdup(msg_home(request), hop->uri);
	}
}

void outgoing_clear(struct outgoing *outgoing)
{
	end_transaction(outgoing);
	unindex(outgoing);
	msg_destroy(outgoing->request);
	outgoing->request = NULL;
}
