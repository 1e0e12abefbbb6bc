/* A read-only view of a captured Diameter message (RFC 6733), with the AVP names of Cx (TS 29.229). */
#pragma once

#include "lab/capture/message.h"

#define CAPTURE_APPLICATION_CX 16777216

enum capture_command {
	CAPTURE_DIAMETER_CE = 257,
	CAPTURE_DIAMETER_DW = 280,
	CAPTURE_DIAMETER_DP = 282,
	CAPTURE_CX_UA = 300,
	CAPTURE_CX_SA,
	CAPTURE_CX_LI,
	CAPTURE_CX_MA,
	CAPTURE_CX_RT,
	CAPTURE_CX_PP,
};

enum capture_avp_type {
	CAPTURE_AVP_OCTETS,
	CAPTURE_AVP_TEXT,
	CAPTURE_AVP_NUMBER,
	CAPTURE_AVP_ADDRESS,
	CAPTURE_AVP_GROUP,
};

#define CAPTURE_AVP_MAX_DEPTH 8

struct capture_avp {
	uint32_t code, vendor;
	const char *name; /* "Public-Identity"; NULL if it is not in the dictionary */
	enum capture_avp_type type;
	bool secret;    /* a key, a password's hash or an expected response */
	unsigned depth; /* 0 outside any group */
	unsigned line;  /* from 1 for the command, with a line to each AVP: where a report shows it */
	struct span data;
	const char *next, *ends[CAPTURE_AVP_MAX_DEPTH]; /* private */
	unsigned open;                                  /* private */
};

/* Steps a zeroed `avp` through the AVPs called `name` (any letter case), or through all if NULL, in the
 * order of the wire and into groups. */
bool capture_next_avp(const struct capture_message *message, const char *name, struct capture_avp *avp);
/* The name of an enumerated value or result code, such as "REGISTRATION"; else NULL. */
const char *capture_avp_meaning(const struct capture_avp *avp);
/* The value, for the caller to free: text as it is, a number in decimal, octets in hex, a group empty. */
char *capture_avp_text(const struct capture_avp *avp);
bool capture_avp_name_known(const char *name);
