/* imslab up and imslab down. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/pidfd.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/base/text.h"
#include "lab/cli/commands.h"
#include "lab/cli/welcome.h"
#include "lab/launch/api.h"
#include "lab/launch/control.h"
#include "lab/launch/process.h"

enum {
	STOP_MS = 20000
};

struct up {
	struct launch_options options;
	struct cli_arguments arguments;
	const char *pcap;
	bool detach;
	int parent; /* with -d: the pipe on which the command that the user typed waits for its status */
};

/* In a folder that only this user can write to, so that nobody can put a link in its place. */
static char *default_log(unsigned net, struct error *error)
{
	const char *runtime = getenv("XDG_RUNTIME_DIR"), *temporary = getenv("TMPDIR");
	const char *parent = runtime && access(runtime, W_OK) == 0 ? runtime
			     : temporary && *temporary             ? temporary
								   : "/tmp";
	char *folder = xasprintf("%s/imslab-%u", parent, geteuid()), *path = NULL;
	struct stat status;
	mkdir(folder, 0700);
	if (lstat(folder, &status) != 0 || !S_ISDIR(status.st_mode) || status.st_uid != geteuid())
		error_set(error, "cannot keep the log in %s: name a file with --log", folder);
	else if (net == LAUNCH_NET_AUTO)
		path = xasprintf("%s/lab-%d.log", folder, getpid());
	else
		path = xasprintf("%s/net-%u.log", folder, net);
	if (path && !control_owner(net))
		unlink(path);
	free(folder);
	return path;
}

/* Lets go of the terminal, or of the pipes of a script that waits for their end. */
static void detach(const struct up *up)
{
	fflush(NULL);
	int null = open("/dev/null", O_RDWR | O_CLOEXEC);
	dup2(null, STDIN_FILENO);
	dup2(null, STDOUT_FILENO);
	if (!text_equal(up->options.log, "-"))
		dup2(null, STDERR_FILENO);
	close(null);
}

static void tell_parent(struct up *up, int status)
{
	char byte = (char)status;
	if (up->parent && write(up->parent, &byte, 1) < 0)
		kill(getpid(), SIGTERM); /* Ctrl-C has ended it: the user wants no lab */
	if (up->parent)
		close(up->parent);
	up->parent = 0;
}

static int on_signal(su_root_magic_t *magic, su_wait_t *wait, su_wakeup_arg_t *root)
{
	(void)magic, (void)wait;
	su_root_break(root);
	return 0;
}

static void serve(struct up *up, su_root_t *root, const struct launch *lab)
{
	sigset_t signals;
	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	if (signal(SIGHUP, SIG_IGN) != SIG_IGN) /* not under nohup */
		sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	int fd = signalfd(-1, &signals, SFD_CLOEXEC);
	su_wait_t wait;
	su_wait_create(&wait, fd, SU_WAIT_IN);
	int registration = su_root_register(root, &wait, on_signal, root, 0);

	welcome(lab, &(struct welcome){up->arguments.json, up->detach, up->options.log, up->pcap,
				       !up->options.conf});
	if (up->detach)
		detach(up);
	tell_parent(up, CLI_OK);
	su_root_run(root);
	su_root_deregister(root, registration);
	close(fd);
}

static int finish_capture(struct launch *lab)
{
	struct error error;
	struct collector *collector = launch_collector(lab);
	if (!collector)
		return CLI_OK;
	launch_flush(lab);
	if (collector_lost(collector))
		cli_fail(CLI_FAILED, "the capture lacks up to %" PRIu64 " packets that came too fast",
			 collector_lost(collector));
	return collector_record(collector, NULL, &error) ? CLI_OK : cli_fail(CLI_FAILED, "%s", error.text);
}

