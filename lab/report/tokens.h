/* Private to lab/report: what the topology-hiding tokens in a message stand for. */
#pragma once

#include "lab/capture/capture.h"

#include <jansson.h>

/* The keys in a folder of configuration, or in the shipped one if that is NULL. */
json_t *report_hiding_keys(const char *folder, struct error *error);

/* [{"line", "text"}] for each token that one of `keys` opens. `keys` is as in struct report_page. */
json_t *report_open_tokens(const struct capture_message *message, const json_t *keys);
