#include "common/cx/stack.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <unistd.h>
#include <utlist.h>

#include "common/base/log.h"
#include "common/base/text.h"
#include "common/cx/sockets.h"
#include "common/tap/tap.h"

enum {
	WAITING_MAX = 4096, /* requests that the loop has not taken yet */
	PATIENCE_US = 2000000,
	GLANCE_US = 200,
	ATTEMPTS_OF_NOTE = 20, /* about a second */
};

struct event {
	struct msg *message; /* NULL: the peers stirred */
	uint32_t ticket;
	struct event *prev, *next;
};

/* The library's threads read this until the process ends. */
static struct {
	struct cx_stack_settings settings;
	struct cx_peer peers[CX_MAX_PEERS];
	int wake_fd, wake_index;
	pthread_mutex_t lock; /* guards what follows */
	bool running;
	struct event *events;
	size_t event_count;
} stack = {.lock = PTHREAD_MUTEX_INITIALIZER};

/* False if the loop is too far behind, or gone. The library cancels its threads, but must not in here. */
static bool hand_over(struct msg *message, uint32_t ticket)
{
	int cancel_state;

	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
	pthread_mutex_lock(&stack.lock);
	bool taken = stack.running && (ticket || stack.event_count < WAITING_MAX);
	bool first = taken && !stack.event_count;
	if (taken) {
		struct event *event = xcalloc(1, sizeof(*event));
		*event = (struct event){.message = message, .ticket = ticket};
		DL_APPEND(stack.events, event);
		stack.event_count++;
	}
	pthread_mutex_unlock(&stack.lock);
	if (first)
		eventfd_write(stack.wake_fd, 1);
	pthread_setcancelstate(cancel_state, NULL);
	return taken;
}

static void deliver(const struct event *event)
{
	const struct cx_stack_events *events = stack.settings.events;

	if (!stack.running && event->message)
		fd_msg_free(event->message);
	else if (!stack.running)
		return;
	else if (!event->message)
		events->peers_stirred(stack.settings.cx);
	else if (event->ticket)
		events->answer(stack.settings.cx, event->ticket, event->message);
	else
		events->request(stack.settings.cx, event->message);
}

static void drain(void)
{
	struct event *events, *event, *next;

	pthread_mutex_lock(&stack.lock);
	events = stack.events;
	stack.events = NULL;
	stack.event_count = 0;
	pthread_mutex_unlock(&stack.lock);
	DL_FOREACH_SAFE(events, event, next) {
		deliver(event);
		free(event);
	}
}

static int on_wake(su_root_magic_t *magic, su_wait_t *wait, su_wakeup_arg_t *arg)
{
	eventfd_t count;

	(void)magic, (void)wait, (void)arg;
	eventfd_read(stack.wake_fd, &count);
	drain();
	return 0;
}

static int peer_state(const char *identity, struct cx_realm *realm)
{
	int state = STATE_CLOSED;

	pthread_rwlock_rdlock(&fd_g_peers_rw);
	for (struct fd_list *item = fd_g_peers.next; item != &fd_g_peers; item = item->next) {
		struct peer_hdr *peer = (struct peer_hdr *)item;
		if (!text_equal_nocase(peer->info.pi_diamid, identity))
			continue;
		state = fd_peer_get_state(peer);
		if (realm && state == STATE_OPEN)
			snprintf(realm->text, sizeof(realm->text), "%s",
				 peer->info.runtime.pir_realm ? peer->info.runtime.pir_realm
							      : fd_g_config->cnf_diamrlm);
	}
	pthread_rwlock_unlock(&fd_g_peers_rw);
	return state;
}

static void wait_while(const char *identity, int state)
{
	for (int waited = 0; waited < PATIENCE_US && peer_state(identity, NULL) == state; waited += GLANCE_US)
		usleep(GLANCE_US);
}

bool cx_stack_peer_is_open(const char *identity, struct cx_realm *realm)
{
	return peer_state(identity, realm) == STATE_OPEN;
}

static int on_request(struct msg **message, struct avp *avp, struct session *session, void *arg,
		      enum disp_action *action)
{
	const struct msg_hdr *header = cx_header(*message);
	DiamId_t source = NULL;