static int run_lab(struct up *up, su_root_t *root)
{
	struct error error;
	struct launch *lab = launch_start(root, &up->options, &error);
	if (!lab || (up->pcap && !launch_record(lab, up->pcap, &error))) {
		launch_stop(lab, NULL);
		return cli_fail(CLI_USAGE, "%s", error.text);
	}
	serve(up, root, lab);
	int status = finish_capture(lab);
	return launch_stop(lab, &error) ? status : cli_fail(CLI_FAILED, "%s", error.text);
}

static int supervise(struct up *up)
{
	struct error error;
	char *log = NULL;
	if (!up->options.log)
		up->options.log = log =
			up->detach ? default_log(launch_options_net(&up->options), &error) : xstrdup("-");
	if (!up->options.log)
		return cli_fail(CLI_USAGE, "%s", error.text);
	up->options.unwatched = !up->pcap;
	up->options.with_idle_ibcf = true;
	signal(SIGPIPE, SIG_IGN);
	su_init();
	su_root_t *root = su_root_create(NULL);
	int status = run_lab(up, root);
	su_root_destroy(root);
	su_deinit();
	free(log);
	return status;
}

static int supervise_detached(struct up *up)
{
	int ends[2];
	pid_t pid = pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;
	if (pid < 0)
		return cli_fail(CLI_USAGE, "cannot start the lab: %s", strerror(errno));
	close(ends[pid ? 1 : 0]);
	if (pid == 0) {
		setsid();
		up->parent = ends[1];
		int status = supervise(up);
		tell_parent(up, status);
		return status;
	}
	char status;
	return read(ends[0], &status, 1) == 1 ? status
					      : cli_fail(CLI_USAGE, "the lab was killed while it started");
}

int up_command(int argc, char **argv)
{
	struct up up = {0};
	const struct cli_option options[] = {
		{"detach", NULL, "return once every node is ready", 'd', .flag = &up.detach},
		{"pcap", "FILE", "write all SIP, Cx and DNS to FILE as it happens", .text = &up.pcap},
		{"node", "ROLE|NAME|dns", "start only this here, and the rest on other hosts; repeatable",
		 .list = &up.options.nodes},
		{0},
	};
	const struct cli_command command = {
		.name = "up",
		.about =
			"Starts IMS_A and IMS_B and says how to point a phone at them. Ctrl-C or `imslab down` stops them.",
		.options = options,
		.lab = &up.options,
		.lab_use = CLI_LAB_STARTS,
	};
	cli_parse(&command, argc, argv, &up.arguments);
	return up.detach ? supervise_detached(&up) : supervise(&up);
}

static bool stop_process(pid_t pid, struct error *error)
{
	int fd = pidfd_open(pid, 0);
	bool told = fd >= 0 && pidfd_send_signal(fd, SIGCONT, NULL, 0) == 0 &&
		    pidfd_send_signal(fd, SIGTERM, NULL, 0) == 0;
	bool ok = told || errno == ESRCH || error_set(error, "cannot stop the lab (process %d): %m", pid);
	if (told && !fd_wait(fd, STOP_MS)) {
		pidfd_send_signal(fd, SIGKILL, NULL, 0);
		fd_wait(fd, STOP_MS);
	}
	if (fd >= 0)
		close(fd);
	return ok;
}

int down_command(int argc, char **argv)
{
	struct launch_options options = {0};
	struct cli_arguments arguments;
	const struct cli_command command = {
		.name = "down",
		.about = "Stops the lab, and returns when all of its processes have ended.",
		.lab = &options,
	};
	cli_parse(&command, argc, argv, &arguments);
	unsigned net = launch_options_net(&options);
	struct error error;
	pid_t owner = control_owner(net);
	if (owner && !stop_process(owner, &error))
		return cli_fail(CLI_FAILED, "%s", error.text);
	control_owner(net); /* waits for the nodes, if the lab had to be killed */
	if (arguments.json)
		cli_print_json(json_pack("{s:i, s:b}", "net", net, "stopped", owner != 0));
	else
		printf(owner ? "The lab on net %u has stopped.\n" : "No lab is running on net %u.\n", net);
	return CLI_OK;
}
