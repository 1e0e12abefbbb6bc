#include "common/base/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

static char log_name[80] = "imslab";
static enum log_level log_level = LOG_LEVEL_INFO;

void log_open(const char *name, enum log_level level)
{
	snprintf(log_name, sizeof(log_name), "%s", name);
	log_level = level;
}

bool log_enabled(enum log_level level)
{
	return level <= log_level;
}

void log_line(enum log_level level, const char *format, ...)
{
	static const char *const labels[] = {"error: ", "warning: ", "", "debug: "};
	char text[900], line[1024];
	struct timespec now;
	struct tm local;
	va_list args;

	if (!log_enabled(level))
		return;
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	for (char *c = text; *c; c++) {
		bool c1_control = (unsigned char)c[0] == 0xc2 && ((unsigned char)c[1] & 0xe0) == 0x80;
		if (c1_control)
			c[0] = c[1] = '?';
		if ((unsigned char)*c < ' ' || *c == 0x7f)
			*c = '?';
	}

	clock_gettime(CLOCK_REALTIME, &now);
	localtime_r(&now.tv_sec, &local);
	snprintf(line, sizeof(line), "%02d:%02d:%02d.%03ld %s %s%s\n", local.tm_hour, local.tm_min,
		 local.tm_sec, now.tv_nsec / 1000000, log_name, labels[level], text);
	fputs(line, stderr); /* one write, so that the lines of several nodes do not mix */
}
