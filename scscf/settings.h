/* The keys of the configuration's `scscf` section. docs/scscf.md explains them. */
#pragma once

#include "common/config/network.h"
#include "common/policy/media_policy.h"
#include "common/profile/profile.h"

enum authentication {
	AUTHENTICATION_CHALLENGE,
	AUTHENTICATION_NONE, /* the access network has authenticated the user (TS 24.229 5.4.1.2A) */
};

struct breakout {
	const char *prefix, *uri;
};

struct settings {
	enum authentication authentication;
	unsigned min_expires_s, default_expires_s, max_expires_s;
	unsigned reauthenticate_s;
	unsigned unregistered_s;
	unsigned max_contacts, max_watchers;
	bool gruu;
	struct media_policy sdp;
	bool reject_unsubscribed_services;
	const struct doc *services; /* media type or method: ICSI */
	const struct doc *breakout, *shared_ifc_sets;

	/* Read from the trees above. */
	struct breakout *gateways;
	size_t gateway_count;
	struct profile_shared_sets *shared_sets;
};

bool settings_read(struct settings *settings, const struct network *network, const struct member *self,
		   struct error *error);
void settings_clear(struct settings *settings);

/* The URI of the gateway with the longest prefix of `number`, or NULL. */
const char *settings_gateway(const struct settings *settings, const char *number);
