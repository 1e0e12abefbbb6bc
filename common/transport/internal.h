/* What the files of the transport module share. */
#pragma once

#define TP_STACK_T struct transports
#define TP_CLIENT_T struct send_watch

#include "common/transport/transport.h"

#include <sofia-sip/tport.h>

#include "common/base/timer.h"

#define PORTS_MAX 15

struct udp_port {
	struct transports *transports;
	uint16_t local_port; /* as in a flow */
	int fd, registration;
	bool emptied; /* by the last read */
};

struct transports {
	struct node *node;
	transports_receive_fn *receive;
	void *owner;
	struct udp_port udp[PORTS_MAX]; /* the main port first */
	size_t port_count;
	struct send_watch *udp_watches;
	tport_t *streams;
	struct timer idle_sweep;
};

/* udp.c */

bool udp_listen(struct transports *transports, const struct netaddr *address, uint16_t local_port);
void udp_close(struct transports *transports);
void udp_send(struct transports *transports, const struct flow *flow, const struct buffer *bytes,
	      struct send_watch *watch);

/* stream.c: TCP and TLS */

void streams_open(struct transports *transports);
/* `certificates` is the folder for TLS, else NULL. */
bool stream_listen(struct transports *transports, const struct netaddr *address, uint16_t local_port,
		   const char *certificates);
void stream_send(struct transports *transports, const struct flow *flow, const char *host,
		 const struct buffer *bytes, struct send_watch *watch);
void stream_unwatch(struct send_watch *watch);

/* admission.c */

void admission_start(struct transports *transports);
void admission_stop(struct transports *transports);
