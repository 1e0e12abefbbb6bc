/* Private to lab/report: pieces of a capture as JSON. */
#pragma once

#include "lab/capture/capture.h"

#include <jansson.h>

/* A printable string, whatever bytes `text` holds. */
json_t *report_json_text(struct span text);
json_t *report_json_address(const struct capture_address *address);
/* {"name", "role", "network", "address", "inferred"} */
json_t *report_json_actor(const struct capture_actor *actor);
/* The rules of the packet's comment; a broken one starts with "!". */
json_t *report_json_notes(const struct capture_message *message);
json_t *report_json_warnings(const struct capture *capture);
