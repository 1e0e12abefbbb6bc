#include "lab/launch/operate.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/text.h"
#include "lab/launch/api.h"

enum {
	COMMAND_MS = 60000
};

static const struct {
	enum role role;
	const char *path;
	const char *key; /* in lab.yaml */
	const char *plea;
} actions[] = {
	[LAUNCH_DEREGISTER] = {ROLE_HSS, "/api/deregister", "deregister", "de-register"},
	[LAUNCH_REAUTHENTICATE] = {ROLE_SCSCF, "/api/reauthenticate", "reauthenticate", "re-authenticate"},
	[LAUNCH_BEARER_LOSS] = {ROLE_PCSCF, "/api/bearer-loss", "bearer_loss", "report a lost bearer of"},
};

/* Every P-CSCF is told, since a user's devices can be at several. Elsewhere the first that succeeds will do. */
bool operate_nodes(const json_t *lab, const char *network, enum launch_action action, const char *impu,
		   json_t *done_by, struct error *error)
{
	enum role role = actions[action].role;
	json_t *body = json_pack("{s:s}", "impu", impu);
	bool done = false;
	int best = -1;
	error_set(error, "the lab runs no %s", role_title(role));
	for (const json_t *node = api_node(lab, role, NULL); node && (!done || role == ROLE_PCSCF);
	     node = api_node(lab, role, node)) {
		if (network && !text_equal(api_text(node, "network"), network))
			continue;
		struct error refusal;
		int status = api_call(node, "POST", actions[action].path, body, NULL, &refusal);
		if (status / 100 == 2) {
			done = true;
			json_array_append(done_by, json_object_get(node, "name"));
			continue;
		}
		/* A node that knows the user has more to say than one that does not. */
		int weight = 2 * (status != 404) + (strcasestr(impu, api_text(node, "domain")) != NULL);
		if (weight > best)
			error_set(error, "%s", refusal.text);
		best = weight > best ? weight : best;
	}
	json_decref(body);
	return done;
}

/* The identity reaches the shell as a variable, never as part of the command's text. */
static enum launch_outcome run_command(const struct layout *layout, const char *command, const char *impu,
				       struct error *error)
{
	char *variable = xasprintf("IMPU=%s", impu);
	struct process process = {0};
	struct process_plan plan = {
		.argv = (const char *[]){"/bin/sh", "-c", command, NULL},
		.output = STDERR_FILENO,
		.directory = layout->directory,
		.environment = (const char *[]){variable, NULL},
	};
	bool ok = process_start(&process, &plan, error);
	if (ok && !process_wait(&process, COMMAND_MS))
		ok = error_set(error, "`%s` took more than %d s", command, COMMAND_MS / 1000);
	else if (ok && !process_succeeded(&process))
		ok = error_set(error, "`%s` %s", command, process_ending(&process).text);
	process_kill(&process);
	free(variable);
	return ok ? LAUNCH_DONE : LAUNCH_UNAVAILABLE;
}

static bool somebody_is_there(void)
{
	return isatty(STDERR_FILENO) && tcgetpgrp(STDIN_FILENO) == getpgrp();
}

enum launch_outcome operate_foreign(const struct layout *layout, enum side side, enum launch_action action,
				    const char *impu, struct error *error)
{
	const char *command = layout->sides[side].commands[action];
	if (command)
		return run_command(layout, command, impu, error);
	if (somebody_is_there()) {
		char reply[64];
		fprintf(stderr,
			"\nAsk the other operator to %s %s.\nPress Enter as they do it, or s and Enter to skip: ",
			actions[action].plea, impu);
		if (fgets(reply, sizeof reply, stdin) && !*text_trim(reply))
			return LAUNCH_DONE;
	}
	error_set(error, "this needs the other operator to %s %s: put a command for it in lab.yaml as %s.%s",
		  actions[action].plea, impu, side_name(side), actions[action].key);
	return LAUNCH_UNAVAILABLE;
}
