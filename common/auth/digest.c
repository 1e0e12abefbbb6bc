#include "common/auth/digest.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <sofia-sip/msg_parser.h>
#include <sofia-sip/su_string.h>

#include "common/base/text.h"

struct field {
	const void *data;
	size_t size;
};

static struct field text(const char *value)
{
	return (struct field){value, value ? strlen(value) : 0};
}

/* H(field:field:...). A hash that cannot be computed must not turn into one that a peer can guess. */
static void hash_fields(enum digest_hash hash, const struct field *fields, size_t count, char *hex)
{
	uint8_t sum[EVP_MAX_MD_SIZE];
	unsigned size;
	EVP_MD_CTX *context = EVP_MD_CTX_new();
	bool ok = context && EVP_DigestInit_ex(context, hash == DIGEST_SHA256 ? EVP_sha256() : EVP_md5(), NULL);
	for (size_t i = 0; ok && i < count; i++)
		ok = EVP_DigestUpdate(context, ":", i > 0) &&
		     EVP_DigestUpdate(context, fields[i].data, fields[i].size);
	if (!ok || !EVP_DigestFinal_ex(context, sum, &size))
		abort();
	EVP_MD_CTX_free(context);
	hex_encode(hex, sum, size);
}

static const char *param(su_home_t *home, const msg_auth_t *header, const char *name)
{
	const char *value = msg_params_find(header->au_params, name);
	return value && *value == '"' ? msg_unquote_dup(home, value) : value;
}

bool digest_params_read(su_home_t *home, const msg_auth_t *header, struct digest_params *params)
{
	*params = (struct digest_params){0};
	if (!header || !su_casematch(header->au_scheme, "Digest"))
		return false;
	*params = (struct digest_params){
		.username = param(home, header, "username"),
		.realm = param(home, header, "realm"),
		.nonce = param(home, header, "nonce"),
		.uri = param(home, header, "uri"),
		.response = param(home, header, "response"),
		.algorithm = param(home, header, "algorithm"),
		.qop = param(home, header, "qop"),
		.nc = param(home, header, "nc"),
		.cnonce = param(home, header, "cnonce"),
		.opaque = param(home, header, "opaque"),
		.auts = param(home, header, "auts"),
		.integrity_protected = param(home, header, "integrity-protected"),
	};
	return true;
}

bool digest_hash_from_name(const char *algorithm, enum digest_hash *hash)
{
	*hash = su_casematch(algorithm, "SHA-256") ? DIGEST_SHA256 : DIGEST_MD5;
	return *hash == DIGEST_SHA256 || !algorithm || su_casematch(algorithm, "MD5") ||
	       su_casematch(algorithm, "AKAv1-MD5");
}

const char *digest_hash_name(enum digest_hash hash)
{
	return hash == DIGEST_SHA256 ? "SHA-256" : "MD5";
}

void digest_nonce(char nonce[DIGEST_NONCE_SIZE])
{
	uint8_t bytes[DIGEST_NONCE_SIZE / 2];
	random_bytes(bytes, sizeof bytes);
	hex_encode(nonce, bytes, sizeof bytes);
}

void digest_ha1(enum digest_hash hash, const char *username, const char *realm, const void *password,
		size_t password_size, char ha1[DIGEST_HEX_SIZE])
{
	hash_fields(hash, (struct field[]){text(username), text(realm), {password, password_size}}, 3, ha1);
}

static void compute_ha2(enum digest_hash hash, const struct digest_params *params,
			const struct digest_request *request, char *ha2)
{
	char body[DIGEST_HEX_SIZE] = "";
	bool with_body = su_casematch(params->qop, "auth-int");
	if (with_body)
		hash_fields(hash, &(struct field){request->body, request->body_size}, 1, body);
	hash_fields(hash, (struct field[]){text(request->method), text(params->uri), text(body)},
		    with_body ? 3 : 2, ha2);
}

void digest_response(enum digest_hash hash, const char *ha1, const struct digest_params *params,
		     const struct digest_request *request, char response[DIGEST_HEX_SIZE])
{
	char ha2[DIGEST_HEX_SIZE];
	compute_ha2(hash, params, request, ha2);
	struct field fields[6] = {text(ha1), text(params->nonce)};
	size_t count = 2;
	if (params->qop) {
		fields[count++] = text(params->nc);
		fields[count++] = text(params->cnonce);
		fields[count++] = text(params->qop);
	}
	fields[count++] = text(ha2);
	hash_fields(hash, fields, count, response);
}

static bool is_complete(const struct digest_params *params)
{
	if (!params->nonce || !params->uri || !params->response)
		return false;
	if (!params->qop)
		return true;
	return params->nc && params->cnonce &&
	       (su_casematch(params->qop, "auth") || su_casematch(params->qop, "auth-int"));
}

bool digest_verify(enum digest_hash hash, const char *ha1, const struct digest_params *params,
		   const struct digest_request *request)
{
	char expected[DIGEST_HEX_SIZE], given[DIGEST_HEX_SIZE];
	if (!ha1 || !*ha1 || !is_complete(params))
		return false;
	digest_response(hash, ha1, params, request, expected);
	size_t size = strlen(expected);
	if (strlen(params->response) != size)
		return false;
	for (size_t i = 0; i < size; i++)
		given[i] = (char)tolower((unsigned char)params->response[i]);
	return CRYPTO_memcmp(given, expected, size) == 0;
}
