/* Reading a network's configuration file. */
#include "common/config/network.h"

#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"

#define SIP_PORT 5060
#define DIAMETER_PORT 3868
#define DEFAULT_NET 10

static const char *const role_keys[] = {"pcscf", "icscf", "scscf", "ibcf", "hss", "as"};
static const char *const role_titles[] = {"P-CSCF", "I-CSCF", "S-CSCF", "IBCF", "HSS", "AS"};
static const char *const borders[] = {"none", "ibcf", "hiding", NULL};

static const struct network defaults = {
	.dns = {.enum_suffix = "e164.arpa"},
	.timers = {.t1_ms = 500,
		   .cx_ms = 2000,
		   .dns_ms = 2000,
		   .as_ms = 2000,
		   .entry_ms = 2000,
		   .ringing_s = 185,
		   .challenge_s = 60,
		   .dialog_s = 43200,
		   .idle_s = 604800},
	.limits = {.message_bytes = 65535,
		   .headers = 256,
		   .transactions = 200000,
		   .connections = 10000,
		   .dialogs = 500000,
		   .registrations = 500000,
		   .challenges = 100000,
		   .subscriptions = 1000000},
};

#define POSITIVE(owner, member)                                                                                \
	{                                                                                                      \
		DOC_FIELD(struct owner, member, DOC_UNSIGNED), .min = 1, .max = 100000000                      \
	}

static const struct doc_field timer_fields[] = {
	{DOC_FIELD(struct network_timers, t1_ms, DOC_UNSIGNED), .min = 1, .max = 60000},
	POSITIVE(network_timers, cx_ms),
	POSITIVE(network_timers, dns_ms),
	POSITIVE(network_timers, as_ms),
	POSITIVE(network_timers, entry_ms),
	POSITIVE(network_timers, ringing_s),
	POSITIVE(network_timers, challenge_s),
	POSITIVE(network_timers, dialog_s),
	{DOC_FIELD(struct network_timers, idle_s, DOC_UNSIGNED), .min = 1, .max = 2000000},
	{0},
};

static const struct doc_field limit_fields[] = {
	POSITIVE(network_limits, message_bytes),
	POSITIVE(network_limits, headers),
	POSITIVE(network_limits, transactions),
	POSITIVE(network_limits, connections),
	POSITIVE(network_limits, dialogs),
	POSITIVE(network_limits, registrations),
	POSITIVE(network_limits, challenges),
	POSITIVE(network_limits, subscriptions),
	{0},
};

static const struct doc_field tls_fields[] = {
	{DOC_FIELD(struct network_tls, certificate, DOC_TEXT)},
	{DOC_FIELD(struct network_tls, key, DOC_TEXT)},
	{DOC_FIELD(struct network_tls, authority, DOC_TEXT)},
	{0},
};

static const struct doc_field dns_fields[] = {
	{DOC_FIELD(struct network_dns, address, DOC_ADDRESS), .min = 53},
	{DOC_FIELD(struct network_dns, enum_suffix, DOC_TEXT)},
	{DOC_FIELD(struct network_dns, numbers, DOC_TREE)},
	{DOC_FIELD(struct network_dns, records, DOC_TREE)},
	{DOC_FIELD(struct network_dns, external, DOC_BOOL)},
	{0},
};

static const struct doc_field charging_fields[] = {
	{DOC_FIELD(struct network_charging, ccf, DOC_TEXTS)},
	{DOC_FIELD(struct network_charging, ecf, DOC_TEXTS)},
	{0},
};

static const struct doc_field network_fields[] = {
	{DOC_FIELD(struct network, domain, DOC_TEXT), .required = true},
	{DOC_FIELD(struct network, ioi, DOC_TEXT)},
	{DOC_FIELD(struct network, border, DOC_CHOICE), .choices = borders},
	{DOC_FIELD(struct network, http_token, DOC_TEXT)},
	{DOC_FIELD(struct network, dns, DOC_SECTION), .fields = dns_fields},
	{DOC_FIELD(struct network, charging, DOC_SECTION), .fields = charging_fields},
	{DOC_FIELD(struct network, timers, DOC_SECTION), .fields = timer_fields},
	{DOC_FIELD(struct network, limits, DOC_SECTION), .fields = limit_fields},
	{DOC_FIELD(struct network, tls, DOC_SECTION), .fields = tls_fields},
	{0},
};

/* Decoded below, or (lab) by the runner. */
static const struct doc_field section_fields[] = {
	{.key = "pcscf"}, {.key = "icscf"}, {.key = "scscf"},
	{.key = "ibcf"},  {.key = "hss"},   {.key = "as"},
	{.key = "peers"}, {.key = "lab"},   {0},
};

