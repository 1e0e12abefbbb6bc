/* RFC 3261 16.6 and 16.7: branches, and the choice among their responses. */
#include <stdlib.h>

#include <utlist.h>

#include "common/proxy/internal.h"

/* RFC 5393 leaves the number open. It bounds what one request can be made to cost. */
#define BRANCHES_MAX 128

static int status_of(msg_t *response)
{
	return sip_object(response)->sip_status->st_status;
}

void txn_record_route(struct txn *txn, const char *user, const char *params)
{
	header_prepend(txn->request, "Record-Route", "<sip:%s%s%s;lr%s%s>", user ?: "", user ? "@" : "",
		       txn->proxy->host_port.text, params && *params && *params != ';' ? ";" : "",
		       params ?: "");
}

void txn_on_response(struct txn *txn, txn_response_fn *handler)
{
	txn->on_response = handler;
}

bool txn_has_open_fork(const struct txn *txn)
{
	for (const struct fork *fork = txn->forks; fork; fork = fork->next)
		if (fork->open)
			return true;
	return false;
}

void txn_cancel_branches(struct txn *txn, const char *reason)
{
	for (struct fork *fork = txn->forks; fork; fork = fork->next)
		if (fork->open)
			outgoing_cancel(&fork->outgoing, reason);
}

void branch_keep_waiting(struct branch *branch)
{
	struct fork *fork = CONTAINER_OF(branch, struct fork, branch);

	if (fork->open && fork->outgoing.transaction)
		outgoing_keep_waiting(&fork->outgoing);
}

/* RFC 3261 16.7 step 6: a 6xx, else the lowest class; in it, what the caller can act on, then what was really
 * sent. */
static int rank(const struct fork *fork, int status)
{
	bool actionable = status == 401 || status == 407 || status == 415 || status == 420 || status == 484;

	if (status >= 600)
		return 0;
	return 10 * (status / 100) + (actionable ? 0 : fork->branch.local || status == 487 ? 2 : 1);
}

static void keep_if_best(struct txn *txn, struct fork *fork, msg_t *response)
{
	if (txn->best && rank(txn->best_fork, status_of(txn->best)) <= rank(fork, status_of(response)))
		return;
	msg_destroy(txn->best);
	txn->best = msg_ref_create(response);
	txn->best_fork = fork;
}

static int status_to_send(const struct txn *txn, const struct fork *fork, msg_t *best)
{
	int status = status_of(best);

	/* RFC 4320 4.2: a proxy makes no 408 for a request other than INVITE. */
	if (status == 408 && fork->branch.local && txn_sip(txn)->sip_request->rq_method != sip_method_invite)
		return 504;
	/* RFC 3261 16.7: a 503 would say that this node is out of service. The overload of our own network is
	 * that. */
	if (status == 503 && !(sip_object(best)->sip_retry_after && neighbour_is_node(fork->branch.next)))
		return 500;
	return status;
}

void txn_send_best(struct txn *txn)
{
	const struct fork *fork = txn->best_fork;
	msg_t *best = txn->best;

	if (!best || txn_answered(txn) || txn_has_open_fork(txn))
		return;
	txn->best = NULL;
	int status = status_to_send(txn, fork, best);
	if (status != status_of(best)) {
		msg_t *instead = txn_response(txn, status);
		header_copy(instead, best, "Retry-After");
		msg_destroy(best);
		txn_refuse(txn, NULL, instead, fork->outgoing.failure ?: "the next hop answered 503");
	} else if (fork->branch.local && fork->outgoing.failure) {
		txn_refuse(txn, fork, best, fork->outgoing.failure);
	} else {
		txn_send_response(txn, fork, best, NULL);
	}
}

static void relay(struct txn *txn, struct fork *fork, msg_t *response)
{
	if (status_of(response) < 300) {
		txn_send_response(txn, fork, msg_ref_create(response), NULL);
		return;
	}
	keep_if_best(txn, fork, response);
	if (status_of(response) >= 600)
		txn_cancel_branches(txn, NULL);
}

