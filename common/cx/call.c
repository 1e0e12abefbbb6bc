/* Requests that we send: the choice of a link, time-outs, failover, and the callback. */
#include "common/cx/internal.h"

#include <stdlib.h>
#include <string.h>
#include <uthash.h>

#include "common/base/log.h"
#include "common/base/text.h"
#include "common/node/node.h"

enum {
	/* The library ends a link once the peer's socket stays full, and these keep well short of that. */
	CALLS_MAX = 2048,
	UNANSWERED_MAX = 2048,
	PROBE_INTERVAL_MS = 1000,
	BOUNCES_MAX = 3,
	BOUNCE_PAUSE_MS = 20,
};

union callback {
	cx_uaa_fn *uaa;
	cx_lia_fn *lia;
	cx_maa_fn *maa;
	cx_saa_fn *saa;
	cx_outcome_fn *outcome;
};

struct cx_call {
	struct cx *cx;
	enum cx_command command;
	union callback done;
	void *arg;
	uint8_t *bytes; /* the request with no destination, to send it again */
	size_t size;
	struct cx_link *link; /* of the latest attempt */
	uint32_t excluded;    /* a bit for each link that is not, or no longer, worth trying */
	unsigned bounces;
	const char *failure;
	struct timer timer;
	uint32_t ticket; /* new for each attempt, so that a late answer to an earlier one is ignored */
	UT_hash_handle hh;
};

static void attempt(struct cx_call *call, struct msg *request);

static void take_ticket(struct cx_call *call)
{
	struct cx *cx = call->cx;

	if (call->ticket)
		HASH_DEL(cx->calls, call);
	cx->last_ticket = cx->last_ticket % UINT32_MAX + 1;
	call->ticket = cx->last_ticket;
	HASH_ADD(hh, cx->calls, ticket, sizeof(call->ticket), call);
}

void cx_cancel(struct cx_call *call)
{
	if (!call)
		return;
	HASH_DEL(call->cx->calls, call);
	timer_stop(&call->timer);
	free(call->bytes);
	free(call);
}

static void finish(struct cx_call *call, const union cx_answer *answer)
{
	enum cx_command command = call->command;
	union callback done = call->done;
	void *arg = call->arg;

	cx_cancel(call);
	if (!done.outcome)
		return;
	if (command == CX_USER_AUTHORIZATION)
		done.uaa(arg, answer ? &answer->uaa : NULL);
	else if (command == CX_LOCATION_INFO)
		done.lia(arg, answer ? &answer->lia : NULL);
	else if (command == CX_MULTIMEDIA_AUTH)
		done.maa(arg, answer ? &answer->maa : NULL);
	else if (command == CX_SERVER_ASSIGNMENT)
		done.saa(arg, answer ? &answer->saa : NULL);
	else
		done.outcome(arg, answer ? &answer->outcome : NULL);
}

static void give_up(struct timer *timer)
{
	struct cx_call *call = CONTAINER_OF(timer, struct cx_call, timer);

	log_warning("Cx: %s%s%s failed: %s", cx_command_name(call->command), call->link ? " to " : "",
		    call->link ? call->link->identity : "", call->failure);
	call->cx->failed++;
	finish(call, NULL);
}

static void send_again(struct timer *timer)
{
	struct cx_call *call = CONTAINER_OF(timer, struct cx_call, timer);
	uint8_t *copy = memcpy(xcalloc(1, call->size), call->bytes, call->size);
	struct msg *request;

	if (fd_msg_parse_buffer(&copy, call->size, &request)) {
		free(copy);
		give_up(timer);
		return;
	}
	cx_header(request)->msg_flags |= CMD_FLAG_RETRANSMIT;
	attempt(call, request);
}

static void pass_over(struct cx *cx, const struct cx_link *link)
{
	if (link == &cx->links[cx->preferred])
		cx->preferred = (cx->preferred + 1) % cx->link_count;
}

static void on_timeout(struct timer *timer)
{
	struct cx_call *call = CONTAINER_OF(timer, struct cx_call, timer);

	call->failure = "no answer within timers.cx_ms";
	call->excluded |= 1U << (call->link - call->cx->links);
	pass_over(call->cx, call->link);
	send_again(timer);
}

static struct cx_link *choose_link(const struct cx_call *call, struct cx_realm *realm)
{
	struct cx *cx = call->cx;

	for (size_t step = 0; step < cx->link_count; step++) {
		size_t index = (cx->preferred + step) % cx->link_count;
		struct cx_link *link = &cx->links[index];
		bool frozen = link->unanswered >= UNANSWERED_MAX &&
			      clock_ms() - link->last_sent_ms < PROBE_INTERVAL_MS;

		if (!(call->excluded & 1U << index) && !frozen && cx_stack_peer_is_open(link->identity, realm))
			return link;
	}
	return NULL;
}

