/* freeDiameter, embedded, as the event loop sees it. Private to common/cx. */
#pragma once

#include <sofia-sip/su_wait.h>

#include "common/base/error.h"
#include "common/cx/avp.h"

/* Run on the event loop. A message belongs to the callback. */
struct cx_stack_events {
	void (*request)(struct cx *cx, struct msg *request);
	void (*answer)(struct cx *cx, uint32_t ticket, struct msg *answer);
	void (*peers_stirred)(struct cx *cx); /* a link is about to open or close */
};

struct cx_stack_settings {
	su_root_t *root;
	const char *identity, *realm;
	struct netaddr local;
	bool listen; /* else connect */
	const struct cx_peer *peers;
	size_t peer_count;
	const struct cx_stack_events *events;
	struct cx *cx;
};

struct cx_realm {
	char text[256];
};

bool cx_stack_start(const struct cx_stack_settings *settings, struct error *error);
/* No more events come. The library's threads are left to end with the process, because its own shutdown takes
 * 16 s with a frozen peer and can abort on a busy machine. */
void cx_stack_stop(void);

/* `realm`, unless NULL, gets the realm that the peer announced. */
bool cx_stack_peer_is_open(const char *identity, struct cx_realm *realm);

/* Both take the message over, and neither blocks. False if the link is not open. An answer may never come,
 * whatever `timeout_ms` is: keep a timer. */
bool cx_stack_send_request(struct msg *request, const char *identity, uint32_t ticket, unsigned timeout_ms);
void cx_stack_send_answer(struct msg *answer);

/* Removes from a received message what would make the library abort, stop, or drop an answer. */
void cx_guard(struct msg *message);
/* Mends an answer that the library would send wrongly, or end the link over. */
void cx_guard_outgoing(struct msg *message);
