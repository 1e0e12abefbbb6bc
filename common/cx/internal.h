/* What links, calls and exchanges share. Private to common/cx. */
#pragma once

#include "common/base/timer.h"
#include "common/cx/codec.h"
#include "common/cx/stack.h"

struct cx_link {
	char *identity;
	bool reported_open;
	unsigned unanswered; /* requests sent since the peer last answered one */
	uint64_t last_sent_ms;
};

struct cx {
	struct node *node;
	struct cx_handlers handlers;
	void *arg;
	bool server;
	struct cx_link links[CX_MAX_PEERS];
	size_t link_count;
	size_t preferred; /* the front end that gets new requests */
	struct timer watch;
	unsigned watch_ms;
	struct cx_call *calls; /* by ticket */
	uint32_t last_ticket;
	struct cx_exchange *exchanges;
	uint64_t sent, received, failed;
};

void cx_call_on_answer(struct cx *cx, uint32_t ticket, struct msg *answer);
size_t cx_call_count(const struct cx *cx);
void cx_calls_cancel(struct cx *cx);

void cx_exchange_on_request(struct cx *cx, struct msg *request);
void cx_exchanges_drop(struct cx *cx);
