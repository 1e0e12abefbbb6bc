/* Child processes that cannot outlive this one. */
#pragma once

#include <stdint.h>
#include <sys/types.h>

#include "common/base/error.h"

/* A growing argument list that owns its strings. `items` ends with NULL. */
struct words {
	char **items;
	size_t count;
};

void words_add(struct words *words, const char *format, ...) PRINTF_LIKE(2);
void words_free(struct words *words);

/* Zeroed, it is not running. */
struct process {
	pid_t pid;
	int fd;     /* readable once it has ended */
	int status; /* as from waitpid(), after process_wait() */
};

/* In each descriptor, 0 means none. */
struct process_plan {
	const char *const *argv; /* argv[0] is looked up in PATH */
	int output, errors;      /* its standard output and error; else ours. It has no standard input */
	int inherit[2];
	const char *directory;
	const char *namespace;          /* a network namespace, by its name for `ip netns` */
	const char *const *environment; /* NAME=VALUE, added to ours */
};

/* It leads a process group of its own, so Ctrl-C at the terminal reaches only us. */
bool process_start(struct process *process, const struct process_plan *plan, struct error *error);

/* fork(), for a child that goes on in this program: returns 0 there, and -1 if it failed. */
pid_t process_fork(struct process *process);

/* True once it has ended; whatever is left of its group is then killed. -1 waits for ever. */
bool process_wait(struct process *process, int timeout_ms);
void process_kill(struct process *process);

bool process_succeeded(const struct process *process);

/* "exited with status 1" */
struct process_ending {
	char text[64];
};
struct process_ending process_ending(const struct process *process);

/* Whether `fd` became readable in that time. */
bool fd_wait(int fd, int timeout_ms);
/* A file in memory to which several processes can append. */
int fd_scratch(void);
/* All that a file holds from `offset` on, for the caller to free. */
char *fd_text(int fd, off_t offset);
/* What is left until that reading of clock_ms(), or 0. */
int ms_until(uint64_t deadline_ms);
