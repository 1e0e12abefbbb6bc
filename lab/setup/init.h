/* imslab init: a configuration folder with one network of ours, and somebody else's core as the other. */
#pragma once

#include "common/config/network.h"
#include "lab/cli/cli.h"

struct init {
	const char *folder;
	const char *side, *domain, *address, *advertised, *phones;
	const char *peer_domain, *peer_entry, *peer_pcscf, *peer_scscf, *peer_dns;
	struct cli_list peer_addresses, peer_users;
	struct network *sample; /* the shipped network that ours is made after */
	json_t *values;         /* what replaces each word of the templates */
};

/* Checks the options, and sets `sample` and `values`. */
bool init_set_values(struct init *init, struct error *error);
/* "a" or "b": the network that is the user's. */
const char *init_other_side(const struct init *init);
