#pragma once

#include <sofia-sip/msg.h>

/* An empty message, for the library to read from a connection. */
msg_t *extract_message_create(int flags);
