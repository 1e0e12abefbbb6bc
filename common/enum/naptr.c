/* The text side of ENUM: the name to ask for, and the substitution that a record holds (RFC 3402 3.2). */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "common/base/text.h"
#include "common/enum/enum.h"
#include "common/profile/pattern.h"

enum {
	E164_DIGITS = 15,
	FIELD_SIZE = 256, /* a DNS character string */
	GROUPS = 10,
};

bool enum_name(const char *number, const char *suffix, char name[ENUM_NAME_SIZE])
{
	if (number[0] != '+')
		return false;
	size_t digits = strspn(number + 1, "0123456789");
	if (digits == 0 || digits > E164_DIGITS || number[1 + digits])
		return false;

	size_t length = 0;
	for (size_t i = digits; i > 0; i--) {
		name[length++] = number[i];
		name[length++] = '.';
	}
	size_t room = ENUM_NAME_SIZE - length;
	return (size_t)snprintf(name + length, room, "%s", suffix) < room;
}

/* "E2U+sip", also among others as in "E2U+voice:tel+sip", or RFC 2916's "sip+E2U". */
static bool offers_sip(const char *services)
{
	if (strncasecmp(services, "E2U+", 4) != 0)
		return text_equal_nocase(services, "sip+E2U");
	for (const char *at = strchr(services, '+'); at; at = strchr(at + 1, '+')) {
		if (strcspn(at + 1, "+") == 3 && strncasecmp(at + 1, "sip", 3) == 0)
			return true;
	}
	return false;
}

/* Copies up to the next unescaped delimiter. Returns what follows it, or NULL if there is none. */
static const char *read_field(const char *text, char delimiter, char field[FIELD_SIZE])
{
	size_t length = 0;
	for (; *text && *text != delimiter && length + 2 < FIELD_SIZE; text++) {
		if (text[0] == '\\' && text[1] == delimiter)
			text++;
		else if (text[0] == '\\' && text[1])
			field[length++] = *text++;
		field[length++] = *text;
	}
	field[length] = '\0';
	return *text == delimiter ? text + 1 : NULL;
}

static bool substitute(const char *replacement, const char *number, const regmatch_t groups[GROUPS],
		       char uri[ENUM_URI_SIZE])
{
	size_t length = 0;
	for (const char *at = replacement; *at; at++) {
		bool escaped = at[0] == '\\' && at[1];
		const char *piece = escaped ? ++at : at;
		size_t size = 1;
		if (escaped && *at >= '1' && *at <= '9') {
			const regmatch_t *group = &groups[*at - '0'];
			if (group->rm_so < 0)
				continue;
			piece = number + group->rm_so;
			size = (size_t)(group->rm_eo - group->rm_so);
		}
		if (length + size >= ENUM_URI_SIZE)
			return false;
		memcpy(uri + length, piece, size);
		length += size;
	}
	uri[length] = '\0';
	return true;
}

static bool is_sip_uri(const char *uri)
{
	for (const char *at = uri; *at; at++) {
		if (*at <= ' ' || *at > '~' || strchr("<>\"", *at))
			return false;
	}
	return strncasecmp(uri, "sip:", 4) == 0 || strncasecmp(uri, "sips:", 5) == 0;
}

bool enum_apply(const char *flags, const char *services, const char *regexp, const char *number,
		char uri[ENUM_URI_SIZE])
{
	if (!text_equal_nocase(flags, "u") || !services || !offers_sip(services) || !regexp || !*regexp)
		return false;

	char pattern[FIELD_SIZE], replacement[FIELD_SIZE], why[128];
	const char *rest = read_field(regexp + 1, regexp[0], pattern);
	regex_t regex;
	if (!rest || !read_field(rest, regexp[0], replacement) ||
	    !pattern_compile(&regex, pattern, 0, why, sizeof(why)))
		return false;

	regmatch_t groups[GROUPS];
	bool matches = regexec(&regex, number, GROUPS, groups, 0) == 0;
	regfree(&regex);
	return matches && substitute(replacement, number, groups, uri) && is_sip_uri(uri);
}
