/* What the kernel knows about a socket. */
#pragma once

#include "common/base/netaddr.h"

/* Unset if it has none, or is no IP socket. */
struct netaddr socket_own_end(int fd);
struct netaddr socket_other_end(int fd);
bool socket_is_stream(int fd);
