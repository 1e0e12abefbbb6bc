/* A subscription: a checked row of the user table, and what the network has made of it. */
#pragma once

#include <uthash.h>

#include "common/auth/milenage.h"
#include "common/cx/cx.h"
#include "hss-stub/criteria.h"
#include "hss-stub/row.h"

struct identity {
	char *uri; /* as the table spells it */
	char *key; /* as identity_key() does */
	struct user *user;
	uint8_t set; /* the number of its implicit registration set */
	bool barred, wildcard;
	UT_hash_handle hh;
};

/* An S-CSCF, by both of its names. */
struct server {
	char *uri, *host;
};

/* A plain value, so that a procedure can work on a copy until that has been stored. */
struct state {
	uint64_t sqn; /* the last one used */
	const struct server *server;
	uint32_t registered, unregistered; /* a bit for each implicit set; neither means "not registered" */
	bool reassigning;                  /* an I-CSCF has found the S-CSCF silent (TS 23.380 4.4) */
};

/* Only `state` and `revision` ever change: an edit makes another user. */
struct user {
	struct row row;
	struct identity *identities; /* in the order of the table */
	size_t identity_count;
	struct criteria *criteria; /* or NULL */
	unsigned schemes;          /* a bit for each enum cx_scheme that is allowed */
	bool is_service;           /* public service identities */
	bool edited;               /* the row came through the API, not from the file */
	struct state state;
	uint64_t revision; /* of its record in the store */
	unsigned holders;
	UT_hash_handle hh;
};

/* Takes the cells out of `row`. NULL, naming the column at fault, if they make no user. */
struct user *user_create(struct row *row, struct criteria_library *library, struct error *error);
struct user *user_hold(struct user *user);
void user_release(struct user *user); /* takes NULL */

const char *user_impi(const struct user *user);
const struct identity *user_identity(const struct user *user, const char *key);
/* The first identity of that set that is not barred, or NULL. */
const struct identity *user_default_identity(const struct user *user, unsigned set);
/* The schemes for which the row has credentials, whether or not it allows them. */
unsigned user_possible_schemes(const struct user *user);
void user_aka_secret(const struct user *user, struct aka_secret *secret, uint8_t amf[AKA_AMF_SIZE]);
struct cx_capabilities user_capabilities(const struct user *user);

/* The Cx user data of one implicit set, for the caller to free. `only`, if given, stands for the whole set. */
char *user_profile(const struct user *user, unsigned set, const struct identity *only);

/* Takes those sets to "not registered". With the last of them goes the S-CSCF. */
void state_deregister(struct state *state, uint32_t sets);
