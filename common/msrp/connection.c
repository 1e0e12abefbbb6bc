/* The listener and the TCP connections. */
#include "common/msrp/private.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <unistd.h>

#include <utlist.h>

#include "common/tap/tap.h"

static void close_socket(su_root_t *root, int *fd, int *registration)
{
	if (*registration > 0)
		su_root_deregister(root, *registration);
	if (*fd >= 0)
		close(*fd);
	*fd = -1;
	*registration = 0;
}

static void connection_free(struct msrp_connection *connection)
{
	struct msrp_stack *stack = connection->stack;
	close_socket(stack->root, &connection->fd, &connection->registration);
	timer_stop(&connection->timer);
	DL_DELETE(stack->connections, connection);
	stack->connection_count--;
	free(connection->output.text);
	free(connection);
}

static void on_timer(struct timer *timer)
{
	struct msrp_connection *connection = CONTAINER_OF(timer, struct msrp_connection, timer);
	while (connection->sessions)
		msrp_session_lose(connection->sessions, connection->failure);
	connection_free(connection);
}

static void fail(struct msrp_connection *connection, const char *why)
{
	close_socket(connection->stack->root, &connection->fd, &connection->registration);
	if (!connection->failure)
		connection->failure = why;
	timer_start(&connection->timer, 0, on_timer);
}

/* Up to the end of the first end-line, or all. */
static size_t first_frame_size(const char *data, size_t size)
{
	const char *line = memmem(data, size, "\n-------", 8);
	const char *end = line ? memchr(line + 1, '\n', data + size - line - 1) : NULL;
	return end ? (size_t)(end + 1 - data) : size;
}

/* A packet for each frame, since Wireshark decodes only the first one of a packet. */
static void mirror(struct msrp_connection *connection, enum tap_direction direction, const char *data,
		   size_t size)
{
	size_t room = MSRP_MIRROR_LIMIT - connection->mirrored[direction];
	size = size < room ? size : room;
	connection->mirrored[direction] += size;
	for (size_t part; size > 0 && tap_is_open(); data += part, size -= part) {
		part = first_frame_size(data, size);
		tap_socket(TAP_MSRP, direction, connection->fd, NULL, data, part);
	}
}

static void write_output(struct msrp_connection *connection)
{
	struct buffer *output = &connection->output;
	if (connection->fd < 0 || output->length == 0)
		return;
	ssize_t size = send(connection->fd, output->text, output->length, MSG_NOSIGNAL);
	if (size < 0) {
		if (errno != EAGAIN && errno != EINTR)
			fail(connection, strerror(errno));
		return;
	}
	mirror(connection, TAP_SENT, output->text, size);
	output->length -= size;
	memmove(output->text, output->text + size, output->length);
}

static void read_input(struct msrp_connection *connection)
{
	char *input = connection->input;
	ssize_t size = recv(connection->fd, input + connection->input_size,
			    sizeof connection->input - connection->input_size, 0);
	if (size == 0 || (size < 0 && errno != EAGAIN && errno != EINTR))
		fail(connection, size == 0 ? "the other end closed the connection" : strerror(errno));
	if (size <= 0)
		return;
	mirror(connection, TAP_RECEIVED, input + connection->input_size, size);
	connection->input_size += size;
	while (connection->fd >= 0) {
		struct msrp_event event = msrp_frame(&connection->framer, input, connection->input_size);
		if (event.kind == MSRP_NEED_MORE)
			break;
		if (event.kind == MSRP_MALFORMED)
			fail(connection, "the other end sent what is not MSRP");
		else
			msrp_receive(connection, &event);
		input += event.consumed;
		connection->input_size -= event.consumed;
	}
	memmove(connection->input, input, connection->input_size);
}

/* One session per turn, since its owner may change the list. The others keep the socket's turn coming. */
static void tell_drained(struct msrp_connection *connection)
{
	struct msrp_session *session;
	DL_SEARCH_SCALAR(connection->sessions, session, owes_drained, true);
	if (!session || connection->output.length > 0)
		return;
	session->owes_drained = false;
	if (session->ops->drained)
		session->ops->drained(session->owner);
}

