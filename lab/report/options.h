/* The options that `imslab show` and `imslab report` share: which capture, who is who, and which messages. */
#pragma once

#include "lab/capture/ladder.h"
#include "lab/cli/cli.h"

struct report_options {
	struct capture_filter filter;
	bool secrets;
	struct cli_list maps, interfaces;
	const char *frames;
};

/* Rows for a table of `struct cli_option`. */
#define REPORT_OPTIONS(o)                                                                                      \
	{"map", "ADDR=ROLE[@NET]", "say who is at an address or address:port, as in 10.0.0.5:6060=scscf@a",    \
	 .list = &(o).maps},                                                                                   \
		{"on", "INTERFACE", "only messages on Gm, Mw, Mx, ISC, Mg, NNI, Cx, DNS or media; repeatable", \
		 .list = &(o).interfaces},                                                                     \
		{"call-id", "TEXT", "only SIP messages whose Call-ID holds this text",                         \
		 .text = &(o).filter.call_id},                                                                 \
		{"frames", "FIRST-LAST", "only these frames; either number may be left out",                   \
		 .text = &(o).frames},                                                                         \
		{"sip", NULL, "only SIP", .flag = &(o).filter.sip_only},                                       \
		{"no-preamble", NULL, "leave out registrations and their subscriptions",                       \
		 .flag = &(o).filter.no_preamble},                                                             \
		{"no-trying", NULL, "leave out 100 (Trying)", .flag = &(o).filter.no_trying},                  \
		{"housekeeping", NULL, "include Diameter's capability exchanges and watchdogs",                \
		 .flag = &(o).filter.housekeeping},                                                            \
	{                                                                                                      \
		"secrets", NULL, "do not mask keys and credentials", .flag = &(o).secrets                      \
	}

/* Completes the filter and reads the capture. Prints the warnings; or the error, and then returns NULL. */
struct capture *report_open_capture(struct report_options *options, const char *path);
