/* What hiding and restoring share. */
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "common/headers/charging.h"
#include "common/headers/params.h"
#include "common/headers/uri.h"
#include "ibcf/ibcf.h"

const char *const route_headers[] = {"Record-Route", "Route", "Path", "Service-Route"};
const char *const endpoint_headers[] = {"From",     "To",          "Contact",          ASSERTED_IDENTITY,
					"Refer-To", "Referred-By", "P-Called-Party-ID"};

static const char *keep(msg_t *msg, char *text)
{
	const char *copy = message_strdup(msg, text);

	free(text);
	return copy;
}

const char *token_seal(const struct txn *txn, msg_t *msg, enum hiding_kind kind, const char *text)
{
	return keep(msg, hiding_seal(&ibcf_of(txn)->key, kind, text));
}

const char *token_open(const struct txn *txn, msg_t *msg, const char *token, enum hiding_kind *kind)
{
	return token ? keep(msg, hiding_open(&ibcf_of(txn)->key, token, kind)) : NULL;
}

/* RFC 3261 20: without angle brackets, the parameters are the header's. */
const char *entry_uri(msg_t *msg, const char *entry)
{
	if (entry[param_span(entry, '<')])
		return uri_of(msg, entry);
	return message_strndup(msg, entry, strcspn(entry, "; \t"));
}

const char *entry_with_uri(msg_t *msg, const char *entry, const char *uri)
{
	size_t name = param_span(entry, '<');

	if (!entry[name])
		return message_printf(msg, "<%s>%s", uri, entry + strcspn(entry, ";"));
	return message_printf(msg, "%.*s<%s%s", (int)name, entry, uri, strchr(entry + name, '>') ?: ">");
}
