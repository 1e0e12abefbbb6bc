/* A SIP message being written, as plain lines of text. Nothing here checks that it is a legal one. */
#pragma once

#include "common/base/text.h"
#include "common/config/doc.h"
#include "lab/capture/sip.h"

struct draft_header {
	char *name, *value;
	struct draft_header *next;
};

/* Zeroed it is empty. */
struct draft {
	char *method, *uri; /* of a request */
	int status;         /* of a response */
	struct draft_header *headers;
	struct buffer body;
};

void draft_clear(struct draft *draft);

/* After the last header of that name, or else at the end. */
void draft_add(struct draft *draft, const char *name, const char *format, ...) PRINTF_LIKE(3);
/* Before the first header of that name, or else at the end. */
void draft_push(struct draft *draft, const char *name, const char *format, ...) PRINTF_LIKE(3);
/* In the place of all headers of that name. */
void draft_set(struct draft *draft, const char *name, const char *format, ...) PRINTF_LIKE(3);
/* Removes only the first. */
void draft_pop(struct draft *draft, const char *name);
/* The value of the first, or NULL. */
const char *draft_get(const struct draft *draft, const char *name);

/* Adds each entry that `message` has under `name` as a header of its own. */
void draft_copy(struct draft *draft, const struct capture_message *message, const char *name);
/* Fills an empty draft with the whole of `message`. */
void draft_from(struct draft *draft, const struct capture_message *message);
void draft_set_body(struct draft *draft, const char *type, const void *data, size_t size);

/* The `headers`, `add` and `edit` of a step. Each takes NULL. */
void draft_replace_all(struct draft *draft, const struct doc *headers);
void draft_push_all(struct draft *draft, const struct doc *headers);
bool draft_edit_all(struct draft *draft, const struct doc *edits, struct error *error);

/* The message's bytes, with a Content-Length unless it has one. The caller frees `text`. */
struct buffer draft_print(const struct draft *draft);
