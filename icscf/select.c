/* Choosing an S-CSCF (TS 24.229 5.3.1.2, TS 29.228 6.7). */
#include "common/base/text.h"
#include "common/headers/uri.h"
#include "icscf/icscf.h"

bool select_check_capabilities(const struct network *network, struct error *error)
{
	unsigned long number;

	for (const struct member *scscf = NULL; (scscf = network_member(network, ROLE_SCSCF, scscf));) {
		for (size_t i = 0; i < doc_item_count(scscf->capabilities); i++) {
			const struct doc *item = doc_item(scscf->capabilities, i);
			if (!text_to_unsigned(item->text, UINT32_MAX, &number))
				return doc_error(item, error, "a capability is a number, not '%s'", item->text);
		}
	}
	return network_member(network, ROLE_SCSCF, NULL) ||
	       doc_error(network->doc, error, "the I-CSCF needs an 'scscf' section");
}

static size_t count_capabilities(const struct member *scscf, const uint32_t *wanted, size_t count)
{
	size_t found = 0;

	for (size_t i = 0; i < count; i++) {
		bool has = false;
		for (size_t j = 0; j < doc_item_count(scscf->capabilities) && !has; j++) {
			unsigned long number;
			has = text_to_unsigned(doc_item(scscf->capabilities, j)->text, UINT32_MAX, &number) &&
			      number == wanted[i];
		}
		found += has;
	}
	return found;
}

static uint64_t bit_of(const struct network *network, const struct member *member)
{
	return UINT64_C(1) << (member - network->members) % 64;
}

static const struct member *member_named(const struct txn *txn, const char *uri)
{
	const url_t *url = uri_parse(txn_request(txn), uri);
	unsigned long port = 0;

	if (!url)
		return NULL;
	text_to_unsigned(url->url_port, UINT16_MAX, &port);
	return network_neighbour_named(icscf_of(txn)->network, url->url_host, port).member;
}

/* Spreads users over equal S-CSCFs, each always to the same one. */
static uint32_t affinity(const char *identity, const struct member *scscf)
{
	return text_hash(text_hash(text_hash(TEXT_HASH_START, scscf->name), identity), scscf->name);
}

static uint64_t score(const struct txn *txn, const struct member *scscf, const struct cx_capabilities *wanted)
{
	uint64_t points = 1 + count_capabilities(scscf, wanted->optional, wanted->optional_count);

	for (size_t i = 0; i < wanted->server_names.count; i++)
		if (member_named(txn, wanted->server_names.items[i]) == scscf)
			points += CX_MAX_CAPABILITIES + 1;
	return points << 32 | affinity(txn_data(txn)->identity, scscf);
}

static const struct member *best_scscf(struct txn *txn, const struct cx_capabilities *wanted)
{
	const struct network *network = icscf_of(txn)->network;
	const struct member *best = NULL;

	for (const struct member *scscf = NULL; (scscf = network_member(network, ROLE_SCSCF, scscf));) {
		bool lacking = count_capabilities(scscf, wanted->mandatory, wanted->mandatory_count) <
			       wanted->mandatory_count;
		if (txn_data(txn)->failed & bit_of(network, scscf) ||
		    (lacking && rule_on(txn, RULE_ICSCF_CAPABILITIES)))
			continue;
		if (!best || score(txn, scscf, wanted) > score(txn, best, wanted))
			best = scscf;
	}
	return best;
}

const char *select_scscf(struct txn *txn, const char *assigned, const struct cx_capabilities *wanted)
{
	struct txn_data *data = txn_data(txn);
	msg_t *request = txn_request(txn);

	if (assigned && !data->failed) {
		data->scscf = member_named(txn, assigned);
		return uri_parse(request, assigned) ? uri_of(request, assigned) : NULL;
	}
	data->scscf = best_scscf(txn, wanted);
	return data->scscf ? message_printf(request, "sip:%s:%u", data->scscf->name,
					    netaddr_port(&data->scscf->address))
			   : NULL;
}

bool select_has_alternative(const struct txn *txn)
{
	const struct network *network = icscf_of(txn)->network;
	const struct txn_data *data = txn_data(txn);

	if (!data->scscf || data->scscf->role != ROLE_SCSCF)
		return false;
	for (const struct member *other = NULL; (other = network_member(network, ROLE_SCSCF, other));)
		if (other != data->scscf && !(data->failed & bit_of(network, other)))
			return true;
	return false;
}

bool select_give_up(struct txn *txn)
{
	if (!select_has_alternative(txn))
		return false;
	txn_data(txn)->failed |= bit_of(icscf_of(txn)->network, txn_data(txn)->scscf);
	return true;
}
