#include "lab/launch/crew.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <utlist.h>

#include "common/base/log.h"
#include "common/base/text.h"
#include "common/base/timer.h"
#include "lab/launch/catalogue.h"
#include "lab/launch/paths.h"
#include "lab/launch/zone.h"

enum {
	START_MS = 30000,
	STOP_MS = 15000,
	FOREIGN_HSS_MS = 3000,
	TAIL_BYTES = 8000,
};

struct worker {
	const char *name;
	const struct member *member; /* NULL for dnsmasq */
	const struct network *network;
	struct process process;
	int ready;        /* a node's --ready-fd, or dnsmasq's standard error */
	bool awaited;     /* it has said that it is ready */
	int registration; /* of its end, on the event loop */
	struct crew *crew;
	struct worker *next;
};

struct crew {
	su_root_t *root;
	int log;
	off_t log_start; /* -1: the log is standard error */
	struct worker *workers;
	struct error fault; /* of the first that died */
};

char *crew_log(const struct crew *crew)
{
	return crew->log_start < 0 ? xstrdup("") : fd_text(crew->log, crew->log_start);
}

static bool open_log(struct crew *crew, const char *path, struct error *error)
{
	if (text_equal(path, "-")) {
		crew->log = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
		crew->log_start = -1;
		return true;
	}
	crew->log = path ? open(path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0600) : fd_scratch();
	if (crew->log < 0)
		return error_set(error, "cannot write the log %s: %s", path ? path : "", strerror(errno));
	crew->log_start = lseek(crew->log, 0, SEEK_END);
	return true;
}

static void reap(struct worker *worker)
{
	if (worker->registration > 0)
		su_root_deregister(worker->crew->root, worker->registration);
	worker->registration = 0;
	process_kill(&worker->process);
}

static void note_death(struct worker *worker)
{
	reap(worker);
	if (!worker->crew->fault.text[0])
		error_set(&worker->crew->fault, "%s %s", worker->name, process_ending(&worker->process).text);
}

/* The others carry on: a tester may have killed it to see what they do. */
static int on_death(su_root_magic_t *magic, su_wait_t *wait, su_wakeup_arg_t *argument)
{
	(void)magic, (void)wait;
	struct worker *worker = argument;
	note_death(worker);
	dprintf(worker->crew->log, "imslab: %s %s\n", worker->name, process_ending(&worker->process).text);
	return 0;
}

/* Returns the end of the pipe that is the child's. */
static int add_worker(struct crew *crew, struct worker **added, const char *name)
{
	int ends[2] = {-1, -1};
	if (pipe2(ends, O_CLOEXEC) != 0)
		log_error("cannot make a pipe for %s: %s", name, strerror(errno));
	struct worker *worker = *added = xcalloc(1, sizeof *worker);
	*worker = (struct worker){.name = name, .ready = ends[0], .crew = crew};
	LL_APPEND(crew->workers, worker);
	return ends[1];
}

static bool start_dns(struct crew *crew, const struct layout *layout, enum side side, struct error *error)
{
	struct words command = zone_command(layout, side);
	if (!command.count)
		return true;
	struct worker *worker;
	int output = add_worker(crew, &worker, "dnsmasq");
	struct process_plan plan = {
		.argv = (const char *const *)command.items,
		.output = output,
		.errors = output,
		.namespace = layout->sides[side].namespace,
		.environment = (const char *[]){"LC_ALL=C", NULL},
	};
	bool ok = process_start(&worker->process, &plan, error);
	close(output);
	words_free(&command);
	return ok || error_prefix(error, "DNS (package dnsmasq-base)");
}

