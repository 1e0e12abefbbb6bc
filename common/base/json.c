#include "common/base/json.h"

#include <stdlib.h>

#include "common/base/alloc.h"

json_t *json_text(const char *text)
{
	json_t *json = text ? json_string(text) : json_null();

	if (json)
		return json;
	char *plain = xstrdup(text);
	for (char *c = plain; *c; c++)
		if (*c & 0x80)
			*c = '?';
	json = json_string(plain);
	free(plain);
	return json;
}

const char *json_member_text(const json_t *object, const char *key)
{
	return json_string_value(json_object_get(object, key));
}
