#pragma once

#include <jansson.h>

#include "common/base/netaddr.h"

enum transport {
	TRANSPORT_UDP,
	TRANSPORT_TCP,
	TRANSPORT_TLS,
};

/* "udp", "tcp" or "tls" */
const char *transport_name(enum transport transport);
/* In any letter case. False if it is none of the three. */
bool transport_parse(enum transport *transport, const char *name);

/* The way that a packet came, by which others can go back. A plain value: it may be copied and stored. */
struct flow {
	struct netaddr remote;
	enum transport transport;
	uint16_t local_port; /* 0: the node's main port */
};

json_t *flow_to_json(const struct flow *flow);
bool flow_from_json(struct flow *flow, const json_t *json);
