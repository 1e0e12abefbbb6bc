/* What is inside one header value: parameters, URIs and Via (RFC 3261 19.1, 20 and 25). */
#include "lab/capture/sip.h"

#include "lab/capture/wire.h"

#include <string.h>

static bool has_scheme(struct span value, const char *scheme)
{
	size_t size = strlen(scheme);

	return value.size > size && span_starts_nocase(value, scheme) && value.data[size] &&
	       strchr(" \t\r\n", value.data[size]);
}

bool capture_next_param(struct span value, struct capture_param *param)
{
	bool credentials = has_scheme(value, "Digest");
	struct span piece, name;

	if (!param->name.data)
		param->rest = credentials ? span_skip(value, strlen("Digest")) : value;
	while (span_split_list(&param->rest, credentials ? ',' : ';', &piece)) {
		const char *equals = span_find_outside(piece, '=');

		name = equals ? span_between(piece.data, equals) : piece;
		if (memchr(name.data, '<', name.size))
			continue;
		param->name = span_trim(name);
		param->value = span_unquote(span_trim(span_skip(piece, name.size + 1)));
		return true;
	}
	param->name = span_of("");
	return false;
}

struct span capture_param(struct span value, const char *name)
{
	struct capture_param param = {0};

	while (capture_next_param(value, &param))
		if (span_is_nocase(param.name, name))
			return param.value;
	return (struct span){0};
}

static void read_host_port(struct span text, struct span *host, unsigned *port)
{
	text = span_trim(text);
	if (!text.size)
		return;

	const char *bracket = text.data[0] == '[' ? memchr(text.data, ']', text.size) : NULL;
	struct span tail = bracket ? span_between(bracket, text.data + text.size) : text;
	const char *colon = memchr(tail.data, ':', tail.size);
	long long number = colon ? span_number(span_trim(span_between(colon + 1, text.data + text.size))) : 0;

	*host = colon ? span_trim(span_between(text.data, colon)) : text;
	*port = number > 0 && number <= UINT16_MAX ? (unsigned)number : 0;
}

struct capture_uri capture_uri(struct span text)
{
	struct capture_uri uri = {.text = span_trim(text)};
	struct span rest = uri.text, piece;

	if (!rest.size || !memchr(rest.data, ':', rest.size))
		return uri;
	span_split(&rest, ':', &uri.scheme);
	if (span_is_nocase(uri.scheme, "tel") || span_is_nocase(uri.scheme, "urn")) {
		span_split(&rest, ';', &uri.user);
		uri.params = rest;
		return uri;
	}
	if (span_starts_nocase(rest, "//"))
		rest = span_skip(rest, 2);
	if (memchr(rest.data, '@', rest.size))
		span_split(&rest, '@', &uri.user);
	span_split(&rest, '?', &piece);
	uri.headers = rest;
	rest = piece;
	span_split(&rest, ';', &piece);
	uri.params = rest;
	read_host_port(piece, &uri.host, &uri.port);
	return uri;
}

struct capture_uri capture_name_addr(struct span value)
{
	const char *bracket = span_find_outside(value, '<');
	struct span rest = bracket ? span_between(bracket + 1, value.data + value.size) : value;
	struct span text = {0};

	/* Without angle brackets, every parameter is the header's (RFC 3261 20.10). */
	span_split(&rest, bracket ? '>' : ';', &text);

	struct capture_uri uri = capture_uri(text);
	struct span display = bracket ? span_trim(span_between(value.data, bracket)) : (struct span){0};

	if (display.size)
		uri.display = span_unquote(display);
	return uri;
}

struct capture_via capture_via(struct span value)
{
	struct capture_via via = {.branch = capture_param(value, "branch")};
	struct span sent = {0}, piece;

	span_split(&value, ';', &sent);
	span_split(&sent, '/', &piece);
	span_split(&sent, '/', &piece);
	sent = span_trim(sent);

	size_t size = 0;

	while (size < sent.size && (unsigned char)sent.data[size] > ' ')
		size++;
	via.transport = wire_head(sent, size);
	read_host_port(span_skip(sent, size), &via.host, &via.port);
	return via;
}