static const struct doc_field member_fields[] = {
	{DOC_FIELD(struct member, name, DOC_TEXT), .required = true},
	{DOC_FIELD(struct member, address, DOC_ADDRESS), .required = true},
	{DOC_FIELD(struct member, advertised, DOC_ADDRESS)},
	{DOC_FIELD(struct member, http_port, DOC_UNSIGNED), .min = 1, .max = UINT16_MAX},
	{DOC_FIELD(struct member, tls_port, DOC_UNSIGNED), .max = UINT16_MAX},
	{DOC_FIELD(struct member, external, DOC_BOOL)},
	{DOC_FIELD(struct member, capabilities, DOC_TEXTS)},
	{DOC_FIELD(struct member, trusted, DOC_BOOL)},
	{DOC_FIELD(struct member, home, DOC_BOOL)},
	{0},
};

static const struct doc_field peer_fields[] = {
	{DOC_FIELD(struct peer, domain, DOC_TEXT), .required = true},
	{DOC_FIELD(struct peer, ioi, DOC_TEXT)},
	{DOC_FIELD(struct peer, entry_points, DOC_TEXTS)},
	{DOC_FIELD(struct peer, trusted, DOC_BOOL)},
	{DOC_FIELD(struct peer, direct, DOC_BOOL)},
	{DOC_FIELD(struct peer, access_network_info, DOC_BOOL)},
	{DOC_FIELD(struct peer, access_charging_info, DOC_BOOL)},
	{DOC_FIELD(struct peer, charging_vector, DOC_BOOL)},
	{DOC_FIELD(struct peer, charging_addresses, DOC_BOOL)},
	{DOC_FIELD(struct peer, hiding, DOC_BOOL)},
	{DOC_FIELD(struct peer, alg, DOC_BOOL)},
	{0},
};

const char *role_key(enum role role)
{
	return role_keys[role];
}

const char *role_title(enum role role)
{
	return role_titles[role];
}

