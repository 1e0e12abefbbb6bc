/* Digest authentication (RFC 7616, RFC 8760). A password is bytes, because AKA uses RES as one. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include <sofia-sip/sip.h>

enum digest_hash {
	DIGEST_MD5, /* also for AKAv1-MD5 */
	DIGEST_SHA256,
};

enum {
	DIGEST_HEX_SIZE = 65,
	DIGEST_NONCE_SIZE = 33,
};

/* The parameters of a challenge or of credentials, unquoted. NULL when absent. */
struct digest_params {
	const char *username, *realm, *nonce, *uri, *response, *algorithm;
	const char *qop, *nc, *cnonce, *opaque, *auts, *integrity_protected;
};

/* What a response covers besides the parameters. The body counts only with qop=auth-int. */
struct digest_request {
	const char *method;
	const void *body;
	size_t body_size;
};

/* Reads an Authorization or WWW-Authenticate header into strings on `home`. False if it is not Digest. */
bool digest_params_read(su_home_t *home, const msg_auth_t *header, struct digest_params *params);

/* NULL, MD5 and AKAv1-MD5 give DIGEST_MD5, and SHA-256 gives DIGEST_SHA256. False for any other name. */
bool digest_hash_from_name(const char *algorithm, enum digest_hash *hash);
const char *digest_hash_name(enum digest_hash hash);

/* 128 random bits in hexadecimal, for a nonce or a cnonce. */
void digest_nonce(char nonce[DIGEST_NONCE_SIZE]);

void digest_ha1(enum digest_hash hash, const char *username, const char *realm, const void *password,
		size_t password_size, char ha1[DIGEST_HEX_SIZE]);

/* Uses nonce and uri, and with a qop also nc and cnonce; an absent one counts as empty.
 * With the method "" this is the rspauth of Authentication-Info. */
void digest_response(enum digest_hash hash, const char *ha1, const struct digest_params *params,
		     const struct digest_request *request, char response[DIGEST_HEX_SIZE]);

/* Compares params->response in constant time. False too when a parameter that it needs is missing. */
bool digest_verify(enum digest_hash hash, const char *ha1, const struct digest_params *params,
		   const struct digest_request *request);
