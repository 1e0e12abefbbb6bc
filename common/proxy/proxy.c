/* The SIP stack of a node, and what comes out of it. */
#include <stdlib.h>
#include <sys/param.h>

#include <sofia-sip/sresolv.h>

#include "common/admin/admin.h"
#include "common/proxy/internal.h"

/* With no leg in the stack, every message that is not a retransmission comes here. */
static int on_message(struct proxy *proxy, nta_agent_t *agent, msg_t *msg, sip_t *sip)
{
	(void)agent;
	if (sip->sip_request) {
		txn_receive(proxy, msg);
	} else {
		outgoing_stray_response(proxy, msg);
		msg_destroy(msg);
	}
	return 0;
}

static nta_agent_t *create_agent(struct proxy *proxy)
{
	const struct network *network = proxy->network;
	unsigned t1 = network->timers.t1_ms;

	// clang-format off
	return nta_agent_create(proxy->node->root, (url_string_t *)SIP_NONE, on_message, proxy,
		NTATAG_UA(0),
		NTATAG_MERGE_482(0),  /* it takes a spiral for a loop */
		NTATAG_CANCEL_487(0), /* the 487 must come from downstream, as a 200 may be on its way */
		NTATAG_PASS_100(1), NTATAG_TIMEOUT_408(1),
		NTATAG_MCLASS(message_class()),
		NTATAG_SIPFLAGS(MSG_DO_EXTRACT_COPY), /* keeps the bytes of each line */
		NTATAG_PRELOAD(4096),
		/* screen.c refuses the rest, with a line in the log. */
		NTATAG_BAD_REQ_MASK(sip_mask_request), NTATAG_BAD_RESP_MASK(sip_mask_response),
		/* It aborts on a datagram above a small limit, so screen.c applies those. */
		NTATAG_MAXSIZE(MAX(network->limits.message_bytes, UINT16_MAX)),
		NTATAG_SIP_T1(t1), NTATAG_SIP_T2(8 * t1), NTATAG_SIP_T1X64(64 * t1),
		NTATAG_SIP_T4(2 * t1), /* how long it holds ended transactions; repeats.c knows later repeats */
		NTATAG_TIMER_C(INT32_MAX / 2), /* outgoing.c runs it: see cancel.c */
		NTATAG_GRAYLIST(10),
		SRESTAG_RESOLV_CONF(node_resolver_file(proxy->node)),
		TAG_END());
	// clang-format on
}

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
	proxy->agent = create_agent(proxy);
	if (!proxy->agent)
		error_set(error, "the SIP stack did not start");
	if (!proxy->agent || !proxy_open_transports(proxy, error)) {
		proxy_destroy(proxy);
		return NULL;
	}
	overload_watch(proxy);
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
	repeats_clear(proxy);
	nta_agent_destroy(proxy->agent);
	free(proxy);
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
