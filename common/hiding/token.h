/* The tokens of topology hiding (TS 24.229 5.10.4): header entries under AES-SIV, written in base32.
 * One text always gives one token, so a hidden URI still equals itself in another header or message. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* What a token stands for. It is sealed with the text, so one kind cannot pass for another. */
enum hiding_kind {
	HIDING_URI = 'u',
	HIDING_VIAS = 'v',
	HIDING_ROUTES = 'r',
	HIDING_RESPONSE_ROUTES = 'R', /* of a response's Record-Route: reversed when it comes back as Route */
	HIDING_GRUU = 'g',
	HIDING_DIALOG = 'd',
};

struct hiding_key {
	uint8_t bytes[32];
};

/* From the configured secret, which may be any text; a random one if that is NULL. */
struct hiding_key hiding_key_from(const char *secret);

/* The caller frees the results. */
char *hiding_seal(const struct hiding_key *key, enum hiding_kind kind, const char *text);
/* NULL unless this key made exactly this token. */
char *hiding_open(const struct hiding_key *key, const char *token, enum hiding_kind *kind);
/* What a whole header entry or URI with a token in it stands for, or NULL. For reports. */
char *hiding_reveal(const char *secret, const char *entry);
