/* The call-flow page: the messages as JSON, which the script in assets/ draws and explains. */
#include "lab/report/report.h"

#include "common/base/json.h"
#include "lab/capture/hops.h"
#include "lab/capture/selection.h"
#include "lab/capture/text.h"
#include "lab/report/assets.h"
#include "lab/report/document.h"
#include "lab/report/json.h"
#include "lab/report/tokens.h"

#include <stdlib.h>
#include <string.h>

static json_t *string_json(const char *text)
{
	return report_json_text(span_of(text));
}

/* Text from elsewhere may quote a message. */
static json_t *quoting_json(const struct report_page *page, struct span text)
{
	char *masked = page->secrets ? NULL : capture_mask(text);
	json_t *string = report_json_text(masked ? span_of(masked) : text);

	free(masked);
	return string;
}

static json_t *position_json(size_t position)
{
	return json_integer(position == CAPTURE_NO_MESSAGE ? -1 : (json_int_t)position);
}

static void describe_wire(json_t *object, const struct capture_message *message, int64_t start_us)
{
	json_object_update_new(object, json_pack("{s:I, s:f, s:s, s:s, s:s, s:o, s:o, s:I, s:i, s:b}", "frame",
						 (json_int_t)message->frame, "time",
						 (double)(message->time_us - start_us) / 1e6, "protocol",
						 capture_protocol_name(message->protocol), "transport",
						 capture_transport_name(message->transport), "interface",
						 capture_interface_name(message->interface), "source",
						 report_json_address(&message->from.address), "destination",
						 report_json_address(&message->to.address), "size",
						 (json_int_t)message->bytes.size, "repeats",
						 (int)message->repeats, "esp", message->esp));
}

static void describe_content(json_t *object, const struct capture_message *message,
			     const struct report_page *page)
{
	char label[128];
	char *text = capture_message_text(message, page->secrets);

	json_object_update_new(
		object,
		json_pack("{s:s, s:b, s:o, s:i, s:o, s:s, s:o, s:o, s:o}", "label",
			  capture_message_label(message, label, sizeof label), "request", message->request,
			  "method", report_json_text(message->method), "status", message->status, "dialog",
			  report_json_text(message->protocol == CAPTURE_SIP ? message->call_id : span_of("")),
			  "text", text, "rules", report_json_notes(message), "why",
			  quoting_json(page, capture_refusal(message)), "tokens",
			  report_open_tokens(message, page->hiding_keys)));
	free(text);
}

static json_t *messages_json(const struct capture_selection *selection, const struct report_page *page)
{
	const struct capture_message **messages = xcalloc(selection->row_count + 1, sizeof *messages);
	json_t *array = json_array();

	for (size_t i = 0; i < selection->row_count; i++)
		messages[i] = selection->rows[i].message;

	struct capture_hop *hops = capture_link_hops(messages, selection->row_count);

	for (size_t i = 0; i < selection->row_count; i++) {
		const struct capture_row *row = &selection->rows[i];
		json_t *object =
			json_pack("{s:o, s:o, s:b, s:o, s:o}", "from", position_json(row->from), "to",
				  position_json(row->to), "preamble", row->preamble, "before",
				  position_json(hops[i].before), "answers", position_json(hops[i].request));

		describe_wire(object, row->message, messages[0]->time_us);
		describe_content(object, row->message, page);
		json_array_append_new(array, object);
	}
	free(hops);
	free(messages);
	return array;
}

static json_t *run_json(const struct capture *capture, const struct capture_selection *selection,
			const char *title, const struct report_page *page)
{
	json_t *lanes = json_array(), *domains = json_object();

	for (const struct capture_lane *lane = selection->lanes;
	     lane < selection->lanes + selection->lane_count; lane++) {
		json_t *object = report_json_actor(lane->actor);

		json_object_set_new(object, "title", json_string(capture_role_title(lane->actor->role)));
		json_object_set_new(object, "stands", json_string(lane->network));
		json_array_append_new(lanes, object);
		if (capture_domain(capture, lane->network))
			json_object_set_new(domains, lane->network,
					    string_json(capture_domain(capture, lane->network)));
	}
	return json_pack("{s:o, s:o, s:o, s:o, s:o}", "title", string_json(title), "lanes", lanes, "domains",
			 domains, "warnings", report_json_warnings(capture), "messages",
			 messages_json(selection, page));
}

/* The row of the message that a check is about. */
static size_t row_of(const struct capture_selection *selection, const json_t *check)
{
	const json_t *index = json_object_get(check, "message"), *frame = json_object_get(check, "frame");

	for (size_t i = 0; i < selection->row_count; i++) {
		const struct capture_message *message = selection->rows[i].message;

		if (json_is_integer(index) ? json_integer_value(index) == (json_int_t)message->index
					   : json_integer_value(frame) == (json_int_t)message->frame)
			return i;
	}
	return CAPTURE_NO_MESSAGE;
}

