/* Text from the wire in JSON. */
#pragma once

#include <jansson.h>

/* null for NULL. Text that is not UTF-8, which jansson would refuse, has its high bytes replaced by '?'. */
json_t *json_text(const char *text);
/* The string under `key`, or NULL. */
const char *json_member_text(const json_t *object, const char *key);
