/* Which addresses, ports and host names the traffic shows each actor to have. */
#pragma once

#include "lab/capture/capture.h"

struct atlas *atlas_new(const struct capture *capture);
void atlas_free(struct atlas *atlas);

/* A port of 0 asks about the host alone. */
bool atlas_uses(const struct atlas *atlas, const struct capture_actor *actor,
		const struct capture_address *address);
/* Whether any actor is seen there. */
bool atlas_taken(const struct atlas *atlas, const struct capture_address *address);
/* The IP address that `host` is, or that the traffic shows it to stand for, with port 0. */
bool atlas_resolve(const struct atlas *atlas, struct span host, struct capture_address *address);
