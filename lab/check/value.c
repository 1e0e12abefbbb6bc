#include "lab/check/value.h"

#include "common/base/alloc.h"
#include "lab/capture/sip.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

struct value *values_add(struct values *values, struct span text)
{
	/* The room doubles each time that the count reaches a power of two. */
	if ((values->count & (values->count - 1)) == 0)
		values->items = xrealloc(values->items, (2 * values->count + 1) * sizeof(*values->items));
	struct value *value = &values->items[values->count++];
	*value = (struct value){.text = text};
	return value;
}

struct value *values_adopt(struct values *values, char *text)
{
	struct value *value = values_add(values, span_of(text));
	value->owned = text;
	return value;
}

struct value *values_add_number(struct values *values, double number)
{
	return values_adopt(values, xasprintf("%.12g", number));
}

void values_keep(struct values *values, int position)
{
	size_t kept = 0;
	for (size_t i = 0; i < values->count; i++) {
		if (position == POSITION_ALL || position == (int)i + 1 ||
		    (position == POSITION_REST && i > 0) ||
		    (position == POSITION_LAST && i + 1 == values->count))
			values->items[kept++] = values->items[i];
		else
			free(values->items[i].owned);
	}
	values->count = kept;
}

void values_free(struct values *values)
{
	for (size_t i = 0; i < values->count; i++)
		free(values->items[i].owned);
	free(values->items);
	*values = (struct values){0};
}

bool value_number(const struct value *value, double *number)
{
	char text[32], *end;
	span_printable(value->text, text, sizeof(text));
	text[strspn(text, "-.0123456789")] = '\0';
	*number = strtod(text, &end);
	return end != text;
}

bool looks_like_uri(struct span text)
{
	return span_starts_nocase(text, "sip:") || span_starts_nocase(text, "sips:") ||
	       span_starts_nocase(text, "tel:") || span_starts_nocase(text, "urn:");
}

/* Takes one character off `rest`. An escape gives its character, marked if that is one which RFC 2396 reserves.
 */
static int take_unescaped(struct span *rest)
{
	int c = (unsigned char)rest->data[0];
	if (c != '%' || rest->size < 3 || !isxdigit((unsigned char)rest->data[1]) ||
	    !isxdigit((unsigned char)rest->data[2])) {
		*rest = span_skip(*rest, 1);
		return c;
	}
	c = (int)strtol((char[]){rest->data[1], rest->data[2], '\0'}, NULL, 16);
	*rest = span_skip(*rest, 3);
	return c && strchr(";/?:@&=+$,", c) ? c | 0x100 : c;
}

/* The next character that counts, or -1 at the end. */
static int take_significant(struct span *rest, bool fold, const char *ignored)
{
	while (rest->size) {
		int c = take_unescaped(rest);
		if (c == 0 || c > 0xff || !strchr(ignored, c))
			return fold && c <= 0xff ? tolower(c) : c;
	}
	return -1;
}

static bool same_text(struct span a, struct span b, bool fold, const char *ignored)
{
	for (;;) {
		int c = take_significant(&a, fold, ignored);
		if (c != take_significant(&b, fold, ignored))
			return false;
		if (c < 0)
			return true;
	}
}

static bool same_host(struct span a, struct span b)
{
	struct capture_address first, second;
	return span_equal_nocase(a, b) ||
	       (capture_address_parse(a, &first) && capture_address_parse(b, &second) &&
		capture_same_host(&first, &second));
}

static bool must_be_in_both(struct span name)
{
	return span_is_nocase(name, "user") || span_is_nocase(name, "ttl") || span_is_nocase(name, "method") ||
	       span_is_nocase(name, "maddr") || span_is_nocase(name, "transport");
}

/* Whether `others` agrees with each of `parameters`. Those of a tel URI must all be in both. */
static bool parameters_agree(struct span parameters, struct span others, bool tel)
{
	for (struct capture_param own = {0}; capture_next_param(parameters, &own);) {
		char name[64];
		struct span other = capture_param(others, span_printable(own.name, name, sizeof(name)));
		bool digits = tel && (span_is_nocase(own.name, "ext") || span_starts_nocase(own.value, "+"));
		if (other.data ? !same_text(own.value, other, true, digits ? "-.()" : "")
			       : tel || must_be_in_both(own.name))
			return false;
	}
	return true;
}

static bool headers_within(struct span headers, struct span others)
{
	for (struct span header; span_split_list(&headers, '&', &header);) {
		bool found = false;
		for (struct span rest = others, other; !found && span_split_list(&rest, '&', &other);)
			found = same_text(header, other, true, "");
		if (!found)
			return false;
	}
	return true;
}

bool uris_equivalent(struct span a, struct span b)
{
	struct capture_uri x = capture_uri(a), y = capture_uri(b);
	bool tel = span_is_nocase(x.scheme, "tel");
	if (!tel && !span_starts_nocase(x.scheme, "sip"))
		return span_equal_nocase(a, b);
	if (!span_equal_nocase(x.scheme, y.scheme) || !parameters_agree(x.params, y.params, tel) ||
	    !parameters_agree(y.params, x.params, tel))
		return false;
	if (tel)
		return same_text(x.user, y.user, true, "-.()");
	return same_text(x.user, y.user, false, "") && same_host(x.host, y.host) && x.port == y.port &&
	       headers_within(x.headers, y.headers) && headers_within(y.headers, x.headers);
}

static bool same_parameter(const struct value *a, const struct value *b, const char *name)
{
	struct span first = capture_param(a->entry, name), second = capture_param(b->entry, name);
	return first.size == second.size && (!first.size || span_equal_nocase(first, second));
}

static bool is_integer(struct span text)
{
	for (size_t i = 0; i < text.size; i++)
		if (!isdigit((unsigned char)text.data[i]))
			return false;
	return span_number(text) >= 0;
}

static struct span without_brackets(struct span text)
{
	return text.size && text.data[0] == '<' ? capture_name_addr(text).text : text;
}

bool value_equal(const struct value *a, const struct value *b)
{
	if (!a->text.data || !b->text.data)
		return false;
	if (a->kind == VALUE_EXACT || b->kind == VALUE_EXACT)
		return span_equal(a->text, b->text);
	/* A proxy may add received and rport to the Via that it is sent, so those are left aside. */
	if (a->kind == VALUE_VIA && b->kind == VALUE_VIA)
		return same_text(a->text, b->text, true, " \t\r\n") && same_parameter(a, b, "branch");
	if (a->kind == VALUE_TAGGED && b->kind == VALUE_TAGGED && !same_parameter(a, b, "tag"))
		return false;

	struct span first = without_brackets(a->text), second = without_brackets(b->text);
	if (looks_like_uri(first) && looks_like_uri(second))
		return uris_equivalent(first, second);
	if (is_integer(first) && is_integer(second))
		return span_number(first) == span_number(second);
	return span_equal_nocase(a->text, b->text) ||
	       (a->whole && !b->whole && span_equal_nocase(a->entry, b->text));
}