	(void)avp, (void)session, (void)arg;
	*action = DISP_ACT_CONT;
	if (!(header->msg_flags & CMD_FLAG_REQUEST) || header->msg_code < CX_USER_AUTHORIZATION ||
	    header->msg_code > CX_PUSH_PROFILE)
		return 0;
	/* The library drops an answer to a peer that has just come back and is still exchanging watchdogs. */
	if (fd_msg_source_get(*message, &source, NULL) == 0)
		wait_while(source, STATE_REOPEN);
	if (hand_over(*message, 0))
		*message = NULL;
	else if (fd_msg_new_answer_from_req(fd_g_config->cnf_dict, message, MSGFL_ANSW_ERROR) == 0 &&
		 fd_msg_rescode_set(*message, (char *)"DIAMETER_TOO_BUSY", NULL, NULL, 1) == 0)
		*action = DISP_ACT_SEND;
	return 0;
}

static void on_answer(void *ticket, struct msg **answer)
{
	if (!hand_over(*answer, (uintptr_t)ticket))
		fd_msg_free(*answer);
	*answer = NULL;
}

static void on_expiry(void *ticket, DiamId_t peer, size_t peer_length, struct msg **request)
{
	(void)ticket, (void)peer, (void)peer_length;
	fd_msg_free(*request);
	*request = NULL;
}

void cx_stack_send_request(struct msg *request, uint32_t ticket, unsigned timeout_ms)
{
	struct timespec expiry;

	clock_gettime(CLOCK_REALTIME, &expiry);
	expiry.tv_sec += timeout_ms / 1000 + 1;
	if (fd_msg_send_timeout(&request, on_answer, (void *)(uintptr_t)ticket, on_expiry, &expiry) && request)
		fd_msg_free(request);
}

void cx_stack_send_answer(struct msg *answer)
{
	if (answer && fd_msg_send(&answer, NULL, NULL) && answer)
		fd_msg_free(answer);
}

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
			hand_over(NULL, 0);
	} else if (type == HOOK_MESSAGE_SENDING) {
		cx_guard_outgoing(message);
	} else if (type == HOOK_PEER_CONNECT_SUCCESS) {
		let_reader_sleep(peer);
		cx_sockets_link_opened();
		hand_over(NULL, 0);
	} else if (type == HOOK_PEER_CONNECT_FAILED) {
		log_failure(peer, other);
		hand_over(NULL, 0);
	} else if (type == HOOK_MESSAGE_PARSING_ERROR) {
		log_warning("Cx: a malformed message came: %s", message ? (const char *)other : "bad framing");
	}
}

/* The library reports ordinary events as errors, so only its last words are of use. */
static void on_log(int level, const char *format, va_list arguments)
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

static int admit(struct peer_info *info, int *verdict, int (**after_tls)(struct peer_info *))
{
	(void)after_tls;
	info->config.pic_flags.sec = PI_SEC_NONE;
	*verdict = -1;
	for (size_t i = 0; i < stack.settings.peer_count; i++)
		if (text_equal_nocase(stack.peers[i].identity, info->pi_diamid))
			*verdict = 1;
	if (*verdict < 0)
		log_warning("Cx: refused %s: no I-CSCF, S-CSCF or entry of hss.peers has that name",
			    info->pi_diamid);
	return 0;
}

/* ListenOn would drop a loopback address without a word. */
static bool add_endpoint(struct fd_list *endpoints, struct netaddr address)
{
	return fd_ep_add_merge(endpoints, &address.any, netaddr_size(&address), EP_FL_CONF | EP_ACCEPTALL) == 0;
}

static bool configure(const struct cx_stack_settings *settings)
{
	static char path[32]; /* the library keeps the pointer */
	int fd = memfd_create("freeDiameter.conf", MFD_CLOEXEC);

	if (fd < 0)
		return false;
	dprintf(fd,
		"Identity=\"%s\"; Realm=\"%s\"; Port=%u; SecPort=0; No_SCTP; NoRelay; TcTimer=1; "
		"AppServThreads=1; ThreadsPerServer=2;\n",
		settings->identity, settings->realm, settings->listen ? netaddr_port(&settings->local) : 0);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	int failure = fd_core_parseconf(path);
	close(fd);
	return !failure && add_endpoint(&fd_g_config->cnf_endpoints, settings->local);
}

