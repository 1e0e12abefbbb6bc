/* The files that users give us. */
#include "tests/fuzz/parsers/targets.h"

#include "common/base/text.h"
#include "common/config/network.h"
#include "hss-stub/criteria.h"
#include "hss-stub/table.h"
#include "lab/agent/troupe.h"
#include "lab/capture/sip.h"
#include "lab/case/case.h"
#include "lab/check/check.h"
#include "lab/report/report.h"

void fuzz_capture(const struct fuzz_input *input)
{
	static FILE *sink;
	struct capture *capture = capture_new();

	if (!sink)
		sink = fopen("/dev/null", "we");
	if (capture_read(capture, input->text, input->size, NULL)) {
		capture_finish(capture);
		for (size_t i = 0; i < capture_count(capture); i++)
			capture_body(capture_at(capture, i), "application/sdp");
		capture_print_ladder(sink, capture,
				     &(struct capture_ladder_options){.rules = true, .width = 100});
		report_write_page("/dev/null", &(struct report_page){.capture = capture}, NULL);
	}
	capture_free(capture);
}

void fuzz_case(const struct fuzz_input *input)
{
	static struct check_library *library;
	struct check_party parties[CASE_MAX_PARTIES] = {0};
	struct error error;

	if (!library) {
		library = check_library_load(SOURCE_DIR "/lab/checks", &error);
		fuzz_require(library != NULL, "the shipped checks load");
	}

	struct test_case *test = case_load(fuzz_file(input), SOURCE_DIR "/lab/flows", &error);

	if (!test)
		return;
	steps_validate(test, &error);
	for (size_t i = 0; i < test->party_count; i++)
		parties[i].name = test->parties[i].name;

	struct check_list *checks = check_list_load(test->checks, library, parties, test->party_count, &error);

	if (checks)
		check_list_free(checks);
	case_free(test);
}

void fuzz_configuration(const struct fuzz_input *input)
{
	struct error error;
	struct network *network = network_load(fuzz_file(input), &(struct network_options){.net = 20}, &error);

	if (network)
		network_free(network);
}

void fuzz_users(const struct fuzz_input *input)
{
	static char folder[] = SOURCE_DIR "/conf/criteria";
	struct criteria_library library = {.folder = folder};
	struct table table = {0};
	struct error error;
	char *text = text_read_file(fuzz_file(input), &error);

	if (text)
		table_read(&table, text, &library, &error);
	table_clear(&table);
	free(text);
}
