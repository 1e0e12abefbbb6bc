/* The dialogs that pass through a record-routing proxy: calls and subscriptions, early and confirmed. The table
 * follows the transactions by itself; a node only begins a dialog, finds it again, and may release it.
 * One Call-ID can pass a node several times, and each passage has its own dialogs. */
#pragma once

#include "common/base/text.h"
#include "common/base/timer.h"
#include "common/dialog/leg.h"
#include "common/proxy/proxy.h"

enum dialog_side {
	DIALOG_CALLER,
	DIALOG_CALLEE,
};

enum dialog_state {
	DIALOG_TRYING, /* no response with a To tag yet */
	DIALOG_EARLY,
	DIALOG_CONFIRMED,
	DIALOG_ENDING, /* a BYE has passed or was sent; it is kept until that is answered */
};

/* What the node knows about a passage. Strings are copied, and may be NULL. */
struct dialog_info {
	const char *owner;       /* key for `dialogs_owned`: the association or binding that it belongs to */
	enum dialog_side served; /* the side that the node serves */
	const char *identity;    /* the served public identity */
	const char *icid;
	const char *token; /* tells passages apart, if the node put one in its Record-Route */
};

struct dialog_end {
	char *tag;        /* this side's tag */
	struct leg leg;   /* for requests to this side, as from the other one */
	struct flow flow; /* our neighbour on this side, as the dialog's first messages came from it */
};

struct dialog {
	struct dialog_info info;
	enum dialog_state state;
	bool is_call;
	time_t subscribed_until;   /* of a subscription within the call, which outlives a BYE; else 0 */
	struct dialog_end ends[2]; /* by enum dialog_side */
	struct txn *setup;         /* the initial request, until its final response */

	/* Private. */
	struct dialogs *table;
	json_t *notes;
	struct timer expiry;
	unsigned lifetime_s;
	struct dialog_group *by_call_id, *by_owner;
	struct dialog *call_prev, *call_next, *owner_prev, *owner_next;
	struct random_token passage;
	unsigned open_byes;
	struct dialog_bye {
		struct client *client;
		struct dialog *dialog;
	} byes[2];
};

struct dialogs;

struct dialogs_ops {
	/* Optional, as is the other. Gets the BYE of `dialog_release` for last edits, and may set its hop. */
	void (*releasing)(void *owner, struct dialog *dialog, enum dialog_side to, msg_t *bye, struct hop *hop);
	/* The dialog is about to be freed, for whatever reason but `dialogs_destroy`. */
	void (*ended)(void *owner, struct dialog *dialog);
};

/* Also serves GET /api/dialogs and the gauge, and takes up the dialogs in the node's store. `ops` may be NULL.
 * Destroy the proxy first. */
struct dialogs *dialogs_create(struct proxy *proxy, const struct dialogs_ops *ops, void *owner);
void dialogs_destroy(struct dialogs *dialogs);
size_t dialogs_count(const struct dialogs *dialogs);

/* Follows a request that creates a dialog. Call it when the request's Record-Route has this node's one entry on
 * top, before forwarding. Each further To tag gets a copy. At the cap it answers 503 and returns NULL. */
struct dialog *dialog_begin(struct dialogs *dialogs, struct txn *txn, const struct dialog_info *info);

/* The next dialog after `after` (NULL: the first) with the Call-ID and tags of a request or response, and the
 * side that sent the request. The node picks its passage by `info` and checks the source. */
struct dialog *dialog_find(const struct dialogs *dialogs, const sip_t *sip, const struct dialog *after,
			   enum dialog_side *sender);
/* Follows a request within it: CSeq, target refresh, BYE, the end of a subscription. Call it before forwarding.
 */
void dialog_follow(struct dialog *dialog, enum dialog_side sender, struct txn *txn);
/* The dialog that a followed txn belongs to, or NULL once that is gone. With `response`, the one of that To tag
 * if it exists already. Never keep a dialog's pointer from one event to the next. */
struct dialog *dialog_of(const struct dialogs *dialogs, const struct txn *txn, msg_t *response);
/* The next dialog of that owner. To end them in a loop, fetch the next one first. */
struct dialog *dialogs_owned(const struct dialogs *dialogs, const char *owner, const struct dialog *after);

/* Sends BYE to that side as if from the other one (TS 24.229 5.2.8.1.2, 5.4.5.1.2); call it for both to end
 * both. The dialog is freed when the BYEs are answered, never before this returns. `notes` may be NULL. */
void dialog_release(struct dialog *dialog, enum dialog_side to, const char *reason,
		    const struct rule_notes *notes);
/* Frees it and sends nothing. */
void dialog_forget(struct dialog *dialog);
/* It is forgotten after so long, unless this is called again (RFC 4028). 0 goes back to `timers.dialog_s`. */
void dialog_set_lifetime(struct dialog *dialog, unsigned seconds);

/* Further facts, by name; they are copied to forks and stored with it. NULL removes one. A returned string is
 * valid until the next change. */
void dialog_set_note(struct dialog *dialog, const char *name, const char *value);
const char *dialog_note(const struct dialog *dialog, const char *name);

static inline enum dialog_side dialog_other(enum dialog_side side)
{
	return side == DIALOG_CALLER ? DIALOG_CALLEE : DIALOG_CALLER;
}
