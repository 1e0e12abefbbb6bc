/* imslab deregister, reauthenticate, bearer-loss and flush. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lab/cli/commands.h"
#include "lab/launch/api.h"
#include "lab/launch/control.h"
#include "lab/launch/operate.h"

/* The scheme may be left out. */
static char *as_uri(const char *identity)
{
	if (!strncasecmp(identity, "sip:", 4) || !strncasecmp(identity, "sips:", 5) ||
	    !strncasecmp(identity, "tel:", 4))
		return xstrdup(identity);
	return xasprintf("%s:%s", identity[0] == '+' && !strchr(identity, '@') ? "tel" : "sip", identity);
}

static int operate(int argc, char **argv, enum launch_action action, const char *about, const char *done)
{
	struct launch_options options = {0};
	struct cli_arguments arguments;
	const struct cli_command command = {argv[0], "IMPU", about, 1, 1, .lab = &options};
	cli_parse(&command, argc, argv, &arguments);

	struct error error;
	char *impu = as_uri(arguments.operands.items[0]);
	json_t *lab = api_find_lab(&options, &error), *nodes = json_array();
	bool ok = lab && operate_nodes(lab, options.only, action, impu, nodes, &error);
	if (ok && arguments.json)
		cli_print_json(json_pack("{s:s, s:O}", "impu", impu, "nodes", nodes));
	for (size_t i = 0; !arguments.json && i < json_array_size(nodes); i++)
		printf("%s %s %s.\n", json_string_value(json_array_get(nodes, i)), done, impu);
	json_decref(nodes);
	json_decref(lab);
	free(impu);
	return ok ? CLI_OK : cli_fail(CLI_FAILED, "%s", error.text);
}

int deregister_command(int argc, char **argv)
{
	return operate(
		argc, argv, LAUNCH_DEREGISTER,
		"De-registers a public identity at its HSS, which tells the S-CSCF (Cx RTR). Its calls end.",
		"has de-registered");
}

int reauthenticate_command(int argc, char **argv)
{
	return operate(
		argc, argv, LAUNCH_REAUTHENTICATE,
		"Makes the S-CSCF shorten a registration, so that the phone registers and is challenged again.",
		"has asked for a new registration of");
}

int bearer_loss_command(int argc, char **argv)
{
	return operate(
		argc, argv, LAUNCH_BEARER_LOSS,
		"Tells the P-CSCF that serves a user that the bearer is gone. It cancels or ends the user's calls.",
		"has released the calls of");
}

int flush_command(int argc, char **argv)
{
	struct launch_options options = {0};
	struct cli_arguments arguments;
	const struct cli_command command = {
		.name = "flush",
		.about = "Returns when the lab's capture file holds all that its nodes have sent so far.",
		.lab = &options,
	};
	cli_parse(&command, argc, argv, &arguments);
	struct error error;
	json_t *lab = control_ask(launch_options_net(&options), CONTROL_FLUSH, &error);
	if (!lab)
		return cli_fail(CLI_FAILED, "%s", error.text);
	bool captures = json_object_get(lab, "collector");
	json_int_t lost = json_integer_value(json_object_get(lab, "lost_packets"));
	json_decref(lab);
	if (!captures)
		return cli_fail(CLI_FAILED, "the lab writes no capture: start it with --pcap FILE");
	if (arguments.json)
		cli_print_json(json_pack("{s:I}", "lost_packets", lost));
	return lost ? cli_fail(CLI_FAILED, "the capture lacks up to %lld packets that came too fast", lost)
		    : CLI_OK;
}