static bool register_callbacks(void)
{
	static struct fd_hook_hdl *hook;
	struct disp_when when = {.app = cx_dictionary_application()};

	return fd_disp_app_support(when.app, cx_dictionary_vendor(), 1, 0) == 0 &&
	       fd_disp_register(on_request, DISP_HOW_APPID, &when, NULL, NULL) == 0 &&
	       fd_hook_register((1U << (HOOK_LAST + 1)) - 1, on_hook, NULL, NULL, &hook) == 0 &&
	       fd_peer_validate_register(admit) == 0;
}

static bool add_peer(const struct cx_peer *peer)
{
	struct peer_info info = {.pi_diamid = (char *)peer->identity, .pi_diamidlen = strlen(peer->identity)};

	info.config.pic_flags.pro4 = PI_P4_TCP;
	info.config.pic_flags.sec = PI_SEC_NONE;
	info.config.pic_flags.persist = PI_PRST_ALWAYS;
	info.config.pic_port = netaddr_port(&peer->address);
	fd_list_init(&info.pi_endpoints, NULL);
	if (!add_endpoint(&info.pi_endpoints, peer->address) || fd_peer_add(&info, "imslab", NULL, NULL))
		return false;
	/* A peer whose thread begins after fd_core_start() holds its first attempt back. */
	wait_while(peer->identity, STATE_NEW);
	return true;
}

static bool start_library(const struct cx_stack_settings *settings, struct error *error)
{
	if (fd_log_handler_register(on_log) || fd_core_initialize() || !cx_dictionary_define())
		return error_set(error, "cannot initialise freeDiameter");
	if (!configure(settings) || !register_callbacks())
		return error_set(error, "freeDiameter refuses the identity %s or the realm %s",
				 settings->identity, settings->realm);
	for (size_t i = 0; i < settings->peer_count && !settings->listen; i++)
		if (!add_peer(&stack.peers[i]))
			return error_set(error, "freeDiameter refuses the peer %s", stack.peers[i].identity);
	if (fd_core_start())
		return error_set(error, "cannot start Diameter on %s",
				 netaddr_host_port(&settings->local).text);
	for (int waited = 0; waited < PATIENCE_US && settings->listen && !cx_sockets_accepting();
	     waited += GLANCE_US)
		usleep(GLANCE_US);
	return true;
}

/* The library binds only if it is to listen, and then loses the errno of a failure. */
static bool try_address(const struct cx_stack_settings *settings, struct error *error)
{
	struct netaddr address = settings->listen ? settings->local : netaddr_with_port(&settings->local, 0);
	int fd = socket(address.any.sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
	bool usable = fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
		      bind(fd, &address.any, netaddr_size(&address)) == 0;

	if (!usable)
		error_set(error, "cannot use %s for Diameter: %s", netaddr_host_port(&address).text,
			  strerror(errno));
	if (fd >= 0)
		close(fd);
	return usable;
}

bool cx_stack_start(const struct cx_stack_settings *settings, struct error *error)
{
	su_wait_t wait;
	sigset_t all, before;

	if (stack.settings.root)
		return error_set(error, "freeDiameter cannot be started twice in one process");
	if (!try_address(settings, error))
		return false;
	stack.wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (stack.wake_fd < 0 || su_wait_create(&wait, stack.wake_fd, SU_WAIT_IN) < 0)
		return error_set(error, "cannot make an eventfd: %s", strerror(errno));
	stack.wake_index = su_root_register(settings->root, &wait, on_wake, NULL, 0);
	stack.settings = *settings;
	for (size_t i = 0; i < settings->peer_count; i++)
		stack.peers[i] =
			(struct cx_peer){xstrdup(settings->peers[i].identity), settings->peers[i].address};
	stack.running = true;
	cx_sockets_adopt(&settings->local, stack.peers, settings->peer_count);

	/* The library's threads inherit the mask, so signals go to the loop, and SIGPIPE to nobody. */
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	bool started = start_library(settings, error);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	if (!started)
		cx_stack_stop();
	return started;
}

void cx_stack_stop(void)
{
	pthread_mutex_lock(&stack.lock);
	stack.running = false;
	pthread_mutex_unlock(&stack.lock);
	drain();
	su_root_deregister(stack.settings.root, stack.wake_index);
}
