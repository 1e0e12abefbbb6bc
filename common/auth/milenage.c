#include "common/auth/milenage.h"

#include <stdlib.h>
#include <string.h>

#include <openssl/crypto.h>
#include <openssl/evp.h>

enum {
	BLOCK = 16,
	SQN_SIZE = 6,
	MAC_SIZE = 8,
};

/* The output blocks OUT1 to OUT5 of TS 35.206 4.1, by what they hold. */
enum output {
	OUT_MAC,
	OUT_AK_RES,
	OUT_CK,
	OUT_IK,
	OUT_RESYNC_AK,
};

static const struct {
	uint8_t rotation; /* r1 to r5, in bytes */
	uint8_t constant; /* the last byte of c1 to c5 */
} outputs[] = {{8, 0}, {0, 1}, {4, 2}, {8, 4}, {12, 8}};

/* One computation: the keyed cipher, and TEMP for its RAND. */
struct run {
	EVP_CIPHER_CTX *aes;
	const uint8_t *opc;
	uint8_t temp[BLOCK];
};

static void xor_into(uint8_t *target, const uint8_t *other, size_t size)
{
	for (size_t i = 0; i < size; i++)
		target[i] ^= other[i];
}

/* Without AES no key could be computed, and carrying on would hand out predictable ones. */
static EVP_CIPHER_CTX *aes_open(const uint8_t *key)
{
	EVP_CIPHER_CTX *aes = EVP_CIPHER_CTX_new();
	if (!aes || !EVP_EncryptInit_ex(aes, EVP_aes_128_ecb(), NULL, key, NULL))
		abort();
	return aes;
}

static void aes_encrypt(EVP_CIPHER_CTX *aes, uint8_t block[BLOCK])
{
	int size;
	if (!EVP_EncryptUpdate(aes, block, &size, block, BLOCK))
		abort();
}

static struct run run_begin(const struct aka_secret *secret, const uint8_t *rand)
{
	struct run run = {.aes = aes_open(secret->k), .opc = secret->opc};
	memcpy(run.temp, rand, BLOCK);
	xor_into(run.temp, run.opc, BLOCK);
	aes_encrypt(run.aes, run.temp);
	return run;
}

static void run_end(struct run *run)
{
	EVP_CIPHER_CTX_free(run->aes);
	OPENSSL_cleanse(run, sizeof *run);
}

static void run_output(const struct run *run, enum output which, const uint8_t *input, uint8_t out[BLOCK])
{
	for (size_t i = 0; i < BLOCK; i++) {
		size_t from = (i + outputs[which].rotation) % BLOCK;
		out[i] = input[from] ^ run->opc[from];
	}
	if (which == OUT_MAC)
		xor_into(out, run->temp, BLOCK);
	out[BLOCK - 1] ^= outputs[which].constant;
	aes_encrypt(run->aes, out);
	xor_into(out, run->opc, BLOCK);
}

static void sqn_store(uint8_t *bytes, uint64_t sqn)
{
	for (int i = SQN_SIZE - 1; i >= 0; i--, sqn >>= 8)
		bytes[i] = (uint8_t)sqn;
}

static uint64_t sqn_load(const uint8_t *bytes)
{
	uint64_t sqn = 0;
	for (int i = 0; i < SQN_SIZE; i++)
		sqn = sqn << 8 | bytes[i];
	return sqn;
}

/* f1 in the first half of `macs`, f1* in the second. */
static void run_macs(const struct run *run, uint64_t sqn, const uint8_t *amf, uint8_t macs[BLOCK])
{
	uint8_t input[BLOCK];
	sqn_store(input, sqn);
	memcpy(input + SQN_SIZE, amf, AKA_AMF_SIZE);
	memcpy(input + BLOCK / 2, input, BLOCK / 2);
	run_output(run, OUT_MAC, input, macs);
}

