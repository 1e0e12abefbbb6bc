#include "lab/agent/cast.h"

#include "common/base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The last byte of addresses in the lab's plan, 127.NET.NETWORK.HOST. */
enum {
	HOST_ECSCF = 31,
	HOST_MGCF = 41,
	HOST_BEARERS = 100, /* plus K for user_K */
	HOST_OTHER_PHONES = 200,
	SIP_PORT = 5060,
};

struct doc *cast_move(const struct cast *cast, const struct doc *doc)
{
	char prefix[16];
	snprintf(prefix, sizeof(prefix), "127.%u.", cast->net);
	struct doc *copy = doc_copy(doc);
	doc_substitute(copy, "127.10.", prefix);
	return copy;
}

struct doc *cast_expand(const struct cast *cast, const struct doc *doc, struct error *error)
{
	struct doc *copy = cast_move(cast, doc);
	if (vars_expand_doc(&cast->vars, copy, error))
		return copy;
	doc_free(copy);
	return NULL;
}

static void name_address(struct cast *cast, const char *name, const struct netaddr *address)
{
	vars_set(&cast->vars, name, netaddr_host_port(address).text);
	vars_set_field(&cast->vars, name, "ip", "%s", netaddr_uri_host(address).text);
	vars_set_field(&cast->vars, name, "port", "%u", netaddr_port(address));
}

static void name_member(struct cast *cast, const char *side, const char *key, const struct member *member)
{
	if (!member)
		return;
	char name[16];
	snprintf(name, sizeof(name), "%s.%s", side, key);
	name_address(cast, name, &member->advertised);
	vars_set_field(&cast->vars, name, "name", "%s", member->name);
}

void cast_name_networks(struct cast *cast)
{
	for (unsigned i = 0; i < CASE_NETWORKS; i++) {
		const struct network *network = cast->networks[i];
		const char *side = case_network_name(i);
		if (!network)
			continue;
		vars_set_field(&cast->vars, side, "domain", "%s", network->domain);
		vars_set_field(&cast->vars, side, "ioi", "%s", network->ioi);
		for (enum role role = 0; role < ROLE_COUNT; role++)
			name_member(cast, side, role_key(role), network_member(network, role, NULL));
		enum role entry = network->border == BORDER_NONE ? ROLE_ICSCF : ROLE_IBCF;
		name_member(cast, side, "entry", network_member(network, entry, NULL));
	}
}

/* Sets $PARTY.KEY to the party's own value for that key, if it has one. */
static bool name_given(struct cast *cast, const struct case_party *party, const char *key, struct error *error)
{
	const struct doc *given = doc_get(party->doc, key);
	struct doc *value = given ? cast_expand(cast, given, error) : NULL;
	if (value)
		vars_set_field(&cast->vars, party->name, key, "%s", value->text);
	doc_free(value);
	return !given || value;
}

static void name_number(struct cast *cast, const struct case_party *party, const struct network *home)
{
	struct vars *vars = &cast->vars;
	const char *given = vars_get_field(vars, party->name, "tel");
	const char *number = text_starts(given ? given : "", "tel:") ? given + strlen("tel:") : given;
	DOC_FOREACH(entry, home->dns.numbers)
		if (!number && party->user[0] &&
		    text_equal(entry->text, vars_get_field(vars, party->name, "public")))
			number = entry->key;
	if (!number)
		return;
	vars_set_field(vars, party->name, "number", "%s", number);
	vars_set_field(vars, party->name, "tel-sip", "sip:%s@%s;user=phone", number, home->domain);
	vars_set_field(vars, party->name, "tel", "tel:%s", number);
}

/* A network whose test users are not the sample ones lists them in its file. */
static bool list_users(const struct network *network, const struct doc **users, struct error *error)
{
	static const struct doc_field fields[] = {{.key = "users", .type = DOC_TREE}, {0}};

	*users = NULL;
	return doc_decode(doc_get(network->doc, "lab"), fields, users, error) &&
	       case_require_map(*users, error);
}

