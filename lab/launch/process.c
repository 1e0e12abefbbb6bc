#include "lab/launch/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/pidfd.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/base/text.h"
#include "common/base/timer.h"

void words_add(struct words *words, const char *format, ...)
{
	words->items = xrealloc(words->items, (words->count + 2) * sizeof *words->items);
	va_list arguments;
	va_start(arguments, format);
	words->items[words->count] = xvasprintf(format, arguments);
	va_end(arguments);
	words->items[++words->count] = NULL;
}

void words_free(struct words *words)
{
	for (size_t i = 0; i < words->count; i++)
		free(words->items[i]);
	free(words->items);
	*words = (struct words){0};
}

pid_t process_fork(struct process *process)
{
	pid_t parent = getpid();
	signal(SIGCHLD, SIG_DFL); /* if our own parent ignored it, there would be no status to wait for */
	fflush(NULL);
	pid_t pid = fork();
	if (pid == 0) {
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		if (getppid() != parent)
			_exit(EXIT_FAILURE);
	} else if (pid > 0) {
		*process = (struct process){.pid = pid, .fd = pidfd_open(pid, 0)};
	}
	return pid;
}

static bool enter_namespace(const char *name)
{
	char *path = xasprintf("/run/netns/%s", name);
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	free(path);
	return fd >= 0 && setns(fd, CLONE_NEWNET) == 0;
}

/* In the child. Returns only if it fails. */
static void become(const struct process_plan *plan, struct error *error)
{
	sigset_t none;
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	signal(SIGPIPE, SIG_DFL);
	setpgid(0, 0);
	signal(SIGTTOU, SIG_IGN); /* it may write to the terminal from its background group */
	dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
	if (plan->output)
		dup2(plan->output, STDOUT_FILENO);
	if (plan->errors)
		dup2(plan->errors, STDERR_FILENO);
	for (size_t i = 0; i < ARRAY_SIZE(plan->inherit); i++)
		if (plan->inherit[i])
			fcntl(plan->inherit[i], F_SETFD, 0);
	for (const char *const *variable = plan->environment; variable && *variable; variable++)
		putenv((char *)*variable);
	if (plan->namespace && !enter_namespace(plan->namespace)) {
		error_set(error, "cannot enter the network namespace %s: %s", plan->namespace, strerror(errno));
	} else if (plan->directory && chdir(plan->directory) != 0) {
		error_set(error, "cannot enter %s: %s", plan->directory, strerror(errno));
	} else {
		execvp(plan->argv[0], (char *const *)plan->argv);
		error_set(error, "cannot run %s: %s", plan->argv[0], strerror(errno));
	}
}

bool process_start(struct process *process, const struct process_plan *plan, struct error *error)
{
	struct error failure = {0};
	int report[2]; /* closed by a successful exec */
	if (pipe2(report, O_CLOEXEC) != 0)
		return error_set(error, "cannot run %s: %s", plan->argv[0], strerror(errno));
	pid_t pid = process_fork(process);
	if (pid == 0) {
		become(plan, &failure);
		_exit(write(report[1], &failure, sizeof failure) < 0 ? 126 : 127);
	}
	if (pid < 0)
		error_set(&failure, "cannot run %s: %s", plan->argv[0], strerror(errno));
	close(report[1]);
	bool ok = pid > 0 && TEMP_FAILURE_RETRY(read(report[0], &failure, sizeof failure)) == 0;
	close(report[0]);
	if (!ok)
		process_kill(process);
	return ok || error_set(error, "%s", failure.text);
}

bool process_wait(struct process *process, int timeout_ms)
{
	if (!process->pid)
		return true;
	if (!fd_wait(process->fd, timeout_ms))
		return false;
	kill(-process->pid, SIGKILL); /* before reaping, while the number is still that group's */
	TEMP_FAILURE_RETRY(waitpid(process->pid, &process->status, 0));
	close(process->fd);
	process->pid = 0;
	return true;
}

void process_kill(struct process *process)
{
	if (process->pid)
		kill(process->pid, SIGKILL);
	process_wait(process, -1);
}

bool process_succeeded(const struct process *process)
{
	return WIFEXITED(process->status) && WEXITSTATUS(process->status) == 0;
}

struct process_ending process_ending(const struct process *process)
{
	struct process_ending ending;
	if (WIFSIGNALED(process->status))
		snprintf(ending.text, sizeof ending.text, "was ended by SIG%s",
			 sigabbrev_np(WTERMSIG(process->status)));
	else
		snprintf(ending.text, sizeof ending.text, "exited with status %d",
			 WEXITSTATUS(process->status));
	return ending;
}

bool fd_wait(int fd, int timeout_ms)
{
	return TEMP_FAILURE_RETRY(poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, timeout_ms)) > 0;
}

int fd_scratch(void)
{
	int fd = memfd_create("imslab", MFD_CLOEXEC);
	fcntl(fd, F_SETFL, O_APPEND);
	return fd;
}

char *fd_text(int fd, off_t offset)
{
	struct buffer text = {0};
	char block[16384];
	for (ssize_t size; (size = pread(fd, block, sizeof block, offset)) > 0; offset += size)
		buffer_append(&text, block, size);
	return text.text ? text.text : xstrdup("");
}

int ms_until(uint64_t deadline_ms)
{
	uint64_t now = clock_ms();
	return deadline_ms > now ? (int)(deadline_ms - now) : 0;
}
