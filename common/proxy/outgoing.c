/* One request on its way: its next hop's addresses and a peer's entry points in turn, timers and CANCEL. */
#include <string.h>
#include <sys/param.h>

#include "common/headers/uri.h"
#include "common/proxy/internal.h"
#include "common/tap/tap.h"

static void try_next_address(struct outgoing *outgoing);

void mirror_notes(const struct rule_notes *notes, msg_t *msg, const char *why)
{
	const sip_t *sip = sip_object(msg);

	if (tap_is_open())
		rule_notes_mirror(
			notes, sip->sip_call_id->i_id,
			message_printf(msg, "%u %s", sip->sip_cseq->cs_seq, sip->sip_cseq->cs_method_name),
			sip->sip_status ? sip->sip_status->st_status : 0, why);
}

const char *outgoing_host(const struct outgoing *outgoing)
{
	return outgoing->target ? outgoing->target->url_host : NULL;
}

static const char *describe(const struct outgoing *outgoing, const char *what)
{
	msg_t *request = outgoing->request;

	if (outgoing->target)
		return message_printf(request, "%s %s", uri_text(request, outgoing->target), what);
	return message_printf(request, "sip:%s;transport=%s %s", netaddr_host_port(&outgoing->flow.remote).text,
			      transport_name(outgoing->flow.transport), what);
}

static void end_transaction(struct outgoing *outgoing)
{
	timer_stop(&outgoing->timer);
	client_transaction_end(outgoing->transaction);
	outgoing->transaction = NULL;
}

static bool has_other_entry_point(const struct outgoing *outgoing)
{
	return outgoing->peer && outgoing->entry_point + 1 < doc_item_count(outgoing->peer->entry_points);
}

static void give_local(struct outgoing *outgoing, int status, const char *why)
{
	end_transaction(outgoing);
	location_clear(&outgoing->location);
	outgoing->failure = why;
	/* Our own requests have no Via yet, and their local responses need none. */
	msg_t *response = message_response(outgoing->request, status, random_token().text);
	outgoing->ops->response(outgoing, response, true);
	msg_destroy(response);
}

/* RFC 3263 4.3, then TS 24.229 5.2.2.1 and 5.10.2.1: try the next address, else the next entry point. A
 * REGISTER that none takes gets 504. */
static void fail_at_target(struct outgoing *outgoing, int status, const char *what)
{
	const struct outgoing_ops *ops = outgoing->ops;

	if (outgoing->cancel_wanted) {
		give_local(outgoing, 487, NULL);
		return;
	}
	if (outgoing->transaction && outgoing->target && !outgoing->responded)
		locator_avoid(outgoing->proxy->locator, &outgoing->flow);
	bool has_address = outgoing->transaction && location_has_more(&outgoing->location);
	bool has_begun = outgoing->provisional || outgoing->accepted || outgoing->cancel_sent;
	if (!has_begun && (has_address || (has_other_entry_point(outgoing) &&
					   (!ops->next_entry_point || ops->next_entry_point(outgoing))))) {
		end_transaction(outgoing);
		outgoing->responded = false;
		outgoing->entry_point += !has_address;
		(has_address ? try_next_address : outgoing_send)(outgoing);
		return;
	}
	give_local(outgoing, outgoing->peer && outgoing->method == sip_method_register ? 504 : status,
		   describe(outgoing, what));
}

static void on_silence(struct timer *timer)
{
	fail_at_target(CONTAINER_OF(timer, struct outgoing, timer), 408, "did not answer in time");
}

void outgoing_on_unreachable(struct outgoing *outgoing)
{
	fail_at_target(
		outgoing, 503,
		outgoing->flow.transport == TRANSPORT_TLS
			? "did not complete TLS: is it running? Look at its certificate, and at tls.authority"
			: "cannot be reached: is it running, and its address right?");
}

static void on_failure_due(struct timer *timer)
{
	struct outgoing *outgoing = CONTAINER_OF(timer, struct outgoing, timer);

	if (outgoing->target || outgoing->cancel_wanted)
		fail_at_target(outgoing, outgoing->failure_status, outgoing->failure);
	else
		give_local(outgoing, outgoing->failure_status, outgoing->failure);
}