/* f2, f3 and f4 into the vector. Returns f5, the anonymity key. */
static uint64_t run_keys(const struct run *run, struct aka_vector *vector)
{
	uint8_t out[BLOCK];
	run_output(run, OUT_CK, run->temp, vector->ck);
	run_output(run, OUT_IK, run->temp, vector->ik);
	run_output(run, OUT_AK_RES, run->temp, out);
	memcpy(vector->res, out + BLOCK / 2, AKA_RES_SIZE);
	return sqn_load(out);
}

static uint64_t run_resync_key(const struct run *run)
{
	uint8_t out[BLOCK];
	run_output(run, OUT_RESYNC_AK, run->temp, out);
	return sqn_load(out);
}

/* TS 33.102 6.3.3: MAC-S is computed over an AMF of zeros. */
static void run_auts(const struct run *run, uint64_t sqn, uint8_t auts[AKA_AUTS_SIZE])
{
	static const uint8_t zero_amf[AKA_AMF_SIZE];
	uint8_t macs[BLOCK];
	run_macs(run, sqn, zero_amf, macs);
	sqn_store(auts, sqn ^ run_resync_key(run));
	memcpy(auts + SQN_SIZE, macs + MAC_SIZE, MAC_SIZE);
}

void milenage_derive_opc(struct aka_secret *secret, const uint8_t op[AKA_KEY_SIZE])
{
	uint8_t block[BLOCK];
	EVP_CIPHER_CTX *aes = aes_open(secret->k);
	memcpy(block, op, BLOCK);
	aes_encrypt(aes, block);
	xor_into(block, op, BLOCK);
	memcpy(secret->opc, block, BLOCK);
	EVP_CIPHER_CTX_free(aes);
}

void milenage_vector(const struct aka_secret *secret, const uint8_t rand[AKA_RAND_SIZE], uint64_t sqn,
		     const uint8_t amf[AKA_AMF_SIZE], struct aka_vector *vector)
{
	uint8_t macs[BLOCK];
	struct run run = run_begin(secret, rand);
	memmove(vector->rand, rand, AKA_RAND_SIZE);
	run_macs(&run, sqn, amf, macs);
	sqn_store(vector->autn, sqn ^ run_keys(&run, vector));
	memcpy(vector->autn + SQN_SIZE, amf, AKA_AMF_SIZE);
	memcpy(vector->autn + SQN_SIZE + AKA_AMF_SIZE, macs, MAC_SIZE);
	run_end(&run);
}

bool milenage_answer(const struct aka_secret *secret, struct aka_vector *vector, uint64_t *sqn)
{
	uint8_t macs[BLOCK];
	struct run run = run_begin(secret, vector->rand);
	*sqn = sqn_load(vector->autn) ^ run_keys(&run, vector);
	run_macs(&run, *sqn, vector->autn + SQN_SIZE, macs);
	run_end(&run);
	return CRYPTO_memcmp(macs, vector->autn + SQN_SIZE + AKA_AMF_SIZE, MAC_SIZE) == 0;
}

void milenage_auts(const struct aka_secret *secret, const uint8_t rand[AKA_RAND_SIZE], uint64_t sim_sqn,
		   uint8_t auts[AKA_AUTS_SIZE])
{
	struct run run = run_begin(secret, rand);
	run_auts(&run, sim_sqn, auts);
	run_end(&run);
}

bool milenage_check_auts(const struct aka_secret *secret, const uint8_t rand[AKA_RAND_SIZE],
			 const uint8_t auts[AKA_AUTS_SIZE], uint64_t *sim_sqn)
{
	uint8_t expected[AKA_AUTS_SIZE];
	struct run run = run_begin(secret, rand);
	uint64_t sqn = sqn_load(auts) ^ run_resync_key(&run);
	run_auts(&run, sqn, expected);
	run_end(&run);
	if (CRYPTO_memcmp(expected, auts, AKA_AUTS_SIZE) != 0)
		return false;
	*sim_sqn = sqn;
	return true;
}
