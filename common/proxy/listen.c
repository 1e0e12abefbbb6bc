/* Listeners and flows. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <sofia-sip/msg_addr.h>
#include <sofia-sip/msg_header.h>
#include <sofia-sip/sip_util.h>
#include <sofia-sip/tport_tag.h>

#include "common/base/json.h"
#include "common/proxy/internal.h"
#include "common/proxy/tls.h"

#define SOCKET_BUFFER_BYTES (4 << 20)

static const char *const transport_names[] = {"udp", "tcp", "tls"};

const char *transport_name(enum transport transport)
{
	return transport_names[transport];
}

static enum transport transport_named(const char *name)
{
	return text_equal(name, "tcp")   ? TRANSPORT_TCP
	       : text_equal(name, "tls") ? TRANSPORT_TLS
					 : TRANSPORT_UDP;
}

struct port_label proxy_port_label(uint16_t local_port)
{
	struct port_label label;

	snprintf(label.text, sizeof(label.text), "%u", local_port);
	return label;
}

static bool add_listener(struct proxy *proxy, uint16_t port, enum transport transport, uint16_t local_port,
			 const char *certificates, struct error *error)
{
	const struct member *self = proxy->node->self;
	const struct netaddr address = netaddr_with_port(&self->address, port);
	/* The host is what Via shows; maddr is where it binds. */
	char *url = xasprintf("%s:%s:%u;transport=%s;maddr=%s", transport == TRANSPORT_TLS ? "sips" : "sip",
			      netaddr_uri_host(&self->advertised).text, port, transport_name(transport),
			      netaddr_uri_host(&address).text);

	errno = 0;
	// clang-format off
	int result = nta_agent_add_tport(proxy->agent, URL_STRING_MAKE(url),
		TPTAG_IDENT(proxy_port_label(local_port).text),
		TPTAG_PONG2PING(1), /* RFC 5626 4.4.1 */
		TPTAG_QUEUESIZE(1000), TPTAG_UDP_RMEM(SOCKET_BUFFER_BYTES), TPTAG_UDP_WMEM(SOCKET_BUFFER_BYTES),
		TPTAG_TIMEOUT(proxy_timeout_ms(proxy)), /* for the rest of a message that has begun */
		TPTAG_IDLE(1000 * proxy->network->timers.idle_s),
		TAG_IF(certificates, TPTAG_CERTIFICATE(certificates)),
		TAG_IF(certificates, TPTAG_TLS_VERIFY_POLICY(tls_policy(self->role))),
		TAG_END());
	// clang-format on
	int cause = errno;
	free(url);
	return result == 0 ||
	       error_set(error, "cannot listen for SIP on %s (%s): %s", netaddr_host_port(&address).text,
			 transport_name(transport), strerror(cause));
}

static bool add_port(struct proxy *proxy, uint16_t port, uint16_t local_port, struct error *error)
{
	if (proxy->port_count + 1 >= PROXY_PORTS_MAX)
		return error_set(error, "a node can listen on at most %d ports", PROXY_PORTS_MAX - 1);
	proxy->ports[proxy->port_count++] = port;
	return add_listener(proxy, port, TRANSPORT_UDP, local_port, NULL, error) &&
	       add_listener(proxy, port, TRANSPORT_TCP, local_port, NULL, error);
}

bool proxy_listen(struct proxy *proxy, uint16_t port, struct error *error)
{
	return add_port(proxy, port, port, error);
}

bool proxy_open_transports(struct proxy *proxy, struct error *error)
{
	const struct member *self = proxy->node->self;

	if (!add_port(proxy, netaddr_port(&self->address), 0, error))
		return false;
	if (!self->tls_port)
		return true;

	char *folder = tls_folder_create(proxy->network, error);
	bool good = folder && add_listener(proxy, self->tls_port, TRANSPORT_TLS, 0, folder, error);
	tls_folder_remove(folder);
	proxy->ports[proxy->port_count++] = self->tls_port;
	return good;
}

struct flow proxy_flow_of(const struct proxy *proxy, msg_t *msg)
{
	struct flow flow = {.remote = netaddr_from(&msg_addr(msg)->su_sa)};
	tport_t *transport = tport_delivered_by(nta_agent_tports(proxy->agent), msg);
	unsigned long port = 0;

	if (transport) {
		const tp_name_t *listener =
			tport_name(tport_is_secondary(transport) ? tport_parent(transport) : transport);
		flow.transport = transport_named(listener->tpn_proto);
		text_to_unsigned(listener->tpn_ident, UINT16_MAX, &port);
		flow.local_port = port;
	}
	return flow;
}

/* A flow as the stack names it. */
struct flow_name {
	tp_name_t name;
	struct netaddr_text host;
	struct port_label port, label;
};

/* The flow's connection if it has one, else its listener. */
static tport_t *find_transport(const struct proxy *proxy, const struct flow *flow, struct flow_name *found)
{
	found->host = netaddr_uri_host(&flow->remote);
	found->port = proxy_port_label(netaddr_port(&flow->remote));
	found->label = proxy_port_label(flow->local_port);
	found->name = (tp_name_t){.tpn_proto = transport_name(flow->transport),
				  .tpn_canon = found->host.text,
				  .tpn_host = found->host.text,
				  .tpn_port = found->port.text,
				  .tpn_ident = found->label.text};
	return tport_by_name(nta_agent_tports(proxy->agent), &found->name);
}

bool proxy_flow_is_open(const struct proxy *proxy, const struct flow *flow)
{
	struct flow_name found;

	return flow->transport == TRANSPORT_UDP || tport_is_secondary(find_transport(proxy, flow, &found));
}

void proxy_send_on_flow(const struct proxy *proxy, const struct flow *flow, msg_t *msg)
{
	struct flow_name found;
	tport_t *transport = find_transport(proxy, flow, &found);

	if (transport && sip_complete_message(msg) == 0 && msg_serialize(msg, NULL) == 0)
		tport_tsend(transport, msg, &found.name, TPTAG_MTU(INT32_MAX), TAG_END());
}

const char *flow_uri(msg_t *msg, const struct flow *flow)
{
	return message_printf(msg, "sip:%s;transport=%s", netaddr_host_port(&flow->remote).text,
			      transport_name(flow->transport));
}

json_t *flow_to_json(const struct flow *flow)
{
	return json_pack("{ss ss si}", "remote", netaddr_host_port(&flow->remote).text, "transport",
			 transport_name(flow->transport), "local_port", flow->local_port);
}

bool flow_from_json(struct flow *flow, const json_t *json)
{
	flow->transport = transport_named(json_member_text(json, "transport"));
	flow->local_port = json_integer_value(json_object_get(json, "local_port"));
	return netaddr_parse(&flow->remote, json_member_text(json, "remote"), 0);
}
