#include "lab/case/case.h"

#include "common/base/text.h"
#include "lab/case/flow.h"
#include "lab/case/vars.h"

#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The top of a file, before its parts are read. */
struct outline {
	const char *id, *summary, *note;
	struct case_lab lab;
	const struct doc *users, *parties, *steps, *checks;
};

/* A party, with the keys that need more than decoding. */
struct party_entry {
	struct case_party party;
	const char *user;
	unsigned in, visits, transport;
	const char *unused;
};

#define PARTY_FIELD(name, member, doc_type)                                                                    \
	.key = (name), .type = (doc_type), .offset = offsetof(struct party_entry, party.member)

/* Only checked here. Its value may hold variables, so lab/agent/cast.c reads it once the networks are known. */
#define CAST_FIELD(name) .key = (name), .type = DOC_TEXT, .offset = offsetof(struct party_entry, unused)

static const char *const networks[] = {"a", "b", NULL};
const char *const case_border_names[] = {"none", "ibcf", "hiding", NULL};
static const char *const roles[] = {"phone", "network", "pcscf", "as", "proxy", "ecscf", "mgcf", NULL};
const char *const case_auth_names[] = {"aka", "digest", "sha-256", "early", NULL};
static const char *const transports[] = {"udp", "tcp", NULL};

static const struct doc_field lab_fields[] = {
	{DOC_FIELD(struct case_lab, border, DOC_CHOICE), .choices = case_border_names},
	{DOC_FIELD(struct case_lab, without, DOC_TEXTS)},
	{DOC_FIELD(struct case_lab, both, DOC_TREE)},
	{.key = "a", .type = DOC_TREE, .offset = offsetof(struct case_lab, settings[0])},
	{.key = "b", .type = DOC_TREE, .offset = offsetof(struct case_lab, settings[1])},
	{0},
};

static const struct doc_field outline_fields[] = {
	{DOC_FIELD(struct outline, id, DOC_TEXT), .required = true},
	{DOC_FIELD(struct outline, summary, DOC_TEXT), .required = true},
	{DOC_FIELD(struct outline, note, DOC_TEXT)},
	{DOC_FIELD(struct outline, lab, DOC_SECTION), .fields = lab_fields},
	{DOC_FIELD(struct outline, users, DOC_TREE)},
	{DOC_FIELD(struct outline, parties, DOC_TREE), .required = true},
	{DOC_FIELD(struct outline, steps, DOC_TREE), .required = true},
	{DOC_FIELD(struct outline, checks, DOC_TREE), .required = true},
	{0},
};

static const struct doc_field party_fields[] = {
	{DOC_FIELD(struct party_entry, user, DOC_TEXT)},
	{DOC_FIELD(struct party_entry, in, DOC_CHOICE), .choices = networks},
	{DOC_FIELD(struct party_entry, visits, DOC_CHOICE), .choices = networks},
	{DOC_FIELD(struct party_entry, transport, DOC_CHOICE), .choices = transports},
	{PARTY_FIELD("plays", plays, DOC_CHOICE), .choices = roles},
	{PARTY_FIELD("auth", auth, DOC_CHOICE), .choices = case_auth_names},
	{PARTY_FIELD("register", registers, DOC_BOOL)},
	{PARTY_FIELD("sec-agree", sec_agree, DOC_BOOL)},
	{PARTY_FIELD("record-route", record_route, DOC_BOOL)},
	{CAST_FIELD("address")},
	{PARTY_FIELD("next-hop", next_hop, DOC_TEXT)},
	{PARTY_FIELD("via", via, DOC_TEXT)},
	{CAST_FIELD("public")},
	{CAST_FIELD("private")},
	{CAST_FIELD("tel")},
	{CAST_FIELD("password")},
	{PARTY_FIELD("contact-params", contact_params, DOC_TEXT)},
	{PARTY_FIELD("headers", headers, DOC_TREE)},
	{PARTY_FIELD("answers", answers, DOC_TREE)},
	{0},
};

const char *case_network_name(unsigned network)
{
	return networks[network];
}

bool case_parse_user(const struct doc *where, const char *text, char user[CASE_USER_SIZE], unsigned *network,
		     struct error *error)
{
	const char *at = strchr(text, '@');
	if (!at || at == text || at - text >= CASE_USER_SIZE || (strcmp(at, "@a") && strcmp(at, "@b")))
		return doc_error(where, error, "'%s' is no user: write NAME@a or NAME@b", text);
	snprintf(user, CASE_USER_SIZE, "%.*s", (int)(at - text), text);
	*network = at[1] == 'b';
	return true;
}

bool case_require_map(const struct doc *doc, struct error *error)
{
	return !doc || doc->kind == DOC_MAP || doc->kind == DOC_NULL ||
	       doc_error(doc, error, "'%s' takes a map", doc->key);
}

static bool is_party_name(const char *name)
{
	return name[0] && vars_name_length(name) == strlen(name) && !strchr(name, '.') && strcmp(name, "a") &&
	       strcmp(name, "b");
}

