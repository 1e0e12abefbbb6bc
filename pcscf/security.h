/* Sets of IPsec security associations with phones (TS 33.203 7.1 and 7.4). In ports-only mode all is the same,
 * but that the kernel is not told. */
#pragma once

#include "common/base/timer.h"
#include "common/ipsec/ipsec.h"
#include "pcscf/association.h"

struct security {
	struct association *association;
	struct netaddr client; /* the key: the phone's protected client port */
	struct ipsec_set set;
	char *impi; /* NULL while a phone that gave none has not answered */
	/* While temporary: what the answer must repeat. The nonce is NULL once an answer has failed. */
	char *offered, *nonce;
	struct timer expiry;
	UT_hash_handle hh;
};

/* Opens the protected ports, unless security agreement is off. */
bool securities_open(struct pcscf *pcscf, struct error *error);
/* Frees the temporary associations; the others go with their registrations. */
void securities_close(struct pcscf *pcscf);

/* The set that a packet for the protected server port came over, or NULL. */
struct security *security_at(const struct pcscf *pcscf, const struct netaddr *client);
bool security_is_temporary(const struct security *security);

/* Makes a temporary set that suits the phone's offer, in place of any earlier one. NULL if its ports are taken,
 * or at the cap. */
struct security *security_offer(struct pcscf *pcscf, const struct flow *source,
				const struct ipsec_mechanism *offer, const char *impi, struct error *error);
/* Gives it to the kernel. On failure it is freed. */
bool security_install(struct security *security, const uint8_t *ck, const uint8_t *ik, struct error *error);
/* The phone has authenticated over this temporary set. */
void security_establish(struct security *security);
/* An established set from the store, which the kernel has kept. */
void security_restore(struct association *association, const struct ipsec_set *set, const char *impi);
/* NULL is allowed. */
void security_free(struct security *security);
