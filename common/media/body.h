/* The parts of a message body (RFC 2046 5.1, RFC 5621), found in place. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include <sofia-sip/sip.h>

/* Points into the message; not terminated. */
struct body_part {
	const char *data;
	size_t size;
};

/* The body if it has that type, else the first such part of a multipart body, nested or not. */
bool body_find(const sip_t *sip, const char *type, struct body_part *part);
