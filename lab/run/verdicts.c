#include "lab/run/verdicts.h"

#include "common/base/text.h"
#include "lab/capture/span.h"
#include "lab/launch/api.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
	LINE_SIZE = 1024,
	MAX_NAMED = 20,
};

static bool passed(const json_t *entry)
{
	return text_equal(api_text(entry, "verdict"), "pass");
}

static void print_verdict(FILE *out, const json_t *entry)
{
	const char *verdict = api_text(entry, "verdict");
	const char *colour = passed(entry) ? "32" : text_equal(verdict, "fail") ? "1;31" : "33";
	if (isatty(fileno(out)) && !getenv("NO_COLOR"))
		fprintf(out, "\033[%sm%-4s\033[0m", colour, verdict);
	else
		fprintf(out, "%-4s", verdict);
}

/* Nothing if the entry lacks that key. */
static void print_field(FILE *out, const char *before, const json_t *entry, const char *key, const char *after)
{
	char line[LINE_SIZE];
	if (api_text(entry, key)[0])
		fprintf(out, "%s%s%s", before,
			span_printable(span_of(api_text(entry, key)), line, sizeof(line)), after);
}

static void print_check(FILE *out, const json_t *check)
{
	fputs("      ", out);
	print_verdict(out, check);
	print_field(out, "  ", check, "id", "\n");
	if (passed(check))
		return;

	/* A detail of the form "expected E; saw S in MESSAGE" is easier to read in three lines. */
	const char *detail = api_text(check, "detail"), *seen = api_text(check, "seen");
	const char *place = text_starts(detail, "expected ") && seen[0] ? strstr(detail, "; saw ") : NULL;
	place = place ? strstr(place, seen) : NULL;
	if (!place)
		print_field(out, "            ", check, "detail", "\n");
	print_field(out, "            expected: ", check, "expected", "\n");
	print_field(out, "            seen:     ", check, "seen", "\n");
	char line[LINE_SIZE];
	if (place && place[strlen(seen)])
		fprintf(out, "            where:    %s\n",
			span_printable(span_trim(span_of(place + strlen(seen))), line, sizeof(line)));
	print_field(out, "            sender:   ", check, "sender", "\n");
}

void verdicts_print_case(FILE *out, const json_t *result)
{
	print_verdict(out, result);
	print_field(out, "  ", result, "id", "");
	print_field(out, "  ", result, "summary", "");
	print_field(out, " [", result, "protection", "]");
	fputc('\n', out);

	size_t i;
	const json_t *check;
	json_array_foreach(json_object_get(result, "checks"), i, check)
		print_check(out, check);
	fflush(out);
}

void verdicts_print_totals(FILE *out, const json_t *cases)
{
	size_t i, j, good_cases = 0, failed_cases = 0, checks = 0, good_checks = 0, named = 0;
	const json_t *result, *check;
	json_array_foreach(cases, i, result) {
		good_cases += passed(result);
		failed_cases += text_equal(api_text(result, "verdict"), "fail");
		json_array_foreach(json_object_get(result, "checks"), j, check) {
			checks++;
			good_checks += passed(check);
		}
	}
	size_t count = json_array_size(cases);
	fprintf(out, "\n%zu %s: %zu pass, %zu fail, %zu inconclusive; %zu of %zu checks pass\n", count,
		count == 1 ? "case" : "cases", good_cases, failed_cases, count - good_cases - failed_cases,
		good_checks, checks);
	json_array_foreach(cases, i, result)
		if (!passed(result) && named++ < MAX_NAMED)
			print_field(out, named == 1 ? "Not passed: " : " ", result, "id", "");
	if (named)
		fputs(named > MAX_NAMED ? " ...\n" : "\n", out);
}
