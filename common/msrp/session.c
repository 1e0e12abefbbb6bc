/* A session: its description in SDP, its tie to a connection, and what it sends. */
#include "common/msrp/private.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

#include <utlist.h>

static const char scheme[] = "msrp://";

static const char *last_uri(const char *path)
{
	const char *space = strrchr(path, ' ');
	return space ? space + 1 : path;
}

/* RFC 4975 6.1: only the session id keeps its case. Parameters play no part. */
bool msrp_same_endpoint(const char *path, const char *other)
{
	const char *a = last_uri(path), *b = last_uri(other);
	size_t size = strcspn(a, ";");
	const char *id = memrchr(a, '/', size);
	return id && size == strcspn(b, ";") && strncasecmp(a, b, size) == 0 &&
	       strncmp(id, b + (id - a), size - (id - a)) == 0;
}

bool msrp_type_listed(const char *accept_types, const char *content_type)
{
	size_t type_size = strcspn(content_type, "; ");
	for (const char *at = accept_types; *(at += strspn(at, " ")); at += strcspn(at, " ")) {
		size_t size = strcspn(at, "; ");
		if (size > 0 && at[size - 1] == '*'
			    ? strncasecmp(at, content_type, size - 1) == 0
			    : size == type_size && strncasecmp(at, content_type, size) == 0)
			return true;
	}
	return false;
}

bool msrp_peer_accepts(const struct msrp_session *session, const char *content_type)
{
	return session->peer_accept_types && msrp_type_listed(session->peer_accept_types, content_type);
}

struct msrp_session *msrp_open(struct msrp_stack *stack, const char *accept_types, const struct msrp_ops *ops,
			       void *owner)
{
	struct msrp_session *session = xcalloc(1, sizeof *session);
	*session = (struct msrp_session){
		.stack = stack,
		.id = random_token(),
		.accept_types = xstrdup(accept_types),
		.setup = "actpass",
		.ops = ops,
		.owner = owner,
	};
	session->path =
		xasprintf("%s%s/%s;tcp", scheme, netaddr_host_port(&stack->advertised).text, session->id.text);
	HASH_ADD_STR(stack->sessions, id.text, session);
	return session;
}

static void unbind(struct msrp_session *session)
{
	struct msrp_connection *connection = session->connection;
	timer_stop(&session->patience);
	if (!connection)
		return;
	session->connection = NULL;
	DL_DELETE(connection->sessions, session);
	if (connection->receiver == session)
		connection->receiver = NULL;
	msrp_connection_update(connection);
}

void msrp_close(struct msrp_session *session)
{
	if (!session)
		return;
	unbind(session);
	HASH_DEL(session->stack->sessions, session);
	free(session->path);
	free(session->accept_types);
	free(session->peer_path);
	free(session->peer_accept_types);
	free(session->early.text);
	free(session);
}

void msrp_session_lose(struct msrp_session *session, const char *why)
{
	unbind(session);
	session->lost = true;
	session->early.length = 0;
	if (session->ops->lost)
		session->ops->lost(session->owner, why);
}

static void on_patience_over(struct timer *timer)
{
	struct msrp_session *session = CONTAINER_OF(timer, struct msrp_session, patience);
	msrp_session_lose(session, session->connection ? "the other end has stopped answering"
						       : "the other end never connected");
}

void msrp_session_watch(struct msrp_session *session, bool progress)
{
	/* While it is paused its responses go unread, but a reader that takes nothing is still to blame. */
	bool excused = session->unanswered == 0 || (session->paused && !msrp_congested(session));
	if (session->lost || (session->connection && excused))
		timer_stop(&session->patience);
	else if (progress || !timer_running(&session->patience))
		timer_start(&session->patience, MSRP_PATIENCE_MS, on_patience_over);
}

void msrp_session_bind(struct msrp_session *session, struct msrp_connection *connection)
{
	session->connection = connection;
	DL_APPEND(connection->sessions, session);
	if (session->early.length > 0)
		buffer_append(&connection->output, session->early.text, session->early.length);
	free(session->early.text);
	session->early = (struct buffer){0};
	msrp_session_watch(session, true);
	msrp_connection_update(connection);
}

char *msrp_describe(const struct msrp_session *session, su_home_t *home)
{
	return su_sprintf(home, "m=message %u TCP/MSRP *\r\na=accept-types:%s\r\na=path:%s\r\na=setup:%s\r\n",
			  netaddr_port(&session->stack->advertised), session->accept_types, session->path,
			  session->setup);
}

