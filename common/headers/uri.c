#include "common/headers/uri.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <sofia-sip/hostdomain.h>

#include "common/base/text.h"
#include "common/headers/params.h"

/* A bare URI keeps its parameters; which is right for a Request-URI, and harmless for an identity. */
static const char *uri_span(const char *value, size_t *size)
{
	const char *open = value + param_span(value, '<');

	if (*open) {
		*size = strcspn(open + 1, ">");
		return open + 1;
	}
	value += strspn(value, " \t");
	*size = strcspn(value, " \t");
	return value;
}

const char *uri_of(msg_t *msg, const char *value)
{
	size_t size;

	if (!value)
		return NULL;
	const char *uri = uri_span(value, &size);
	return message_strndup(msg, uri, size);
}

/* Parses in place. */
static bool decode(url_t *url, char *text)
{
	if (url_d(url, text) < 0 || !url->url_scheme)
		return false;
	if (url->url_type == url_sip || url->url_type == url_sips)
		return url->url_host && *url->url_host;
	return url->url_type != url_tel || (url->url_user && *url->url_user);
}

/* Returns the text that `url` points into, for the caller to free; or NULL. */
static char *decode_copy(url_t *url, const char *value)
{
	size_t size;

	if (!value)
		return NULL;
	const char *uri = uri_span(value, &size);
	char *text = xstrndup(uri, size);
	if (decode(url, text))
		return text;
	free(text);
	return NULL;
}

url_t *uri_parse(msg_t *msg, const char *value)
{
	url_t *url = memset(message_alloc(msg, sizeof(*url)), 0, sizeof(*url));

	return value && decode(url, (char *)uri_of(msg, value)) ? url : NULL;
}

const char *uri_text(msg_t *msg, const url_t *url)
{
	return url_as_string(msg_home(msg), url);
}

/* The value of the next parameter called `name`, and its size. */
static const char *find_param(const char *params, const char *name, size_t name_size, size_t *size)
{
	for (const char *param = params; param && *param;
	     param += strcspn(param, ";"), param += *param == ';') {
		if (strcspn(param, "=;") != name_size || strncasecmp(param, name, name_size) != 0)
			continue;
		const char *value = param + name_size + (param[name_size] == '=');
		*size = strcspn(value, ";");
		return value;
	}
	return NULL;
}

const char *uri_param(msg_t *msg, const url_t *url, const char *name)
{
	size_t size;
	const char *value = url ? find_param(url->url_params, name, strlen(name), &size) : NULL;

	return value ? message_strndup(msg, value, size) : NULL;
}

const char *uri_loose(msg_t *msg, const char *uri)
{
	return uri_param(msg, uri_parse(msg, uri), "lr") ? uri : message_printf(msg, "%s;lr", uri);
}

static bool is_sip(const url_t *url)
{
	return url->url_type == url_sip || url->url_type == url_sips;
}

/* RFC 3261 19.1.4: these must be in both or in neither; any other only has to agree if it is in both. */
static bool must_be_in_both(const char *name, size_t size)
{
	static const char *const names[] = {"user", "ttl", "method", "maddr", "transport"};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (strlen(names[i]) == size && strncasecmp(name, names[i], size) == 0)
			return true;
	return false;
}

static bool params_agree(const url_t *a, const url_t *b)
{
	for (const char *param = a->url_params; param && *param;
	     param += strcspn(param, ";"), param += *param == ';') {
		size_t name_size = strcspn(param, "=;"), size = 0, other_size = 0;
		const char *value = find_param(param, param, name_size, &size);
		const char *other = find_param(b->url_params, param, name_size, &other_size);

		bool spelt_freely = name_size == strlen("phone-context") && !is_sip(a) &&
				    strncasecmp(param, "phone-context", name_size) == 0;
		bool is_lr = name_size == 2 && strncasecmp(param, "lr", 2) == 0; /* some stacks write lr=on */
		if (!other && (!is_sip(a) || must_be_in_both(param, name_size)))
			return false;
		if (other && !spelt_freely && !is_lr &&
		    (size != other_size || strncasecmp(value, other, size) != 0))
			return false;
	}
	return true;
}

static bool urls_equal(const url_t *a, const url_t *b)
{
	if (a->url_type != b->url_type || !params_agree(a, b) || !params_agree(b, a))
		return false;
	if (!is_sip(a))
		return text_equal(identity_key_of(a).text, identity_key_of(b).text);
	/* The parser has brought escapes to one spelling. */
	return text_equal(a->url_user, b->url_user) && text_equal(a->url_password, b->url_password) &&
	       host_cmp(a->url_host, b->url_host) == 0 && text_equal(a->url_port, b->url_port) &&
	       text_equal_nocase(a->url_headers, b->url_headers);
}

bool uri_equal(const char *a, const char *b)
{
	url_t first, second;
	char *first_text = decode_copy(&first, a), *second_text = decode_copy(&second, b);
	bool equal = first_text && second_text && urls_equal(&first, &second);

	free(first_text);
	free(second_text);
	return equal;
}

