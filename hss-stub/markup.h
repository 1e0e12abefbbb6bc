#pragma once

#include "common/base/text.h"

/* Appends <name>text</name>, escaped, or nothing if `text` is NULL. */
void markup_element(struct buffer *xml, const char *name, const char *text);