bool cast_has_user(const struct cast *cast, const struct case_party *party, struct error *error)
{
	const struct network *home = cast->networks[party->home];
	const struct doc *users;
	if (!home || !list_users(home, &users, NULL) || !users || !party->user[0] ||
	    doc_get(users, party->user))
		return true;
	return error_set(error, "the case needs %s of %s, whom lab.users in %s does not list", party->user,
			 home->domain, users->file);
}

static bool name_listed(struct cast *cast, const struct case_party *party, struct error *error)
{
	static const struct doc_field fields[] = {
		{.key = "public", .type = DOC_TEXT},
		{.key = "private", .type = DOC_TEXT},
		{.key = "tel", .type = DOC_TEXT},
		{.key = "auth", .type = DOC_CHOICE, .choices = case_auth_names},
		{.key = "password", .type = DOC_TEXT},
		{.key = "k", .type = DOC_TEXT},
		{.key = "op", .type = DOC_TEXT},
		{.key = "opc", .type = DOC_TEXT},
		{0},
	};
	const char *scratch;
	const struct doc *users;
	if (!list_users(cast->networks[party->home], &users, error))
		return false;
	const struct doc *user = doc_get(users, party->user);
	if (user && !doc_decode(user, fields, &scratch, error))
		return false;
	DOC_FOREACH(field, user)
		if (field->text)
			vars_set_field(&cast->vars, party->name, field->key, "%s", field->text);
	return true;
}

bool cast_name_party(struct cast *cast, const struct case_party *party, struct error *error)
{
	const struct network *home = cast->networks[party->home];
	if (!home)
		return error_set(error, "%s belongs to network %s, which the configuration does not describe",
				 party->name, case_network_name(party->home));
	struct vars *vars = &cast->vars;
	vars_set_field(vars, party->name, "domain", "%s", home->domain);
	vars_set_field(vars, party->name, "ioi", "%s", home->ioi);
	if (party->user[0]) {
		vars_set_field(vars, party->name, "public", "sip:%s_pub@%s", party->user, home->domain);
		vars_set_field(vars, party->name, "private", "%s_priv@%s", party->user, home->domain);
	}
	if (!name_listed(cast, party, error) || !name_given(cast, party, "auth", error) ||
	    !name_given(cast, party, "password", error) || !name_given(cast, party, "public", error) ||
	    !name_given(cast, party, "private", error) || !name_given(cast, party, "tel", error))
		return false;
	name_number(cast, party, home);
	if (!vars_get_field(vars, party->name, "public")) {
		const char *tel = vars_get_field(vars, party->name, "tel");
		vars_set_field(vars, party->name, "public", "sip:%s@%s", party->name, home->domain);
		if (tel)
			vars_set_field(vars, party->name, "public", "%s", tel);
	}
	return true;
}

void cast_name_place(struct cast *cast, const struct case_party *party, const struct netaddr *address)
{
	vars_set_field(&cast->vars, party->name, "address", "%s", netaddr_host_port(address).text);
	vars_set_field(&cast->vars, party->name, "ip", "%s", netaddr_uri_host(address).text);
	vars_set_field(&cast->vars, party->name, "port", "%u", netaddr_port(address));
}

const char *cast_protection(const struct cast *cast, unsigned side)
{
	static const char *const names[] = {"none", "ports-only", "esp", NULL};
	static const struct doc_field of_pcscf[] = {{.key = "security", .type = DOC_TREE}, {0}};
	static const struct doc_field of_security[] = {
		{.key = "protection", .type = DOC_CHOICE, .choices = names}, {0}};
	const struct network *network = cast->networks[side];
	const struct member *pcscf = network ? network_member(network, ROLE_PCSCF, NULL) : NULL;
	const struct doc *security = NULL;
	unsigned protection = 0;

	doc_decode_known(pcscf ? pcscf->settings : NULL, of_pcscf, &security, NULL);
	doc_decode_known(security, of_security, &protection, NULL);
	return names[protection];
}

