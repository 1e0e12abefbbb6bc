/* Cures for how freeDiameter 1.2.1 uses sockets. Private to common/cx. */
#pragma once

#include "common/cx/cx.h"

/* From now on the cures apply to every thread but the caller's. `peers` must last as long as the process. */
void cx_sockets_adopt(const struct netaddr *local, const struct cx_peer *peers, size_t count);

/* The library calls listen() in a thread, some time after fd_core_start() has returned. */
bool cx_sockets_accepting(void);

/* Attempts to connect since a link last opened. The more there are, the slower they come, also towards a peer
 * that accepts the connection and then refuses us. */
unsigned cx_sockets_attempts(void);
void cx_sockets_link_opened(void);