static json_t *field_json(const struct report_page *page, const json_t *object, const char *key)
{
	return quoting_json(page, span_of(json_member_text(object, key)));
}

static json_t *checks_json(const struct report_page *page, const struct capture_selection *selection)
{
	static const char *const texts[] = {"id", "verdict", "detail", "expected", "seen"};
	json_t *checks = json_array();
	const json_t *check;
	size_t i;

	json_array_foreach(json_object_get(page->result, "checks"), i, check) {
		json_t *object = json_pack("{s:o, s:I}", "at", position_json(row_of(selection, check)), "line",
					   json_integer_value(json_object_get(check, "line")));

		for (size_t k = 0; k < ARRAY_SIZE(texts); k++)
			json_object_set_new(object, texts[k], field_json(page, check, texts[k]));
		json_array_append_new(checks, object);
	}
	return checks;
}

static bool is_noted(const struct capture *capture, const char *rule)
{
	for (size_t i = 0; capture && i < capture_count(capture); i++)
		for (struct capture_note note = {0}; capture_next_note(capture_at(capture, i), &note);)
			if (span_is(note.rule, rule))
				return true;
	return false;
}

static json_t *rules_json(const struct report_page *page)
{
	json_t *rules = json_object();
	const json_t *rule;
	size_t i;

	json_array_foreach(json_object_get(page->rules, "rules"), i, rule) {
		const char *name = json_member_text(rule, "name");

		if (name && (is_noted(page->capture, name) || is_noted(page->beside, name)))
			json_object_set_new(rules, name,
					    json_pack("{s:O?, s:O?}", "clause", json_object_get(rule, "clause"),
						      "summary", json_object_get(rule, "summary")));
	}
	return rules;
}

static bool select_rows(struct capture_selection *selection, const struct capture *capture,
			const struct capture_filter *filter, struct error *error)
{
	capture_select(selection, capture, filter);
	return selection->row_count <= REPORT_MAX_MESSAGES ||
	       error_set(
		       error,
		       "%zu messages are more than the %d that a page holds: choose some with a filter, such as "
		       "--call-id, --frames, --on or --no-preamble",
		       selection->row_count, REPORT_MAX_MESSAGES);
}

static json_t *page_json(const struct report_page *page, const struct capture_selection *own,
			 const struct capture_selection *beside)
{
	json_t *runs = json_pack("[o]", run_json(page->capture, own, page->title, page));

	if (page->beside)
		json_array_append_new(runs, run_json(page->beside, beside, page->beside_title, page));

	json_t *data = json_pack("{s:o, s:o, s:o}", "checks", checks_json(page, own), "rules", rules_json(page),
				 "runs", runs);

	json_object_set_new(data, "title", string_json(page->title));
	json_object_set_new(data, "index", string_json(page->index_link));
	json_object_set_new(data, "capture", string_json(page->capture_link));
	json_object_set_new(data, "summary", field_json(page, page->result, "summary"));
	json_object_set_new(data, "verdict", field_json(page, page->result, "verdict"));
	json_object_set_new(data, "protection", field_json(page, page->result, "protection"));
	return data;
}

/* Inside a script element only "<" can start markup, and JSON has another spelling for it. */
static int append_json(const char *bytes, size_t size, void *html)
{
	struct span rest = {bytes, size}, piece;

	while (span_split(&rest, '<', &piece)) {
		buffer_append(html, piece.data, piece.size);
		if (rest.data)
			buffer_append(html, "\\u003c", strlen("\\u003c"));
	}
	return 0;
}

static bool write_page(const char *path, const char *title, json_t *data, struct error *error)
{
	struct buffer html = {0};

	buffer_printf(&html, "%s<script type=\"application/json\" id=\"data\">", report_page_markup);
	json_dump_callback(data, append_json, &html, JSON_COMPACT | JSON_REAL_PRECISION(12));
	buffer_printf(&html, "</script>\n");
	json_decref(data);

	struct report_document document = {title, report_page_style, html.text, report_page_script};
	bool written = report_write_document(path, &document, error);

	free(html.text);
	return written;
}

bool report_write_page(const char *path, const struct report_page *page, struct error *error)
{
	struct capture_selection own = {0}, beside = {0};
	bool written = select_rows(&own, page->capture, &page->filter, error) &&
		       (!page->beside || select_rows(&beside, page->beside, &page->filter, error)) &&
		       write_page(path, page->title, page_json(page, &own, &beside), error);

	capture_selection_free(&own);
	capture_selection_free(&beside);
	return written;
}
