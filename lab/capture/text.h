/* A message as text for people: Diameter and DNS decoded, secrets masked, and no control characters. */
#pragma once

#include "lab/capture/message.h"

/* Lines that end with LF, for the caller to free. They are numbered as capture_header.line and capture_avp.line
 * have it. What does not fit those numbers, such as the XML inside User-Data, keeps to its line by using CR.
 * With `show_secrets`, keys and credentials are shown. */
char *capture_message_text(const struct capture_message *message, bool show_secrets);

/* Any text that may quote a message, with the keys and credentials in it masked. For the caller to free. */
char *capture_mask(struct span text);