/* The link broke under the request, or the front end cannot serve just now: another one may. */
static void bounce(struct cx_call *call, enum cx_result result)
{
	call->failure = result == CX_TOO_BUSY ? "the peer is too busy" : "it could not be delivered";
	pass_over(call->cx, call->link);
	if (++call->bounces > BOUNCES_MAX)
		give_up(&call->timer);
	else
		timer_start(&call->timer, call->cx->link_count > 1 && call->bounces == 1 ? 0 : BOUNCE_PAUSE_MS,
			    send_again);
}

static void attempt(struct cx_call *call, struct msg *request)
{
	unsigned timeout_ms = call->cx->node->network->timers.cx_ms;
	struct cx_realm realm;
	struct cx_link *link = choose_link(call, &realm);

	take_ticket(call);
	if (!link) {
		fd_msg_free(request);
		timer_start(&call->timer, 0, give_up);
		return;
	}
	call->link = link;
	link->unanswered++;
	link->last_sent_ms = clock_ms();
	call->cx->sent++;
	timer_start(&call->timer, timeout_ms, on_timeout);
	/* With Destination-Host the library also leaves a User-Name like "a!b@c" alone. */
	cx_encode_destination(request, link->identity, realm.text);
	if (!cx_stack_send_request(request, link->identity, call->ticket, timeout_ms))
		bounce(call, CX_UNABLE_TO_DELIVER);
}

static void read_answer(struct cx_call *call, struct msg *message)
{
	union cx_answer answer;
	struct cx_fault fault = cx_decode_answer(message, call->command, &answer);
	char why[128];

	call->link->unanswered = 0;
	if (fault.result) {
		snprintf(why, sizeof(why), "the answer %s %s",
			 fault.result == CX_MISSING_AVP ? "lacks" : "has a bad", cx_avp_name(fault.avp));
		call->failure = why;
		give_up(&call->timer);
	} else if (answer.outcome.result == CX_UNABLE_TO_DELIVER || answer.outcome.result == CX_TOO_BUSY) {
		bounce(call, answer.outcome.result);
	} else {
		finish(call, &answer);
	}
}

void cx_call_on_answer(struct cx *cx, uint32_t ticket, struct msg *answer)
{
	struct cx_call *call;

	HASH_FIND(hh, cx->calls, &ticket, sizeof(ticket), call);
	if (call)
		read_answer(call, answer);
	fd_msg_free(answer);
}

/* `peer` is NULL for any. */
static struct cx_call *start(struct cx *cx, const char *peer, struct msg *request, union callback done,
			     void *arg)
{
	struct cx_call *call = xcalloc(1, sizeof(*call));

	*call = (struct cx_call){.cx = cx, .command = cx_header(request)->msg_code, .done = done, .arg = arg};
	call->failure = "no link is open, or the peer has stopped answering";
	for (size_t i = 0; peer && i < cx->link_count; i++)
		if (!text_equal_nocase(cx->links[i].identity, peer))
			call->excluded |= 1U << i;
	if (cx_call_count(cx) >= CALLS_MAX || fd_msg_bufferize(request, &call->bytes, &call->size)) {
		call->failure = "too many requests are in flight";
		call->excluded = UINT32_MAX;
	} else if (call->size > CX_MAX_MESSAGE_BYTES) {
		call->failure = "it is too long for Diameter";
		call->excluded = UINT32_MAX;
	}
	attempt(call, request);
	return call;
}

struct cx_call *cx_send_uar(struct cx *cx, const struct cx_uar *uar, cx_uaa_fn *done, void *arg)
{
	return start(cx, NULL, cx_encode_uar(uar), (union callback){.uaa = done}, arg);
}

struct cx_call *cx_send_lir(struct cx *cx, const struct cx_lir *lir, cx_lia_fn *done, void *arg)
{
	return start(cx, NULL, cx_encode_lir(lir), (union callback){.lia = done}, arg);
}

struct cx_call *cx_send_mar(struct cx *cx, const struct cx_mar *mar, cx_maa_fn *done, void *arg)
{
	return start(cx, NULL, cx_encode_mar(mar), (union callback){.maa = done}, arg);
}

struct cx_call *cx_send_sar(struct cx *cx, const struct cx_sar *sar, cx_saa_fn *done, void *arg)
{
	return start(cx, NULL, cx_encode_sar(sar), (union callback){.saa = done}, arg);
}

struct cx_call *cx_send_rtr(struct cx *cx, const char *peer, const struct cx_rtr *rtr, cx_outcome_fn *done,
			    void *arg)
{
	return start(cx, peer, cx_encode_rtr(rtr), (union callback){.outcome = done}, arg);
}

struct cx_call *cx_send_ppr(struct cx *cx, const char *peer, const struct cx_ppr *ppr, cx_outcome_fn *done,
			    void *arg)
{
	return start(cx, peer, cx_encode_ppr(ppr), (union callback){.outcome = done}, arg);
}

size_t cx_call_count(const struct cx *cx)
{
	return HASH_COUNT(cx->calls);
}

void cx_calls_cancel(struct cx *cx)
{
	while (cx->calls)
		cx_cancel(cx->calls);
}
