/* Where a request goes next, and who is there. */
#include <string.h>

#include <sofia-sip/hostdomain.h>

#include "common/headers/uri.h"
#include "common/proxy/internal.h"

static uint16_t port_of(const url_t *url)
{
	unsigned long port = 0;

	text_to_unsigned(url->url_port, UINT16_MAX, &port);
	return port;
}

static bool has_host(const url_t *url)
{
	return url && (url->url_type == url_sip || url->url_type == url_sips) && url->url_host;
}

bool proxy_is_self(const struct proxy *proxy, const url_t *url)
{
	const struct member *self = proxy->node->self;
	struct netaddr address;

	if (!has_host(url))
		return false;
	bool by_name = text_equal_nocase(url->url_host, self->name);
	if (!by_name &&
	    !(netaddr_parse(&address, url->url_host, 0) &&
	      (netaddr_same_host(&address, &self->address) || netaddr_same_host(&address, &self->advertised))))
		return false;
	if (by_name && !url->url_port)
		return true;

	return transports_have_port(proxy->transports, port_of(url) ?: url->url_type == url_sips ? 5061 : 5060);
}

const url_t *route_next_url(msg_t *request, const char *uri)
{
	const sip_t *sip = sip_object(request);
	const url_t *url = uri              ? uri_parse(request, uri)
			   : sip->sip_route ? sip->sip_route->r_url
					    : sip->sip_request->rq_url;

	return has_host(url) ? url : NULL;
}

struct neighbour route_neighbour(const struct proxy *proxy, const url_t *url)
{
	char maddr[256];

	if (!has_host(url))
		return (struct neighbour){0};
	/* It is sent to maddr, so that is who gets to see the message. */
	if (url->url_params && url_param(url->url_params, "maddr", maddr, sizeof(maddr)))
		return strlen(url->url_params) < sizeof(maddr)
			       ? network_neighbour_named(proxy->network, maddr, port_of(url))
			       : (struct neighbour){0};
	return network_neighbour_named(proxy->network, url->url_host, port_of(url));
}

struct neighbour proxy_next_neighbour(const struct proxy *proxy, msg_t *request)
{
	return route_neighbour(proxy, route_next_url(request, NULL));
}

bool proxy_next_is_tls(const struct proxy *proxy, msg_t *request)
{
	const url_t *url = route_next_url(request, NULL);
	const struct peer *peer = route_entered_peer(proxy, request, url);

	if (peer && peer->entry_points)
		url = uri_parse(request, doc_item(peer->entry_points, 0)->text);
	return url &&
	       (url->url_type == url_sips || text_equal_nocase(uri_param(request, url, "transport"), "tls"));
}

const struct peer *route_entered_peer(const struct proxy *proxy, msg_t *request, const url_t *url)
{
	const sip_t *sip = sip_object(request);
	const struct peer *peer = route_neighbour(proxy, url).peer;

	if (!peer)
		return NULL;
	/* TS 24.229 5.3.2.1: a service's name within a domain is reached through that domain's entry point. */
	bool for_service =
		url == sip->sip_request->rq_url && message_is_initial(sip) && host_is_domain(url->url_host);
	return for_service || text_equal_nocase(url->url_host, peer->domain) ? peer : NULL;
}

static bool is_ibcf(struct neighbour neighbour)
{
	return neighbour.member && neighbour.member->role == ROLE_IBCF;
}

struct neighbour route_beyond(const struct proxy *proxy, msg_t *request, struct neighbour next)
{
	const sip_t *sip = sip_object(request);

	if (!is_ibcf(next))
		return next;
	for (const sip_route_t *route = sip->sip_route; route; route = route->r_next)
		if (!is_ibcf(next = route_neighbour(proxy, route->r_url)))
			return next;
	return route_neighbour(proxy, sip->sip_request->rq_url);
}

bool proxy_needs_border(const struct proxy *proxy, msg_t *request)
{
	if (proxy->network->border == BORDER_NONE || !route_next_url(request, NULL))
		return false;
	struct neighbour next = proxy_next_neighbour(proxy, request);
	return !next.member && !(next.peer && next.peer->direct);
}

bool proxy_route_via_border(const struct proxy *proxy, msg_t *request)
{
	if (!proxy_needs_border(proxy, request))
		return false;
	const struct member *ibcf = network_member(proxy->network, ROLE_IBCF, NULL);
	return header_prepend(request, "Route", "<sip:%s;lr>", netaddr_host_port(&ibcf->address).text);
}

bool route_member_flow(const struct proxy *proxy, msg_t *request, const url_t *url, struct flow *flow)
{
	const struct member *member = route_neighbour(proxy, url).member;
	const char *transport = member ? uri_param(request, url, "transport") : NULL;

	*flow = (struct flow){0};
	if (!member || (transport && !transport_parse(&flow->transport, transport)))
		return false;
	flow->remote = member->address;
	/* TLS is for the far side of a node. Within the network it is reached on its main port. */
	if (url->url_type == url_sips || flow->transport == TRANSPORT_TLS)
		flow->transport = TRANSPORT_UDP;
	else if (!network_is_home(proxy->network, url->url_host) &&
		 (url->url_port || host_is_ip_address(url->url_host)))
		flow->remote = netaddr_with_port(&member->address, port_of(url) ?: 5060);
	return true;
}
