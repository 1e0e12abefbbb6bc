/* The mechanics of RFC 3261 section 16, once for all SIP nodes: transactions, Via, Max-Forwards, loops,
 * forking, the best response, CANCEL, timers, transport choice, malformed messages and overload. A node decides
 * only what to edit, where to forward and what to refuse.
 *
 *   request   ->  ops.request   ->  txn_forward / txn_fork  ->  ops.outgoing  ->  next hop
 *   upstream  <-  ops.returning <-  the best response       <-  the txn's response handler  <-  next hop
 */
#pragma once

#include "common/headers/message.h"
#include "common/node/node.h"
#include "common/transport/flow.h"

struct proxy;
struct txn;      /* a received request, with its branches */
struct txn_data; /* each node defines this: what it remembers about a txn */

/* Where to send a request. Zeroed, or as NULL: to its top Route, else its Request-URI. */
struct hop {
	const char *uri;  /* send here instead, leaving the message as it is */
	struct flow flow; /* if `remote` is set, send exactly there; a large request on UDP tries TCP first */
	bool never_tcp;   /* keep a large request on UDP, as behind a NAT */
	unsigned timeout_ms; /* with no response at all by then, the branch fails with a local 408 */
};

/* One forwarded copy of a request. Read-only for the nodes, but for `label`. */
struct branch {
	msg_t *request;          /* as forwarded, without this node's Via */
	struct neighbour next;   /* whom it was sent to */
	struct neighbour beyond; /* who comes after that: differs from `next` only if that is our IBCF */
	struct flow source;      /* where the latest response came from */
	bool local;       /* the latest response was made here: 408 for silence, 503 for a transport error */
	bool responded;   /* some response has come from the wire, if only 100 */
	bool provisional; /* a 101 to 199 has come */
	int label;        /* free for the node */
};

enum response_action {
	RESPONSE_RELAY,
	RESPONSE_DROP,   /* as if it never came: the branch stays open, until it times out */
	RESPONSE_HANDLED /* the branch is over, and the node has forked again or answered, or will */
};

/* Gets each response above 100, repeated 2xx to an INVITE too, with this node's Via removed, and may edit it.
 */
typedef enum response_action txn_response_fn(struct txn *txn, struct branch *branch, msg_t *response);

struct proxy_ops {
	size_t data_size; /* of struct txn_data, which starts zeroed */
	/* A well-formed request other than CANCEL; an ACK only if it is for a 2xx. Every path must answer,
	 * forward or hold it. An INVITE gets 100 unless it is refused at once. */
	void (*request)(struct txn *txn);
	/* Optional, as are the rest. The last edits to `branch->request`, which depend on `branch->next`. */
	void (*outgoing)(struct txn *txn, struct branch *branch);
	/* The last edits to each response above 100 that goes upstream, relayed or our own. */
	void (*returning)(struct txn *txn, msg_t *response);
	/* The sender has cancelled this INVITE. The proxy cancels the branches, or answers 487, afterwards. */
	void (*cancelled)(struct txn *txn);
	/* Whether to try a peer's next entry point, now that one has failed. Without it, yes. */
	bool (*next_entry_point)(struct txn *txn);
	/* An INVITE has had its 2xx, and its messages are about to be packed until another comes. Moves what
	 * the txn's data points at in them, by `txn_keep`. Without it nothing is packed. */
	void (*keep)(struct txn *txn);
	/* Frees what the txn's data holds. It must not read the messages. */
	void (*destroy)(struct txn *txn);
};

/* Listens on the node's address, UDP and TCP (and TLS if it has a `tls_port`). `owner` is the node's state. */
struct proxy *proxy_create(struct node *node, const struct proxy_ops *ops, void *owner, struct error *error);
/* Ends all transactions; their `destroy` runs, and no other callback. Do this before freeing the node's tables.
 */
void proxy_destroy(struct proxy *proxy);
/* One more port on the same address, UDP and TCP. */
bool proxy_listen(struct proxy *proxy, uint16_t port, struct error *error);

/* Whether a flow's connection still stands. One on UDP always does. */
bool proxy_flow_is_open(const struct proxy *proxy, const struct flow *flow);

/* Whether `proxy_destroy` is under way. */
bool proxy_is_closing(const struct proxy *proxy);
struct node *proxy_node(const struct proxy *proxy);
/* "127.10.1.13:5060", for the URIs that this node makes. */
const char *proxy_host_port(const struct proxy *proxy);
/* Whether a URI names this node, by name or address, on any of its ports. */
bool proxy_is_self(const struct proxy *proxy, const url_t *url);
/* Whom the request would reach by its top Route, else its Request-URI. */
struct neighbour proxy_next_neighbour(const struct proxy *proxy, msg_t *request);
/* Whether it would go there by TLS. */
bool proxy_next_is_tls(const struct proxy *proxy, msg_t *request);
/* With a border, puts the network's IBCF on top of Route if the request would otherwise go straight to another
 * network (TS 24.229 5.4.3.2 and 5.2.2.1). Returns whether it did. */
bool proxy_route_via_border(const struct proxy *proxy, msg_t *request);
/* Whether `proxy_route_via_border` would. */
bool proxy_needs_border(const struct proxy *proxy, msg_t *request);

