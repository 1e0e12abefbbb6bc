/* Links each SIP message to the same message on the hop before, and each response to its request. */
#pragma once

#include "lab/capture/message.h"

#define CAPTURE_NO_MESSAGE SIZE_MAX

/* Positions are in the array that was linked, or CAPTURE_NO_MESSAGE. */
struct capture_hop {
	size_t before;  /* what the sender had received, and passes on as this message */
	size_t request; /* of a response, of any protocol: the request that it answers, on the same hop */
	bool certain;   /* Via proves `before`; else the sender's host and the order suggest it, as under hiding
			 */
};

/* An array of `count` hops for the caller to free. */
struct capture_hop *capture_link_hops(const struct capture_message *const *messages, size_t count);