/* Names end up in headers, file names and the DNS server's configuration. */
static bool check_name(const struct doc *section, const char *name, struct error *error)
{
	static const char allowed[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._";

	return (*name && strlen(name) < 200 && !name[strspn(name, allowed)]) ||
	       doc_error(section, error, "'%s' is not a host or domain name", name);
}

static bool check_member(const struct network *network, const struct member *member, struct error *error)
{
	const struct netaddr_text host = netaddr_host(&member->address);

	if (text_equal(host.text, "0.0.0.0") || text_equal(host.text, "::"))
		return doc_error(member->settings, error,
				 "%s needs one address of its own: others trust it by that", member->name);
	for (const struct member *other = network->members; other < member; other++) {
		if (text_equal_nocase(other->name, member->name))
			return doc_error(member->settings, error, "the name %s is used twice", member->name);
		if (netaddr_equal(&other->address, &member->address))
			return doc_error(member->settings, error, "%s has the address and port of %s",
					 member->name, other->name);
	}
	return check_name(member->settings, member->name, error);
}

static bool read_member(struct network *network, enum role role, const struct doc *section, struct error *error)
{
	network->members = xrealloc(network->members, (network->member_count + 1) * sizeof(*network->members));
	struct member *member = &network->members[network->member_count++];

	*member = (struct member){
		.role = role, .http_port = 9090, .trusted = true, .home = true, .settings = section};
	if (!doc_decode_known(section, member_fields, member, error))
		return false;
	if (!netaddr_port(&member->address))
		member->address =
			netaddr_with_port(&member->address, role == ROLE_HSS ? DIAMETER_PORT : SIP_PORT);
	if (!netaddr_is_set(&member->advertised))
		member->advertised = member->address;
	if (netaddr_port(&member->advertised) &&
	    netaddr_port(&member->advertised) != netaddr_port(&member->address))
		return doc_error(section, error,
				 "advertised must keep the port of address; forward that port unchanged");
	member->advertised = netaddr_with_port(&member->advertised, netaddr_port(&member->address));
	return check_member(network, member, error);
}

static bool read_peer_addresses(const struct network *network, struct peer *peer, const struct doc *addresses,
				struct error *error)
{
	peer->addresses = xcalloc(doc_item_count(addresses), sizeof(*peer->addresses));
	for (size_t i = 0; i < doc_item_count(addresses); i++) {
		const struct doc *item = doc_item(addresses, i);
		if (!netaddr_parse(&peer->addresses[i], item->text, 0))
			return doc_error(item, error, "addresses must be IP addresses, one by one, not '%s'",
					 item->text ?: "");
		const struct peer *other = network_neighbour_at(network, &peer->addresses[i]).peer;
		if (other && other != peer)
			return doc_error(item, error, "%s is an address of %s too", item->text, other->domain);
		peer->address_count++;
	}
	return true;
}

static bool read_peer(struct network *network, const struct doc *section, struct error *error)
{
	static const struct doc_field others[] = {{.key = "addresses"}, {0}};
	struct peer *peer = &network->peers[network->peer_count++];

	*peer = (struct peer){.charging_vector = true, .hiding = network->border == BORDER_HIDING};
	if (!doc_decode_part(section, peer_fields, others, peer, error) ||
	    !check_name(section, peer->domain, error))
		return false;
	peer->ioi = peer->ioi ?: peer->domain;
	for (size_t i = 0; i < doc_item_count(peer->entry_points); i++) {
		const struct doc *item = doc_item(peer->entry_points, i);
		if (!text_starts(item->text, "sip:") && !text_starts(item->text, "sips:"))
			return doc_error(item, error, "an entry point is a SIP URI, such as sip:%s",
					 item->text);
	}
	if (!doc_item_count(peer->entry_points))
		peer->entry_points = NULL;
	return read_peer_addresses(network, peer, doc_get(section, "addresses"), error);
}

/* The sections are looked up by name, so their keys are brought to one spelling first. */
static void lower_section_keys(struct doc *doc)
{
	for (struct doc *item = doc->first; item && doc->kind == DOC_MAP; item = item->next)
		for (const struct doc_field *field = section_fields; field->key; field++)
			if (text_equal_nocase(item->key, field->key))
				xreplace(&item->key, field->key);
}

static bool apply_options(struct network *network, const struct network_options *options, struct error *error)
{
	char prefix[16];

	if (network->doc->kind != DOC_MAP)
		return doc_error(network->doc, error,
				 "this is not a network's configuration: 'domain' is missing");
	lower_section_keys(network->doc);
	for (size_t i = 0; options && i < options->assignment_count; i++)
		if (!doc_assign(network->doc, options->assignments[i], error))
			return false;
	network->net = options && options->net ? options->net : DEFAULT_NET;
	snprintf(prefix, sizeof(prefix), "127.%u.", network->net);
	doc_substitute(network->doc, "127.10.", prefix);
	return true;
}

static bool read_network(struct network *network, struct error *error)
{
	const struct doc *peers = doc_get(network->doc, "peers");

	if (!doc_decode_part(network->doc, network_fields, section_fields, network, error) ||
	    !check_name(doc_get(network->doc, "domain"), network->domain, error))
		return false;
	network->ioi = network->ioi ?: network->domain;

	for (enum role role = 0; role < ROLE_COUNT; role++) {
		const struct doc *sections = doc_get(network->doc, role_key(role));
		for (size_t i = 0; i < doc_item_count(sections); i++)
			if (!read_member(network, role, doc_item(sections, i), error))
				return false;
	}
	network->peers = xcalloc(doc_item_count(peers), sizeof(*network->peers));
	for (size_t i = 0; i < doc_item_count(peers); i++)
		if (!read_peer(network, doc_item(peers, i), error))
			return false;

	if (network->border != BORDER_NONE && !network_member(network, ROLE_IBCF, NULL))
		return doc_error(doc_get(network->doc, "border"), error, "a border needs an 'ibcf' section");
	return true;
}

struct network *network_from_doc(struct doc *doc, const char *directory, const struct network_options *options,
				 struct error *error)
{
	if (!doc)
		return NULL;
	struct network *network = xcalloc(1, sizeof(*network));
	*network = defaults;
	network->doc = doc;
	network->directory = xstrdup(directory);
	if (apply_options(network, options, error) && read_network(network, error))
		return network;
	network_free(network);
	return NULL;
}

struct network *network_load(const char *path, const struct network_options *options, struct error *error)
{
	char *copy = xstrdup(path);
	struct network *network = network_from_doc(doc_load(path, error), dirname(copy), options, error);

	free(copy);
	return network;
}

void network_free(struct network *network)
{
	if (!network)
		return;
	for (size_t i = 0; i < network->peer_count; i++)
		free(network->peers[i].addresses);
	free(network->peers);
	free(network->members);
	free(network->directory);
	doc_free(network->doc);
	free(network);
}

bool member_decode(const struct member *member, const struct doc_field *fields, void *target,
		   struct error *error)
{
	return doc_decode_part(member->settings, fields, member_fields, target, error);
}

char *network_path(const struct network *network, const char *name)
{
	return *name == '/' ? xstrdup(name) : xasprintf("%s/%s", network->directory, name);
}

void network_move_address(const struct network *network, struct netaddr *address)
{
	uint8_t *bytes = (uint8_t *)&address->v4.sin_addr;

	if (address->any.sa_family == AF_INET && bytes[0] == 127 && bytes[1] == DEFAULT_NET)
		bytes[1] = network->net;
}
