/* What the files of the proxy module share. */
#pragma once

#include <uthash.h>

#include "common/base/text.h"
#include "common/base/timer.h"
#include "common/proxy/proxy.h"
#include "common/proxy/transaction.h"
#include "common/transport/locate.h"

/* uthash lets chains grow to ten, and each old transaction in one is a miss of the processor's cache. */
#undef HASH_BKT_CAPACITY_THRESH
#define HASH_BKT_CAPACITY_THRESH 5U

#define MAGIC_COOKIE "z9hG4bK"
#define LOOP_MARK_SIZE 9

struct proxy {
	struct node *node;
	const struct network *network;
	const struct proxy_ops *ops;
	void *owner;
	struct transports *transports;
	struct locator *locator;
	struct netaddr_text host_port;
	struct buffer scratch;
	uint64_t behind_since_ms, last_behind_ms;
	bool closing;

	struct txn *txns;
	size_t txn_count;
	size_t open_count; /* of those, the ones without a final response */
	struct client *clients;
	struct ack *acks;
	struct answer *answers;    /* our own 2xx that wait for their ACK */
	struct client *to_confirm; /* our own INVITEs that have had a 2xx */
	struct server_transaction *servers;
	struct client_transaction *client_transactions;
	uint64_t requests, refusals, shed, responses[7];
};

/* RFC 3261 timers B, F and H; RFC 6026 timers L and M. */
static inline unsigned proxy_timeout_ms(const struct proxy *proxy)
{
	return 64 * proxy->network->timers.t1_ms;
}

static inline unsigned proxy_t2_ms(const struct proxy *proxy)
{
	return 8 * proxy->network->timers.t1_ms;
}

/* How many transactions of each side may be kept, with those that have ended and only absorb repeats. */
static inline uint64_t proxy_traces_max(const struct proxy *proxy)
{
	return 4ULL * proxy->network->limits.transactions;
}

/* An empty buffer, to write one message in and send it. */
static inline struct buffer *proxy_scratch(struct proxy *proxy)
{
	proxy->scratch.length = 0;
	return &proxy->scratch;
}

/* receive.c */

transports_receive_fn proxy_receive;

/* route.c */

/* Where a request goes: to `uri`, or by its own headers if that is NULL. NULL if this names no host. */
const url_t *route_next_url(msg_t *request, const char *uri);
struct neighbour route_neighbour(const struct proxy *proxy, const url_t *url);
/* The peer whose entry points take a request that is bound for `url`, or NULL. */
const struct peer *route_entered_peer(const struct proxy *proxy, msg_t *request, const url_t *url);
/* Whom it reaches after our IBCF, if that is `next`. */
struct neighbour route_beyond(const struct proxy *proxy, msg_t *request, struct neighbour next);
/* Whether `url` names a node of this network, which needs no DNS; and then the way to it. */
bool route_member_flow(const struct proxy *proxy, msg_t *request, const url_t *url, struct flow *flow);

/* outgoing.c: one request on its way, be it a branch or our own */

struct outgoing;

struct outgoing_ops {
	/* A response above 100, without our Via. `response` is borrowed. The callee may clear `outgoing`. */
	void (*response)(struct outgoing *outgoing, msg_t *response, bool local);
	bool (*next_entry_point)(struct outgoing *outgoing);
	/* The request is an ACK, and has left. The callee may clear `outgoing`. */
	void (*acknowledged)(struct outgoing *outgoing);
};

struct outgoing {
	struct proxy *proxy;
	const struct outgoing_ops *ops;
	msg_t *request;
	sip_method_t method;
	struct hop hop;
	struct rule_notes notes;
	char loop_mark[LOOP_MARK_SIZE];
	struct client_transaction *transaction; /* until the final response */
	struct client_transaction *accepted;    /* the same afterwards, if further 2xx can come */
	struct timer timer;
	const struct peer *peer; /* if the request is for its domain, and so for its entry points */
	size_t entry_point;
	const url_t *target; /* if its addresses have to be looked up */
	struct location location;
	struct flow flow, source; /* of the request, and of the latest response */
	const char *cancel_reason;
	const char *failure; /* why the latest response is a local one */
	int failure_status;
	bool responded, provisional, cancel_wanted, cancel_sent;
};

/* Takes `request` over. */
void outgoing_init(struct outgoing *outgoing, struct proxy *proxy, const struct outgoing_ops *ops,
		   msg_t *request, const struct hop *hop);
