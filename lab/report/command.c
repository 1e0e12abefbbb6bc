/* imslab report */
#include "common/base/json.h"
#include "common/base/text.h"
#include "lab/cli/commands.h"
#include "lab/launch/catalogue.h"
#include "lab/launch/paths.h"
#include "lab/report/options.h"
#include "lab/report/report.h"
#include "lab/report/tokens.h"

#include <stdlib.h>
#include <string.h>

struct request {
	struct report_options shared;
	const char *capture, *output, *beside, *results, *title, *conf;
};

/* The case in a results file that is about this capture: its only one, or the one that names the file. */
static json_t *load_result(const char *path, const char *capture, struct error *error)
{
	json_error_t fault;
	json_t *results = json_load_file(path, 0, &fault), *cases = json_object_get(results, "cases"), *each,
	       *found = NULL;
	size_t i;

	json_array_foreach(cases, i, each) {
		const char *name = json_member_text(each, "capture");

		if (json_array_size(cases) == 1 || (name && !strcmp(basename(name), basename(capture))))
			found = each;
	}
	if (!results)
		error_set(error, "%s: %s", path, fault.text);
	else if (!found)
		error_set(
			error,
			"%s has no case with the capture %s: give the results of its run, or of 'imslab check --case ID --json'",
			path, basename(capture));
	json_incref(found);
	json_decref(results);
	return found;
}

static bool has_notes(const struct capture *capture)
{
	for (size_t i = 0; capture && i < capture_count(capture); i++)
		if (capture_next_note(capture_at(capture, i), &(struct capture_note){0}))
			return true;
	return false;
}

static int write_page(const struct request *request, struct report_page *page)
{
	struct error error;
	json_t *result = request->results ? load_result(request->results, request->capture, &error) : NULL;

	json_t *keys = request->results && !result ? NULL : report_hiding_keys(request->conf, &error);

	if (!keys) {
		json_decref(result);
		return cli_fail(CLI_USAGE, "%s", error.text);
	}
	if ((has_notes(page->capture) || has_notes(page->beside)) && !(page->rules = catalogue_rules(&error)))
		cli_fail(CLI_OK, "warning: rules are named but not explained: %s", error.text);
	page->result = result;
	page->hiding_keys = keys;
	page->title = request->title    ? request->title
		      : request->beside ? request->capture
					: basename(request->capture);

	bool written = report_write_page(request->output, page, &error);

	json_decref(keys);
	json_decref(result);
	return written ? CLI_OK : cli_fail(CLI_FAILED, "%s", error.text);
}

static int report(struct request *request)
{
	if (paths_same_file(request->capture, request->output) ||
	    paths_same_file(request->beside, request->output) ||
	    paths_same_file(request->results, request->output))
		return cli_fail(CLI_USAGE, "%s is an input, and the page would overwrite it", request->output);

	struct capture *capture = report_open_capture(&request->shared, request->capture);
	struct capture *beside =
		capture && request->beside ? report_open_capture(&request->shared, request->beside) : NULL;
	struct report_page page = {
		.capture = capture,
		.beside = beside,
		.beside_title = request->beside,
		.filter = request->shared.filter,
		.secrets = request->shared.secrets,
	};
	int status = capture && (beside || !request->beside) ? write_page(request, &page) : CLI_USAGE;

	capture_free(capture);
	capture_free(beside);
	return status;
}

int report_command(int argc, char **argv)
{
	struct request request = {0};
	struct cli_arguments arguments;
	const struct cli_option options[] = {
		{"output", "FILE.html", "where to write the page", .letter = 'o', .text = &request.output},
		{"beside", "CAPTURE", "lay another run of the same flow beside this one",
		 .text = &request.beside},
		{"results", "FILE.json", "show the verdicts of 'run --out' or 'check --json'",
		 .text = &request.results},
		{"conf", "DIR", "open hiding tokens with the keys of this configuration",
		 .text = &request.conf},
		{"title", "TEXT", "the page's heading, instead of the file's name", .text = &request.title},
		REPORT_OPTIONS(request.shared),
		{0},
	};
	const struct cli_command command = {
		.name = "report",
		.operands = "CAPTURE -o FILE.html",
		.about = "Writes the call-flow page of a pcap or pcapng file: one file, which works offline.",
		.min_operands = 1,
		.max_operands = 1,
		.options = options,
	};

	cli_parse(&command, argc, argv, &arguments);
	if (!request.output)
		return cli_fail(CLI_USAGE, "report: say where the page goes, with -o FILE.html");
	request.capture = arguments.operands.items[0];

	int status = report(&request);

	if (status == CLI_OK && arguments.json)
		cli_print_json(json_pack("{s:o}", "page", json_text(request.output)));
	else if (status == CLI_OK)
		printf("Open %s in a browser.\n", request.output);
	return status;
}
