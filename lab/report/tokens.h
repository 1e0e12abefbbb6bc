/* Private to lab/report: what the topology-hiding tokens in a message stand for. */
#pragma once

#include "lab/capture/message.h"

#include <jansson.h>

/* [{"line", "text"}] for each token that one of `keys` opens. `keys` is as in struct report_page. */
json_t *report_open_tokens(const struct capture_message *message, const json_t *keys);
