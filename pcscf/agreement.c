/* TS 24.229 5.2.2.2 and RFC 3329: agreeing on security with a phone while it registers. */
#include <ctype.h>

#include "pcscf/pcscf.h"

#define SECURITY_CLIENT "Security-Client"
#define SECURITY_SERVER "Security-Server"
#define SECURITY_VERIFY "Security-Verify"
#define SEC_AGREE "sec-agree"

/* TS 33.203 7.2: the P-CSCF's order of preference counts. Lower is better. */
static unsigned rank(const struct ipsec_mechanism *mechanism)
{
	static const unsigned cipher_rank[] = {[IPSEC_AES_CBC] = 0, [IPSEC_3DES_CBC] = 1, [IPSEC_NULL] = 2};
	return cipher_rank[mechanism->cipher] * 2 + (mechanism->integrity != IPSEC_HMAC_SHA1);
}

struct offers {
	const char *text; /* the whole header, without white space and in lower case; NULL if it is absent */
	bool usable, has_tunnel;
	struct ipsec_mechanism best;
};

static struct offers read_offers(msg_t *request)
{
	struct values entries = header_values(request, SECURITY_CLIENT);
	struct offers offers = {0};
	for (size_t i = 0; i < entries.count; i++) {
		struct ipsec_mechanism mechanism;
		if (!ipsec_mechanism_parse(&mechanism, entries.items[i]))
			continue;
		offers.has_tunnel |= mechanism.udp_tunnel;
		if (!mechanism.udp_tunnel && (!offers.usable || rank(&mechanism) < rank(&offers.best))) {
			offers.best = mechanism;
			offers.usable = true;
		}
	}
	if (!entries.count)
		return offers;

	char *text = message_printf(request, "%s", values_join(request, entries)), *end = text;
	for (const char *each = text; *each; each++)
		if (!isspace((unsigned char)*each))
			*end++ = (char)tolower((unsigned char)*each);
	*end = '\0';
	offers.text = text;
	return offers;
}

/* RFC 3329 2.3.2 */
static bool refuse(struct txn *txn, const struct security *security, const char *why)
{
	msg_t *request = txn_request(txn);
	bool understands = header_present(request, SECURITY_CLIENT) ||
			   header_has_token(request, "Supported", SEC_AGREE) ||
			   header_has_token(request, "Require", SEC_AGREE) ||
			   header_has_token(request, "Proxy-Require", SEC_AGREE);
	msg_t *response = txn_response(txn, understands || security ? 494 : 421);
	header_set(response, "Require", SEC_AGREE);
	header_set(response, SECURITY_SERVER, "%s",
		   security ? ipsec_mechanism_text(&security->set.own).text : "ipsec-3gpp");
	txn_reject_with(txn, response, "%s", why);
	return false;
}

static bool admit_unprotected(struct txn *txn, struct offers *offers)
{
	bool required = pcscf_of(txn)->settings.security.agreement == AGREEMENT_REQUIRED;
	if (offers->text && via_is_translated(txn_sip(txn)->sip_via, &txn_source(txn)->remote)) {
		if (!offers->has_tunnel && rule_on(txn, RULE_PCSCF_SECURITY_NAT)) {
			txn_ignore(txn, "it offers IPsec from behind a NAT, but not mod=UDP-enc-tun");
			return false;
		}
		if (offers->has_tunnel && required)
			return refuse(txn, NULL,
				      "it is behind a NAT, and UDP-encapsulated ESP is not supported");
		offers->usable &= !offers->has_tunnel;
	}
	if (offers->usable || !required || !rule_on(txn, RULE_PCSCF_SECURITY_CLIENT))
		return true;
	return refuse(txn, NULL,
		      offers->text
			      ? "Security-Client offers no ipsec-3gpp in transport mode with known algorithms"
			      : "it has no Security-Client, and security.agreement is required");
}

static bool verifies(msg_t *request, const struct security *security)
{
	struct values entries = header_values(request, SECURITY_VERIFY);
	struct ipsec_mechanism repeated;
	return entries.count == 1 && ipsec_mechanism_parse(&repeated, entries.items[0]) &&
	       ipsec_mechanism_equal(&repeated, &security->set.own);
}

