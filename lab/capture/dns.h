/* A read-only view of a captured DNS message (RFC 1035), with NAPTR (RFC 3403) and SRV (RFC 2782). */
#pragma once

#include "lab/capture/message.h"

#define CAPTURE_DNS_NAME 256

struct capture_record {
	char name[CAPTURE_DNS_NAME]; /* without the last dot */
	const char *type;            /* "A", "AAAA", "SRV", "NAPTR", ... or "other" */
	/* A and AAAA: the address. SRV: the target. NAPTR: the replacement. CNAME, NS, PTR: the name. */
	char target[CAPTURE_DNS_NAME];
	unsigned order, preference; /* of NAPTR; SRV's priority and weight */
	unsigned port;
	struct span flags, service, regexp; /* of NAPTR */
	size_t offset, seen;                /* private */
};

/* The name in the first question; its type is the message's `method`. */
bool capture_dns_question(const struct capture_message *message, char name[CAPTURE_DNS_NAME]);
/* Steps a zeroed `record` through the answer section. */
bool capture_next_answer(const struct capture_message *message, struct capture_record *record);
/* The data of a record as a zone file has it. Returns `out`. */
const char *capture_record_text(const struct capture_record *record, char *out, size_t size);