static bool given_address(const struct cast *cast, const struct doc *given, uint16_t port,
			  struct netaddr *address, struct error *error)
{
	struct doc *value = cast_expand(cast, given, error);
	bool ok = value && (netaddr_parse(address, value->text, port) ||
			    doc_error(given, error, "'%s' is no IP address", value->text));
	doc_free(value);
	return ok;
}

static bool node_address(const struct cast *cast, unsigned network, const char *node, struct netaddr *address,
			 struct error *error)
{
	const char *text = vars_get_field(&cast->vars, case_network_name(network), node);
	return (text && netaddr_parse(address, text, SIP_PORT)) ||
	       error_set(error, "the configuration names no %s for network %s", node,
			 case_network_name(network));
}

static bool planned_address(const struct cast *cast, unsigned network, unsigned host, uint16_t port,
			    struct netaddr *address)
{
	char text[32];
	snprintf(text, sizeof(text), "127.%u.%u.%u", cast->net, network + 1, host);
	return netaddr_parse(address, text, port);
}

bool cast_bearer(const struct cast *cast, const struct case_party *party, struct netaddr *address)
{
	unsigned long k;
	if (netaddr_is_set(&cast->phones[party->home])) {
		*address = netaddr_with_port(&cast->phones[party->home], 0);
		return true;
	}
	if (text_starts(party->user, "user_") && text_to_unsigned(party->user + strlen("user_"), 99, &k))
		return planned_address(cast, party->home, HOST_BEARERS + k, 0, address);
	return planned_address(cast, party->home, HOST_OTHER_PHONES + (party - cast->test->parties), 0,
			       address);
}

bool cast_place(const struct cast *cast, const struct case_party *party, struct netaddr *address,
		struct error *error)
{
	const struct doc *given = doc_get(party->doc, "address");
	if (given)
		return given_address(cast, given, party->plays == PARTY_PHONE ? 0 : SIP_PORT, address, error);
	switch (party->plays) {
	case PARTY_NETWORK:
		return node_address(cast, party->home, "entry", address, error);
	case PARTY_PCSCF:
		return node_address(cast, party->visited, "pcscf", address, error);
	case PARTY_AS:
	case PARTY_PROXY:
		return node_address(cast, party->home, "as", address, error);
	case PARTY_ECSCF:
		return planned_address(cast, party->home, HOST_ECSCF, SIP_PORT, address);
	case PARTY_MGCF:
		return planned_address(cast, party->home, HOST_MGCF, SIP_PORT, address);
	default:
		return cast_bearer(cast, party, address);
	}
}

bool cast_next_hop(const struct cast *cast, const struct case_party *party, struct netaddr *address,
		   struct error *error)
{
	const struct doc *given = doc_get(party->doc, "next-hop");
	if (given)
		return given_address(cast, given, SIP_PORT, address, error);
	switch (party->plays) {
	case PARTY_NETWORK:
		return node_address(cast, !party->home, "entry", address, error);
	case PARTY_PCSCF:
		return node_address(cast, party->home, "entry", address, error);
	case PARTY_AS:
	case PARTY_PROXY:
		return node_address(cast, party->home, "scscf", address, error);
	case PARTY_MGCF:
		return node_address(cast, party->home, "icscf", address, error);
	default:
		return node_address(cast, party->visited, "pcscf", address, error);
	}
}

enum capture_role cast_capture_role(const struct case_party *party)
{
	static const enum capture_role roles[] = {
		[PARTY_PHONE] = CAPTURE_ROLE_UE,    [PARTY_NETWORK] = CAPTURE_ROLE_PEER,
		[PARTY_PCSCF] = CAPTURE_ROLE_PCSCF, [PARTY_AS] = CAPTURE_ROLE_AS,
		[PARTY_PROXY] = CAPTURE_ROLE_AS,    [PARTY_ECSCF] = CAPTURE_ROLE_ECSCF,
		[PARTY_MGCF] = CAPTURE_ROLE_MGCF,
	};
	return roles[party->plays];
}
