#include "lab/case/case.h"

#include "common/base/text.h"

#include <stdint.h>

static json_t *scalar_to_json(const struct doc *doc)
{
	unsigned long number;
	if (doc->quoted)
		return json_string(doc->text);
	if (text_equal(doc->text, "true") || text_equal(doc->text, "false"))
		return json_boolean(doc->text[0] == 't');
	bool is_plain = (doc->text[0] >= '1' && doc->text[0] <= '9') || text_equal(doc->text, "0");
	if (is_plain && text_to_unsigned(doc->text, UINT32_MAX, &number))
		return json_integer(number);
	return json_string(doc->text);
}

json_t *case_to_json(const struct doc *doc)
{
	if (!doc || doc->kind == DOC_NULL)
		return json_null();
	if (doc->kind == DOC_SCALAR)
		return scalar_to_json(doc);
	json_t *json = doc->kind == DOC_MAP ? json_object() : json_array();
	DOC_FOREACH(item, doc) {
		if (doc->kind == DOC_MAP)
			json_object_set_new(json, item->key, case_to_json(item));
		else
			json_array_append_new(json, case_to_json(item));
	}
	return json;
}
