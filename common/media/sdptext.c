#include "common/media/sdptext.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "common/media/body.h"

static const char *const direction_names[] = {"inactive", "sendonly", "recvonly", "sendrecv"};

static void insert_line(su_home_t *home, struct sdptext_section *section, size_t place, const char *line)
{
	enum {
		STEP = 16
	};
	if (section->line_count % STEP == 0)
		section->lines = su_realloc(home, section->lines, (section->line_count + STEP) * sizeof line);
	memmove(section->lines + place + 1, section->lines + place,
		(section->line_count++ - place) * sizeof line);
	section->lines[place] = line;
}

/* m=<type> <port>[/<count>] <proto> <format>... */
static bool read_media_line(su_home_t *home, struct sdptext_section *media, const char *line)
{
	unsigned long number;
	char *rest = NULL;
	media->type = strtok_r(su_strdup(home, line + 2), " \t", &rest);
	char *port = strtok_r(NULL, " \t", &rest);
	media->proto = strtok_r(NULL, " \t", &rest);
	if (!media->proto || !text_to_unsigned(strsep(&port, "/"), UINT16_MAX, &number))
		return false;
	media->port = (unsigned)number;
	media->formats = su_alloc(home, (strlen(line) / 2) * sizeof *media->formats);
	for (const char *format; (format = strtok_r(NULL, " \t", &rest));)
		media->formats[media->format_count++] = format;
	return media->format_count <= SDPTEXT_FORMAT_LIMIT;
}

static bool read_line(struct sdptext *sdp, const char *line)
{
	if (line[1] != '=')
		return false;
	if (line[0] == 'm') {
		if (sdp->media_count == SDPTEXT_MEDIA_LIMIT)
			return false;
		sdp->media = su_realloc(sdp->home, sdp->media, (sdp->media_count + 1) * sizeof *sdp->media);
		sdp->media[sdp->media_count] = (struct sdptext_section){0};
		if (!read_media_line(sdp->home, &sdp->media[sdp->media_count++], line))
			return false;
	}
	struct sdptext_section *section = sdp->media_count ? &sdp->media[sdp->media_count - 1] : &sdp->session;
	insert_line(sdp->home, section, section->line_count, line);
	return true;
}

struct sdptext *sdptext_parse(su_home_t *home, const char *text, size_t size)
{
	while (size > 0 && text[size - 1] == '\0')
		size--;
	if (size == 0 || memchr(text, '\0', size))
		return NULL;
	struct sdptext *sdp = su_zalloc(home, sizeof *sdp);
	sdp->home = home;
	size_t count = 0;
	char *rest = NULL;
	for (char *line = strtok_r(su_strndup(home, text, size), "\r\n", &rest); line;
	     line = strtok_r(NULL, "\r\n", &rest)) {
		line += strspn(line, " \t");
		if (*line && (++count > SDPTEXT_LINE_LIMIT || !read_line(sdp, line)))
			return NULL;
	}
	return sdp->session.line_count > 0 && sdp->session.lines[0][0] == 'v' ? sdp : NULL;
}

struct sdptext *sdptext_from_sip(su_home_t *home, const sip_t *sip)
{
	struct body_part part;
	return body_find(sip, "application/sdp", &part) ? sdptext_parse(home, part.data, part.size) : NULL;
}

char *sdptext_print(const struct sdptext *sdp)
{
	struct buffer buffer = {0};
	for (size_t i = 0; i <= sdp->media_count; i++) {
		const struct sdptext_section *section = i == 0 ? &sdp->session : &sdp->media[i - 1];
		for (size_t line = 0; line < section->line_count; line++)
			buffer_printf(&buffer, "%s\r\n", section->lines[line]);
	}
	char *text = su_strdup(sdp->home, buffer.text);
	free(buffer.text);
	return text;
}

struct sdptext_section *sdptext_media(const struct sdptext *sdp, const char *type)
{
	for (size_t i = 0; i < sdp->media_count; i++)
		if (sdp->media[i].port != 0 && text_equal_nocase(sdp->media[i].type, type))
			return &sdp->media[i];
	return NULL;
}

