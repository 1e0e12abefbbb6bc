/* The IBCF (TS 24.229 5.10): the one way into and out of a network that has a border. It keeps no state beyond
 * a transaction: what it must recognise later travels in its tokens. */
#pragma once

#include "common/hiding/token.h"
#include "common/policy/session_timer.h"
#include "common/proxy/proxy.h"
#include "ibcf/rules.h"

struct ibcf_settings {
	const char *hiding_key;
	struct session_timer session_timer;
};

struct ibcf {
	const struct network *network;
	struct ibcf_settings settings;
	struct hiding_key key;
	struct proxy *proxy;
};

struct txn_data {
	bool inbound;
	bool over_tls;
	const struct peer *peer; /* on the far side; NULL for a stranger */
};

extern const struct proxy_ops ibcf_proxy_ops;

static inline struct ibcf *ibcf_of(const struct txn *txn)
{
	return txn_owner(txn);
}

static inline bool far_side_is_trusted(const struct txn *txn)
{
	return txn_data(txn)->peer && txn_data(txn)->peer->trusted;
}

/* entry.c */
/* Whether a request from outside may come in; if so, it has its route. Otherwise it has been answered. */
bool entry_admit(struct txn *txn);
/* For our Record-Route entry: by this an untrusted far side later shows that the dialog is its own. */
const char *entry_dialog_pass(const struct txn *txn);

/* hide.c */
void hide_message(struct txn *txn, msg_t *msg);

/* restore.c */
/* Returns the name of a header with a bad token, or NULL if all is well. */
const char *restore_message(struct txn *txn, msg_t *msg);

/* gruu.c */
void gruu_replace_contact(struct txn *txn, msg_t *msg);
/* False if the request is for a GRUU of ours that we did not make. */
bool gruu_restore_target(struct txn *txn);

/* entries.c: the spelling of tokens */
extern const char *const route_headers[4];
extern const char *const endpoint_headers[7];
const char *token_seal(const struct txn *txn, msg_t *msg, enum hiding_kind kind, const char *text);
const char *token_open(const struct txn *txn, msg_t *msg, const char *token, enum hiding_kind *kind);
/* The URI of a header entry, and that entry with another URI in its place. */
const char *entry_uri(msg_t *msg, const char *entry);
const char *entry_with_uri(msg_t *msg, const char *entry, const char *uri);
