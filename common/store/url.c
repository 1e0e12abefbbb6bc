#include "common/store/link.h"

#include <stdio.h>
#include <string.h>

#include <sofia-sip/url.h>

#include "common/base/text.h"

enum {
	REDIS_PORT = 6379,
};

static bool copy_part(char *out, size_t room, const char *start, size_t length)
{
	if (length >= room)
		return false;
	out[url_unescape_to(out, start, length)] = '\0';
	return true;
}

/* As in redis-cli, credentials with no colon are the password. */
static bool read_credentials(struct store_url *url, const char *start, const char *end)
{
	const char *colon = memchr(start, ':', end - start);
	const char *password = colon ? colon + 1 : start;

	return copy_part(url->user, sizeof(url->user), start, colon ? colon - start : 0) &&
	       copy_part(url->password, sizeof(url->password), password, end - password);
}

bool store_url_parse(struct store_url *url, const char *text, struct error *error)
{
	static const char scheme[] = "redis://";
	unsigned long port = REDIS_PORT, database = 0;
	char place[sizeof(url->host)];

	memset(url, 0, sizeof(*url));
	if (!text_starts(text, scheme))
		return error_set(error, "the store's URL must be redis://[[user]:password@]host[:port][/db]");
	text += strlen(scheme);

	const char *at = strrchr(text, '@');
	if ((at && !read_credentials(url, text, at)) ||
	    snprintf(place, sizeof(place), "%s", at ? at + 1 : text) >= (int)sizeof(place))
		return error_set(error, "the store's URL is too long");

	char *rest = place, *host = strsep(&rest, "/");
	if (rest && *rest && !text_to_unsigned(rest, INT32_MAX, &database))
		return error_set(error, "the database in the store's URL is not a number");

	char *bracket = *host == '[' ? strchr(host, ']') : NULL;
	char *colon = strchr(bracket ? bracket : host, ':');
	if (colon && (!text_to_unsigned(colon + 1, UINT16_MAX, &port) || !port))
		return error_set(error, "the port in the store's URL is not a number from 1 to 65535");
	host[bracket ? (size_t)(bracket - host) : strcspn(host, ":")] = '\0';
	snprintf(url->host, sizeof(url->host), "%s", bracket ? host + 1 : host);
	url->port = port;
	url->database = database;
	return url->host[0] || error_set(error, "the store's URL names no host");
}
