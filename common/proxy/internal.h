/* What the files of the proxy module share. */
#pragma once

#define NTA_AGENT_MAGIC_T struct proxy
#define NTA_INCOMING_MAGIC_T struct txn
#define NTA_OUTGOING_MAGIC_T struct outgoing

#include <sofia-sip/nta.h>
#include <sofia-sip/nta_stateless.h>
#include <sofia-sip/nta_tport.h>
#include <sofia-sip/tport.h>
#include <uthash.h>

#include "common/base/text.h"
#include "common/base/timer.h"
#include "common/proxy/proxy.h"

#define PROXY_PORTS_MAX 16
#define LOOP_MARK_SIZE 9

struct proxy {
	struct node *node;
	const struct network *network;
	const struct proxy_ops *ops;
	void *owner;
	nta_agent_t *agent;
	struct netaddr_text host_port;
	uint16_t ports[PROXY_PORTS_MAX];
	size_t port_count;
	int udp_socket;
	uint64_t behind_since_ms, last_behind_ms;
	bool closing;

	struct txn *txns;
	size_t txn_count;
	size_t open_count; /* of those, the ones without a final response */
	struct client *clients;
	struct outgoing *invites;  /* by branch, for the 2xx that come after the first */
	struct answer *answers;    /* our own 2xx that wait for their ACK */
	struct client *to_confirm; /* our own INVITEs that have had a 2xx */
	struct repeatable *repeatables;
	struct timer repeatables_timer;
	uint64_t requests, refusals, shed, responses[7];
};

/* RFC 3261 timers B, F and H; RFC 6026 timers L and M. */
static inline unsigned proxy_timeout_ms(const struct proxy *proxy)
{
	return 64 * proxy->network->timers.t1_ms;
}

/* listen.c */

bool proxy_open_transports(struct proxy *proxy, struct error *error);
/* Only while the stack is delivering `msg`. */
struct flow proxy_flow_of(const struct proxy *proxy, msg_t *msg);
void proxy_send_on_flow(const struct proxy *proxy, const struct flow *flow, msg_t *msg);
struct port_label {
	char text[8];
};
/* The name by which the stack knows the listeners of a flow's local port. */
struct port_label proxy_port_label(uint16_t local_port);

/* route.c */

/* Where a request goes, as a URI for the stack; NULL if it names no host. */
const url_t *route_next_url(msg_t *request, const struct hop *hop);
struct neighbour route_neighbour(const struct proxy *proxy, const url_t *url);
/* The peer whose entry points take a request that is bound for `url`, or NULL. */
const struct peer *route_entered_peer(const struct proxy *proxy, msg_t *request, const url_t *url);
/* Whom it reaches after our IBCF, if that is `next`. */
struct neighbour route_beyond(const struct proxy *proxy, msg_t *request, struct neighbour next);
/* The URI to give the stack: `url`, with the configured address in place of a member's name. */
const char *route_address(const struct proxy *proxy, msg_t *request, const url_t *url);
const char *flow_uri(msg_t *msg, const struct flow *flow);

/* outgoing.c: one request on its way, be it a branch or our own */

struct outgoing;

struct outgoing_ops {
	/* A response above 100, without our Via. `response` is borrowed. The callee may clear `outgoing`. */
	void (*response)(struct outgoing *outgoing, msg_t *response, bool local);
	bool (*next_entry_point)(struct outgoing *outgoing);
};

struct outgoing {
	struct proxy *proxy;
	const struct outgoing_ops *ops;
	msg_t *request;
	struct hop hop;
	struct rule_notes notes;
	char loop_mark[LOOP_MARK_SIZE];
	char branch[48];
	nta_outgoing_t *transaction;
	struct timer timer;
	const struct peer *peer; /* if the request is for its domain, and so for its entry points */
	size_t entry_point;
	const char *target;
	struct flow source;
	const char *cancel_reason;
	const char *failure; /* why the latest response is a local one */
	int failure_status;
	bool responded, provisional, cancel_wanted, cancel_sent, indexed;
	UT_hash_handle hh;
};

/* Takes `request` over. */
void outgoing_init(struct outgoing *outgoing, struct proxy *proxy, const struct outgoing_ops *ops,
		   msg_t *request, const struct hop *hop);
void outgoing_send(struct outgoing *outgoing);
void outgoing_cancel(struct outgoing *outgoing, const char *reason);
/* Gives it the longest wait again: also after a final response that was dropped. */
void outgoing_keep_waiting(struct outgoing *outgoing);
void outgoing_clear(struct outgoing *outgoing);
/* A response that no transaction of the stack has claimed. Borrows it. */
void outgoing_stray_response(struct proxy *proxy, msg_t *response);
/* Borrows `ack`. */
void outgoing_send_ack(struct proxy *proxy, msg_t *ack, const struct hop *hop, const struct rule_notes *notes);
void mirror_notes(const struct rule_notes *notes, msg_t *msg, const char *why);

/* cancel.c */

void cancel_send(nta_agent_t *agent, nta_outgoing_t *invite, const char *reason, const char *port_label);

/* screen.c */

/* Refuses a request that is malformed, too large or in a loop. Returns whether it may go on. */
bool screen_request(struct txn *txn);
/* Whether it can be copied without harm. */
bool screen_is_copyable(const sip_t *sip);
void screen_response(msg_t *response);
void screen_loop_mark(const sip_t *request, char mark[LOOP_MARK_SIZE]);

/* overload.c */

void overload_watch(struct proxy *proxy);
/* Why new work cannot be taken now, or NULL. */
const char *overload_reason(struct proxy *proxy);

/* txn.c, respond.c and forward.c */

struct fork {
	struct branch branch;
	struct outgoing outgoing;
	struct txn *txn;
	bool open;
	struct fork *next;
};

struct txn {
	struct proxy *proxy;
	nta_incoming_t *transaction; /* of an INVITE, from `txn_commit` until the final response */
	msg_t *received, *request;
	const url_t *own_route;
	struct flow source;
	struct neighbour sender;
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
	const char *repeat_key;
	struct timer trying, linger;
	struct txn *prev, *next;
	max_align_t data[];
};

/* Takes `request` over. */
void txn_receive(struct proxy *proxy, msg_t *request);
/* Sends a response upstream, and takes it over. `fork` is where it came from, or NULL. */
void txn_send_response(struct txn *txn, const struct fork *fork, msg_t *response, const char *why);
/* The same with a line in the log. */
void txn_refuse(struct txn *txn, const struct fork *fork, msg_t *response, const char *why);
/* Whether it can still be answered. An INVITE gets its server transaction here, as the stack will not end one
 * unanswered. */
bool txn_commit(struct txn *txn);
/* Outside the server transaction. Borrows `response`. */
void proxy_respond_directly(const struct proxy *proxy, msg_t *request, const struct flow *source,
			    msg_t *response);
void txn_trying(struct txn *txn);
void txn_free(struct txn *txn);
bool txn_has_open_fork(const struct txn *txn);
/* Sends the best response, if all branches have ended without a 2xx. */
void txn_send_best(struct txn *txn);
void txn_free_forks(struct txn *txn);

/* repeats.c */

/* Whether it repeats a request, and so has been dealt with. If not, `key` is for the txn's `repeat_key`. */
bool repeats_absorb(struct proxy *proxy, msg_t *request, const struct flow *source, const char **key);
/* From now on, repeats get this response; or nothing, if it is NULL. */
void repeats_remember(struct txn *txn, msg_t *response);
void repeats_clear(struct proxy *proxy);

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
