#include "lab/report/json.h"

#include <stdlib.h>

json_t *report_json_text(struct span text)
{
	char *printable = xcalloc(text.size + 1, 1);
	json_t *string = json_string_nocheck(span_printable(text, printable, text.size + 1));

	free(printable);
	return string;
}

json_t *report_json_address(const struct capture_address *address)
{
	char text[CAPTURE_ADDRESS_TEXT];

	return json_string(capture_address_format(address, text));
}

json_t *report_json_actor(const struct capture_actor *actor)
{
	return json_pack("{s:o, s:s, s:o, s:o, s:b}", "name", report_json_text(span_of(actor->name)), "role",
			 capture_role_name(actor->role), "network", report_json_text(span_of(actor->network)),
			 "address", report_json_address(&actor->address), "inferred", !actor->declared);
}

json_t *report_json_notes(const struct capture_message *message)
{
	json_t *notes = json_array();

	for (struct capture_note note = {0}; capture_next_note(message, &note);)
		json_array_append_new(notes, report_json_text(span_between(note.rule.data - note.broken,
									   note.rule.data + note.rule.size)));
	return notes;
}

json_t *report_json_warnings(const struct capture *capture)
{
	json_t *warnings = json_array();

	for (size_t i = 0; capture_warning(capture, i); i++)
		json_array_append_new(warnings, report_json_text(span_of(capture_warning(capture, i))));
	return warnings;
}