static bool first_hop(const char *path, struct netaddr *address)
{
	if (strncasecmp(path, scheme, strlen(scheme)) != 0)
		return false;
	path += strlen(scheme);
	char *authority = xstrndup(path, strcspn(path, "/; "));
	const char *at = strchr(authority, '@');
	bool ok = netaddr_parse(address, at ? at + 1 : authority, MSRP_PORT);
	free(authority);
	return ok;
}

bool msrp_join(struct msrp_session *session, const struct sdptext_section *media, bool is_offer)
{
	struct netaddr address;
	const char *path = sdptext_attribute(media, "path"), *setup = sdptext_attribute(media, "setup");
	const char *types = sdptext_attribute(media, "accept-types");
	if (media->port == 0 || !text_equal_nocase(media->proto, "TCP/MSRP") || !path || !types)
		return false;
	if (session->peer_path)
		return text_equal(session->peer_path, path);
	/* The offerer connects, unless a=setup says otherwise. */
	bool connects = is_offer ? text_equal(setup, "passive") : !text_equal(setup, "active");
	if (connects && !first_hop(path, &address))
		return false;
	session->peer_path = xstrdup(path);
	session->peer_accept_types = xstrdup(types);
	session->setup = connects ? "active" : "passive";
	if (connects && !session->connection) {
		/* An empty SEND tells the other end which session the connection is for. */
		msrp_send(session, &(struct msrp_piece){.message_id = random_token().text, .flag = MSRP_END});
		msrp_session_bind(session, msrp_connect(session->stack, &address));
	}
	msrp_session_watch(session, true);
	return true;
}

/* RFC 4975 7.1.1. A random transaction id cannot be foreseen, so no content holds its end-line. */
static void write_chunk(struct buffer *out, const struct msrp_session *session, const struct msrp_piece *chunk)
{
	enum {
		UNINTERRUPTIBLE_LIMIT = 2048
	};
	struct random_token transaction = random_token();
	buffer_printf(out, "MSRP %s SEND\r\nTo-Path: %s\r\nFrom-Path: %s\r\nMessage-ID: %s\r\n%s",
		      transaction.text, session->peer_path, session->path, chunk->message_id,
		      chunk->wants_report ? "Success-Report: yes\r\n" : "");
	buffer_printf(out,
		      chunk->size > UNINTERRUPTIBLE_LIMIT ? "Byte-Range: %" PRIu64 "-*"
							  : "Byte-Range: %" PRIu64 "-%" PRIu64,
		      chunk->offset + 1, chunk->offset + chunk->size);
	buffer_printf(out, chunk->total == MSRP_SIZE_UNKNOWN ? "/*\r\n" : "/%" PRIu64 "\r\n", chunk->total);
	if (chunk->size > 0) {
		buffer_printf(out, "Content-Type: %s\r\n\r\n", chunk->content_type);
		buffer_append(out, chunk->data, chunk->size);
		buffer_append(out, "\r\n", 2);
	}
	buffer_printf(out, "-------%s%c\r\n", transaction.text, chunk->flag);
}

void msrp_send(struct msrp_session *session, const struct msrp_piece *piece)
{
	if (session->lost || !session->peer_path)
		return;
	struct msrp_piece chunk = *piece;
	for (size_t left = piece->size;; chunk.data += chunk.size, chunk.offset += chunk.size) {
		chunk.size = left < MSRP_CHUNK_SIZE ? left : MSRP_CHUNK_SIZE;
		left -= chunk.size;
		chunk.flag = left > 0 ? MSRP_MORE : piece->flag;
		write_chunk(session->connection ? &session->connection->output : &session->early, session,
			    &chunk);
		session->unanswered++;
		if (left == 0)
			break;
	}
	session->owes_drained = true;
	msrp_session_watch(session, false);
	if (session->connection)
		msrp_connection_update(session->connection);
}

bool msrp_congested(const struct msrp_session *session)
{
	const struct buffer *queue = session->connection ? &session->connection->output : &session->early;
	return queue->length >= MSRP_BACKLOG;
}

bool msrp_settled(const struct msrp_session *session)
{
	return session->unanswered == 0;
}

void msrp_pause(struct msrp_session *session, bool paused)
{
	if (session->paused == paused)
		return;
	session->paused = paused;
	if (!session->connection)
		return;
	msrp_session_watch(session, true);
	msrp_connection_update(session->connection);
}