/* On the next turn of the loop, as the owner may be in the midst of sending. */
static void fail_soon(struct outgoing *outgoing, int status, const char *why)
{
	location_clear(&outgoing->location);
	outgoing->failure_status = status;
	outgoing->failure = why;
	timer_start(&outgoing->timer, 0, on_failure_due);
}

static void send_cancel(struct outgoing *outgoing)
{
	outgoing->cancel_sent = true;
	client_transaction_cancel(outgoing->transaction, outgoing->cancel_reason);
	timer_start(&outgoing->timer, proxy_timeout_ms(outgoing->proxy), on_silence);
}

/* RFC 3261 16.8 */
static void on_timer_c(struct timer *timer)
{
	struct outgoing *outgoing = CONTAINER_OF(timer, struct outgoing, timer);

	outgoing->cancel_reason = "SIP;cause=408;text=\"No answer\"";
	send_cancel(outgoing);
}

void outgoing_cancel(struct outgoing *outgoing, const char *reason)
{
	if (outgoing->cancel_wanted || outgoing->cancel_sent || outgoing->method != sip_method_invite)
		return;
	outgoing->cancel_wanted = true;
	outgoing->cancel_reason = message_strdup(outgoing->request, reason);
	if (!outgoing->transaction)
		fail_soon(outgoing, 487, NULL);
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
	else if (outgoing->method == sip_method_invite && (first || status > 100))
		timer_start(&outgoing->timer, 1000ULL * outgoing->proxy->network->timers.ringing_s, on_timer_c);
	else if (first)
		timer_start(&outgoing->timer, proxy_timeout_ms(outgoing->proxy), on_silence);
}

static bool is_refusal_to_serve(const struct outgoing *outgoing, int status)
{
	if (outgoing->peer && outgoing->method == sip_method_register && (status / 100 == 3 || status == 480))
		return true;
	return status == 503 && (has_other_entry_point(outgoing) || location_has_more(&outgoing->location));
}

/* RFC 6026: every 2xx to an INVITE goes upstream, so its transaction stays. */
static void on_final(struct outgoing *outgoing, int status)
{
	outgoing->responded = true;
	location_clear(&outgoing->location);
	if (outgoing->method == sip_method_invite && status < 300) {
		outgoing->accepted = outgoing->transaction;
		outgoing->transaction = NULL;
	}
	end_transaction(outgoing);
}

void outgoing_on_response(struct outgoing *outgoing, const struct client_transaction *transaction,
			  msg_t *response, const struct flow *source)
{
	int status = sip_object(response)->sip_status->st_status;

	outgoing->source = *source;
	if (status < 200) {
		on_provisional(outgoing, status);
	} else if (transaction == outgoing->transaction && is_refusal_to_serve(outgoing, status)) {
		fail_at_target(outgoing, status, message_printf(response, "answered %d", status));
		return;
	} else if (transaction == outgoing->transaction) {
		on_final(outgoing, status);
	}
	if (status == 100)
		return;
	screen_response(response);
	header_remove_first(response, "Via");
	outgoing->failure = NULL;
	outgoing->ops->response(outgoing, response, false);
}

static unsigned first_response_ms(const struct outgoing *outgoing)
{
	const struct network_timers *timers = &outgoing->proxy->network->timers;
	bool is_register =
		outgoing->peer && outgoing->peer->entry_points && outgoing->method == sip_method_register;

	if (outgoing->hop.timeout_ms)
		return outgoing->hop.timeout_ms;
	if (has_other_entry_point(outgoing) || is_register)
		return timers->entry_ms;
	return proxy_timeout_ms(outgoing->proxy);
}

static void transmit(struct outgoing *outgoing)
{
	outgoing->flow.local_port = outgoing->hop.flow.local_port;
	mirror_notes(&outgoing->notes, outgoing->request, NULL);
	if (outgoing->method == sip_method_ack) {
		client_transaction_send_ack(outgoing, &outgoing->flow);
		outgoing->ops->acknowledged(outgoing);
		return;
	}
	outgoing->transaction = client_transaction_start(outgoing, &outgoing->flow);
	timer_start(&outgoing->timer, first_response_ms(outgoing), on_silence);
}

