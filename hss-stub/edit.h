/* The operator's changes to users, and their effect on those who have an S-CSCF. */
#pragma once

#include "common/admin/admin.h"
#include "hss-stub/hss.h"

enum edit_kind {
	EDIT_SHOW,
	EDIT_ADD,   /* refuses a user who exists */
	EDIT_PATCH, /* adds one who does not */
	EDIT_BAR,
	EDIT_UNBAR,
	EDIT_REMOVE,
	EDIT_DEREGISTER,
	EDIT_IMPORT,
};

/* Each answers `request` once the change is stored and the S-CSCF has confirmed it.
 * `name` is a private or a public identity. */
void edit_user(struct hss *hss, struct admin_request *request, enum edit_kind kind, const char *name);
/* Adds or replaces every user of `users`, which it takes over. */
void edit_import(struct hss *hss, struct admin_request *request, struct table *users);
void edits_abandon(struct hss *hss);

/* api.c: a user as the API shows them, with no secrets. */
json_t *user_to_json(const struct hss *hss, const struct user *user, const struct state *state);