static void on_response(struct outgoing *outgoing, msg_t *response, bool local)
{
	struct fork *fork = CONTAINER_OF(outgoing, struct fork, outgoing);
	struct txn *txn = fork->txn;
	int status = status_of(response);
	bool was_open = fork->open,
	     is_invite_2xx =
		     status / 100 == 2 && sip_object(response)->sip_cseq->cs_method == sip_method_invite;
	enum response_action action = RESPONSE_HANDLED;

	fork->branch.source = outgoing->source;
	fork->branch.responded = outgoing->responded;
	fork->branch.provisional = outgoing->provisional;
	fork->branch.local = local;
	fork->open &= status < 200;
	if (!fork->open)
		timer_stop(&outgoing->timer);

	txn_hold(txn);
	txn->notes = (struct rule_notes){0};
	if (!txn_answered(txn) || is_invite_2xx)
		action = txn->on_response ? txn->on_response(txn, &fork->branch, response) : RESPONSE_RELAY;
	if (action == RESPONSE_RELAY || (action == RESPONSE_DROP && local)) {
		relay(txn, fork, response);
	} else if (action == RESPONSE_DROP && was_open && status >= 200) {
		fork->open = true;
		outgoing_keep_waiting(outgoing);
	}
	/* A node that has handled the last failure may be waiting to fork again. */
	if (action != RESPONSE_HANDLED || txn->holds == 1)
		txn_send_best(txn);
	txn_release(txn);
}

static bool next_entry_point(struct outgoing *outgoing)
{
	struct txn *txn = CONTAINER_OF(outgoing, struct fork, outgoing)->txn;

	if (!txn->proxy->ops->next_entry_point)
		return true;
	txn->notes = outgoing->notes;
	bool again = txn->proxy->ops->next_entry_point(txn);
	outgoing->notes = txn->notes;
	return again;
}

static const struct outgoing_ops fork_ops = {.response = on_response, .next_entry_point = next_entry_point};

/* RFC 3261 16.3 step 3 and 16.6 step 3 */
static bool count_hop(struct txn *txn, msg_t *request)
{
	const sip_max_forwards_t *left = sip_object(request)->sip_max_forwards;
	const struct fork *fork;
	size_t count;

	LL_COUNT(txn->forks, fork, count);
	if (left && !left->mf_count)
		txn_reject(txn, 483, "Max-Forwards is used up; look for a routing loop");
	else if (count >= BRANCHES_MAX)
		txn_reject(txn, 440, "it would be forwarded more than %d times", BRANCHES_MAX);
	else if (txn->cancelled)
		txn_reply(txn, 487);
	else
		return header_set(request, "Max-Forwards", "%s",
				  unsigned_text(left && left->mf_count <= 255 ? left->mf_count - 1 : 70).text);
	return false;
}

static struct fork *fork_create(struct txn *txn, msg_t *request, const struct hop *hop)
{
	struct fork *fork = xcalloc(1, sizeof(*fork));
	const struct rule_notes shared = txn->notes;

	outgoing_init(&fork->outgoing, txn->proxy, &fork_ops, request, hop);
	screen_loop_mark(sip_object(txn->received), fork->outgoing.loop_mark);
	fork->txn = txn;
	fork->branch.request = request;
	hop = &fork->outgoing.hop;
	fork->branch.next = netaddr_is_set(&hop->flow.remote)
				    ? network_neighbour_at(txn->proxy->network, &hop->flow.remote)
				    : route_neighbour(txn->proxy, route_next_url(request, hop->uri));
	fork->branch.beyond = route_beyond(txn->proxy, request, fork->branch.next);
	LL_APPEND(txn->forks, fork);
	if (txn->proxy->ops->outgoing)
		txn->proxy->ops->outgoing(txn, &fork->branch);
	fork->outgoing.notes = txn->notes;
	txn->notes = shared;
	return fork;
}

struct branch *txn_fork(struct txn *txn, msg_t *request, const struct hop *hop)
{
	if (txn_answered(txn) || txn->proxy->closing || !count_hop(txn, request)) {
		msg_destroy(request);
		return NULL;
	}
	txn_trying(txn);
	struct fork *fork = fork_create(txn, request, hop);
	if (txn_answered(txn))
		return NULL;
	if (sip_object(request)->sip_request->rq_method == sip_method_ack) {
		ack_send(txn->proxy, request, hop, &fork->outgoing.notes);
		txn_reply(txn, 200);
		return NULL;
	}
	fork->open = true;
	outgoing_send(&fork->outgoing);
	return &fork->branch;
}

msg_t *txn_copy_request(const struct txn *txn)
{
	return message_copy(txn->request);
}

struct branch *txn_forward(struct txn *txn, const struct hop *hop)
{
	return txn_fork(txn, txn_copy_request(txn), hop);
}

void txn_free_forks(struct txn *txn)
{
	for (struct fork *fork; (fork = txn->forks);) {
		txn->forks = fork->next;
		outgoing_clear(&fork->outgoing);
		free(fork);
	}
	msg_destroy(txn->best);
}
