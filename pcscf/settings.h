/* The P-CSCF's section of the configuration; docs/pcscf.md explains each key. */
#pragma once

#include "common/ipsec/client_port.h"
#include "common/policy/media_policy.h"
#include "common/policy/session_timer.h"

enum wrong_route {
	WRONG_ROUTE_REPLACE,
	WRONG_ROUTE_REJECT,
};

enum wrong_response {
	WRONG_RESPONSE_RESTORE,
	WRONG_RESPONSE_DROP,
};

enum agreement_policy {
	AGREEMENT_OFF,
	AGREEMENT_OPTIONAL,
	AGREEMENT_REQUIRED,
};

enum protection {
	PROTECTION_NONE,
	PROTECTION_PORTS_ONLY,
	PROTECTION_ESP,
};

struct security_settings {
	enum agreement_policy agreement; /* off whenever there is no protection */
	enum protection protection;
	unsigned server_port;
	const struct doc *client_ports;
	uint16_t client_port[CLIENT_PORT_COUNT];
};

struct emergency_settings {
	const char *ecscf;         /* NULL: emergency calls are sent elsewhere with 380 */
	const struct doc *numbers; /* number: URN */
};

struct settings {
	const char *visited_network;
	enum wrong_route wrong_route;
	enum wrong_response wrong_response;
	bool reg_subscription;
	unsigned subscription_margin;
	struct security_settings security;
	struct emergency_settings emergency;
	struct session_timer session_timer;
	struct media_policy sdp;
};

bool settings_read(struct settings *settings, const struct network *network, const struct member *self,
		   struct error *error);
const char *protection_name(enum protection protection);
