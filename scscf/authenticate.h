/* What the steps of authentication share. authenticate.c chooses the step, and each ends in a response or in
 * `register_authenticated`. */
#pragma once

#include "scscf/challenge.h"

/* vector.c: sends a MAR. `resync` is RAND and AUTS, or empty. */
void vector_ask(struct txn *txn, enum cx_scheme scheme, struct cx_bytes resync);
/* answer.c: the challenge may be freed. */
void answer_check(struct txn *txn, struct challenge *challenge, const struct digest_params *credentials);

static inline bool has_text(const char *text)
{
	return text && *text;
}
