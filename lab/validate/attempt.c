#include "lab/validate/attempt.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "common/base/json.h"
#include "common/base/text.h"
#include "common/base/timer.h"
#include "lab/launch/api.h"
#include "lab/launch/layout.h"
#include "lab/launch/paths.h"

enum {
	OUTPUT_SHOWN = 2000
};

/* For the signal handler. */
static struct process command;
static char temporary[PATH_MAX];

/* What the command has started in the background would not die with it. */
static void on_signal(int number)
{
	if (command.pid)
		kill(-command.pid, SIGKILL);
	unlink(temporary);
	_exit(128 + number);
}

static void take_signals(void)
{
	signal(SIGINT, on_signal);
	signal(SIGTERM, on_signal);
	signal(SIGHUP, on_signal);
	prctl(PR_SET_PDEATHSIG, SIGTERM);
}

static void add_network(struct words *variables, const struct network *network, char letter)
{
	words_add(variables, "IMSLAB_%c_DOMAIN=%s", letter, network->domain);
	words_add(variables, "IMSLAB_%c_DNS=%s", letter, netaddr_host_port(&network->dns.address).text);
	static const char *const names[ROLE_COUNT] = {
		[ROLE_PCSCF] = "PCSCF", [ROLE_ICSCF] = "ICSCF", [ROLE_SCSCF] = "SCSCF",
		[ROLE_IBCF] = "IBCF",   [ROLE_HSS] = "HSS",     [ROLE_AS] = "AS",
	};
	for (enum role role = 0; role < ROLE_COUNT; role++) {
		const struct member *member = network_member(network, role, NULL);
		if (member)
			words_add(variables, "IMSLAB_%c_%s=%s", letter, names[role],
				  netaddr_host(&member->address).text);
	}
}

/* Nothing here tells which rule is broken. */
static struct words environment(const struct launch *lab, const char *pcap)
{
	struct words variables = {0};
	char *programs = paths_program("."), *capture = realpath(pcap, NULL);
	words_add(&variables, "PATH=%s:%s", programs, getenv("PATH") ? getenv("PATH") : "/usr/bin:/bin");
	words_add(&variables, "IMSLAB_NET=%u", launch_net(lab));
	words_add(&variables, "IMSLAB_PCAP=%s", capture ? capture : pcap);
	for (enum side side = 0; side < SIDE_COUNT; side++)
		if (launch_network(lab, side))
			add_network(&variables, launch_network(lab, side), (char)('A' + side));
	free(capture);
	free(programs);
	return variables;
}

static int on_end(su_root_magic_t *magic, su_wait_t *wait, su_wakeup_arg_t *ended)
{
	(void)magic, (void)wait;
	*(bool *)ended = true;
	return 0;
}

/* The loop must run meanwhile: it collects the mirror and answers `imslab flush`. */
static bool await_command(su_root_t *root, unsigned timeout_s)
{
	bool ended = false;
	su_wait_t wait;
	su_wait_create(&wait, command.fd, SU_WAIT_IN);
	int registration = su_root_register(root, &wait, on_end, &ended, 0);
	for (uint64_t deadline = clock_ms() + 1000ULL * timeout_s; !ended && ms_until(deadline);)
		su_root_step(root, ms_until(deadline));
	su_root_deregister(root, registration);
	process_kill(&command);
	return ended;
}

static json_int_t times_acted(const struct launch *lab, const char *broken)
{
	json_int_t count = 0;
	const json_t *nodes = json_object_get(launch_description(lab), "nodes");
	for (size_t i = 0; broken && i < json_array_size(nodes); i++) {
		const json_t *node = json_array_get(nodes, i);
		const char *rule =
			layout_for_side(broken, text_equal(api_text(node, "network"), "a") ? SIDE_A : SIDE_B);
		json_t *answer = NULL;
		if (rule && text_starts(rule, api_text(node, "role")) &&
		    api_call(node, "GET", "/api/rules", NULL, &answer, NULL))
			count += json_integer_value(json_object_get(
				api_item(json_object_get(answer, "rules"), "name", rule), "acted"));
		json_decref(answer);
	}
	return count;
}

static int open_output(const struct attempt *attempt)
{
	if (!attempt->keep)
		return fd_scratch();
	char *path = xasprintf("%s.txt", attempt->keep);
	int fd = open(path, O_RDWR | O_CREAT | O_TRUNC | O_APPEND | O_CLOEXEC, 0666);
	free(path);
	return fd;
}

static bool run_command(const struct attempt *attempt, su_root_t *root, struct launch *lab, const char *pcap,
			json_t *result, struct error *error)
{
	int output = open_output(attempt);
	if (output < 0)
		return error_set(error, "cannot write %s.txt: %s", attempt->keep, strerror(errno));
	struct words variables = environment(lab, pcap);
	struct process_plan plan = {
		.argv = attempt->command,
		.output = output,
		.errors = output,
		.environment = (const char *const *)variables.items,
	};
	bool started = process_start(&command, &plan, error);
	if (started) {
		bool ended = await_command(root, attempt->timeout_s);
		off_t size = lseek(output, 0, SEEK_END);
		char *text = fd_text(output, size > OUTPUT_SHOWN ? size - OUTPUT_SHOWN : 0);
		launch_flush(lab);
		json_object_update_new(
			result, json_pack("{s:b, s:o, s:I, s:o}", "passed",
					  ended && process_succeeded(&command), "ending",
					  ended ? json_string(process_ending(&command).text)
						: json_sprintf("did not end within %u s", attempt->timeout_s),
					  "acted", times_acted(lab, attempt->lab.breaks.items[0]), "output",
					  json_text(text)));
		free(text);
	}
	words_free(&variables);
	close(output);
	return started;
}

static char *capture_path(const struct attempt *attempt)
{
	if (attempt->keep)
		return xasprintf("%s.pcapng", attempt->keep);
	const char *folder = getenv("TMPDIR");
	snprintf(temporary, sizeof temporary, "%s/imslab-XXXXXX.pcapng", folder && *folder ? folder : "/tmp");
	close(mkstemps(temporary, strlen(".pcapng")));
	return xstrdup(temporary);
}

json_t *attempt_run(const struct attempt *attempt)
{
	take_signals();
	su_init();
	su_root_t *root = su_root_create(NULL);
	uint64_t start_ms = clock_ms();
	struct error error, fault;
	struct launch_options options = attempt->lab;
	char *pcap = capture_path(attempt), *log = attempt->keep ? xasprintf("%s.log", attempt->keep) : NULL;
	if (log && !options.log) {
		unlink(log);
		options.log = log;
	}

	json_t *result = json_object();
	struct launch *lab = launch_start(root, &options, &error);
	bool ok = lab && launch_record(lab, pcap, &error) &&
		  run_command(attempt, root, lab, pcap, result, &error);
	if (ok && collector_lost(launch_collector(lab)))
		ok = error_set(&error, "the capture lacks packets that came too fast");
	if (!launch_stop(lab, &fault) || !ok)
		json_object_set_new(result, "error", json_text(ok ? fault.text : error.text));
	json_object_set_new(result, "seconds", json_real((double)(clock_ms() - start_ms) / 1000));

	unlink(temporary);
	free(log);
	free(pcap);
	su_root_destroy(root);
	su_deinit();
	return result;
}
