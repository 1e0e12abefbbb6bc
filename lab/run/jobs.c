/* Cases side by side. Each runs in a child process with a lab of its own, so nothing passes from one to the
 * next, and the lab of a runner that is killed ends with it. */
#include "lab/run/run.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

struct job {
	pid_t pid; /* 0 while the slot is free */
	size_t index;
	int output; /* a file in memory, for the result */
};

struct pool {
	const struct selection *selection;
	const struct run_options *options;
	struct job *jobs;
	json_t **results;
	size_t started, running, delivered;
	bool stopping;
};

/* The first job is where a lab would be with no jobs at all. */
static unsigned net_of(const struct run_options *options, size_t slot)
{
	unsigned net = options->lab.net;
	if (!slot)
		return net;
	return net && net != LAUNCH_NET_AUTO ? net + slot : LAUNCH_NET_AUTO;
}

static _Noreturn void work(const struct pool *pool, const struct job *job, pid_t parent)
{
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	if (getppid() != parent)
		_exit(EXIT_FAILURE);
	struct run_options options = *pool->options;
	options.lab.net = net_of(pool->options, job - pool->jobs);
	json_t *result = perform_case(pool->selection, pool->selection->list.cases[job->index], &options);
	int failed = json_dumpfd(result, job->output, JSON_COMPACT);
	json_decref(result);
	exit(failed ? EXIT_FAILURE : EXIT_SUCCESS);
}

static void record_failure(struct pool *pool, size_t index, const char *reason)
{
	json_t *result = perform_result_of(pool->selection->list.cases[index], VERDICT_FAIL, "lab", reason);
	json_object_set_new(result, "error", json_string(reason));
	pool->results[index] = result;
}

static void start(struct pool *pool, struct job *job)
{
	pid_t parent = getpid();
	job->index = pool->started++;
	job->output = memfd_create("result", MFD_CLOEXEC);
	fflush(NULL);
	job->pid = job->output < 0 ? -1 : fork();
	if (job->pid == 0)
		work(pool, job, parent);
	if (job->pid > 0) {
		pool->running++;
		return;
	}
	record_failure(pool, job->index, strerror(errno));
	if (job->output >= 0)
		close(job->output);
	job->pid = 0;
	pool->stopping = true;
}

static void finish(struct pool *pool, struct job *job, int status)
{
	lseek(job->output, 0, SEEK_SET);
	json_t *result = status == 0 ? json_loadfd(job->output, 0, NULL) : NULL;
	close(job->output);
	job->pid = 0;
	pool->running--;
	pool->results[job->index] = result;
	pool->stopping |= json_is_false(json_object_get(result, "started"));
	if (!result) {
		struct error error;
		error_set(&error, "the process that ran the case ended %s %d",
			  WIFSIGNALED(status) ? "by signal" : "with status",
			  WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status));
		record_failure(pool, job->index, error.text);
	}
}

static void await_one(struct pool *pool)
{
	int status;
	pid_t pid = waitpid(-1, &status, 0);
	for (size_t slot = 0; pid > 0 && slot < pool->options->jobs; slot++)
		if (pool->jobs[slot].pid == pid)
			finish(pool, &pool->jobs[slot], status);
}

void jobs_run(const struct selection *selection, const struct run_options *options, jobs_result_fn *on_result,
	      void *context)
{
	size_t count = selection->list.count;
	struct pool pool = {
		.selection = selection,
		.options = options,
		.jobs = xcalloc(options->jobs, sizeof(*pool.jobs)),
		.results = xcalloc(count, sizeof(*pool.results)),
	};
	signal(SIGCHLD, SIG_DFL);
	while (pool.running || (pool.started < count && !pool.stopping)) {
		for (size_t slot = 0; slot < options->jobs && pool.started < count && !pool.stopping; slot++)
			if (!pool.jobs[slot].pid)
				start(&pool, &pool.jobs[slot]);
		if (pool.running)
			await_one(&pool);
		while (pool.delivered < pool.started && pool.results[pool.delivered])
			on_result(context, pool.results[pool.delivered++]);
	}
	free(pool.results);
	free(pool.jobs);
}