static int on_ready(su_root_magic_t *magic, su_wait_t *wait, su_wakeup_arg_t *argument)
{
	(void)magic;
	struct msrp_connection *connection = argument;
	if (su_wait_events(wait, connection->fd) & (SU_WAIT_IN | SU_WAIT_ERR | SU_WAIT_HUP))
		read_input(connection);
	write_output(connection);
	tell_drained(connection);
	msrp_connection_update(connection);
	return 0;
}

void msrp_connection_update(struct msrp_connection *connection)
{
	if (connection->fd < 0)
		return;
	/* A peer that sends and never reads must not pile up responses. */
	bool reads = connection->output.length < 4 * MSRP_BACKLOG;
	bool writes = connection->output.length > 0;
	const struct msrp_session *session;
	DL_FOREACH(connection->sessions, session) {
		reads = reads && !session->paused;
		writes = writes || session->owes_drained;
	}
	su_root_eventmask(connection->stack->root, connection->registration, connection->fd,
			  (reads ? SU_WAIT_IN : 0) | (writes ? SU_WAIT_OUT : 0));
	/* The timer runs only until the first session is bound. */
	if (connection->sessions) {
		timer_stop(&connection->timer);
	} else if (!timer_running(&connection->timer)) {
		write_output(connection);
		fail(connection, "its last session has ended");
	}
}

static struct msrp_connection *connection_new(struct msrp_stack *stack, int fd)
{
	su_wait_t wait;
	struct msrp_connection *connection = xcalloc(1, sizeof *connection);
	connection->stack = stack;
	connection->fd = fd;
	DL_APPEND(stack->connections, connection);
	stack->connection_count++;
	timer_start(&connection->timer, MSRP_PATIENCE_MS, on_timer);
	if (fd >= 0 && setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) == 0 &&
	    su_wait_create(&wait, fd, SU_WAIT_IN) == 0)
		connection->registration = su_root_register(stack->root, &wait, on_ready, connection, 0);
	if (connection->registration <= 0)
		fail(connection, "no socket is left");
	return connection;
}

static int open_socket(const struct netaddr *address)
{
	return socket(address->any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
}

struct msrp_connection *msrp_connect(struct msrp_stack *stack, const struct netaddr *address)
{
	struct netaddr local = netaddr_with_port(&stack->address, 0);
	struct msrp_connection *connection = connection_new(stack, open_socket(&local));
	if (bind(connection->fd, &local.any, netaddr_size(&local)) != 0 ||
	    (connect(connection->fd, &address->any, netaddr_size(address)) != 0 && errno != EINPROGRESS))
		fail(connection, strerror(errno));
	return connection;
}

static int on_caller(su_root_magic_t *magic, su_wait_t *wait, su_wakeup_arg_t *argument)
{
	(void)magic, (void)wait;
	struct msrp_stack *stack = argument;
	int fd = accept4(stack->fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
	if (fd >= 0 && stack->connection_count < stack->connection_limit)
		connection_new(stack, fd);
	else if (fd >= 0)
		close(fd);
	return 0;
}

struct msrp_stack *msrp_stack_open(su_root_t *root, const struct netaddr *address,
				   const struct netaddr *advertised, unsigned connection_limit,
				   struct error *error)
{
	su_wait_t wait;
	socklen_t size = sizeof *address;
	struct msrp_stack *stack = xcalloc(1, sizeof *stack);
	stack->root = root;
	stack->connection_limit = connection_limit;
	stack->fd = open_socket(address);
	if (stack->fd >= 0 && setsockopt(stack->fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
	    bind(stack->fd, &address->any, netaddr_size(address)) == 0 && listen(stack->fd, SOMAXCONN) == 0 &&
	    getsockname(stack->fd, &stack->address.any, &size) == 0 &&
	    su_wait_create(&wait, stack->fd, SU_WAIT_IN) == 0)
		stack->registration = su_root_register(root, &wait, on_caller, stack, 0);
	if (stack->registration <= 0) {
		error_set(error, "cannot listen for MSRP on %s: %s", netaddr_host_port(address).text,
			  strerror(errno));
		msrp_stack_close(stack);
		return NULL;
	}
	stack->advertised = netaddr_with_port(advertised, netaddr_port(&stack->address));
	return stack;
}

void msrp_stack_close(struct msrp_stack *stack)
{
	if (!stack)
		return;
	while (stack->connections)
		connection_free(stack->connections);
	close_socket(stack->root, &stack->fd, &stack->registration);
	free(stack);
}