static struct words node_command(const struct crew_plan *plan, enum side side, const struct member *member)
{
	const struct layout_side *own = &plan->layout->sides[side];
	struct words command = {0};
	char *program = paths_node(member->role);
	words_add(&command, "%s", program);
	free(program);
	words_add(&command, "-c");
	words_add(&command, "%s", own->path);
	words_add(&command, "--name=%s", member->name);
	words_add(&command, "--net=%u", plan->layout->net);
	if (plan->collector)
		words_add(&command, "--collector=%s", netaddr_host_port(plan->collector).text);
	for (size_t i = 0; i < own->assignments.count; i++)
		words_add(&command, "--set=%s", own->assignments.items[i]);
	for (size_t i = 0; i < plan->options->breaks.count; i++) {
		const char *rule = layout_for_side(plan->options->breaks.items[i], side);
		if (rule && catalogue_is_of(rule, member->role))
			words_add(&command, "--break=%s", rule);
	}
	return command;
}

static bool start_node(struct crew *crew, const struct crew_plan *plan, enum side side,
		       const struct member *member, struct error *error)
{
	struct worker *worker;
	int ready = add_worker(crew, &worker, member->name);
	worker->member = member;
	worker->network = plan->layout->sides[side].network;
	struct words command = node_command(plan, side, member);
	words_add(&command, "--ready-fd=%d", ready);
	/* Not an argument, where every user of the machine could read its password. */
	char *store = plan->options->store ? xasprintf("IMSLAB_STORE=%s", plan->options->store) : NULL;
	struct process_plan process = {
		.environment = (const char *[]){store, NULL},
		.argv = (const char *const *)command.items,
		.output = crew->log,
		.errors = crew->log,
		.inherit = {ready, plan->claim},
		.namespace = plan->layout->sides[side].namespace,
	};
	bool ok = process_start(&worker->process, &process, error);
	close(ready);
	free(store);
	words_free(&command);
	return ok;
}

static bool speaks_cx(enum role role)
{
	return role == ROLE_ICSCF || role == ROLE_SCSCF;
}

static bool start_nodes(struct crew *crew, const struct crew_plan *plan, bool cx_clients, struct error *error)
{
	for (enum side side = 0; side < SIDE_COUNT; side++) {
		const struct network *network = plan->layout->sides[side].network;
		for (size_t i = 0; network && i < network->member_count; i++) {
			const struct member *member = &network->members[i];
			if (layout_runs(plan->layout, side, member) && speaks_cx(member->role) == cx_clients &&
			    !start_node(crew, plan, side, member, error))
				return false;
		}
	}
	return true;
}

/* It says that it has started once its sockets are bound, and otherwise why not. */
static bool await_dns(struct worker *worker, uint64_t deadline, struct error *error)
{
	char said[1024] = "";
	size_t length = 0;
	ssize_t size;
	while (!strstr(said, "started, version") && fd_wait(worker->ready, ms_until(deadline)) &&
	       (size = read(worker->ready, said + length, sizeof said - 1 - length)) > 0)
		length += size;
	return strstr(said, "started, version") ||
	       error_set(error, "the DNS server did not start: %s", text_trim(said));
}

/* A node that cannot start says why in its last line. */
static bool explain_failure(struct worker *worker, struct error *error)
{
	process_wait(&worker->process, STOP_MS);
	reap(worker);
	char *log = crew_log(worker->crew), *rest = log;
	const char *last = "";
	for (const char *line; (line = strsep(&rest, "\n"));)
		if (*line && (strstr(line, worker->name) || !strstr(last, worker->name)))
			last = line;
	error_set(error, "%s did not start, and %s%s%s", worker->name, process_ending(&worker->process).text,
		  *last ? ":\n  " : "", last);
	free(log);
	return false;
}

static bool runs_hss(const struct crew *crew, const struct network *network)
{
	for (const struct worker *worker = crew->workers; worker; worker = worker->next)
		if (worker->network == network && worker->member->role == ROLE_HSS)
			return true;
	return false;
}

