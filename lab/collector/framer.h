/* Turns mirrored packets into the IP frames that a capture on the wire would hold, with rule notes as their
 * comments. Of the sender's and the receiver's copy of a packet, the first is kept. */
#pragma once

#include "common/tap/hep.h"
#include "lab/collector/collector.h"

struct framer;

struct framer *framer_new(collector_listener *listener, void *context);
void framer_free(struct framer *framer);
void framer_feed(struct framer *framer, const struct hep_packet *packet);
