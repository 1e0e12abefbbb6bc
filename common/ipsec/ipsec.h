/* IMS access security (TS 33.203): the ipsec-3gpp mechanism of RFC 3329, and its four ESP associations in the
 * kernel. The same calls serve a phone and a P-CSCF. */
#pragma once

#include <stdint.h>

#include "common/base/error.h"
#include "common/base/netaddr.h"

enum {
	IPSEC_KEY_SIZE = 16
};

enum ipsec_integrity {
	IPSEC_HMAC_SHA1,
	IPSEC_HMAC_MD5,
};

enum ipsec_cipher {
	IPSEC_NULL,
	IPSEC_AES_CBC,
	IPSEC_3DES_CBC,
};

/* One entry of Security-Client, -Server or -Verify (annex H): what one end says about itself. */
struct ipsec_mechanism {
	enum ipsec_integrity integrity;
	enum ipsec_cipher cipher;
	bool udp_tunnel;       /* mod=UDP-enc-tun, for a phone behind NAT; else transport mode */
	uint32_t spi_c, spi_s; /* of what arrives at its client port, and at its server port */
	uint16_t port_c, port_s;
};

struct ipsec_text {
	char text[192];
};

/* False unless it is ipsec-3gpp with ESP, known algorithms, two different SPIs and two different ports. */
bool ipsec_mechanism_parse(struct ipsec_mechanism *mechanism, const char *entry);
struct ipsec_text ipsec_mechanism_text(const struct ipsec_mechanism *mechanism);
bool ipsec_mechanism_equal(const struct ipsec_mechanism *a, const struct ipsec_mechanism *b);

/* The four associations between two ends. The algorithms are those of `own`. */
struct ipsec_set {
	struct netaddr own_host, other_host;
	struct ipsec_mechanism own, other;
	/* Both ends are on one host, and so share the kernel's associations: use those that are already there.
	 */
	bool may_share;
	unsigned installed; /* a bit for each state and policy that this end made */
};

/* Whether the kernel has ESP and this process may use it. If not, the error says which. */
bool ipsec_available(const struct netaddr *host, struct error *error);
/* Transport-mode ESP for UDP and TCP, with policies that drop clear text. On failure nothing is left. */
bool ipsec_install(struct ipsec_set *set, const uint8_t ck[IPSEC_KEY_SIZE], const uint8_t ik[IPSEC_KEY_SIZE],
		   struct error *error);
/* Removes what `ipsec_install` made, and nothing else. */
void ipsec_remove(struct ipsec_set *set);
