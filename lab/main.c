/* imslab: finds the command and hands over to it. */
#include <stdio.h>
#include <string.h>

#include "common/base/log.h"
#include "common/base/text.h"
#include "common/base/version.h"
#include "lab/cli/cli.h"
#include "lab/cli/commands.h"

static const struct command {
	const char *name;
	int (*run)(int argc, char **argv);
	const char *summary;
	const char *heading; /* of the group that it begins */
} commands[] = {
	{"up", up_command, "start IMS_A and IMS_B", "A lab to point phones and scripts at"},
	{"down", down_command, "stop them", NULL},
	{"status", status_command, "nodes, Cx links, registrations and dialogs", NULL},
	{"user", user_command, "list and change the HSS's users", NULL},
	{"deregister", deregister_command, "de-register a user at the HSS", NULL},
	{"reauthenticate", reauthenticate_command, "make a user authenticate again", NULL},
	{"bearer-loss", bearer_loss_command, "tell the P-CSCF that a user's bearer is gone", NULL},
	{"flush", flush_command, "wait until the capture file is up to date", NULL},
	{"list", list_command, "the test cases", "Test cases and rules"},
	{"run", run_command, "run cases and give verdicts", NULL},
	{"rules", rules_command, "the named rules that the nodes follow", NULL},
	{"validate", validate_command, "find out which faults your own test script misses", NULL},
	{"matrix", matrix_command, "prove that the cases fail when their rules are broken", NULL},
	{"show", show_command, "a capture as a ladder", "Captures from anywhere"},
	{"check", check_command, "verdicts on a capture", NULL},
	{"report", report_command, "a capture as a call-flow page", NULL},
	{"init", init_command, "write a configuration for testing against it",
	 "Your own core as the other network"},
	{"doctor", doctor_command, "check addresses, DNS, Cx and the peer", NULL},
};

static void print_help(FILE *out)
{
	fputs("Usage: imslab COMMAND [OPTION...]\n\nTwo reference IMS networks, and ETSI's test cases for them.\n",
	      out);
	for (const struct command *command = commands; command < commands + ARRAY_SIZE(commands); command++) {
		if (command->heading)
			fprintf(out, "\n%s:\n", command->heading);
		fprintf(out, "  %-16s%s\n", command->name, command->summary);
	}
	fputs("\n`imslab COMMAND --help` shows a command's options. Exit status: 0 success; 1 a verdict other than\n"
	      "pass, or a refusal; 2 wrong usage, bad configuration, or the lab could not start.\n",
	      out);
}

static int dispatch(int argc, char **argv)
{
	const struct command *nearest = commands;
	for (const struct command *command = commands; command < commands + ARRAY_SIZE(commands); command++) {
		if (text_equal(command->name, argv[0]))
			return command->run(argc, argv);
		if (text_distance(argv[0], command->name) < text_distance(argv[0], nearest->name))
			nearest = command;
	}
	if (argv[0][0] == '-')
		return cli_fail(CLI_USAGE, "the command comes first, then its options; see `imslab --help`");
	if (text_distance(argv[0], nearest->name) <= 2)
		return cli_fail(CLI_USAGE, "there is no command '%s'; did you mean %s?", argv[0],
				nearest->name);
	return cli_fail(CLI_USAGE, "there is no command '%s'; see `imslab --help`", argv[0]);
}

int main(int argc, char **argv)
{
	if (argc < 2) {
		print_help(stderr);
		return CLI_USAGE;
	}
	log_open("imslab", LOG_LEVEL_WARNING);
	if (text_equal(argv[1], "help") && argc > 2)
		return dispatch(2, (char *[]){argv[2], (char[]){"--help"}, NULL});
	int status = CLI_OK;
	if (text_equal(argv[1], "--help") || text_equal(argv[1], "-h") || text_equal(argv[1], "help"))
		print_help(stdout);
	else if (text_equal(argv[1], "--version"))
		printf("imslab %s\n", imslab_version());
	else
		status = dispatch(argc - 1, argv + 1);
	if ((fflush(stdout) != 0 || ferror(stdout)) && status == CLI_OK)
		return cli_fail(CLI_FAILED, "could not write all of the output");
	return status;
}
