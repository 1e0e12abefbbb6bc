/* Challenges that wait for their answer (reg-await-auth, TS 24.229 5.4.1.2.1). */
#pragma once

#include "common/auth/digest.h"
#include "scscf/request.h"

struct challenge {
	UT_hash_handle hh;
	struct scscf *scscf;
	char *nonce, *realm, *call_id;
	char *impu, *impi; /* whom it was made for; the private identity as the HSS named it */
	bool impi_derived; /* the phone had named none */
	enum cx_scheme scheme;
	enum digest_hash hash;
	char ha1[DIGEST_HEX_SIZE];
	unsigned resyncs;
	struct timer expiry;
};

/* Answers the REGISTER with a 401 made from the vector. */
void challenge_issue(struct txn *txn, const struct cx_maa *maa);
struct challenge *challenge_find(const struct scscf *scscf, const char *nonce);
/* Frees it, and unless the user is registered, tells the HSS that this S-CSCF will not serve them. */
void challenge_fail(struct challenge *challenge, enum cx_assignment reason);
void challenge_free(struct challenge *challenge);
