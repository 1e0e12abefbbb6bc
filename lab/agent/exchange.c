/* An agent's transactions (RFC 3261 17): what it does with messages before any step sees them. */
#include "lab/agent/agent.h"

#include <stdlib.h>
#include <string.h>
#include <utlist.h>

enum {
	T1_MS = 500,
	LAST_INTERVAL_MS = 32 * T1_MS,
	MAX_PACKETS = 5000,
};

bool packet_is(const struct packet *packet, const char *method)
{
	return span_is(packet->message.method, method);
}

struct span packet_branch(const struct packet *packet)
{
	return capture_via(capture_value(&packet->message, "Via")).branch;
}

static struct packet *packet_new(struct agent *agent, const struct hop *hop, struct span bytes)
{
	struct packet *packet = xcalloc(1, sizeof(*packet) + bytes.size + 1);
	memcpy(packet->bytes, bytes.data, bytes.size);
	packet->agent = agent;
	packet->hop = *hop;
	if (capture_message_parse(&packet->message, CAPTURE_SIP, (struct span){packet->bytes, bytes.size}))
		return packet;
	free(packet);
	return NULL;
}

static void keep(struct packet *packet)
{
	LL_APPEND(packet->agent->packets, packet);
	packet->agent->packet_count++;
}

static void send_again(const struct packet *packet)
{
	if (packet && !packet->agent->offline)
		hop_send(&packet->hop, packet->message.bytes, NULL);
}

static void on_retransmit(struct timer *timer)
{
	struct packet *packet = CONTAINER_OF(timer, struct packet, retransmit);
	send_again(packet);
	packet->interval_ms *= 2;
	if (packet->interval_ms <= LAST_INTERVAL_MS)
		timer_start(timer, packet->interval_ms, on_retransmit);
}

static bool is_reliable(const struct packet *packet)
{
	return capture_value(&packet->message, "RSeq").data;
}

static bool needs_retransmitting(const struct packet *packet)
{
	if (packet->hop.tcp)
		return false;
	if (packet->message.request)
		return !packet_is(packet, "ACK");
	return packet_is(packet, "INVITE") && (packet->message.status >= 200 || is_reliable(packet));
}

struct packet *agent_transmit(struct agent *agent, const struct draft *draft, const struct hop *hop,
			      struct agent_dialog *dialog, struct error *error)
{
	struct buffer bytes = draft_print(draft);
	struct packet *packet = packet_new(agent, hop, (struct span){bytes.text, bytes.length});
	free(bytes.text);
	if (!packet) {
		error_set(error, "the start line is not SIP's");
		return NULL;
	}
	packet->sent = true;
	packet->dialog = dialog;
	keep(packet);
	if (!agent->offline && !hop_send(hop, packet->message.bytes, error))
		return NULL;
	packet->interval_ms = T1_MS;
	if (needs_retransmitting(packet))
		timer_start(&packet->retransmit, T1_MS, on_retransmit);
	return packet;
}

static bool same_sequence(const struct packet *a, const struct packet *b)
{
	return a->message.cseq == b->message.cseq && span_equal(a->message.call_id, b->message.call_id);
}

static bool same_transaction(const struct packet *a, const struct packet *b)
{
	return same_sequence(a, b) && span_equal(packet_branch(a), packet_branch(b));
}

/* The received message that this one repeats. */
static struct packet *original_of(const struct packet *packet)
{
	for (struct packet *other = packet->agent->packets; other; other = other->next) {
		if (other->sent || other->message.request != packet->message.request)
			continue;
		if (packet->message.request ? same_transaction(other, packet) &&
						      span_equal(other->message.method, packet->message.method)
					    : span_equal(other->message.bytes, packet->message.bytes))
			return other;
	}
	return NULL;
}

/* The request that a response answers. The branch decides only between equals, as a step may have spoilt it. */
static struct packet *request_of(const struct packet *response)
{
	struct packet *found = NULL;
	for (struct packet *other = response->agent->packets; other; other = other->next)
		if (other->sent && other->message.request && same_sequence(other, response) &&
		    span_equal(other->message.method, response->message.method) &&
		    (!found || same_transaction(other, response)))
			found = other;
	return found;
}

