/* How AKA's values travel in Digest parameters (RFC 3310). Text is without its quotes. */
#pragma once

#include "common/auth/milenage.h"

enum {
	AKA_NONCE_TEXT_SIZE = 45,
	AKA_AUTS_TEXT_SIZE = 21,
};

void aka_nonce_encode(const uint8_t rand[AKA_RAND_SIZE], const uint8_t autn[AKA_AUTN_SIZE],
		      char nonce[AKA_NONCE_TEXT_SIZE]);

/* False unless it is base64 of RAND and AUTN. Server data after them is ignored. */
bool aka_nonce_decode(const char *nonce, uint8_t rand[AKA_RAND_SIZE], uint8_t autn[AKA_AUTN_SIZE]);

void aka_auts_encode(const uint8_t auts[AKA_AUTS_SIZE], char text[AKA_AUTS_TEXT_SIZE]);
bool aka_auts_decode(const char *text, uint8_t auts[AKA_AUTS_SIZE]);
