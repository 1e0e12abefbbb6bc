#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <utlist.h>

#include "common/headers/crowd.h"
#include "common/transport/internal.h"
#include "common/transport/tls.h"

static bool cannot_listen(const struct netaddr *address, enum transport transport, struct error *error)
{
	const char *cause = strerror(errno);

	return error_set(error, "cannot listen for SIP on %s (%s): %s", netaddr_host_port(address).text,
			 transport_name(transport), cause);
}

static bool add_port(struct transports *transports, uint16_t local_port, struct error *error)
{
	const struct netaddr *main = &transports->node->self->address;
	const struct netaddr address = local_port ? netaddr_with_port(main, local_port) : *main;

	if (transports->port_count == PORTS_MAX)
		return error_set(error, "a node can listen on at most %d ports", PORTS_MAX);
	if (!udp_listen(transports, &address, local_port))
		return cannot_listen(&address, TRANSPORT_UDP, error);
	return stream_listen(transports, &address, local_port, NULL) ||
	       cannot_listen(&address, TRANSPORT_TCP, error);
}

static bool add_tls_port(struct transports *transports, struct error *error)
{
	const struct member *self = transports->node->self;
	const struct netaddr address = netaddr_with_port(&self->address, self->tls_port);
	char *folder = tls_folder_create(transports->node->network, error);
	bool good = folder && (stream_listen(transports, &address, 0, folder) ||
			       cannot_listen(&address, TRANSPORT_TLS, error));

	tls_folder_remove(folder);
	return good;
}

struct transports *transports_create(struct node *node, transports_receive_fn *receive, void *owner,
				     struct error *error)
{
	struct transports *transports = xcalloc(1, sizeof(*transports));

	*transports = (struct transports){.node = node, .receive = receive, .owner = owner};
	crowd_allow(node->network->limits.headers);
	streams_open(transports);
	admission_start(transports);
	if (add_port(transports, 0, error) && (!node->self->tls_port || add_tls_port(transports, error)))
		return transports;
	transports_destroy(transports);
	return NULL;
}

void transports_destroy(struct transports *transports)
{
	if (!transports)
		return;
	admission_stop(transports);
	udp_close(transports);
	tport_destroy(transports->streams);
	free(transports);
}

bool transports_listen(struct transports *transports, uint16_t port, struct error *error)
{
	return add_port(transports, port, error);
}

bool transports_have_port(const struct transports *transports, uint16_t port)
{
	const struct member *self = transports->node->self;

	for (size_t i = 0; i < transports->port_count; i++)
		if (port == (transports->udp[i].local_port ?: netaddr_port(&self->address)))
			return true;
	return self->tls_port && port == self->tls_port;
}

void transports_send(struct transports *transports, const struct flow *flow, const char *host,
		     const struct buffer *bytes, struct send_watch *watch)
{
	if (watch)
		send_watch_stop(watch);
	if (flow->transport == TRANSPORT_UDP)
		udp_send(transports, flow, bytes, watch);
	else
		stream_send(transports, flow, host, bytes, watch);
}

void send_watch_stop(struct send_watch *watch)
{
	if (watch->connection)
		stream_unwatch(watch);
	else if (watch->transports)
		DL_DELETE(watch->transports->udp_watches, watch);
	watch->transports = NULL;
}
