/* Who has sent a request, and whether they want that kept private (RFC 3325, RFC 3323). */
#include "as/as.h"

#include "common/headers/charging.h"

const char *asserted_identity(msg_t *msg)
{
	struct values identities = header_values(msg, ASSERTED_IDENTITY);
	const char *uri = NULL;
	for (size_t i = 0; i < identities.count && !text_starts(uri, "sip"); i++)
		uri = uri_of(msg, identities.items[i]);
	return uri;
}

bool asserts_identity(msg_t *msg, const char *uri)
{
	struct values identities = header_values(msg, ASSERTED_IDENTITY);
	for (size_t i = 0; uri && i < identities.count; i++)
		if (identity_equal(identities.items[i], uri))
			return true;
	return false;
}

bool asks_for_privacy(msg_t *msg)
{
	return header_has_token(msg, "Privacy", "id") || header_has_token(msg, "Privacy", "header") ||
	       header_has_token(msg, "Privacy", "user");
}
