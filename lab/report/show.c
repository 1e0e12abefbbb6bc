/* imslab show */
#include "lab/capture/selection.h"
#include "lab/capture/text.h"
#include "lab/cli/commands.h"
#include "lab/report/json.h"
#include "lab/report/options.h"

#include <stdlib.h>

static json_t *cseq_json(const struct capture_message *message)
{
	if (message->protocol != CAPTURE_SIP)
		return json_string("");

	char *text = xasprintf("%u %.*s", message->cseq, SPAN_ARGS(message->method));
	json_t *cseq = report_json_text(span_of(text));

	free(text);
	return cseq;
}

static json_t *message_json(const struct capture_message *message, const struct capture_ladder_options *options)
{
	char label[256];
	json_t *object = json_pack(
		"{s:I, s:f, s:s, s:s, s:s, s:o, s:o, s:s, s:s, s:o, s:o, s:o, s:i, s:s, s:i, s:b, s:o}",
		"frame", (json_int_t)message->frame, "time", (double)message->time_us / 1e6, "protocol",
		capture_protocol_name(message->protocol), "transport",
		capture_transport_name(message->transport), "interface",
		capture_interface_name(message->interface), "from", report_json_address(&message->from.address),
		"to", report_json_address(&message->to.address), "sender", message->from.actor->name,
		"receiver", message->to.actor->name, "call_id", report_json_text(message->call_id), "cseq",
		cseq_json(message), "method", report_json_text(message->method), "status", message->status,
		"summary", capture_message_label(message, label, sizeof label), "repeats",
		(int)message->repeats, "truncated", message->truncated, "rules", report_json_notes(message));

	if (options->full) {
		char *text = capture_message_text(message, options->secrets);

		json_object_set_new(object, "text", json_string(text));
		free(text);
	}
	return object;
}

static json_t *nodes_json(const struct capture_selection *selection)
{
	json_t *nodes = json_array();

	for (size_t i = 0; i < selection->lane_count; i++)
		json_array_append_new(nodes, report_json_actor(selection->lanes[i].actor));
	return nodes;
}

static void print_value(const char *before, json_t *value)
{
	char *text = json_dumps(value, JSON_REAL_PRECISION(16));

	printf("%s%s", before, text);
	free(text);
	json_decref(value);
}

/* A message at a time, so that a large capture is not held twice. */
static void print_json(const struct capture *capture, const struct capture_ladder_options *options)
{
	struct capture_selection selection;

	capture_select(&selection, capture, &options->filter);
	fputs("{\"messages\": [", stdout);
	for (size_t i = 0; i < selection.row_count; i++)
		print_value(i ? ",\n" : "\n", message_json(selection.rows[i].message, options));
	print_value("\n],\n\"nodes\": ", nodes_json(&selection));
	print_value(",\n\"warnings\": ", report_json_warnings(capture));
	puts("}");
	capture_selection_free(&selection);
}

static void print_nodes(const struct capture *capture, const struct capture_filter *filter)
{
	struct capture_selection selection;

	capture_select(&selection, capture, filter);

	json_t *nodes = nodes_json(&selection);

	cli_print_table(nodes, (const char *const[]){"name", "role", "network", "address", "inferred", NULL});
	json_decref(nodes);
	capture_selection_free(&selection);
}

int show_command(int argc, char **argv)
{
	struct report_options shared = {0};
	struct capture_ladder_options ladder = {0};
	struct cli_arguments arguments;
	bool nodes = false;
	const struct cli_option options[] = {
		REPORT_OPTIONS(shared),
		{"rules", NULL, "name the rules that acted on each message", .flag = &ladder.rules},
		{"full", NULL, "print each message in full", .flag = &ladder.full},
		{"nodes", NULL, "list the nodes and their roles instead of the messages", .flag = &nodes},
		{"width", "COLUMNS", "draw for this width, not the terminal's", .number = &ladder.width,
		 .min = 40, .max = 400},
		{0},
	};
	const struct cli_command command = {
		.name = "show",
		.operands = "CAPTURE",
		.about = "Shows the messages of a pcap or pcapng file as a ladder. '-' is standard input.",
		.min_operands = 1,
		.max_operands = 1,
		.options = options,
	};

	cli_parse(&command, argc, argv, &arguments);

	struct capture *capture = report_open_capture(&shared, arguments.operands.items[0]);

	if (!capture)
		return CLI_USAGE;
	ladder.filter = shared.filter;
	ladder.secrets = shared.secrets;
	if (arguments.json)
		print_json(capture, &ladder);
	else if (nodes)
		print_nodes(capture, &ladder.filter);
	else
		capture_print_ladder(stdout, capture, &ladder);
	capture_free(capture);
	return CLI_OK;
}
