/* A node's proxy as a whole: its start, its metrics and its end. */
#include <stdlib.h>

#include "common/admin/admin.h"
#include "common/proxy/internal.h"

static uint64_t count_open(void *context)
{
	return ((const struct proxy *)context)->open_count;
}

static uint64_t count_kept(void *context)
{
	return ((const struct proxy *)context)->txn_count;
}

static void add_metrics(struct proxy *proxy)
{
	admin_counter("ims_sip_requests_total", "Requests received, without retransmissions", &proxy->requests);
	admin_counter("ims_sip_refusals_total", "Requests that this node refused", &proxy->refusals);
	admin_counter("ims_sip_shed_total", "Requests refused because of overload", &proxy->shed);
	for (unsigned class = 1; class < ARRAY_SIZE(proxy->responses); class ++) {
		char *name = xasprintf("ims_sip_responses_total{class=\"%uxx\"}", class);
		admin_counter(name, "Responses sent upstream, without 100", &proxy->responses[class]);
		free(name);
	}
	admin_gauge("ims_sip_transactions", "Requests that wait for their final response", count_open, proxy);
	admin_gauge("ims_sip_transactions_kept", "The same, and those kept for repeated responses", count_kept,
		    proxy);
}

struct proxy *proxy_create(struct node *node, const struct proxy_ops *ops, void *owner, struct error *error)
{
	struct proxy *proxy = xcalloc(1, sizeof(*proxy));

	proxy->node = node;
	proxy->network = node->network;
	proxy->ops = ops;
	proxy->owner = owner;
	proxy->host_port = netaddr_host_port(&node->self->advertised);
	proxy->locator = locator_create(node);
	if (!proxy->locator)
		error_set(error, "cannot set up the resolver for SIP");
	if (!proxy->locator || !(proxy->transports = transports_create(node, proxy_receive, proxy, error))) {
		proxy_destroy(proxy);
		return NULL;
	}
	add_metrics(proxy);
	return proxy;
}

void proxy_destroy(struct proxy *proxy)
{
	if (!proxy)
		return;
	proxy->closing = true;
	while (proxy->txns)
		txn_free(proxy->txns);
	clients_stop(proxy);
	acks_clear(proxy);
	servers_clear(proxy);
	client_transactions_clear(proxy);
	transports_destroy(proxy->transports);
	locator_destroy(proxy->locator);
	free(proxy->scratch.text);
	free(proxy);
}

bool proxy_listen(struct proxy *proxy, uint16_t port, struct error *error)
{
	return transports_listen(proxy->transports, port, error);
}

bool proxy_flow_is_open(const struct proxy *proxy, const struct flow *flow)
{
	return transports_flow_is_open(proxy->transports, flow);
}

struct node *proxy_node(const struct proxy *proxy)
{
	return proxy->node;
}

const char *proxy_host_port(const struct proxy *proxy)
{
	return proxy->host_port.text;
}

bool proxy_is_closing(const struct proxy *proxy)
{
	return proxy->closing;
}
