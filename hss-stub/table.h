/* The users, by private and by public identity. Zeroed, it is empty. */
#pragma once

#include "hss-stub/user.h"

struct table {
	struct user *users; /* in the order that they came */
	struct identity *identities;
	struct identity *wildcards;
};

struct user *table_user(const struct table *table, const char *impi);
/* In any spelling; failing that, the wildcard that covers it. */
const struct identity *table_identity(const struct table *table, const char *uri);

/* False if one of the user's public identities belongs to another private identity. */
bool table_has_room(const struct table *table, const struct user *user, struct error *error);
/* Holds the user, in place of any that has its private identity or one of its public ones. */
void table_put(struct table *table, struct user *user);
void table_remove(struct table *table, struct user *user);
void table_clear(struct table *table);

/* Adds the rows of a CSV text. An error names the row. */
bool table_read(struct table *table, const char *text, struct criteria_library *library, struct error *error);
