#include "common/auth/aka.h"

#include <string.h>

#include <openssl/evp.h>

enum {
	NONCE_BYTES = AKA_RAND_SIZE + AKA_AUTN_SIZE
};

/* The first `size` bytes, at most NONCE_BYTES, of what `text` encodes. Padding is optional. */
static bool decode_start(const char *text, uint8_t *bytes, size_t size)
{
	static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
	uint8_t digits[AKA_NONCE_TEXT_SIZE - 1], decoded[sizeof digits];
	size_t needed = (size * 8 + 5) / 6;
	if (!text || strspn(text, alphabet) < needed)
		return false;
	memset(digits, 'A', sizeof digits);
	memcpy(digits, text, needed);
	EVP_DecodeBlock(decoded, digits, sizeof digits);
	memcpy(bytes, decoded, size);
	return true;
}

void aka_nonce_encode(const uint8_t rand[AKA_RAND_SIZE], const uint8_t autn[AKA_AUTN_SIZE],
		      char nonce[AKA_NONCE_TEXT_SIZE])
{
	uint8_t bytes[NONCE_BYTES];
	memcpy(bytes, rand, AKA_RAND_SIZE);
	memcpy(bytes + AKA_RAND_SIZE, autn, AKA_AUTN_SIZE);
	EVP_EncodeBlock((uint8_t *)nonce, bytes, sizeof bytes);
}

bool aka_nonce_decode(const char *nonce, uint8_t rand[AKA_RAND_SIZE], uint8_t autn[AKA_AUTN_SIZE])
{
	uint8_t bytes[NONCE_BYTES];
	if (!decode_start(nonce, bytes, sizeof bytes))
		return false;
	memcpy(rand, bytes, AKA_RAND_SIZE);
	memcpy(autn, bytes + AKA_RAND_SIZE, AKA_AUTN_SIZE);
	return true;
}

void aka_auts_encode(const uint8_t auts[AKA_AUTS_SIZE], char text[AKA_AUTS_TEXT_SIZE])
{
	EVP_EncodeBlock((uint8_t *)text, auts, AKA_AUTS_SIZE);
}

bool aka_auts_decode(const char *text, uint8_t auts[AKA_AUTS_SIZE])
{
	return text && strlen(text) < AKA_AUTS_TEXT_SIZE && decode_start(text, auts, AKA_AUTS_SIZE);
}
