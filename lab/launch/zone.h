/* The lab's DNS and ENUM server: dnsmasq, with records made from the configuration and no upstream. */
#pragma once

#include "lab/launch/layout.h"

/* The command of the server that answers at that side's address, or nothing if it needs none: it is not ours,
 * or the other side's server does that too. Every server holds the records of both networks. */
struct words zone_command(const struct layout *layout, enum side side);
