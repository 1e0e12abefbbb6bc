#include "common/hiding/token.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <openssl/evp.h>
#include <openssl/sha.h>

#include "common/base/text.h"

#define TAG_SIZE 16

/* RFC 4648 base32 survives in every part of a header, in either letter case. */
static const char alphabet[] = "abcdefghijklmnopqrstuvwxyz234567";

struct hiding_key hiding_key_from(const char *secret)
{
	struct hiding_key key;

	if (secret)
		SHA256((const unsigned char *)secret, strlen(secret), key.bytes);
	else
		random_bytes(key.bytes, sizeof(key.bytes));
	return key;
}

static char *encode(const uint8_t *bytes, size_t size)
{
	char *text = xcalloc(1, size * 8 / 5 + 2), *out = text;
	unsigned bits = 0, count = 0;

	for (size_t i = 0; i < size; i++) {
		bits = (bits << 8 | bytes[i]) & 0xffff;
		for (count += 8; count >= 5; count -= 5)
			*out++ = alphabet[bits >> (count - 5) & 31];
	}
	if (count)
		*out = alphabet[bits << (5 - count) & 31];
	return text;
}

/* Returns 0 unless `text` is the one spelling of its bytes. */
static size_t decode(uint8_t *bytes, const char *text)
{
	unsigned bits = 0, count = 0;
	size_t size = 0;

	for (; *text; text++) {
		const char *digit = strchr(alphabet, tolower((unsigned char)*text));
		if (!digit)
			return 0;
		bits = (bits << 5 | (unsigned)(digit - alphabet)) & 0xffff;
		if ((count += 5) >= 8)
			bytes[size++] = bits >> (count -= 8);
	}
	return count < 5 && !(bits & ((1U << count) - 1)) ? size : 0;
}

static bool run_cipher(const struct hiding_key *key, bool sealing, uint8_t tag[TAG_SIZE], const uint8_t *in,
		       uint8_t *out, size_t size)
{
	static EVP_CIPHER *cipher;
	EVP_CIPHER_CTX *context = EVP_CIPHER_CTX_new();
	int done;

	if (!cipher)
		cipher = EVP_CIPHER_fetch(NULL, "AES-128-SIV", NULL);
	bool good = EVP_CipherInit_ex2(context, cipher, key->bytes, NULL, sealing, NULL) == 1 &&
		    (sealing || EVP_CIPHER_CTX_ctrl(context, EVP_CTRL_AEAD_SET_TAG, TAG_SIZE, tag) == 1) &&
		    EVP_CipherUpdate(context, out, &done, in, (int)size) == 1 &&
		    EVP_CipherFinal_ex(context, out + done, &done) == 1 &&
		    (!sealing || EVP_CIPHER_CTX_ctrl(context, EVP_CTRL_AEAD_GET_TAG, TAG_SIZE, tag) == 1);
	EVP_CIPHER_CTX_free(context);
	return good;
}

char *hiding_seal(const struct hiding_key *key, enum hiding_kind kind, const char *text)
{
	char *plain = xasprintf("%c%s", kind, text);
	size_t size = strlen(plain);
	uint8_t *sealed = xcalloc(1, TAG_SIZE + size);

	/* If the cipher is missing, the token is all zeros: it hides, and never opens. */
	if (!run_cipher(key, true, sealed, (const uint8_t *)plain, sealed + TAG_SIZE, size))
		memset(sealed, 0, TAG_SIZE + size);
	char *token = encode(sealed, TAG_SIZE + size);
	free(sealed);
	free(plain);
	return token;
}

char *hiding_open(const struct hiding_key *key, const char *token, enum hiding_kind *kind)
{
	uint8_t *sealed = xcalloc(1, strlen(token) + 1), *plain = xcalloc(1, strlen(token) + 1);
	size_t size = decode(sealed, token);
	char *text = NULL;

	if (size > TAG_SIZE && run_cipher(key, false, sealed, sealed + TAG_SIZE, plain, size - TAG_SIZE)) {
		*kind = plain[0];
		text = xstrdup((const char *)plain + 1);
	}
	free(plain);
	free(sealed);
	return text;
}

char *hiding_reveal(const char *secret, const char *entry)
{
	const struct hiding_key key = hiding_key_from(secret);
	const char *start = strstr(entry, "z9hG4bK");
	enum hiding_kind kind;

	start = start                   ? start + strlen("z9hG4bK")
		: strstr(entry, "sip:") ? strstr(entry, "sip:") + strlen("sip:")
					: entry;
	char *token = xstrndup(start, strspn(start, alphabet)), *text = hiding_open(&key, token, &kind);
	free(token);
	return text;
}
