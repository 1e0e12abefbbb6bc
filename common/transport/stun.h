/* RFC 5626 8: the STUN server on a SIP port, which only answers keep-alives. */
#pragma once

#include <stddef.h>

#include "common/base/netaddr.h"

#define STUN_ANSWER_MAX 44

/* The size of the answer to a binding request, or 0 if the datagram is none. */
size_t stun_answer(uint8_t answer[STUN_ANSWER_MAX], const uint8_t *datagram, size_t size,
		   const struct netaddr *source);
