/* The files for scripts: results.json, and junit.xml with a testsuite for each suite and a testcase for each
 * case. */
#include "lab/run/run.h"

#include "common/base/text.h"
#include "lab/launch/api.h"

#include <libxml/tree.h>
#include <stdlib.h>

enum {
	TEXT_SIZE = 1024
};

static void set_text(xmlNode *node, const char *name, const char *value)
{
	char text[TEXT_SIZE];
	xmlSetProp(node, BAD_CAST name, BAD_CAST span_printable(span_of(value), text, sizeof(text)));
}

static void add_to_count(xmlNode *node, const char *name, long more)
{
	xmlChar *old = xmlGetProp(node, BAD_CAST name);
	char text[24];
	snprintf(text, sizeof(text), "%ld", (old ? strtol((const char *)old, NULL, 10) : 0) + more);
	xmlFree(old);
	set_text(node, name, text);
}

static xmlNode *suite_named(xmlNode *root, const char *name)
{
	for (xmlNode *suite = root->children; suite; suite = suite->next)
		if (text_equal(suite->_private, name))
			return suite;
	xmlNode *suite = xmlNewChild(root, NULL, BAD_CAST "testsuite", NULL);
	suite->_private = (char *)name;
	set_text(suite, "name", name);
	return suite;
}

/* An inconclusive case is an error and not a skip, so that no CI server takes it for a pass. */
static void add_checks(xmlNode *testcase, const json_t *result)
{
	const char *verdict = api_text(result, "verdict"), *first_fault = NULL;
	struct buffer lines = {0};
	size_t i;
	const json_t *check;
	json_array_foreach(json_object_get(result, "checks"), i, check) {
		char detail[TEXT_SIZE], id[TEXT_SIZE];
		buffer_printf(&lines, "%s %s: %s\n", api_text(check, "verdict"),
			      span_printable(span_of(api_text(check, "id")), id, sizeof(id)),
			      span_printable(span_of(api_text(check, "detail")), detail, sizeof(detail)));
		if (!first_fault && text_equal(api_text(check, "verdict"), verdict))
			first_fault = api_text(check, "detail");
	}
	bool passed = text_equal(verdict, "pass");
	const char *element = passed ? "system-out" : text_equal(verdict, "fail") ? "failure" : "error";
	xmlNode *node = xmlNewTextChild(testcase, NULL, BAD_CAST element, BAD_CAST lines.text);
	if (!passed) {
		set_text(node, "type", verdict);
		set_text(node, "message", first_fault);
	}
	free(lines.text);
}

static void add_case(xmlNode *root, const json_t *result)
{
	xmlNode *suite = suite_named(root, api_text(result, "suite"));
	xmlNode *testcase = xmlNewChild(suite, NULL, BAD_CAST "testcase", NULL);
	char seconds[24];
	snprintf(seconds, sizeof(seconds), "%.3f", json_number_value(json_object_get(result, "seconds")));
	set_text(testcase, "classname", api_text(result, "suite"));
	set_text(testcase, "name", api_text(result, "id"));
	set_text(testcase, "time", seconds);
	add_checks(testcase, result);

	xmlNode *totals[] = {root, suite};
	for (size_t i = 0; i < ARRAY_SIZE(totals); i++) {
		add_to_count(totals[i], "tests", 1);
		add_to_count(totals[i], "failures", text_equal(api_text(result, "verdict"), "fail"));
		add_to_count(totals[i], "errors", text_equal(api_text(result, "verdict"), "inconclusive"));
	}
}

static bool write_junit(const char *path, const json_t *cases, struct error *error)
{
	xmlDoc *document = xmlNewDoc(BAD_CAST "1.0");
	document->encoding = xmlStrdup(BAD_CAST "UTF-8");
	xmlNode *root = xmlNewNode(NULL, BAD_CAST "testsuites");
	xmlDocSetRootElement(document, root);
	size_t i;
	const json_t *result;
	json_array_foreach(cases, i, result)
		add_case(root, result);

	FILE *file = fopen(path, "we");
	bool ok = file && xmlDocFormatDump(file, document, 1) >= 0;
	ok = file && fclose(file) == 0 && ok;
	if (!ok)
		error_set(error, "cannot write %s: %m", path);
	xmlFreeDoc(document);
	return ok;
}

bool results_write(const char *folder, const json_t *results, const json_t *cases, struct error *error)
{
	char *json = xasprintf("%s/results.json", folder), *junit = xasprintf("%s/junit.xml", folder);
	bool ok = (json_dump_file(results, json, RESULTS_FORMAT) == 0 ||
		   error_set(error, "cannot write %s: %m", json)) &&
		  write_junit(junit, cases, error);
	free(junit);
	free(json);
	return ok;
}
