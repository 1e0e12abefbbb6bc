#include "hss-stub/markup.h"

#include "common/xml/xml.h"

void markup_element(struct buffer *xml, const char *name, const char *text)
{
	if (!text)
		return;

	char *escaped = xml_escape(NULL, text);
	buffer_printf(xml, "<%s>%s</%s>", name, escaped, name);
	su_free(NULL, escaped);
}
