/* The links of a Cx client or server. */
#include "common/cx/internal.h"

#include <stdlib.h>

#include "common/admin/admin.h"
#include "common/base/log.h"
#include "common/node/node.h"

enum {
	WATCH_LAST_MS = 4096,
};

/* The library announces a change of state before it makes it, so look again at growing intervals. */
static void watch_links(struct timer *timer)
{
	struct cx *cx = CONTAINER_OF(timer, struct cx, watch);

	for (struct cx_link *link = cx->links; link < cx->links + cx->link_count; link++) {
		bool open = cx_stack_peer_is_open(link->identity, NULL);
		if (open == link->reported_open)
			continue;
		link->reported_open = open;
		link->unanswered = 0;
		log_line(open || cx->server ? LOG_LEVEL_INFO : LOG_LEVEL_WARNING, "Cx: the link with %s is %s",
			 link->identity, open ? "open" : "down");
		if (open && !cx->server)
			node_ready(cx->node);
	}
	cx->watch_ms += cx->watch_ms / 2 + 1;
	if (cx->watch_ms <= WATCH_LAST_MS)
		timer_start(timer, cx->watch_ms, watch_links);
}

static void on_peers_stirred(struct cx *cx)
{
	cx->watch_ms = 0;
	watch_links(&cx->watch);
}

static uint64_t count_open_links(void *context)
{
	const struct cx *cx = context;
	uint64_t count = 0;

	for (size_t i = 0; i < cx->link_count; i++)
		count += cx_stack_peer_is_open(cx->links[i].identity, NULL);
	return count;
}

static uint64_t count_calls(void *context)
{
	return cx_call_count(context);
}

static const char *check_health(void *context)
{
	return count_open_links(context) ? NULL : "no Cx link to an HSS is open";
}

static void add_metrics(struct cx *cx)
{
	admin_gauge("ims_cx_links_open", "Cx links that are open", count_open_links, cx);
	admin_gauge("ims_cx_requests_pending", "Cx requests that await an answer", count_calls, cx);
	admin_counter("ims_cx_requests_sent_total", "Cx requests sent", &cx->sent);
	admin_counter("ims_cx_requests_received_total", "Cx requests received", &cx->received);
	admin_counter("ims_cx_requests_failed_total", "Cx requests that got no usable answer", &cx->failed);
	if (!cx->server)
		admin_health(check_health, cx);
}

struct peer_list {
	struct cx_peer items[CX_MAX_PEERS];
	size_t count; /* may pass the limit, which open_links() then reports */
};

static void list_peer(struct peer_list *peers, struct cx_peer peer)
{
	if (peers->count < CX_MAX_PEERS)
		peers->items[peers->count] = peer;
	peers->count++;
}

static void list_members(struct peer_list *peers, const struct network *network, enum role role)
{
	for (const struct member *member = NULL; (member = network_member(network, role, member));)
		list_peer(peers, (struct cx_peer){member->name, member->address});
}

static struct cx *open_links(struct node *node, const struct peer_list *peers,
			     const struct cx_handlers *handlers, void *arg, struct error *error)
{
	static const struct cx_stack_events events = {cx_exchange_on_request, cx_call_on_answer,
						      on_peers_stirred};

	if (peers->count > CX_MAX_PEERS) {
		error_set(error, "%zu Cx peers are configured, and the limit is %d", peers->count,
			  CX_MAX_PEERS);
		return NULL;
	}

	struct cx *cx = xcalloc(1, sizeof(*cx));
	*cx = (struct cx){.node = node, .arg = arg, .server = node->self->role == ROLE_HSS};
	if (handlers)
		cx->handlers = *handlers;

	const struct cx_stack_settings settings = {
		.root = node->root,
		.identity = node->self->name,
		.realm = node->network->domain,
		.local = node->self->address,
		.listen = cx->server,
		.peers = peers->items,
		.peer_count = peers->count,
		.events = &events,
		.cx = cx,
	};
	if (!cx_stack_start(&settings, error)) {
		free(cx);
		return NULL;
	}
	for (size_t i = 0; i < peers->count; i++)
		cx->links[cx->link_count++].identity = xstrdup(peers->items[i].identity);
	add_metrics(cx);
	return cx;
}

struct cx *cx_connect(struct node *node, const struct cx_handlers *handlers, void *arg, struct error *error)
{
	struct peer_list peers = {0};

	list_members(&peers, node->network, ROLE_HSS);
	if (!peers.count) {
		error_set(error, "the configuration names no hss");
		return NULL;
	}
	return open_links(node, &peers, handlers, arg, error);
}

struct cx *cx_listen(struct node *node, const struct cx_peer *others, size_t count,
		     const struct cx_handlers *handlers, void *arg, struct error *error)
{
	struct peer_list peers = {0};

	list_members(&peers, node->network, ROLE_ICSCF);
	list_members(&peers, node->network, ROLE_SCSCF);
	for (size_t i = 0; i < count; i++)
		list_peer(&peers, others[i]);
	return open_links(node, &peers, handlers, arg, error);
}

void cx_close(struct cx *cx)
{
	if (!cx)
		return;
	cx_stack_stop();
	cx_calls_cancel(cx);
	cx_exchanges_drop(cx);
	timer_stop(&cx->watch);
	for (size_t i = 0; i < cx->link_count; i++)
		free(cx->links[i].identity);
	free(cx);
}

bool cx_peer_is_open(const struct cx *cx, const char *peer)
{
	return cx && cx_stack_peer_is_open(peer, NULL);
}

void cx_add_status(const struct cx *cx, json_t *status)
{
	json_t *links = json_array();

	for (size_t i = 0; cx && i < cx->link_count; i++)
		json_array_append_new(links, json_pack("{ss sb}", "peer", cx->links[i].identity, "open",
						       cx_stack_peer_is_open(cx->links[i].identity, NULL)));
	json_object_set_new(status, "cx", links);
}
