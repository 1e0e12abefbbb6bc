/* URIs and identities. Every function takes a bare URI or a name-addr with parameters. */
#pragma once

#include <sofia-sip/url.h>

#include "common/headers/message.h"

#define IDENTITY_KEY_MAX 256

/* The URI within a name-addr, as written. NULL for NULL. */
const char *uri_of(msg_t *msg, const char *value);
/* NULL if it is malformed. */
url_t *uri_parse(msg_t *msg, const char *value);
const char *uri_text(msg_t *msg, const url_t *url);
/* A URI parameter's value; "" for a bare one; NULL if absent. */
const char *uri_param(msg_t *msg, const url_t *url, const char *name);
/* A bare URI with `lr`, for a Route: the HSS and the configuration need not give it. */
const char *uri_loose(msg_t *msg, const char *uri);
/* RFC 3261 19.1.4 and RFC 3966 4, parameters included: for contacts and routes. */
bool uri_equal(const char *a, const char *b);
/* Whether two route sets have equal URIs in the same order. */
bool uri_lists_equal(struct values a, struct values b);

/* The one spelling of an identity, for comparing and as a hash key: "sip:user@host" with the host in lower
 * case, escapes undone and no parameters; or "tel:+33123", with no separators. A SIP URI with user=phone gives
 * the tel form. A local number keeps its context: "tel:2723;phone-context=ims.example", unless that is a global
 * prefix, which is put before it. Empty if the URI is malformed or too long. */
struct identity_key {
	char text[IDENTITY_KEY_MAX];
};
struct identity_key identity_key(const char *value);
struct identity_key identity_key_of(const url_t *url);
bool identity_equal(const char *a, const char *b);
/* "+33123" within the key of a global number, else NULL. */
const char *identity_global_number(const struct identity_key *key);
