/* Cuts a byte stream into MSRP requests and responses (RFC 4975 7 and 9), holding no more than one head. */
#pragma once

#include "common/msrp/msrp.h"

enum {
	MSRP_HEAD_LIMIT = 8192
};

/* Headers that are absent are NULL. */
struct msrp_head {
	const char *transaction;
	const char *method; /* NULL in a response */
	int status;
	const char *to_path, *from_path, *message_id, *content_type;
	const char *success_report, *failure_report, *report_status;
	uint64_t offset, total; /* of Byte-Range */
	bool bad_range;
};

enum msrp_event_kind {
	MSRP_NEED_MORE,
	MSRP_MALFORMED,
	MSRP_HEAD,    /* `head` of the framer is valid from now until the next one */
	MSRP_CONTENT, /* more of this frame follows */
	MSRP_TAIL,    /* its last content, perhaps none, and its flag */
};

struct msrp_event {
	enum msrp_event_kind kind;
	size_t consumed;
	const char *data;
	size_t size;
	enum msrp_flag flag;
};

/* Starts zeroed. */
struct msrp_framer {
	enum {
		MSRP_IN_HEAD,
		MSRP_AT_CONTENT,
		MSRP_IN_CONTENT
	} state;
	struct msrp_head head;
	char text[MSRP_HEAD_LIMIT];
};

/* The next event in `data`, which must start with whatever earlier events did not consume. */
struct msrp_event msrp_frame(struct msrp_framer *framer, const char *data, size_t size);
