/* SIP on TCP and TLS, by sofia-sip's tport: connections, framing, queues and CR LF keep-alives. */
#include "common/transport/internal.h"

#include <errno.h>
#include <stdio.h>
#include <sys/param.h>

#include <sofia-sip/hostdomain.h>
#include <sofia-sip/msg_addr.h>
#include <sofia-sip/msg_header.h>
#include <sofia-sip/tport_tag.h>

#include "common/transport/extract.h"
#include "common/transport/tls.h"

#define QUEUE_MESSAGES 1000 /* also the backlog of a listener */

enum shutdown {
	SHUTDOWN_SENDING = 1,
	SHUTDOWN_BOTH = 2,
};

/* A flow as tport names it. A listener's ident is the flow's local port. */
struct flow_name {
	tp_name_t name;
	struct netaddr_text host;
	char port[8], ident[8];
};

static const tp_name_t *name_flow(struct flow_name *room, const struct flow *flow, const char *host)
{
	room->host = netaddr_uri_host(&flow->remote);
	snprintf(room->port, sizeof(room->port), "%u", netaddr_port(&flow->remote));
	snprintf(room->ident, sizeof(room->ident), "%u", flow->local_port);
	room->name = (tp_name_t){.tpn_proto = transport_name(flow->transport),
				 .tpn_canon = host ?: room->host.text,
				 .tpn_host = room->host.text,
				 .tpn_port = room->port,
				 .tpn_ident = room->ident};
	return &room->name;
}

static struct flow flow_of(const tport_t *connection, msg_t *msg)
{
	const tp_name_t *listener = tport_name(tport_parent(connection));
	struct flow flow = {.remote = netaddr_from(&msg_addr(msg)->su_sa)};
	unsigned long port = 0;

	transport_parse(&flow.transport, listener->tpn_proto);
	text_to_unsigned(listener->tpn_ident, UINT16_MAX, &port);
	flow.local_port = port;
	return flow;
}

static void on_message(struct transports *transports, tport_t *connection, msg_t *msg, tp_magic_t *magic,
		       su_time_t now)
{
	const struct flow source = flow_of(connection, msg);
	const sip_t *sip = sip_object(msg);
	bool has_lost_framing = sip->sip_flags & (MSG_FLG_ERROR | MSG_FLG_TOOLARGE);

	(void)magic, (void)now;
	if (!sip->sip_request && !sip->sip_status) {
		msg_destroy(msg);
		tport_shutdown(connection, SHUTDOWN_BOTH);
		return;
	}
	msg_maxsize(msg, INT32_MAX); /* the limit was for reading, and edits need more room */
	transports->receive(transports->owner, msg, &source);
	if (has_lost_framing)
		tport_shutdown(connection, SHUTDOWN_SENDING);
}

static msg_t *make_room(struct transports *transports, int flags, const char bytes[], usize_t size,
			const tport_t *connection, tp_client_t *client)
{
	msg_t *msg = extract_message_create(flags);

	(void)bytes, (void)size, (void)connection, (void)client;
	/* The parser aborts at a small limit, so the proxy applies those. */
	msg_maxsize(msg, MAX(transports->node->network->limits.message_bytes, UINT16_MAX));
	return msg;
}

void streams_open(struct transports *transports)
{
	static const tport_stack_class_t class = {
		.tpac_size = sizeof(class), .tpac_recv = on_message, .tpac_alloc = make_room};
	const struct network_timers *timers = &transports->node->network->timers;

	// clang-format off
	transports->streams = tport_tcreate(transports, &class, transports->node->root,
		TPTAG_PONG2PING(1), /* RFC 5626 4.4.1 */
		TPTAG_STUN_SERVER(0),
		TPTAG_QUEUESIZE(QUEUE_MESSAGES),
		TPTAG_TIMEOUT(64 * timers->t1_ms), /* for the rest of a message that has begun */
		TPTAG_IDLE(1000 * timers->idle_s),
		TAG_END());
	// clang-format on
}

bool stream_listen(struct transports *transports, const struct netaddr *address, uint16_t local_port,
		   const char *certificates)
{
	const struct flow own = {*address, certificates ? TRANSPORT_TLS : TRANSPORT_TCP, local_port};
	const char *const protocols[] = {transport_name(own.transport), NULL};
	struct flow_name room;

	errno = 0;
	return tport_tbind(
		       transports->streams, name_flow(&room, &own, NULL), protocols, TPTAG_IDENT(room.ident),
		       TAG_IF(certificates, TPTAG_CERTIFICATE(certificates)),
		       TAG_IF(certificates, TPTAG_TLS_VERIFY_POLICY(tls_policy(transports->node->self->role))),
		       TAG_END()) == 0;
}

bool transports_flow_is_open(const struct transports *transports, const struct flow *flow)
{
	struct flow_name room;

	return flow->transport == TRANSPORT_UDP ||
	       tport_is_secondary(tport_by_name(transports->streams, name_flow(&room, flow, NULL)));
}

/* tport sends only messages, so this one has the bytes as its single part. */
static msg_t *wrap(const struct buffer *bytes)
{
	msg_t *msg = msg_create(message_class(), 0);
	sip_payload_t *part = sip_payload_create(msg_home(msg), bytes->text, (isize_t)bytes->length);

	part->pl_common->h_data = part->pl_data;
	part->pl_common->h_len = part->pl_len;
	part->pl_common->h_prev = msg_chain_head(msg);
	*msg_chain_head(msg) = (msg_header_t *)part;
	return msg;
}

static void on_error(struct transports *transports, struct send_watch *watch, tport_t *connection, msg_t *msg,
		     int error)
{
	(void)transports, (void)msg;
	watch->failed(watch, error ?: tport_is_connected(connection) ? 0 : EPIPE);
}

void stream_send(struct transports *transports, const struct flow *flow, const char *host,
		 const struct buffer *bytes, struct send_watch *watch)
{
	struct flow_name room;
	const tp_name_t *name = name_flow(&room, flow, host);
	msg_t *msg = wrap(bytes);
	/* Given the listener, tport takes a connection only if its certificate has the name. */
	tport_t *from = (host && host_is_domain(host) ? tport_primary_by_name
						      : tport_by_name)(transports->streams, name);
	tport_t *connection = tport_tsend(from, msg, name, TAG_END());

	if (watch && connection) {
		watch->transports = transports;
		watch->connection = tport_ref(connection);
		watch->queued = msg_ref_create(msg);
		watch->ticket = tport_pend(connection, msg, on_error, watch);
	} else if (watch) {
		watch->failed(watch, msg_errno(msg) ?: EIO);
	}
	msg_destroy(msg);
}

void stream_unwatch(struct send_watch *watch)
{
	tport_release(watch->connection, watch->ticket, watch->queued, NULL, watch, 0);
	tport_decref(&watch->connection);
	msg_destroy(watch->queued);
}

bool send_watch_recall(struct send_watch *watch)
{
	if (!watch->connection || tport_is_connected(watch->connection))
		return false;
	tport_t *connection = tport_ref(watch->connection);
	send_watch_stop(watch);
	tport_shutdown(connection, SHUTDOWN_BOTH);
	tport_unref(connection);
	return true;
}
