/* A capture as a ladder in the terminal. */
#pragma once

#include "lab/capture/capture.h"

#include <stdio.h>

/* Which messages to show. Zeroed, it selects all but Diameter's watchdogs and capability exchanges. */
struct capture_filter {
	const char *call_id; /* only SIP messages whose Call-ID holds this text */
	unsigned interfaces; /* a bit for each enum capture_interface to keep; 0 keeps all */
	bool sip_only;
	bool no_preamble;     /* without registrations, their `reg` subscriptions and their Cx exchanges */
	bool no_trying;       /* without 100 (Trying) */
	bool housekeeping;    /* with Diameter's CER, DWR and DPR */
	uint64_t first_frame; /* 0 for no bound */
	uint64_t last_frame;
};

struct capture_ladder_options {
	struct capture_filter filter;
	unsigned width; /* in columns; 0 for that of the terminal */
	bool rules;     /* name the rules that acted beside each arrow */
	bool full;      /* print each message under its arrow */
	bool secrets;   /* and do not mask keys and credentials in it */
};

void capture_print_ladder(FILE *out, const struct capture *capture,
			  const struct capture_ladder_options *options);