/* The lab does not depend on somebody else's HSS being up: the CSCFs go on trying. */
static bool await_node(struct worker *worker, uint64_t deadline, uint64_t foreign_deadline, struct error *error)
{
	bool cx = speaks_cx(worker->member->role), foreign = cx && !runs_hss(worker->crew, worker->network);
	char byte;
	if (fd_wait(worker->ready, ms_until(foreign ? foreign_deadline : deadline)))
		return read(worker->ready, &byte, 1) == 1 || explain_failure(worker, error);
	if (foreign)
		log_warning("%s has no Cx link to the external HSS yet", worker->name);
	return foreign || error_set(error, "%s was not ready within %d s%s", worker->name, START_MS / 1000,
				    cx ? ": it has no Cx link to the HSS, or cannot reach the store" : "");
}

static bool await(struct crew *crew, bool hss_only, struct error *error)
{
	uint64_t now = clock_ms();
	for (struct worker *worker = crew->workers; worker; worker = worker->next) {
		if (worker->awaited || (hss_only && !(worker->member && worker->member->role == ROLE_HSS)))
			continue;
		if (worker->member ? !await_node(worker, now + START_MS, now + FOREIGN_HSS_MS, error)
				   : !await_dns(worker, now + START_MS, error))
			return false;
		worker->awaited = true;
		su_wait_t wait;
		su_wait_create(&wait, worker->process.fd, SU_WAIT_IN);
		worker->registration = su_root_register(crew->root, &wait, on_death, worker, 0);
	}
	return true;
}

static void crew_free(struct crew *crew)
{
	struct worker *worker, *next;
	LL_FOREACH_SAFE(crew->workers, worker, next) {
		reap(worker);
		close(worker->ready);
		free(worker);
	}
	if (crew->log >= 0)
		close(crew->log);
	free(crew);
}

/* A CSCF that found no HSS listening would wait for its reconnection timer, so those two come last. */
struct crew *crew_start(const struct crew_plan *plan, struct error *error)
{
	struct crew *crew = xcalloc(1, sizeof *crew);
	crew->root = plan->root;
	if (open_log(crew, plan->options->log, error) && start_dns(crew, plan->layout, SIDE_A, error) &&
	    start_dns(crew, plan->layout, SIDE_B, error) && start_nodes(crew, plan, false, error) &&
	    await(crew, true, error) && start_nodes(crew, plan, true, error) && await(crew, false, error))
		return crew;
	crew_free(crew);
	return NULL;
}

static void note_deaths(struct crew *crew)
{
	for (struct worker *worker = crew->workers; worker; worker = worker->next)
		if (worker->process.pid && fd_wait(worker->process.fd, 0))
			note_death(worker);
}

static void show_end_of_log(const struct crew *crew)
{
	char *log = crew_log(crew);
	size_t length = strlen(log);
	fputs(length > TAIL_BYTES ? strchrnul(log + length - TAIL_BYTES, '\n') : log, stderr);
	free(log);
}

bool crew_stop(struct crew *crew, struct error *error)
{
	note_deaths(crew);
	for (struct worker *worker = crew->workers; worker; worker = worker->next) {
		if (worker->member && worker->process.pid) {
			/* It may have been frozen. After SIGTERM, SIGCONT could upset a leak check at its exit.
			 */
			kill(worker->process.pid, SIGCONT);
			kill(worker->process.pid, SIGTERM);
		}
	}
	uint64_t deadline = clock_ms() + STOP_MS;
	for (struct worker *worker = crew->workers; worker; worker = worker->next) {
		if (!worker->member || !worker->process.pid)
			continue;
		fd_wait(worker->process.fd, ms_until(deadline));
		reap(worker);
		if (!process_succeeded(&worker->process) && !crew->fault.text[0])
			error_set(&crew->fault, "told to stop, %s %s", worker->name,
				  process_ending(&worker->process).text);
	}
	bool ok = !crew->fault.text[0] || error_set(error, "%s", crew->fault.text);
	if (!ok)
		show_end_of_log(crew);
	crew_free(crew);
	return ok;
}

pid_t crew_pid(const struct crew *crew, const char *name)
{
	for (const struct worker *worker = crew->workers; worker; worker = worker->next)
		if (text_equal(worker->name, name))
			return worker->process.pid;
	return 0;
}
