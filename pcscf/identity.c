/* TS 24.229 5.2.6.3.1 and RFC 3325: a phone may prefer an identity; only the P-CSCF asserts one. */
#include "pcscf/pcscf.h"

/* What the phone would like to be known by: P-Preferred-Identity or, for a plain softphone, From. */
static struct values wishes(struct txn *txn)
{
	msg_t *request = txn_request(txn);
	struct values preferred = header_values(request, PREFERRED_IDENTITY);
	if (!preferred.count)
		return header_values(request, "From");
	return values_split(request, message_printf(request, "%s, %s", values_join(request, preferred),
						    header_get(request, "From")));
}

static bool serves(const struct registration *registration, bool emergency)
{
	return registration->active && registration->emergency == emergency;
}

struct registration *identity_sender(struct txn *txn, const struct association *association, bool emergency)
{
	struct values wished = wishes(txn);
	for (size_t i = 0; i < wished.count; i++) {
		struct identity_key key = identity_key(wished.items[i]);
		bool has_ended = false;
		for (const struct identity *holder = identity_find(pcscf_of(txn), &key); holder;
		     holder = holder->group_next) {
			if (holder->registration->association != association)
				continue;
			if (serves(holder->registration, emergency))
				return holder->registration;
			has_ended |=
				!holder->registration->active && holder->registration->emergency == emergency;
		}
		/* It must not pass as another user who happens to share its association. */
		if (has_ended)
			return NULL;
	}
	return registration_latest(association, emergency);
}

void identity_remove_preferred(struct txn *txn, msg_t *msg)
{
	if (header_present(msg, PREFERRED_IDENTITY) && rule_on(txn, RULE_PCSCF_REMOVE_PREFERRED))
		header_remove(msg, PREFERRED_IDENTITY);
}

/* From chooses among registrations, but has no say within one. The S-CSCF adds the alias. */
const struct identity *identity_assert(struct txn *txn, const struct registration *registration)
{
	msg_t *request = txn_request(txn);
	struct values preferred = header_values(request, PREFERRED_IDENTITY);
	const struct identity *identity = NULL;
	for (size_t i = 0; i < preferred.count && !identity; i++)
		identity = registration_identity(registration, preferred.items[i]);
	if (!identity)
		identity = registration_default(registration, "");

	identity_remove_preferred(txn, request);
	if (identity && rule_on(txn, RULE_PCSCF_ASSERT_IDENTITY))
		header_append(request, ASSERTED_IDENTITY, "%s", identity->value);
	return identity;
}

/* 5.2.6.4: the phone answers as the one who was called. Where the default identity is a number, a phone that
 * prefers no SIP identity answers as that number, as it would call. */
void identity_assert_response(struct txn *txn, msg_t *response)
{
	const struct txn_data *data = txn_data(txn);
	const struct registration *registration = registration_find(pcscf_of(txn), data->token.text);
	const char *asserted = data->called;
	const struct identity *usual = registration ? registration_default(registration, "") : NULL;

	if (asserted && usual && identity_is_tel(usual)) {
		const struct identity *preferred =
			registration_identity(registration, header_get(response, PREFERRED_IDENTITY));
		if (!preferred || preferred == usual)
			asserted = usual->value;
	}
	identity_remove_preferred(txn, response);
	if (asserted && rule_on(txn, RULE_PCSCF_ASSERT_RESPONDER))
		header_append(response, ASSERTED_IDENTITY, "%s", asserted);
}
