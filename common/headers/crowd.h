/* A cap on the lines and commas in the head of a message, which holds before it is parsed. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* In `sip_flags`: the head was read only up to the cap. */
#define MESSAGE_CROWDED (1 << 29)

/* Keeps the cap well above this many header entries. */
void crowd_allow(size_t entries);
bool crowd_is_in(const char *text, size_t size);
