/* The part of a capture that a ladder shows, and its lanes. */
#pragma once

#include "lab/capture/ladder.h"

struct capture_row {
	const struct capture_message *message;
	size_t from, to; /* lanes */
	bool preamble;   /* a registration, its `reg` subscription, or the Cx and DNS that they cause */
};

struct capture_selection {
	struct capture_row *rows;
	size_t row_count;
	/* By network, with the borders facing each other; a phone stands beside the P-CSCF that it uses. */
	struct capture_lane {
		const struct capture_actor *actor;
		const char *network; /* where it stands */
	} * lanes;
	size_t lane_count;
};

void capture_select(struct capture_selection *selection, const struct capture *capture,
		    const struct capture_filter *filter);
void capture_selection_free(struct capture_selection *selection);
