/* What becomes of each frame that arrives (RFC 4975 7.2 and 7.3). */
#include "common/msrp/private.h"

#include <inttypes.h>
#include <stdlib.h>

static const char *phrase(int status)
{
	switch (status) {
	case 200:
		return "OK";
	case 415:
		return "Unsupported Media Type";
	case 481:
		return "No Such Session";
	case 501:
		return "Unknown Method";
	case 506:
		return "Session Bound To Another Connection";
	default:
		return "Bad Request";
	}
}

static struct msrp_session *find_session(const struct msrp_stack *stack, const struct msrp_head *head)
{
	struct msrp_session *session = NULL;
	const char *id = strrchr(head->to_path, '/');
	if (id)
		HASH_FIND(hh, stack->sessions, id + 1, strcspn(id + 1, ";"), session);
	if (!session || session->lost || !msrp_same_endpoint(head->to_path, session->path))
		return NULL;
	/* An answerer that connects may be here before its answer is. */
	return !session->peer_path || msrp_same_endpoint(head->from_path, session->peer_path) ? session : NULL;
}

static int admit(struct msrp_connection *connection, const struct msrp_head *head)
{
	struct msrp_session *session = find_session(connection->stack, head);
	if (!session)
		return 481;
	if (session->connection && session->connection != connection)
		return 506;
	if (!session->connection)
		msrp_session_bind(session, connection);
	if (head->method && !text_equal(head->method, "SEND") && !text_equal(head->method, "REPORT"))
		return 501;
	if (head->method && (!head->message_id || head->bad_range))
		return 400;
	if (text_equal(head->method, "SEND") && head->content_type &&
	    !msrp_type_listed(session->accept_types, head->content_type))
		return 415;
	connection->receiver = session;
	return 200;
}

static void respond(struct msrp_connection *connection, const struct msrp_head *head)
{
	int status = connection->status;
	if (text_equal_nocase(head->failure_report, "no") ||
	    (status == 200 && text_equal_nocase(head->failure_report, "partial")))
		return;
	/* A response goes one hop only. */
	buffer_printf(&connection->output, "MSRP %s %d %s\r\nTo-Path: %.*s\r\nFrom-Path: %s\r\n-------%s$\r\n",
		      head->transaction, status, phrase(status), (int)strcspn(head->from_path, " "),
		      head->from_path, head->to_path, head->transaction);
}

static void report_success(struct msrp_connection *connection, const struct msrp_head *head)
{
	struct random_token transaction = random_token();
	buffer_printf(&connection->output,
		      "MSRP %s REPORT\r\nTo-Path: %s\r\nFrom-Path: %s\r\nMessage-ID: %s\r\n"
		      "Byte-Range: 1-%" PRIu64 "/%" PRIu64 "\r\nStatus: 000 200 OK\r\n-------%s$\r\n",
		      transaction.text, head->from_path, head->to_path, head->message_id, head->offset,
		      head->offset, transaction.text);
}

static void receive_send(struct msrp_connection *connection, const struct msrp_event *event)
{
	struct msrp_head *head = &connection->framer.head;
	struct msrp_piece piece = {
		.message_id = head->message_id,
		.content_type = head->content_type,
		.offset = head->offset,
		.total = head->total,
		.data = event->data,
		.size = event->size,
		.flag = event->flag,
		.wants_report = text_equal_nocase(head->success_report, "yes"),
	};
	head->offset += event->size;
	if (connection->receiver && (head->offset > head->total || (piece.size > 0 && !piece.content_type))) {
		connection->receiver = NULL;
		connection->status = 400;
	}
	struct msrp_session *session = connection->receiver;
	if (event->kind == MSRP_TAIL)
		respond(connection, head);
	if (!session || head->offset == 0)
		return;
	if (piece.flag == MSRP_END && piece.wants_report)
		report_success(connection, head);
	if (session->ops->received)
		session->ops->received(session->owner, &piece);
}

static void receive_outcome(struct msrp_session *session, const struct msrp_head *head)
{
	int status = head->status;
	if (head->method) {
		const char *code = head->report_status ? strchr(head->report_status, ' ') : NULL;
		status = code ? (int)strtol(code, NULL, 10) : 400;
	} else {
		session->unanswered -= session->unanswered > 0;
		msrp_session_watch(session, true);
	}
	if (session->ops->reported && (head->method || status != 200))
		session->ops->reported(session->owner, head->method ? head->message_id : NULL, status);
}

void msrp_receive(struct msrp_connection *connection, const struct msrp_event *event)
{
	const struct msrp_head *head = &connection->framer.head;
	if (event->kind == MSRP_HEAD) {
		connection->receiver = NULL;
		connection->status = admit(connection, head);
	} else if (head->method && !text_equal(head->method, "REPORT")) {
		receive_send(connection, event);
	} else if (event->kind == MSRP_TAIL && connection->receiver) {
		receive_outcome(connection->receiver, head);
	}
}
