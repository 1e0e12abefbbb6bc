/* The index of a run: its cases by suite, with failures first. */
#include "lab/report/report.h"

#include "lab/capture/text.h"
#include "lab/launch/api.h"
#include "lab/report/assets.h"
#include "lab/report/document.h"

#include <stdlib.h>
#include <string.h>

enum gravity {
	FAIL,
	INCONCLUSIVE,
	PASS,
};

static const char *const verdicts[] = {"fail", "inconclusive", "pass"};

static enum gravity gravity(const json_t *item)
{
	if (text_equal(api_text(item, "verdict"), "pass"))
		return PASS;
	return text_equal(api_text(item, "verdict"), "fail") ? FAIL : INCONCLUSIVE;
}

/* `suite` NULL stands for all. */
static size_t count_items(const json_t *items, const char *suite, size_t wanted)
{
	size_t count = 0, i;
	const json_t *item;

	json_array_foreach(items, i, item)
		count += gravity(item) == wanted && (!suite || text_equal(api_text(item, "suite"), suite));
	return count;
}

static void write_counts(struct buffer *html, const json_t *cases, const char *suite)
{
	const char *separator = "";

	buffer_printf(html, "<span class=\"soft grow\">");
	for (size_t i = 0; i < ARRAY_SIZE(verdicts); i++) {
		if (count_items(cases, suite, i)) {
			buffer_printf(html, "%s%zu %s", separator, count_items(cases, suite, i), verdicts[i]);
			separator = ", ";
		}
	}
	buffer_printf(html, "</span>");
}

/* Just the text if there is no address. "./" keeps an odd file name from being read as a URL scheme. */
static void write_link(struct buffer *html, const char *address, const char *text)
{
	if (address[0]) {
		buffer_printf(html, "<a href=\"%s", strchr(address, ':') ? "./" : "");
		report_escape(html, address);
		buffer_printf(html, "\">");
	}
	report_escape(html, text);
	buffer_printf(html, "%s", address[0] ? "</a>" : "");
}

static void write_fault(struct buffer *html, const json_t *check)
{
	char *detail = capture_mask(span_of(api_text(check, "detail")));

	buffer_printf(html, "<p class=\"fault %s\"><strong>", verdicts[gravity(check)]);
	report_escape(html, api_text(check, "id"));
	buffer_printf(html, "</strong> ");
	report_escape(html, detail);
	buffer_printf(html, "</p>");
	free(detail);
}

/* What a search finds besides the visible text: the suite, and each check with the rules that it cites. */
static void write_search_words(struct buffer *html, const json_t *result)
{
	const json_t *check, *rule;
	size_t i, j;

	report_escape(html, api_text(result, "suite"));
	json_array_foreach(json_object_get(result, "checks"), i, check) {
		buffer_printf(html, " ");
		report_escape(html, api_text(check, "id"));
		json_array_foreach(json_object_get(check, "rules"), j, rule) {
			buffer_printf(html, " ");
			report_escape(html, json_string_value(rule));
		}
	}
}

static void write_case(struct buffer *html, const json_t *result)
{
	const json_t *checks = json_object_get(result, "checks"), *check;
	const char *verdict = verdicts[gravity(result)], *capture = api_text(result, "capture");
	size_t i;

	buffer_printf(html, "<tr data-words=\"");
	write_search_words(html, result);
	buffer_printf(html, "\"><td><span class=\"verdict %s\">%s</span></td> <td>", verdict, verdict);
	write_link(html, api_text(result, "page"), api_text(result, "id"));
	buffer_printf(html, "</td> <td>");
	report_escape(html, api_text(result, "summary"));
	if (api_text(result, "protection")[0]) {
		buffer_printf(html, " <span class=\"soft\">[");
		report_escape(html, api_text(result, "protection"));
		buffer_printf(html, "]</span>");
	}
	json_array_foreach(checks, i, check)
		if (gravity(check) != PASS)
			write_fault(html, check);
	buffer_printf(html, "</td> <td class=\"soft\">%zu/%zu</td> <td>", count_items(checks, NULL, PASS),
		      json_array_size(checks));
	write_link(html, capture, capture[0] ? "pcapng" : "");
	buffer_printf(html, "</td></tr>\n");
}

static void write_suite(struct buffer *html, const json_t *cases, const char *suite)
{
	const json_t *result;
	size_t i;

	buffer_printf(html, "<section>\n<h2>");
	report_escape(html, suite[0] ? suite : "Cases");
	write_counts(html, cases, suite);
	buffer_printf(html, "</h2>\n<table>\n");
	for (size_t wanted = 0; wanted < ARRAY_SIZE(verdicts); wanted++)
		json_array_foreach(cases, i, result)
			if (gravity(result) == wanted && text_equal(api_text(result, "suite"), suite))
				write_case(html, result);
	buffer_printf(html, "</table>\n</section>\n");
}

/* A suite comes when the gravest of its cases does. */
static void write_suites(struct buffer *html, const json_t *cases)
{
	json_t *written = json_object();
	const json_t *result;
	size_t i;

	for (size_t wanted = 0; wanted < ARRAY_SIZE(verdicts); wanted++) {
		json_array_foreach(cases, i, result) {
			const char *suite = api_text(result, "suite");

			if (gravity(result) == wanted && !json_object_get(written, suite)) {
				json_object_set_new(written, suite, json_true());
				write_suite(html, cases, suite);
			}
		}
	}
	json_decref(written);
}

static void write_broken(struct buffer *html, const json_t *rules)
{
	const json_t *rule;
	size_t i;

	json_array_foreach(rules, i, rule) {
		buffer_printf(html, "<p class=\"warning\">The rule <strong>");
		report_escape(html, json_string_value(rule));
		buffer_printf(html, "</strong> was broken on purpose in this run.</p>\n");
	}
}

bool report_write_index(const char *path, const json_t *results, struct error *error)
{
	const json_t *cases = json_object_get(results, "cases");
	struct buffer html = {0};

	buffer_printf(&html, "<header class=\"bar\">\n<h1>imslab verdicts</h1>\n");
	write_counts(&html, cases, NULL);
	buffer_printf(&html, "\n<input type=\"search\" id=\"search\" aria-label=\"Search\" "
			     "placeholder=\"Search cases, checks and rules (/)\">\n"
			     "<button id=\"theme\">Theme</button>\n</header>\n");
	write_broken(&html, json_object_get(results, "broken"));
	buffer_printf(&html, "<main>\n");
	write_suites(&html, cases);
	buffer_printf(&html, "<p id=\"nothing\" class=\"soft\" hidden>No case matches.</p>\n</main>\n");

	struct report_document document = {"imslab verdicts", report_index_style, html.text,
					   report_index_script};
	bool written = report_write_document(path, &document, error);

	free(html.text);
	return written;
}
