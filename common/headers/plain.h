/* Private to common/, and to the tests that hold it against the library. */
#pragma once

#include "common/headers/message.h"

/* What message_parse_by_library() gives, but sooner; or NULL if anything in the message is unusual. */
msg_t *message_parse_plain(const char *text, size_t size);
msg_t *message_parse_by_library(const char *text, size_t size);
