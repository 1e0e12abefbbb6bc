/* Calls that the S-CSCF ends itself (TS 24.229 5.4.5.1). */
#pragma once

#include "scscf/request.h"

/* Set on a dialog that the S-CSCF is releasing. */
#define RELEASED_NOTE "released"

extern const struct dialogs_ops release_dialogs_ops;

void release_calls(const struct binding *binding);
