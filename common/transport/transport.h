/* RFC 3261 18: a node's SIP ports. Parsed messages come in, and bytes go out on a flow. */
#pragma once

#include "common/base/text.h"
#include "common/headers/message.h"
#include "common/node/node.h"
#include "common/transport/flow.h"

struct transports;

/* Takes `msg` over. It has a start line, but may be malformed. */
typedef void transports_receive_fn(void *owner, msg_t *msg, const struct flow *source);

/* Listens on the node's address, UDP and TCP, and TLS if it has a `tls_port`. */
struct transports *transports_create(struct node *node, transports_receive_fn *receive, void *owner,
				     struct error *error);
/* Stop all watches first. */
void transports_destroy(struct transports *transports);
/* One more port on the same address, UDP and TCP. */
bool transports_listen(struct transports *transports, uint16_t port, struct error *error);
bool transports_have_port(const struct transports *transports, uint16_t port);

/* Whether a flow's connection still stands. One on UDP always does. */
bool transports_flow_is_open(const struct transports *transports, const struct flow *flow);

/* The datagrams that wait on the main port. All zero if there are few. */
struct backlog {
	long waited_ms; /* by the one that was read last */
	bool half_full;
};
struct backlog transports_backlog(const struct transports *transports);

/* Hears if a message did not get through: by ICMP, or by the failure of its connection. */
struct send_watch {
	/* `error` is an errno, or 0 if the connection was closed in good order. It may be called from within
	 * any send, so it must only take note. */
	void (*failed)(struct send_watch *watch, int error);

	/* Private. */
	struct transports *transports; /* NULL while stopped */
	struct netaddr remote;
	struct send_watch *prev, *next;
	struct tport_s *connection;
	msg_t *queued;
	int ticket;
};

/* Opens a connection if the flow has none; a TLS server must then prove to be `host`, or by default its
 * address. `watch` may be NULL. */
void transports_send(struct transports *transports, const struct flow *flow, const char *host,
		     const struct buffer *bytes, struct send_watch *watch);
void send_watch_stop(struct send_watch *watch);
/* Takes the message back if its connection is not up yet, by closing that. Others in its queue get EPIPE. */
bool send_watch_recall(struct send_watch *watch);
