/* Doctored copies of a captured message, each an attempt to make one condition come out the other way. */
#pragma once

#include "lab/check/trial.h"

/* Returns true once it has what it was after, which ends the attempts. */
struct forger {
	bool (*offer)(struct forger *forger, const struct capture_message *forged);
};

/* Offers copies of the message at `at`. True if one was taken. */
bool forge_against(struct forger *forger, struct trial *trial, const struct condition *condition, long at);
/* Offers messages that `selector` might take for one that follows `anchor`. */
bool forge_forbidden(struct forger *forger, struct trial *trial, const struct selector *selector, long anchor);