static bool load_party(const struct doc *doc, struct case_party *party, struct error *error)
{
	if (!is_party_name(doc->key))
		return doc_error(doc, error, "'%s' cannot name a party: use one word, other than a or b",
				 doc->key);
	struct party_entry entry = {
		.party = {.name = doc->key, .doc = doc, .registers = true, .record_route = true},
		.user = doc->text,
	};
	if (doc->kind != DOC_SCALAR && !doc_decode(doc, party_fields, &entry, error))
		return false;

	*party = entry.party;
	party->tcp = entry.transport;
	party->home = entry.in;
	if (entry.user && !case_parse_user(doc, entry.user, party->user, &party->home, error))
		return false;
	bool has_phone = party->plays == PARTY_PHONE || party->plays == PARTY_PCSCF;
	if (!entry.user && (has_phone || party->plays == PARTY_NETWORK))
		return doc_error(doc, error, "'%s' needs a 'user'", party->name);
	if (party->plays != PARTY_PHONE && (party->sec_agree || doc_get(doc, "visits")))
		return doc_error(doc, error, "only a phone has 'sec-agree' and 'visits'");

	party->registers &= has_phone;
	party->visited = party->plays == PARTY_PCSCF ? !party->home : party->home;
	if (doc_get(doc, "visits"))
		party->visited = entry.visits;
	return case_require_map(party->headers, error) && case_require_map(party->answers, error);
}

static bool load_parties(struct test_case *test, const struct doc *parties, struct error *error)
{
	if (!case_require_map(parties, error))
		return false;
	DOC_FOREACH(doc, parties) {
		if (test->party_count == CASE_MAX_PARTIES)
			return doc_error(doc, error, "a case has at most %d parties", CASE_MAX_PARTIES);
		if (!load_party(doc, &test->parties[test->party_count++], error))
			return false;
	}
	return true;
}

static bool names_nodes(const char *text)
{
	if (text_equal(text, "a") || text_equal(text, "b"))
		return true;
	if (text_starts(text, "a.") || text_starts(text, "b."))
		text += 2;
	for (enum role role = 0; role < ROLE_COUNT; role++)
		if (text_equal(text, role_key(role)))
			return true;
	return false;
}

static bool check_lab(const struct case_lab *lab, struct error *error)
{
	for (size_t i = 0; i < doc_item_count(lab->without); i++) {
		const struct doc *item = doc_item(lab->without, i);
		if (!names_nodes(item->text))
			return doc_error(item, error, "'%s' is no node or network: write b.as, as or b",
					 item->text);
	}
	return case_require_map(lab->both, error) && case_require_map(lab->settings[0], error) &&
	       case_require_map(lab->settings[1], error);
}

static bool check_users(const struct doc *users, struct error *error)
{
	if (!case_require_map(users, error))
		return false;
	DOC_FOREACH(entry, users) {
		char user[CASE_USER_SIZE];
		unsigned network;
		if (!case_parse_user(entry, entry->key, user, &network, error) ||
		    !case_require_map(entry, error))
			return false;
	}
	return true;
}

/* An id also names the files of its results. */
static bool check_id(const struct test_case *test, struct error *error)
{
	static const char allowed[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-.";
	return (test->id[0] && test->id[0] != '.' && !test->id[strspn(test->id, allowed)]) ||
	       doc_error(doc_get(test->doc, "id") ?: test->doc, error,
			 "an id is made of letters, digits, '_', '-' and '.'");
}

static bool load_steps(struct test_case *test, const struct doc *steps, const char *flows, struct error *error)
{
	char *absolute = realpath(test->path, NULL);
	char *folder = xstrdup(absolute ? dirname(absolute) : ".");
	char *own_flows = xasprintf("%s/flows", folder);
	test->suite = xstrdup(basename(folder));
	test->steps = flow_expand(steps, (const char *const[]){own_flows, flows, NULL}, error);
	free(own_flows);
	free(folder);
	free(absolute);
	return test->steps;
}

static bool load(struct test_case *test, const char *flows, struct error *error)
{
	struct outline outline = {0};
	test->doc = doc_load(test->path, error);
	if (!test->doc || !doc_decode(test->doc, outline_fields, &outline, error))
		return false;
	test->id = outline.id;
	test->summary = outline.summary;
	test->note = outline.note;
	test->lab = outline.lab;
	test->users = outline.users;
	test->checks = outline.checks;
	return check_id(test, error) && check_lab(&test->lab, error) && check_users(test->users, error) &&
	       load_parties(test, outline.parties, error) && load_steps(test, outline.steps, flows, error);
}

struct test_case *case_load(const char *path, const char *flows, struct error *error)
{
	struct test_case *test = xcalloc(1, sizeof(*test));
	test->path = xstrdup(path);
	if (load(test, flows, error))
		return test;
	case_free(test);
	return NULL;
}

void case_free(struct test_case *test)
{
	if (!test)
		return;
	doc_free(test->steps);
	doc_free(test->doc);
	free(test->suite);
	free(test->path);
	free(test);
}

const struct case_party *case_party(const struct test_case *test, const char *name)
{
	for (size_t i = 0; i < test->party_count; i++)
		if (text_equal(test->parties[i].name, name))
			return &test->parties[i];
	return NULL;
}
