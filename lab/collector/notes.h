/* Rule notes that wait for the SIP message they were written about: a list, empty when NULL. */
#pragma once

#include "common/tap/hep.h"

struct note;

void notes_add(struct note **notes, const struct hep_packet *packet);

/* The text of the note for the message that the payload starts with, for the caller to free, or NULL.
 * If more follows that message, `size` is cut to its length. */
char *notes_take(struct note **notes, const struct hep_packet *packet, size_t *size);

void notes_clear(struct note **notes);
