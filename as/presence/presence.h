/* The presence server (RFC 3856, RFC 3903, RFC 3857) and the resource list server (RFC 4662). */
#pragma once

#include "as/subscription.h"
#include "common/admin/admin.h"

#define PIDF_TYPE "application/pidf+xml"

/* It exists while it has a publication or a subscription. */
struct presentity {
	struct as *as;
	char *identity;
	struct publication *publications; /* the latest first */
	struct subscription *watchers;
	struct subscription *watcher_infos;
	UT_hash_handle hh;
};

/* Applies the user's consent to those who watch already. */
void presence_review_watchers(struct as *as, const char *identity);
void presence_list(void *as, struct admin_request *request);
/* Call it before `subscriptions_stop`, which frees the presentities that are watched. */
void presence_stop(struct as *as);

/* Frees it if nothing is left. */
void presentity_tidy(struct presentity *presentity);

void publication_receive(struct presentity *presentity, struct txn *txn);
void publications_clear(struct presentity *presentity);
/* The PIDF document that all of its publications make together. */
const char *publications_compose(const struct presentity *presentity, su_home_t *home);

void watcher_subscribe(struct presentity *presentity, struct txn *txn);
void watcher_info_subscribe(struct presentity *presentity, struct txn *txn);
void watchers_review(struct presentity *presentity);

void resource_list_subscribe(const struct services *list, struct txn *txn);
