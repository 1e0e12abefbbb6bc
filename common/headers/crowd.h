/* A cap on the lines, commas and semicolons in the head of a received message. It holds before parsing. */
#pragma once

#include "common/headers/message.h"

/* In `sip_flags`: the head was read only up to the cap. */
#define MESSAGE_CROWDED (1 << 29)

/* Keeps the cap well above this many header entries. */
void crowd_allow(size_t entries);
/* Where the line begins that passes the cap, or SIZE_MAX. `count` lines have been read already. */
size_t crowd_surplus_at(const char *text, size_t size, size_t count);
/* As message_parse_any(), under the cap. */
msg_t *crowd_parse(const char *text, size_t size);
