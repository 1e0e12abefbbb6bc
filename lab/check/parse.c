/* Words, places and variables: what the other forms are made of. */
#include "lab/check/parse.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <utlist.h>

const char *const check_network_names[CHECK_NETWORKS] = {"a", "b"};

void *parser_new(struct parser *parser, size_t size)
{
	void *block = su_zalloc(parser->list->home, size);
	if (!block)
		abort();
	return block;
}

char *parser_copy(struct parser *parser, struct span text)
{
	char *copy = parser_new(parser, text.size + 1);
	return text.size ? memcpy(copy, text.data, text.size) : copy;
}

bool parse_word(struct span *rest, struct span *word)
{
	*rest = span_trim(*rest);
	size_t size = 0;
	for (bool quoted = false; size < rest->size && (quoted || !isspace((unsigned char)rest->data[size]));
	     size++)
		quoted ^= rest->data[size] == '"';
	*word = (struct span){rest->data, size};
	*rest = span_trim(span_skip(*rest, size));
	return size > 0;
}

struct span parse_until(struct span *rest, const char *const *stops)
{
	struct span taken = {span_trim(*rest).data, 0}, ahead = *rest, word;
	while (parse_word(&ahead, &word)) {
		for (const char *const *stop = stops; *stop; stop++)
			if (span_is(word, *stop))
				return taken;
		taken = span_between(taken.data, word.data + word.size);
		*rest = ahead;
	}
	return taken;
}

int parse_choice(struct span word, const char *const *words, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (words[i] && span_is(word, words[i]))
			return (int)i;
	return -1;
}

bool parser_knows_message(const struct parser *parser, struct span name)
{
	for (const struct given *given = parser->given; given; given = given->next)
		if (span_is(name, given->name))
			return true;
	return span_is(name, "when") || span_is(name, "message") || span_is(name, "request");
}

static size_t name_length(struct span text)
{
	size_t size = 0;
	while (size < text.size &&
	       (isalnum((unsigned char)text.data[size]) || text.data[size] == '-' || text.data[size] == '_'))
		size++;
	return size;
}

size_t variable_length(struct span text)
{
	if (text.size < 2 || text.data[0] != '$' || !isalpha((unsigned char)text.data[1]))
		return 0;
	size_t size = 1 + name_length(span_skip(text, 1));
	if (size < text.size && text.data[size] == '.')
		size += 1 + name_length(span_skip(text, size + 1));
	return size;
}

bool parse_variable(struct parser *parser, struct span variable)
{
	static const char *const of_network[] = {"domain", "ioi"};
	static const char *const of_party[] = {"public", "private",      "default",     "sip",    "tel",
					       "number", "tel-sip",      "display",     "domain", "contact",
					       "ip",     "pcscf-port-s", "pcscf-port-c"};
	struct span property = span_skip(variable, 1), owner;
	span_split(&property, '.', &owner);

	if (parse_choice(owner, check_network_names, CHECK_NETWORKS) >= 0)
		return parse_choice(property, of_network, ARRAY_SIZE(of_network)) >= 0 ||
		       error_set(parser->error, "unknown variable %.*s: a network has domain and ioi",
				 SPAN_ARGS(variable));
	if (parse_choice(owner, parser->list->parties, parser->list->party_count) >= 0)
		return parse_choice(property, of_party, ARRAY_SIZE(of_party)) >= 0 ||
		       error_set(
			       parser->error,
			       "unknown variable %.*s: a party has public, private, default, sip, tel, number, "
			       "tel-sip, display, domain, contact, ip, pcscf-port-s and pcscf-port-c",
			       SPAN_ARGS(variable));
	if (parser_knows_message(parser, owner))
		return error_set(parser->error,
				 "%.*s is a field of a message, and cannot stand inside other text",
				 SPAN_ARGS(variable));
	return error_set(parser->error,
			 "unknown variable %.*s: \"%.*s\" is no network, party or name under `given`",
			 SPAN_ARGS(variable), SPAN_ARGS(owner));
}

static bool read_role(struct span name, struct place *place)
{
	for (int role = CAPTURE_ROLE_UNKNOWN + 1; role < CAPTURE_ROLE_COUNT; role++)
		if (span_is(name, capture_role_name(role)))
			place->role = role;
	return place->role != PLACE_ANY;
}

static bool read_place(const struct check_list *list, struct span text, struct place *place)
{
	*place = (struct place){.party = parse_choice(text, list->parties, list->party_count),
				.network = PLACE_ANY,
				.role = PLACE_ANY};
	if (place->party >= 0 || span_is(text, "any") || read_role(text, place))
		return true;

	struct span role = text, network = {0};
	span_split(&role, '.', &network);
	place->network = parse_choice(network, check_network_names, CHECK_NETWORKS);
	return place->network >= 0 && (network.size == text.size || read_role(role, place));
}

struct place *parse_place(struct parser *parser, struct span text)
{
	struct place *places = NULL;
	for (struct span one; span_split(&text, '|', &one);) {
		struct place *place = parser_new(parser, sizeof(*place));
		if (!read_place(parser->list, span_trim(one), place)) {
			error_set(
				parser->error,
				"unknown place \"%.*s\": use a party of this case, a, b, a node such as a.pcscf, or any",
				SPAN_ARGS(one));
			return NULL;
		}
		LL_APPEND(places, place);
	}
	if (!places)
		error_set(parser->error, "a place is missing");
	return places;
}
