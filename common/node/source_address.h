#pragma once

#include "common/base/netaddr.h"

/* Makes queries to that DNS server leave from `own`, so that a capture shows who asked. */
void source_address_set(const struct netaddr *own, const struct netaddr *dns_server);