static void on_response(struct packet *response)
{
	struct packet *request = response->request = request_of(response);
	if (!request)
		return;
	int status = response->message.status;
	response->dialog = request->dialog;
	if (status >= 200 && !request->final_status)
		request->final_status = status;
	if (status >= 200 || packet_is(request, "INVITE"))
		timer_stop(&request->retransmit);
	if (status >= 300 && packet_is(request, "INVITE"))
		agent_acknowledge(response);
}

/* An ACK or a PRACK ends the retransmissions of the response that it acknowledges. */
static void on_acknowledgement(const struct packet *request)
{
	long long rseq = span_number(capture_value(&request->message, "RAck"));
	for (struct packet *other = request->agent->packets; other; other = other->next) {
		if (!other->sent || other->message.request ||
		    !span_equal(other->message.call_id, request->message.call_id))
			continue;
		if (packet_is(request, "ACK") ? same_sequence(other, request)
					      : span_number(capture_value(&other->message, "RSeq")) == rseq)
			timer_stop(&other->retransmit);
	}
}

static struct agent_dialog *cancelled_dialog(const struct packet *cancel)
{
	for (const struct packet *other = cancel->agent->packets; other; other = other->next)
		if (!other->sent && other->message.request && packet_is(other, "INVITE") &&
		    same_transaction(other, cancel))
			return other->dialog;
	return NULL;
}

/* The status with which the agent answers by itself, or 0. */
static int automatic_status(const struct packet *request)
{
	const struct agent *agent = request->agent;
	if (agent->registrar && packet_is(request, "REGISTER"))
		return registrar_status(request);
	DOC_FOREACH(answer, agent->party->answers)
		if (packet_is(request, answer->key))
			return answer->text ? (int)span_number(span_of(answer->text)) : 0;
	if (packet_is(request, "INVITE"))
		return 100;
	if (packet_is(request, "SUBSCRIBE") && agent_plays(agent, PARTY_NETWORK))
		return span_starts_nocase(capture_value(&request->message, "Event"), "reg") ? 200 : 0;
	return packet_is(request, "NOTIFY") ? 200 : 0;
}

static void on_request(struct packet *request)
{
	struct agent *agent = request->agent;
	if (packet_is(request, "ACK") || packet_is(request, "PRACK"))
		on_acknowledgement(request);
	if (packet_is(request, "CANCEL"))
		request->dialog = cancelled_dialog(request);
	if (!request->dialog)
		request->dialog = agent_dialog_of(agent, &request->message);

	int status = automatic_status(request);
	if (status < 100 || packet_is(request, "ACK"))
		return;
	if (status >= 200)
		media_follow(&request->dialog->media, &request->message, NULL);
	agent_respond(request, status, &(struct send_options){0}, NULL);
	if (agent->registrar && packet_is(request, "REGISTER"))
		request->taken = ++agent->count;
}

void agent_receive(void *owner, const struct hop *source, struct span bytes)
{
	struct agent *agent = owner;
	if (agent->offline || agent->packet_count >= MAX_PACKETS)
		return;
	struct packet *packet = packet_new(agent, source, bytes);
	if (!packet)
		return;
	if (agent_plays(agent, PARTY_PROXY))
		relay_packet(packet);

	const struct packet *original = original_of(packet);
	if (original) {
		send_again(original->reply);
		free(packet);
		return;
	}
	keep(packet);
	if (!agent_plays(agent, PARTY_PROXY))
		(packet->message.request ? on_request : on_response)(packet);
}

void agent_overhear(struct agent *agent, struct span bytes)
{
	struct packet *packet =
		agent->packet_count < MAX_PACKETS ? packet_new(agent, &(struct hop){0}, bytes) : NULL;
	if (packet)
		keep(packet);
}

bool agent_take(struct packet *packet, struct error *error)
{
	packet->taken = ++packet->agent->count;
	if (!packet->dialog)
		return true;
	packet->dialog->used = packet->taken;
	if (packet->request && packet_is(packet, "REGISTER"))
		return registration_follow(packet, error);
	agent_dialog_follow(packet);
	if (!packet->final_status)
		media_follow(&packet->dialog->media, &packet->message,
			     packet->request ? &packet->request->message : NULL);
	return true;
}
