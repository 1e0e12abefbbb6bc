/* Configures freeDiameter and starts it. */
#include "common/cx/library.h"

#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "common/base/log.h"
#include "common/base/text.h"
#include "common/cx/sockets.h"

/* The library's threads read this until the process ends. */
static struct {
	bool started;
	struct cx_peer peers[CX_MAX_PEERS];
	size_t peer_count;
} stack;

static int admit(struct peer_info *info, int *verdict, int (**after_tls)(struct peer_info *))
{
	(void)after_tls;
	info->config.pic_flags.sec = PI_SEC_NONE;
	*verdict = -1;
	for (size_t i = 0; i < stack.peer_count; i++)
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
	cx_peer_wait_while(peer->identity, STATE_NEW);
	return true;
}

static bool start_library(const struct cx_stack_settings *settings, struct error *error)
{
	if (fd_log_handler_register(cx_hooks_log) || fd_core_initialize() || !cx_dictionary_define())
		return error_set(error, "cannot initialise freeDiameter");
	if (!configure(settings) || !cx_traffic_register() || !cx_hooks_register() ||
	    fd_peer_validate_register(admit))
		return error_set(error, "freeDiameter refuses the identity %s or the realm %s",
				 settings->identity, settings->realm);
	for (size_t i = 0; i < settings->peer_count && !settings->listen; i++)
		if (!add_peer(&stack.peers[i]))
			return error_set(error, "freeDiameter refuses the peer %s", stack.peers[i].identity);
	if (fd_core_start())
		return error_set(error, "cannot start Diameter on %s",
				 netaddr_host_port(&settings->local).text);
	for (int waited = 0; waited < CX_PATIENCE_US && settings->listen && !cx_sockets_accepting();
	     waited += CX_GLANCE_US)
		usleep(CX_GLANCE_US);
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
	sigset_t all, before;

	if (stack.started)
		return error_set(error, "freeDiameter cannot be started twice in one process");
	if (!try_address(settings, error) || !cx_handover_open(settings, error))
		return false;
	for (size_t i = 0; i < settings->peer_count; i++)
		stack.peers[i] =
			(struct cx_peer){xstrdup(settings->peers[i].identity), settings->peers[i].address};
	stack.peer_count = settings->peer_count;
	stack.started = true;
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