/* The request */

void *txn_owner(const struct txn *txn);
struct proxy *txn_proxy(const struct txn *txn);
struct txn_data *txn_data(const struct txn *txn);
/* The copy to edit and forward. If the top Route entry named this node, it has been taken off. */
msg_t *txn_request(const struct txn *txn);
/* sip_object(txn_request(txn)) */
const sip_t *txn_sip(const struct txn *txn);
/* The request as it came. Do not edit it. */
msg_t *txn_received(const struct txn *txn);
/* The Route entry that was taken off, or NULL: it carries what this node put in Path or Record-Route.
 */
const url_t *txn_own_route(const struct txn *txn);
const struct flow *txn_source(const struct txn *txn);
struct neighbour txn_sender(const struct txn *txn);

/* A copy that lasts as long as the txn. NULL gives NULL. */
const char *txn_keep(struct txn *txn, const char *text);

/* Whether to do a rule's step. The rule is noted on the next message that the txn sends. */
bool rule_on(struct txn *txn, unsigned rule);

/* Answering. After the final response these do nothing; an ACK is only dropped. */

/* A response to complete and give to `txn_respond`. It has this txn's To tag, and Record-Route if it makes a
 * dialog. */
msg_t *txn_response(struct txn *txn, int status);
/* Takes `response` over, and cancels open branches if it is final. Our own 2xx to an INVITE is repeated until
 * its ACK comes (which still reaches `ops.request`). */
void txn_respond(struct txn *txn, msg_t *response);
void txn_reply(struct txn *txn, int status);
/* Refuses, and logs one line with the method, the sender and this reason, which also goes into the mirror's
 * notes. Say why, and what to look at. */
void txn_reject(struct txn *txn, int status, const char *why, ...) PRINTF_LIKE(3);
/* The same with a response from `txn_response` that has more headers or a body. */
void txn_reject_with(struct txn *txn, msg_t *response, const char *why, ...) PRINTF_LIKE(3);
/* Logs as `txn_reject` does, and never answers. Only from within `ops.request`. */
void txn_ignore(struct txn *txn, const char *why, ...) PRINTF_LIKE(2);
/* Whether it has had its final response: after waiting for something, it may have been cancelled. */
bool txn_answered(const struct txn *txn);

/* Keeps the txn alive while the node waits for something. On the last release, one that is neither answered nor
 * forwarded gets 500. */
void txn_hold(struct txn *txn);
void txn_release(struct txn *txn);

/* Forwarding */

/* Puts "<sip:[user@]host:port;lr[params]>" on top of Record-Route. Either part may be NULL. */
void txn_record_route(struct txn *txn, const char *user, const char *params);
/* Sets the handler of its responses; without one they are relayed. */
void txn_on_response(struct txn *txn, txn_response_fn *handler);
/* Sends a copy of `txn_request` as it is now; call it again, after more edits, to fork or to try elsewhere.
 * A failure to send comes as a local 503, never before this returns. NULL if the txn was answered, or is an
 * ACK. A request for a peer's domain goes to its configured entry points in turn (TS 24.229 5.2.2.1, 5.10.2.1).
 */
struct branch *txn_forward(struct txn *txn, const struct hop *hop);
/* The same for a message of `txn_copy_request`, which it takes over. */
struct branch *txn_fork(struct txn *txn, msg_t *request, const struct hop *hop);
msg_t *txn_copy_request(const struct txn *txn);
/* Lifts the hop's `timeout_ms`: the next hop has shown in some other way that it is alive. */
void branch_keep_waiting(struct branch *branch);
/* Sends CANCEL on each open branch of an INVITE, with this Reason value or none. Their 487s come as usual. */
void txn_cancel_branches(struct txn *txn, const char *reason);

/* Lets a module follow a txn beside the node: common/dialog does. */
struct txn_observer {
	/* Each response above 100 that goes upstream, before `ops.returning`. `branch` is NULL for our own. */
	void (*response)(struct txn_observer *observer, struct txn *txn, const struct branch *branch,
			 msg_t *response);
	/* The txn is about to be freed. If it was answered, its messages may be gone. */
	void (*end)(struct txn_observer *observer);
	struct txn_observer *next;
};
void txn_observe(struct txn *txn, struct txn_observer *observer);
/* The one added last. */
struct txn_observer *txn_observers(const struct txn *txn);

/* Requests that the node makes itself */

struct client;

/* Gets each response above 100; the client is gone after the final one, which may be a local 408 or 503. */
typedef void client_fn(void *context, msg_t *response);

/* Sends `request`, which it takes over. `hop`, `notes` and `handler` may be NULL. The handler never runs before
 * this returns. An ACK is just sent, and gives NULL; the ACK for a 2xx is sent again when that is repeated. */
struct client *client_send(struct proxy *proxy, msg_t *request, const struct hop *hop,
			   const struct rule_notes *notes, client_fn *handler, void *context);
/* Cancels an INVITE. Its final response comes as usual. */
void client_cancel(struct client *client, const char *reason);
/* The handler will not be called again. NULL is allowed. */
void client_abandon(struct client *client);
