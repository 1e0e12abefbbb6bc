/* A test case as its YAML file describes it; docs/writing-a-case.md has the format. */
#pragma once

#include <jansson.h>

#include "common/config/network.h"

enum {
	CASE_NETWORKS = 2, /* 0 is a, 1 is b */
	CASE_MAX_PARTIES = 12,
	CASE_USER_SIZE = 64,
};

enum party_role {
	PARTY_PHONE,
	PARTY_NETWORK, /* a whole other network, with its user behind it */
	PARTY_PCSCF,   /* a visited network's P-CSCF, with a roaming user behind it */
	PARTY_AS,      /* an application server that answers or originates by steps */
	PARTY_PROXY,   /* an application server that relays by itself */
	PARTY_ECSCF,
	PARTY_MGCF,
};

enum party_auth {
	PARTY_AUTH_AKA,
	PARTY_AUTH_DIGEST,
	PARTY_AUTH_SHA256,
	PARTY_AUTH_EARLY,
};

extern const char *const case_auth_names[], *const case_border_names[]; /* each ends with NULL */

/* Text is NULL where the file says nothing, and may hold variables. */
struct case_party {
	const char *name;
	const struct doc *doc;
	enum party_role plays;
	char user[CASE_USER_SIZE]; /* "user_1", or empty */
	unsigned home;             /* the network of its user, or that it stands in */
	unsigned visited;          /* the network whose P-CSCF it uses or is; else the same as `home` */
	enum party_auth auth;
	bool registers, sec_agree, tcp, record_route;
	const char *next_hop, *via;
	const char *contact_params;
	const struct doc *headers; /* name: value, on all that it sends */
	const struct doc *answers; /* method: status, given without a step */
};

struct case_lab {
	enum border border;
	const struct doc *without;                 /* nodes that are not started: "b.as", "as", "b" */
	const struct doc *both;                    /* dotted key: value */
	const struct doc *settings[CASE_NETWORKS]; /* likewise */
};

struct test_case {
	char *path;
	char *suite; /* the name of the file's folder */
	const char *id, *summary, *note;
	struct case_lab lab;
	const struct doc *users; /* "user_1@a": fields for the HSS's API */
	struct case_party parties[CASE_MAX_PARTIES];
	size_t party_count;
	struct doc *steps;        /* a list of maps whose first key is the kind; flows are expanded */
	const struct doc *checks; /* as written; lab/check reads it */
	struct doc *doc;
};

/* Reads one file. `flows` is the folder of the shared flows. The keys of single steps and of the checks are
 * left to those who run them. */
struct test_case *case_load(const char *path, const char *flows, struct error *error);
void case_free(struct test_case *test);

const struct case_party *case_party(const struct test_case *test, const char *name);
/* "a" or "b" */
const char *case_network_name(unsigned network);
/* Splits "user_1@a". */
bool case_parse_user(const struct doc *where, const char *text, char user[CASE_USER_SIZE], unsigned *network,
		     struct error *error);

/* True if it is a map, or absent. */
bool case_require_map(const struct doc *doc, struct error *error);

/* A tree as JSON, in which unquoted whole numbers, true and false are not strings. */
json_t *case_to_json(const struct doc *doc);

struct case_list {
	struct test_case **cases;
	size_t count;
};

/* Loads the cases that `names` select, each an id, a suite, a file or a folder; all of them if there is no
 * name. `root` holds the folders cases/ and flows/. */
bool case_list_load(struct case_list *list, const char *root, const char *const *names, size_t name_count,
		    struct error *error);
void case_list_free(struct case_list *list);
