/* The notifier's side of a subscription (RFC 6665), for every event package of the server. */
#pragma once

#include "as/endpoint.h"

struct subscription;

struct event_package {
	const char *type;    /* of its bodies; the subscriber must accept it */
	const char *require; /* an option tag for its responses and notifications, or NULL */
	/* Gives a NOTIFY the present state. */
	void (*describe)(struct subscription *subscription, msg_t *notify);
	/* It is about to be freed, and has left its list. Optional. */
	void (*ended)(struct subscription *subscription);
};

struct subscription {
	const struct event_package *package;
	void *resource;
	struct random_token id;
	char *watcher;                    /* the subscriber's asserted identity, or the anonymous URI */
	bool pending;                     /* not authorised yet: its notifications have no body */
	unsigned version;                 /* the number of bodies sent */
	struct subscription *prev, *next; /* on the resource's list */

	/* Private. */
	struct subscription **list;
	struct endpoint *endpoint;
	struct subscription *dialog_next;
	char *event;
	struct timer expiry, turn;
	struct client *notifying;
	bool stale;
	struct rule_notes notes;
};

struct subscription_terms {
	const struct event_package *package;
	void *resource;
	struct subscription **list; /* which it joins */
	struct endpoint *dialog;    /* that the request came in, or NULL */
	const char *contact;        /* as for `endpoint_accept` */
	bool pending;
};

/* Answers a SUBSCRIBE or REFER; the first NOTIFY follows by itself. NULL if it has refused. */
struct subscription *subscription_accept(struct txn *txn, const struct subscription_terms *terms);

/* The state has changed. Changes that come while a NOTIFY is unanswered are sent as one. */
void subscription_notify(struct subscription *subscription, const struct rule_notes *notes);
/* Notifies all of a list that are not pending, if that rule is on. */
void subscriptions_notify(struct subscription *list, enum as_rule rule);

/* Sends the last NOTIFY, unless `reason` is NULL, and frees it. */
void subscription_end(struct subscription *subscription, const char *reason);

/* False if the SUBSCRIBE is for no subscription of that dialog. */
bool subscription_refresh(struct endpoint *dialog, struct txn *txn);

/* The lifetime to give a SUBSCRIBE or PUBLISH. False if it has answered 423. */
bool grant_expires(struct txn *txn, unsigned *seconds);

void subscriptions_stop(struct as *as);