void outgoing_send(struct outgoing *outgoing);
void outgoing_cancel(struct outgoing *outgoing, const char *reason);
/* Gives it the longest wait again: also after a final response that was dropped. */
void outgoing_keep_waiting(struct outgoing *outgoing);
/* It has ended, and is to point into its request no longer. */
void outgoing_settle(struct outgoing *outgoing);
void outgoing_clear(struct outgoing *outgoing);
/* The name that a TLS server must have, or NULL. */
const char *outgoing_host(const struct outgoing *outgoing);
/* From its client transactions. `response` is borrowed. */
void outgoing_on_response(struct outgoing *outgoing, const struct client_transaction *transaction,
			  msg_t *response, const struct flow *source);
void outgoing_on_unreachable(struct outgoing *outgoing);
void mirror_notes(const struct rule_notes *notes, msg_t *msg, const char *why);

/* ack.c */

/* Borrows `request`. */
void ack_send(struct proxy *proxy, msg_t *request, const struct hop *hop, const struct rule_notes *notes);
void acks_clear(struct proxy *proxy);

/* screen.c */

/* Refuses a request that is malformed, too large or in a loop. Returns whether it may go on. */
bool screen_request(struct txn *txn);
/* Whether it can be copied without harm. */
bool screen_is_copyable(const sip_t *sip);
void screen_response(msg_t *response);
void screen_loop_mark(const sip_t *request, char mark[LOOP_MARK_SIZE]);

/* overload.c */

/* Why new work cannot be taken now, or NULL. */
const char *overload_reason(struct proxy *proxy);

/* txn.c, respond.c and forward.c */

struct fork {
	struct branch branch;
	struct outgoing outgoing;
	struct txn *txn;
	bool open;
	const struct kept *packed_request;
	struct fork *next;
};

struct txn {
	struct proxy *proxy;
	struct server_transaction *transaction; /* until the final response */
	msg_t *received, *request;
	bool has_own_route;
	struct flow source;
	struct neighbour sender;
	size_t size;
	struct rule_notes notes;
	struct random_token tag;
	txn_response_fn *on_response;
	struct txn_observer *observers;
	struct fork *forks;
	struct fork *best_fork;
	msg_t *best;
	int status; /* the highest sent; -1 if it is never to be answered */
	unsigned holds;
	bool cancelled;
	const struct kept *packed_text, *packed_received, *packed_request;
	struct kept *kept;
	struct timer trying, linger;
	struct txn *prev, *next;
	max_align_t data[];
};

struct arrival {
	struct flow source;
	struct neighbour sender;
	size_t size; /* on the wire */
};

/* Borrows `request`. */
void txn_receive(struct proxy *proxy, msg_t *request, const struct arrival *arrival);
/* Its sender has cancelled it, with this Reason value or none. */
void txn_cancel(struct txn *txn, const char *reason);
/* Sends a response upstream, and takes it over. `fork` is where it came from, or NULL. */
void txn_send_response(struct txn *txn, const struct fork *fork, msg_t *response, const char *why);
/* The same with a line in the log. */
void txn_refuse(struct txn *txn, const struct fork *fork, msg_t *response, const char *why);
/* Sends the response in the scratch buffer to where a request with this top Via came from. Returns the way. */
struct flow proxy_send_back(struct proxy *proxy, const sip_via_t *via, const struct flow *source);
/* Returns whether it may be logged too. */
bool proxy_count_refusal(struct proxy *proxy);
void txn_trying(struct txn *txn);
void txn_free(struct txn *txn);
bool txn_has_open_fork(const struct txn *txn);
/* Sends the best response, if all branches have ended without a 2xx. */
void txn_send_best(struct txn *txn);
void txn_free_forks(struct txn *txn);

/* pack.c */

void txn_pack(struct txn *txn);
void txn_unpack(struct txn *txn);
void txn_free_kept(struct txn *txn);

/* answer.c: the 2xx to an INVITE that this node makes itself */

void answer_repeat(struct txn *txn, msg_t *response);
void answer_acknowledged(struct proxy *proxy, msg_t *ack);

/* client.c */

void clients_stop(struct proxy *proxy);

/* Names an INVITE and its ACK alike. */
static inline const char *invite_key(msg_t *msg)
{
	const sip_t *sip = sip_object(msg);

	return message_printf(msg, "%u %s %s", sip->sip_cseq->cs_seq, sip->sip_to->a_tag ?: "",
			      sip->sip_call_id->i_id);
}
