/* `imslab user`: the user tables of a running lab. Private to lab/user. */
#pragma once

#include "lab/launch/api.h"

/* The HSSs that a command talks to. */
struct hss_choice {
	struct launch_options options;
	const char *network; /* --network, or NULL for both */
	json_t *lab;
};

#define HSS_CHOICE_OPTION(choice)                                                                              \
	{                                                                                                      \
		"network", "a|b", "only that network's HSS", .text = &(choice).network                         \
	}

/* Parses the command line and finds the lab. Returns an `enum cli_status`, having said what is wrong. */
int hss_choice_open(struct hss_choice *choice, struct cli_command *command, int argc, char **argv,
		    struct cli_arguments *arguments);
/* Releases the lab, reports `error` unless `ok`, and returns the command's status. */
int hss_choice_close(struct hss_choice *choice, bool ok, const struct error *error);

/* The first front end of the next chosen network; of the first, if `after` is NULL. */
const json_t *hss_next(const struct hss_choice *choice, const json_t *after);
/* api_call() on the first front end of that network that answers. */
int hss_call(const struct hss_choice *choice, const json_t *hss, const char *method, const char *path,
	     const json_t *body, json_t **answer, struct error *error);
/* Passes on an answer's warning, and says so if the change will not outlive the lab. */
void hss_print_remarks(const json_t *answer);

int user_list_command(int argc, char **argv);
int user_show_command(int argc, char **argv);
int user_add_command(int argc, char **argv);
int user_set_command(int argc, char **argv);
int user_remove_command(int argc, char **argv);
int user_bar_command(int argc, char **argv);
int user_unbar_command(int argc, char **argv);
int user_export_command(int argc, char **argv);
int user_import_command(int argc, char **argv);
int user_generate_command(int argc, char **argv);
