/* What freeDiameter tells of its links and messages: to the mirror, the guard, the log and the event loop. */
#include "common/cx/library.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/log.h"
#include "common/cx/sockets.h"
#include "common/tap/tap.h"

enum {
	ATTEMPTS_OF_NOTE = 20, /* about a second */
};

/* The hook is not told the socket, but the name of the thread that runs it has the number. */
static void mirror_received(const struct fd_cnx_rcvdata *data)
{
	const char *thread = pthread_getspecific(fd_log_thname);
	const char *number = thread ? strchr(thread, '(') : NULL;

	if (number)
		tap_socket(TAP_DIAMETER, TAP_RECEIVED, (int)strtol(number + 1, NULL, 10), NULL, data->buffer,
			   data->length);
}

/* The library gives each socket a time-out for reading, which wakes an idle node ten times a second. */
static void let_reader_sleep(struct peer_hdr *peer)
{
	char info[64];
	const char *number = fd_peer_cnx_proto_info(peer, info, sizeof(info)) ? NULL : strchr(info, '#');

	if (number)
		setsockopt((int)strtol(number + 1, NULL, 10), SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){0},
			   sizeof(struct timeval));
}

/* An HSS that is just starting is no news, and one that stays away is news once. */
static void log_failure(const struct peer_hdr *peer, const char *why)
{
	static atomic_uint attempts_before;
	unsigned attempts = cx_sockets_attempts();
	bool lasting = attempts >= ATTEMPTS_OF_NOTE;
	bool news = atomic_exchange(&attempts_before, attempts) < ATTEMPTS_OF_NOTE && lasting;

	log_line(news ? LOG_LEVEL_WARNING : LOG_LEVEL_DEBUG,
		 "Cx: no link with %s (%s); look at its name and address, and whether it admits this node",
		 peer ? peer->info.pi_diamid : "a caller", why);
}

/* Registered for every type, since with no hook the library logs whole messages, keys included. */
static void on_hook(enum fd_hook_type type, struct msg *message, struct peer_hdr *peer, void *other,
		    struct fd_hook_permsgdata *data, void *arg)
{
	(void)data, (void)arg;
	if (type == HOOK_DATA_RECEIVED) {
		mirror_received(other);
	} else if (type == HOOK_MESSAGE_RECEIVED) {
		cx_guard(message);
		if (!cx_header(message)->msg_appl)
			cx_hand_over(NULL, 0);
	} else if (type == HOOK_MESSAGE_SENDING) {
		cx_guard_outgoing(message);
	} else if (type == HOOK_PEER_CONNECT_SUCCESS) {
		let_reader_sleep(peer);
		cx_sockets_link_opened();
		cx_hand_over(NULL, 0);
	} else if (type == HOOK_PEER_CONNECT_FAILED) {
		log_failure(peer, other);
		cx_hand_over(NULL, 0);
	} else if (type == HOOK_MESSAGE_PARSING_ERROR) {
		log_warning("Cx: a malformed message came: %s", message ? (const char *)other : "bad framing");
	}
}

bool cx_hooks_register(void)
{
	static struct fd_hook_hdl *hook;

	return fd_hook_register((1U << (HOOK_LAST + 1)) - 1, on_hook, NULL, NULL, &hook) == 0;
}

/* The library reports ordinary events as errors, so only its last words are of use. */
void cx_hooks_log(int level, const char *format, va_list arguments)
{
	char line[256];

	if (level < FD_LOG_FATAL)
		return;
	vsnprintf(line, sizeof(line), format, arguments);
	log_error("Cx: freeDiameter: %s", line);
	/* It has given up, and cannot be started again. A node that lived on would look well and be deaf. */
	if (strstr(line, "shutdown sequence"))
		abort();
}