/* The resolver alone would wait over three minutes for a silent server. */
static void on_dns_deadline(struct timer *timer)
{
	fail_at_target(CONTAINER_OF(timer, struct outgoing, timer), 503,
		       "was not resolved in time: is the DNS server running?");
}

static void try_next_address(struct outgoing *outgoing)
{
	/* RFC 3261 21.4.5. Any other name is the network's own doing, and no fault of the caller's. */
	bool callers_name =
		!outgoing->peer && outgoing->target == sip_object(outgoing->request)->sip_request->rq_url;

	switch (location_next(&outgoing->location, &outgoing->flow)) {
	case LOCATION_FOUND:
		transmit(outgoing);
		break;
	case LOCATION_WAITING:
		if (!timer_running(&outgoing->timer))
			timer_start(&outgoing->timer,
				    MIN(outgoing->proxy->network->timers.dns_ms, first_response_ms(outgoing)),
				    on_dns_deadline);
		break;
	case LOCATION_NO_SUCH_NAME:
		fail_soon(outgoing, callers_name ? 404 : 503, "was not found in DNS");
		break;
	case LOCATION_FAILED:
		fail_soon(outgoing, 503,
			  "was not found in DNS: is the server running, and are its records right?");
		break;
	}
}

static void on_dns_answer(struct location *location)
{
	try_next_address(CONTAINER_OF(location, struct outgoing, location));
}

/* The next hop's URI, with a peer's entry point in place of its domain. */
static const url_t *find_target(struct outgoing *outgoing)
{
	msg_t *request = outgoing->request;
	const url_t *url = route_next_url(request, outgoing->hop.uri);
	const struct peer *peer = outgoing->peer = route_entered_peer(outgoing->proxy, request, url);

	if (peer && peer->entry_points)
		return route_next_url(request, doc_item(peer->entry_points, outgoing->entry_point)->text);
	if (peer && !text_equal_nocase(url->url_host, peer->domain))
		return route_next_url(request, message_printf(request, "sip:%s", peer->domain));
	return url;
}

void outgoing_send(struct outgoing *outgoing)
{
	outgoing->flow = outgoing->hop.flow;
	if (netaddr_is_set(&outgoing->flow.remote)) {
		transmit(outgoing);
		return;
	}
	const url_t *target = outgoing->target = find_target(outgoing);
	if (!target) {
		fail_soon(outgoing, 416, "there is no Route, and the Request-URI names no host to send it to");
	} else if (!outgoing->peer &&
		   route_member_flow(outgoing->proxy, outgoing->request, target, &outgoing->flow)) {
		outgoing->target = NULL;
		transmit(outgoing);
	} else if (location_start(&outgoing->location, outgoing->proxy->locator, target)) {
		try_next_address(outgoing);
	} else if (target->url_type == url_sips && !outgoing->proxy->node->self->tls_port) {
		fail_soon(outgoing, 416, "needs TLS, and this node has no tls_port");
	} else {
		fail_soon(outgoing, 503, "is no usable next hop: look at its transport and port");
	}
}

void outgoing_init(struct outgoing *outgoing, struct proxy *proxy, const struct outgoing_ops *ops,
		   msg_t *request, const struct hop *hop)
{
	*outgoing = (struct outgoing){.proxy = proxy,
				      .ops = ops,
				      .request = request,
				      .method = sip_object(request)->sip_cseq->cs_method,
				      .location.resume = on_dns_answer};
	if (hop) {
		outgoing->hop = *hop;
		outgoing->hop.uri = message_strdup(request, hop->uri);
	}
}

void outgoing_settle(struct outgoing *outgoing)
{
	outgoing->target = NULL;
	outgoing->hop.uri = outgoing->cancel_reason = outgoing->failure = NULL;
}

void outgoing_clear(struct outgoing *outgoing)
{
	end_transaction(outgoing);
	client_transaction_end(outgoing->accepted);
	location_clear(&outgoing->location);
	msg_destroy(outgoing->request);
	outgoing->request = NULL;
	outgoing->accepted = NULL;
}
