#include "common/profile/criterion.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/base/text.h"

bool element_fail(const xmlNode *element, struct error *error, const char *format, ...)
{
	char text[sizeof error->text];
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(text, sizeof text, format, arguments);
	va_end(arguments);
	return error_set(error, "line %ld: <%s> %s", xmlGetLineNo(element), element->name, text);
}

char *element_text(const xmlNode *element)
{
	char *text = xml_text(NULL, element);
	if (text && *text)
		return text;
	free(text);
	return NULL;
}

bool element_number(const xmlNode *element, int max, int *value, struct error *error)
{
	if (!element)
		return true;
	unsigned long number;
	char *text = xml_text(NULL, element);
	bool ok = text_to_unsigned(text, (unsigned long)max, &number);
	if (ok)
		*value = (int)number;
	else
		element_fail(element, error, "must be a number from 0 to %d, not \"%.40s\"", max, text);
	free(text);
	return ok;
}

bool element_flag(const xmlNode *element, bool *value, struct error *error)
{
	char *text = element_text(element);
	if (!text)
		return true;
	*value = text_equal(text, "1") || text_equal_nocase(text, "true");
	bool ok = *value || text_equal(text, "0") || text_equal_nocase(text, "false") ||
		  element_fail(element, error, "must be 0, 1, true or false, not \"%.40s\"", text);
	free(text);
	return ok;
}

xmlNode *element_in_extension(const xmlNode *parent, const char *name)
{
	for (; parent; parent = xml_child(parent, "Extension"))
		if (xml_child(parent, name))
			return xml_child(parent, name);
	return NULL;
}

size_t element_count(const xmlNode *parent, const char *name)
{
	size_t count = 0;
	XML_FOREACH(child, parent, name)
		count++;
	return count;
}
