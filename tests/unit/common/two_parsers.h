/* Holds message_parse_plain() against the library's own parser. The fuzzer uses it too. */
#pragma once

#include <string.h>

#include <sofia-sip/msg_header.h>

#include "common/base/text.h"
#include "common/headers/plain.h"
#include "common/headers/wire.h"

enum comparison {
	PARSERS_AGREE,
	PARSERS_DIFFER,
	NOT_PLAIN,
};

static inline size_t place_of(msg_t *msg, const msg_header_t *wanted)
{
	size_t place = 0;

	for (const msg_header_t *line = *msg_chain_head(msg); line != wanted; line = line->sh_succ)
		place++;
	return place;
}

static inline bool same_reading(msg_t *a, msg_t *b)
{
	const msg_header_t *x = *msg_chain_head(a), *y = *msg_chain_head(b);

	for (; x && y; x = x->sh_succ, y = y->sh_succ)
		if (x->sh_class != y->sh_class || x->sh_len != y->sh_len ||
		    memcmp(x->sh_data, y->sh_data, x->sh_len) != 0 ||
		    !text_equal(wire_field(msg_home(a), x), wire_field(msg_home(b), y)) ||
		    place_of(a, x->sh_next) != place_of(b, y->sh_next) || *x->sh_prev != x)
			return false;
	return !x && !y && sip_object(a)->sip_flags == sip_object(b)->sip_flags && !sip_object(b)->sip_error;
}

static inline enum comparison compare_parsers(const char *text, size_t size)
{
	msg_t *plain = message_parse_plain(text, size);

	if (!plain)
		return NOT_PLAIN;
	msg_t *usual = message_parse_by_library(text, size);
	bool same = usual && same_reading(plain, usual);
	msg_destroy(plain);
	msg_destroy(usual);
	return same ? PARSERS_AGREE : PARSERS_DIFFER;
}
