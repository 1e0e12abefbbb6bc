#include "common/node/node.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <sofia-sip/su.h>
#include <sofia-sip/su_log.h>

#include "common/admin/admin.h"
#include "common/base/log.h"
#include "common/base/text.h"
#include "common/base/timer.h"
#include "common/base/version.h"
#include "common/node/options.h"
#include "common/node/source_address.h"
#include "common/store/store.h"
#include "common/tap/tap.h"

#define EXIT_USAGE 2

struct process {
	const struct node_program *program;
	struct node_options options;
	struct network *network;
	struct node node;
	void *state;
	uint64_t started_ms;
	int signal_fd, signal_registration;
};

void node_ready(struct node *node)
{
	if (node->ready)
		return;
	node->ready = true;
	log_debug("ready on %s", netaddr_host_port(&node->self->address).text);
	if (node->ready_fd > STDERR_FILENO || node->ready_fd == STDOUT_FILENO) {
		if (write(node->ready_fd, "\n", 1) != 1)
			log_warning("nobody is waiting on --ready-fd");
		close(node->ready_fd);
	}
	node->ready_fd = -1;
}

static void serve_status(void *context, struct admin_request *request)
{
	const struct process *process = context;
	const struct node *node = &process->node;
	json_t *status =
		json_pack("{ss ss ss ss ss sb sI}", "name", node->self->name, "role",
			  role_key(node->self->role), "domain", node->network->domain, "address",
			  netaddr_host_port(&node->self->address).text, "version", imslab_version(), "ready",
			  node->ready, "uptime_s", (json_int_t)(clock_ms() - process->started_ms) / 1000);

	if (node->store)
		json_object_set_new(
			status, "store",
			json_pack("{ss sb}", "name", store_name(node->store), "up", store_is_up(node->store)));
	if (process->program->status)
		process->program->status(process->state, status);
	admin_reply(request, 200, status);
}

static void serve_rules(void *context, struct admin_request *request)
{
	(void)context;
	admin_reply(request, 200, rules_to_json(true));
}

static int on_signal(su_root_magic_t *magic, su_wait_t *wait, su_wakeup_arg_t *arg)
{
	struct process *process = arg;
	struct signalfd_siginfo info;

	(void)magic, (void)wait;
	if (read(process->signal_fd, &info, sizeof(info)) > 0)
		su_root_break(process->node.root);
	return 0;
}

/* Before any thread starts, so that they all inherit the mask. */
static void watch_signals(struct process *process)
{
	su_wait_t wait = SU_WAIT_INIT;
	sigset_t signals;

	signal(SIGPIPE, SIG_IGN);
	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	process->signal_fd = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
	su_wait_create(&wait, process->signal_fd, SU_WAIT_IN);
	process->signal_registration = su_root_register(process->node.root, &wait, on_signal, process, 0);
}

/* The stack reports ordinary events, such as a refused connection, as errors. */
static void log_stack(void *stream, const char *format, va_list args)
{
	char text[512];

	(void)stream;
	if (!log_enabled(LOG_LEVEL_DEBUG))
		return;
	vsnprintf(text, sizeof(text), format, args);
	log_debug("sofia-sip: %s", text_trim(text));
}

static void allow_many_connections(void)
{
	struct rlimit files;

	if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
		files.rlim_cur = files.rlim_max;
		setrlimit(RLIMIT_NOFILE, &files);
	}
}

static bool find_self(struct process *process, struct error *error)
{
	const char *name = process->options.name;
	const struct member *self = NULL;

	while ((self = network_member(process->network, process->program->role, self)))
		if (!name || text_equal_nocase(self->name, name))
			break;
	process->node.self = self;
	return self || error_set(error, "%s has no '%s' section%s%s", process->options.file,
				 role_key(process->program->role), name ? " named " : "", name ?: "");
}

static bool configure(struct process *process, struct error *error)
{
	const struct node_options *options = &process->options;
	const struct network_options overrides = {options->net, options->assignments,
						  options->assignment_count};

	process->node.network = process->network = network_load(options->file, &overrides, error);
	if (!process->network || !find_self(process, error))
		return false;
	log_open(process->node.self->name, options->verbose ? LOG_LEVEL_DEBUG : LOG_LEVEL_INFO);
	for (size_t i = 0; i < options->broken_count; i++)
		if (!rules_break(options->broken[i], error))
			return false;
	process->state = xcalloc(1, process->program->state_size);
	return !process->program->configure ||
	       process->program->configure(process->state, &process->node, error);
}

static bool start(struct process *process, struct error *error)
{
	const struct node_options *options = &process->options;
	struct node *node = &process->node;
	const struct netaddr http = netaddr_with_port(&node->self->address, node->self->http_port);

	allow_many_connections();
	source_address_set(&node->self->address, &node->network->dns.address);
	if (options->collector && !tap_open(options->collector))
		return error_set(error, "--collector %s: %s", options->collector, strerror(errno));
	if (options->store_url && *options->store_url &&
	    !(node->store = store_open(node->root, options->store_url, node->network->domain, error)))
		return false;
	if (!process->program->start(process->state, node, error))
		return false;

	admin_route("GET", "/api/status", serve_status, process);
	admin_route("GET", "/api/rules", serve_rules, NULL);
	return admin_open(node->root, &http.any, node->network->http_token) ||
	       error_set(error, "cannot serve HTTP on %s: %s", netaddr_host_port(&http).text, strerror(errno));
}

static void stop(struct process *process)
{
	if (process->state)
		process->program->stop(process->state);
	free(process->state);
	admin_close();
	if (process->node.store)
		store_close(process->node.store);
	tap_close();
	network_free(process->network);
	timers_detach();
	su_root_deregister(process->node.root, process->signal_registration);
	close(process->signal_fd);
	su_root_destroy(process->node.root);
	su_deinit();
}

static bool run(struct process *process, struct error *error)
{
	su_init();
	su_log_redirect(NULL, log_stack, NULL);
	process->node.root = su_root_create(NULL);
	su_root_threading(process->node.root, 0);
	process->started_ms = clock_ms();
	timers_attach(process->node.root);
	watch_signals(process);

	bool good = configure(process, error);
	if (good && process->options.action == NODE_RUN) {
		/* The node may be ready before its HTTP port is; whoever waits is told once both are. */
		process->node.ready_fd = -1;
		good = start(process, error);
		process->node.ready_fd = process->options.ready_fd;
		if (good && process->node.ready) {
			process->node.ready = false;
			node_ready(&process->node);
		}
		if (good)
			su_root_run(process->node.root);
	}
	stop(process);
	return good;
}

static void list_rules(void)
{
	json_t *rules = rules_to_json(false);

	json_dumpf(rules, stdout, JSON_INDENT(2));
	putchar('\n');
	json_decref(rules);
}

int node_main(const struct node_program *program, int argc, char **argv)
{
	struct process process = {.program = program};
	struct error error = {"cannot start"};

	log_open(program->name, LOG_LEVEL_INFO);
	rules_install(role_key(program->role), program->rules, program->rule_count);

	bool good = node_options_parse(&process.options, argc, argv, &error);
	if (good && process.options.action == NODE_HELP)
		node_print_help(program);
	else if (good && process.options.action == NODE_VERSION)
		printf("%s %s\n", program->name, imslab_version());
	else if (good && process.options.action == NODE_LIST_RULES)
		list_rules();
	else if (good)
		good = run(&process, &error);

	if (!good)
		log_error("%s", error.text);
	node_options_clear(&process.options);
	return good ? EXIT_SUCCESS : EXIT_USAGE;
}
