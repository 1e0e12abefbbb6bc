/* Holds mirrored packets back for a moment, and puts them in the order of their times. A node mirrors a message
 * just after sending it, and by then equipment that does not mirror may have passed it on to another node. */
#pragma once

#include <sofia-sip/su_wait.h>

#include "lab/collector/framer.h"

struct sorter *sorter_new(su_root_t *root, struct framer *framer);
/* What it still holds is lost. */
void sorter_free(struct sorter *sorter);

/* Copies the packet. */
void sorter_add(struct sorter *sorter, const struct hep_packet *packet);
/* Gives the framer all that it holds. */
void sorter_flush(struct sorter *sorter);