bool uri_lists_equal(struct values a, struct values b)
{
	for (size_t i = 0; i < a.count && a.count == b.count; i++)
		if (strcmp(a.items[i], b.items[i]) != 0 && !uri_equal(a.items[i], b.items[i]))
			return false;
	return a.count == b.count;
}

/* Identity keys */

struct key_writer {
	struct identity_key key;
	size_t length; /* goes on counting past the end */
};

enum spelling {
	SPELL_EXACT,
	SPELL_LOWER,
	SPELL_NUMBER, /* RFC 3966 5.1.1: without visual separators */
};

static void write_text(struct key_writer *writer, const char *text, size_t size, enum spelling spelling)
{
	for (size_t i = 0; i < size; i++) {
		int c = (unsigned char)text[i];
		char hex[3] = {0};
		uint8_t byte;

		/* An escape that would change the URI's structure, or is no visible character, stays one. */
		if (c == '%' && i + 2 < size && hex_decode(&byte, 1, memcpy(hex, text + i + 1, 2)) &&
		    isgraph(byte) && !strchr("%@:;?<>\"", byte)) {
			c = byte;
			i += 2;
		}
		if (spelling == SPELL_NUMBER && strchr("-.()", c))
			continue;
		if (++writer->length < IDENTITY_KEY_MAX)
			writer->key.text[writer->length - 1] = (char)(spelling == SPELL_EXACT ? c : tolower(c));
	}
}

static void write_string(struct key_writer *writer, const char *text, enum spelling spelling)
{
	write_text(writer, text, strlen(text), spelling);
}

static void write_number(struct key_writer *writer, const char *number, const char *params)
{
	size_t size = strcspn(number, ";"), context_size = 0, extension_size = 0;
	const char *context = find_param(params, "phone-context", strlen("phone-context"), &context_size);
	const char *extension = find_param(params, "ext", strlen("ext"), &extension_size);
	bool global = *number == '+' || strncasecmp(number, "%2B", 3) == 0;
	bool prefixed = context && (*context == '+' || strncasecmp(context, "%2B", 3) == 0);

	write_string(writer, "tel:", SPELL_EXACT);
	if (!global && prefixed)
		write_text(writer, context, context_size, SPELL_NUMBER);
	write_text(writer, number, size, SPELL_NUMBER);
	if (extension) {
		write_string(writer, ";ext=", SPELL_EXACT);
		write_text(writer, extension, extension_size, SPELL_NUMBER);
	}
	if (!global && context && !prefixed) {
		write_string(writer, ";phone-context=", SPELL_EXACT);
		write_text(writer, context, context_size, SPELL_LOWER);
	}
}

/* TS 24.229 5.1.2A.1.2: with user=phone, the user part is a telephone-subscriber. */
static bool is_number_in_sip(const url_t *url)
{
	size_t size;
	const char *user = find_param(url->url_params, "user", strlen("user"), &size);
	const char *number = url->url_user;

	return number && user && size == strlen("phone") && strncasecmp(user, "phone", size) == 0 &&
	       strspn(number, "0123456789abcdefABCDEF+*#%-.()") == strcspn(number, ";") &&
	       strcspn(number, "0123456789") < strcspn(number, ";");
}

struct identity_key identity_key_of(const url_t *url)
{
	struct key_writer writer = {0};

	if (!url || !url->url_scheme)
		return writer.key;
	if (url->url_type == url_tel && url->url_user) {
		write_number(&writer, url->url_user, url->url_params);
	} else if (is_sip(url) && is_number_in_sip(url)) {
		write_number(&writer, url->url_user, strchr(url->url_user, ';'));
	} else if (is_sip(url) && url->url_host) {
		write_string(&writer, url->url_type == url_sips ? "sips:" : "sip:", SPELL_EXACT);
		write_string(&writer, url->url_user ?: "", SPELL_EXACT);
		write_string(&writer, url->url_user ? "@" : "", SPELL_EXACT);
		write_string(&writer, url->url_host, SPELL_LOWER);
		write_string(&writer, url->url_port ? ":" : "", SPELL_EXACT);
		write_string(&writer, url->url_port ?: "", SPELL_EXACT);
	} else {
		char text[IDENTITY_KEY_MAX];
		issize_t size = url_e(text, sizeof(text), url);
		if (size > 0 && size < IDENTITY_KEY_MAX)
			write_string(&writer, text, SPELL_LOWER);
	}
	return writer.length < IDENTITY_KEY_MAX ? writer.key : (struct identity_key){""};
}

struct identity_key identity_key(const char *value)
{
	url_t url;
	char *text = decode_copy(&url, value);
	struct identity_key key = identity_key_of(text ? &url : NULL);

	free(text);
	return key;
}

bool identity_equal(const char *a, const char *b)
{
	const struct identity_key key = identity_key(a);

	return *key.text && (text_equal(a, b) || strcmp(key.text, identity_key(b).text) == 0);
}

const char *identity_global_number(const struct identity_key *key)
{
	if (!text_starts(key->text, "tel:+"))
		return NULL;
	const char *number = key->text + strlen("tel:");
	return number[1] && !number[1 + strspn(number + 1, "0123456789")] ? number : NULL;
}
