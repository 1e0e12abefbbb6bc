/* What the files that deal with freeDiameter's threads share. Private to them. */
#pragma once

#include "common/cx/stack.h"

enum {
	CX_PATIENCE_US = 2000000,
	CX_GLANCE_US = 200,
};

/* handover.c */
bool cx_handover_open(const struct cx_stack_settings *settings, struct error *error);
/* From any thread. `ticket` is 0 for a request, and `message` NULL if the peers have stirred.
 * False, with the message still the caller's, if the loop is too far behind or gone. */
bool cx_hand_over(struct msg *message, uint32_t ticket);

/* traffic.c */
bool cx_traffic_register(void);
/* Blocks, but not for longer than CX_PATIENCE_US. */
void cx_peer_wait_while(const char *identity, enum peer_state state);

/* hooks.c */
bool cx_hooks_register(void);
void cx_hooks_log(int level, const char *format, va_list arguments);