const char *sdptext_value(const struct sdptext_section *section, const char *prefix)
{
	for (size_t i = 0; i < section->line_count; i++)
		if (text_starts(section->lines[i], prefix))
			return section->lines[i] + strlen(prefix);
	return NULL;
}

static const char *attribute_value(const char *line, const char *name)
{
	if (line[0] != 'a' || !text_starts(line + 2, name))
		return NULL;
	const char *rest = line + 2 + strlen(name);
	if (*rest == ':')
		return rest + 1;
	return rest[strspn(rest, " \t")] ? NULL : "";
}

const char *sdptext_attribute(const struct sdptext_section *section, const char *name)
{
	const char *value = NULL;
	for (size_t i = 0; !value && i < section->line_count; i++)
		value = attribute_value(section->lines[i], name);
	return value;
}

const char *sdptext_address(const struct sdptext *sdp, const struct sdptext_section *media)
{
	const char *value = sdptext_value(media, "c=IN IP");
	if (!value && !(value = sdptext_value(&sdp->session, "c=IN IP")))
		return NULL;
	value += strcspn(value, " ");
	value += strspn(value, " ");
	return su_strndup(sdp->home, value, strcspn(value, "/ \t"));
}

enum sdptext_direction sdptext_direction(const struct sdptext *sdp, const struct sdptext_section *media)
{
	const struct sdptext_section *sections[] = {media, &sdp->session};
	for (size_t i = 0; i < ARRAY_SIZE(sections); i++)
		for (size_t direction = 0; direction < ARRAY_SIZE(direction_names); direction++)
			if (sdptext_attribute(sections[i], direction_names[direction]))
				return (enum sdptext_direction)direction;
	return SDPTEXT_SENDRECV;
}

const char *sdptext_direction_name(enum sdptext_direction direction)
{
	return direction_names[direction];
}

enum sdptext_direction sdptext_direction_reversed(enum sdptext_direction direction)
{
	return (direction & SDPTEXT_SENDONLY ? SDPTEXT_RECVONLY : 0) |
	       (direction & SDPTEXT_RECVONLY ? SDPTEXT_SENDONLY : 0);
}

const char *sdptext_codec(const struct sdptext *sdp, const struct sdptext_section *media, const char *format)
{
	static const char *const assigned[] = {
		[0] = "PCMU",  [3] = "GSM",   [4] = "G723",  [5] = "DVI4",  [6] = "DVI4",   [7] = "LPC",
		[8] = "PCMA",  [9] = "G722",  [10] = "L16",  [11] = "L16",  [12] = "QCELP", [13] = "CN",
		[14] = "MPA",  [15] = "G728", [16] = "DVI4", [17] = "DVI4", [18] = "G729",  [25] = "CelB",
		[26] = "JPEG", [28] = "nv",   [31] = "H261", [32] = "MPV",  [33] = "MP2T",  [34] = "H263",
	};
	unsigned long number;
	const char *map = sdptext_value(media, su_sprintf(sdp->home, "a=rtpmap:%s ", format));
	if (map) {
		map += strspn(map, " ");
		return su_strndup(sdp->home, map, strcspn(map, "/ "));
	}
	return text_to_unsigned(format, ARRAY_SIZE(assigned) - 1, &number) ? assigned[number] : NULL;
}

static size_t rank(const char *line)
{
	return strcspn("mvosiuepcbtrzka", (char[]){line[0], '\0'});
}

void sdptext_add(struct sdptext *sdp, struct sdptext_section *section, const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	char *line = su_vsprintf(sdp->home, format, arguments);
	va_end(arguments);
	size_t place = section->line_count;
	while (place > 0 && rank(section->lines[place - 1]) > rank(line))
		place--;
	insert_line(sdp->home, section, place, line);
}

void sdptext_remove(struct sdptext_section *section, const char *prefix)
{
	size_t kept = 0;
	for (size_t i = 0; i < section->line_count; i++)
		if (section->lines[i][0] == 'm' || !text_starts(section->lines[i], prefix))
			section->lines[kept++] = section->lines[i];
	section->line_count = kept;
}
