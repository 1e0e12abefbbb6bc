#include "common/msrp/cpim.h"

#include <string.h>
#include <time.h>

#include "common/base/text.h"

char *cpim_write(su_home_t *home, const struct cpim *cpim)
{
	char date[32];
	struct tm now;
	strftime(date, sizeof date, "%FT%TZ", gmtime_r(&(time_t){time(NULL)}, &now));
	const char *id = cpim->message_id;
	return su_sprintf(home, "From: %s\r\nTo: %s\r\nDateTime: %s\r\n%s%s%s\r\nContent-Type: %s\r\n\r\n%.*s",
			  cpim->from, cpim->to, date,
			  id ? "NS: imdn <urn:ietf:params:imdn>\r\nimdn.Message-ID: " : "", id ? id : "",
			  id ? "\r\n" : "", cpim->content_type, (int)cpim->size, cpim->content);
}

static void read_header(char *line, struct cpim *cpim)
{
	const char *name = strsep(&line, ":");
	const char *value = line ? text_trim(line) : NULL;
	const char *dot = strchr(name, '.');
	if (text_equal(name, "From"))
		cpim->from = cpim->from ? "" : value; /* two senders are none */
	else if (text_equal(name, "To"))
		cpim->to = value;
	else if (text_equal(dot, ".Message-ID"))
		cpim->message_id = value;
	else if (text_equal_nocase(name, "Content-Type"))
		cpim->content_type = value;
}

bool cpim_read(su_home_t *home, const char *data, size_t size, struct cpim *cpim)
{
	const char *end = data + size;
	*cpim = (struct cpim){0};
	for (int blocks = 0; blocks < 2;) {
		const char *line_end = memmem(data, end - data, "\r\n", 2);
		if (!line_end)
			return false;
		if (line_end == data)
			blocks++;
		else
			read_header(su_strndup(home, data, line_end - data), cpim);
		data = line_end + 2;
	}
	cpim->content = data;
	cpim->size = end - data;
	return cpim->from && *cpim->from && cpim->to;
}
