/* Who the parties of a case are, and where they stand in two given networks. */
#pragma once

#include "lab/capture/capture.h"
#include "lab/case/case.h"
#include "lab/case/vars.h"

/* The secrets of the sample users, which the users that a case adds get too. */
#define CAST_PASSWORD "ims-secret"
#define CAST_KEY "465b5ce8b199b49faa5f0a2ee238a6bc"
#define CAST_OP "cdc202d5123e20f62b6d676ac72cb318"

struct cast {
	const struct test_case *test;
	const struct network *networks[CASE_NETWORKS]; /* one may be NULL */
	struct netaddr phones[CASE_NETWORKS];          /* if set, where that network's phones stand */
	unsigned net;
	struct vars vars;
};

/* Sets the variables of the networks. */
void cast_name_networks(struct cast *cast);
/* False if the party's network lists its test users, and that one is not among them. */
bool cast_has_user(const struct cast *cast, const struct case_party *party, struct error *error);
/* Sets the variables of a party's identities and secrets. */
bool cast_name_party(struct cast *cast, const struct case_party *party, struct error *error);
/* Sets its variables `address`, `ip` and `port`. */
void cast_name_place(struct cast *cast, const struct case_party *party, const struct netaddr *address);

/* How that network's P-CSCF protects a security agreement: "none", "ports-only" or "esp". */
const char *cast_protection(const struct cast *cast, unsigned side);

/* What it is in a capture. */
enum capture_role cast_capture_role(const struct case_party *party);

/* Where the party stands. The port is 0 if any will do. */
bool cast_place(const struct cast *cast, const struct case_party *party, struct netaddr *address,
		struct error *error);
/* The address that its user's phone has. */
bool cast_bearer(const struct cast *cast, const struct case_party *party, struct netaddr *address);
/* Where its requests outside dialogs go. */
bool cast_next_hop(const struct cast *cast, const struct case_party *party, struct netaddr *address,
		   struct error *error);

/* A copy of a part of the case, with its addresses moved to the lab's net and its variables replaced. */
struct doc *cast_expand(const struct cast *cast, const struct doc *doc, struct error *error);
/* The same, but for the variables. */
struct doc *cast_move(const struct cast *cast, const struct doc *doc);