/* Repeating both lists under protection shows that nobody weakened them while they travelled in clear. */
static bool admit_protected(struct txn *txn, const struct security *security, const struct offers *offers)
{
	bool temporary = security_is_temporary(security);
	if (!offers->text && (temporary || !message_deregisters(txn_sip(txn))) &&
	    rule_on(txn, RULE_PCSCF_SECURITY_CLIENT))
		return refuse(txn, security, "it is protected, but has no Security-Client");
	if (temporary && !verifies(txn_request(txn), security) && rule_on(txn, RULE_PCSCF_SECURITY_VERIFY))
		return refuse(txn, security, "Security-Verify does not repeat the challenge's Security-Server");
	if (temporary && offers->text && !text_equal(offers->text, security->offered) &&
	    rule_on(txn, RULE_PCSCF_SECURITY_VERIFY))
		return refuse(txn, security, "Security-Client differs from that of the challenged REGISTER");

	const char *impi = txn_data(txn)->impi;
	if (security->impi && !text_equal(security->impi, impi) && rule_on(txn, RULE_PCSCF_SECURITY_IDENTITY)) {
		txn_reject(txn, 403, "it names %s, but the security association belongs to %s",
			   impi ? impi : "no private identity", security->impi);
		return false;
	}
	return true;
}

bool agreement_admit(struct txn *txn, struct security *security)
{
	struct txn_data *data = txn_data(txn);
	data->phone = *txn_source(txn);
	if (pcscf_of(txn)->settings.security.agreement == AGREEMENT_OFF)
		return true;

	struct offers offers = read_offers(txn_request(txn));
	if (security ? !admit_protected(txn, security, &offers) : !admit_unprotected(txn, &offers))
		return false;
	data->agreement.client = offers.usable ? offers.text : NULL;
	data->agreement.offer = offers.best;
	if (security) {
		data->phone.remote = security->association->source.remote;
		data->agreement.is_protected = true;
		data->agreement.temporary_spi = security_is_temporary(security) ? security->set.own.spi_s : 0;
	}
	return true;
}

struct security *agreement_temporary(const struct txn *txn)
{
	struct security *security = security_at(pcscf_of(txn), &txn_source(txn)->remote);
	if (!security || !security_is_temporary(security))
		return NULL;
	return security->set.own.spi_s == txn_data(txn)->agreement.temporary_spi ? security : NULL;
}

void agreement_strip(struct txn *txn)
{
	msg_t *request = txn_request(txn);
	header_remove_token(request, "Require", SEC_AGREE);
	header_remove_token(request, "Proxy-Require", SEC_AGREE);
	if ((header_present(request, SECURITY_CLIENT) || header_present(request, SECURITY_VERIFY)) &&
	    rule_on(txn, RULE_PCSCF_SECURITY_HEADERS)) {
		header_remove(request, SECURITY_CLIENT);
		header_remove(request, SECURITY_VERIFY);
	}
}

static bool offer_association(struct txn *txn, msg_t *response, const char *challenge, const uint8_t *ck,
			      const uint8_t *ik)
{
	const struct txn_data *data = txn_data(txn);
	struct error error;
	struct security *security =
		security_offer(pcscf_of(txn), txn_source(txn), &data->agreement.offer, data->impi, &error);
	if (!security) {
		txn_reject(txn, 403, "%s", error.text);
		return false;
	}
	if (!security_install(security, ck, ik, &error)) {
		txn_reject(txn, 500, "%s", error.text);
		return false;
	}
	security->offered = xstrdup(data->agreement.client);
	security->nonce = xstrdup(param_get(response, challenge, ',', "nonce"));
	header_set(response, SECURITY_SERVER, "%s", ipsec_mechanism_text(&security->set.own).text);
	return true;
}

static bool read_key(msg_t *response, const char *challenge, const char *name, uint8_t *key)
{
	const char *text = param_get(response, challenge, ',', name);
	return text && hex_decode(key, IPSEC_KEY_SIZE, text);
}

bool agreement_challenge(struct txn *txn, msg_t *challenge)
{
	if (!txn_data(txn)->agreement.client)
		return true;

	struct values entries = header_values(challenge, "WWW-Authenticate");
	for (size_t i = 0; i < entries.count; i++) {
		uint8_t ck[IPSEC_KEY_SIZE], ik[IPSEC_KEY_SIZE];
		if (read_key(challenge, entries.items[i], "ck", ck) &&
		    read_key(challenge, entries.items[i], "ik", ik))
			return !rule_on(txn, RULE_PCSCF_SECURITY_SERVER) ||
			       offer_association(txn, challenge, entries.items[i], ck, ik);
	}
	return true;
}
