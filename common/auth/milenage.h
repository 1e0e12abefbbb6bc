/* Milenage (TS 35.206) and the two sides of AKA (TS 33.102 6.3). A sequence number is a 48-bit integer. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
	AKA_KEY_SIZE = 16, /* K, OP, OPc, CK and IK */
	AKA_RAND_SIZE = 16,
	AKA_AUTN_SIZE = 16,
	AKA_AUTS_SIZE = 14,
	AKA_RES_SIZE = 8,
	AKA_AMF_SIZE = 2,
};

#define AKA_SQN_MAX UINT64_C(0xffffffffffff)

/* What the SIM and the HSS share. */
struct aka_secret {
	uint8_t k[AKA_KEY_SIZE];
	uint8_t opc[AKA_KEY_SIZE];
};

struct aka_vector {
	uint8_t rand[AKA_RAND_SIZE];
	uint8_t autn[AKA_AUTN_SIZE];
	uint8_t res[AKA_RES_SIZE]; /* bytes, not a string: it may hold zeros */
	uint8_t ck[AKA_KEY_SIZE];
	uint8_t ik[AKA_KEY_SIZE];
};

/* Fills secret->opc from secret->k and the operator's OP. */
void milenage_derive_opc(struct aka_secret *secret, const uint8_t op[AKA_KEY_SIZE]);

/* The network: the vector for a given RAND. */
void milenage_vector(const struct aka_secret *secret, const uint8_t rand[AKA_RAND_SIZE], uint64_t sqn,
		     const uint8_t amf[AKA_AMF_SIZE], struct aka_vector *vector);

/* The network: verifies AUTS and yields the SIM's sequence number. False if MAC-S is wrong. */
bool milenage_check_auts(const struct aka_secret *secret, const uint8_t rand[AKA_RAND_SIZE],
			 const uint8_t auts[AKA_AUTS_SIZE], uint64_t *sim_sqn);

/* The SIM: from vector->rand and ->autn, fills res, ck, ik and the network's sequence number. False if MAC-A
 * is wrong. Whether that number is fresh is for the caller to judge. */
bool milenage_answer(const struct aka_secret *secret, struct aka_vector *vector, uint64_t *sqn);

/* The SIM: the token that asks for resynchronisation to `sim_sqn`. */
void milenage_auts(const struct aka_secret *secret, const uint8_t rand[AKA_RAND_SIZE], uint64_t sim_sqn,
		   uint8_t auts[AKA_AUTS_SIZE]);
