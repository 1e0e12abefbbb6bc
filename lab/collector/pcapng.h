/* Writes raw IP frames with their comments as pcapng, which libpcap can read but not write. */
#pragma once

#include "common/base/error.h"
#include "lab/capture/capture.h"

struct pcapng;

struct pcapng *pcapng_create(const char *path, struct error *error);
/* One write per frame, so the file can be read at any moment. A failure is reported by pcapng_close(). */
void pcapng_write(struct pcapng *file, const struct capture_frame *frame);
/* Takes NULL. */
bool pcapng_close(struct pcapng *file, struct error *error);
