/* ENUM (RFC 6116, RFC 3764): from an E.164 number to a SIP URI, asynchronously on the event loop. */
#pragma once

#include <stdbool.h>

#include <sofia-sip/su_wait.h>

enum {
	ENUM_NAME_SIZE = 256,
	ENUM_URI_SIZE = 512,
};

enum enum_result {
	ENUM_FOUND,
	ENUM_UNKNOWN, /* the tree has no SIP URI for that number */
	ENUM_FAILED,  /* the server is down, silent or refusing */
};

struct enum_resolver;
struct enum_query;

/* `uri` is borrowed, and NULL unless the result is ENUM_FOUND. */
typedef void enum_fn(void *context, enum enum_result result, const char *uri);

/* `suffix` is the root of the tree, such as "e164.arpa"; it is not copied. NULL if the resolver fails. */
struct enum_resolver *enum_resolver_create(su_root_t *root, const char *resolver_file, const char *suffix,
					   unsigned deadline_ms);
/* Cancel the queries first. Accepts NULL. */
void enum_resolver_destroy(struct enum_resolver *resolver);

/* `number` is "+" and digits. The callback runs exactly once, within the deadline and never before this
 * returns, unless the query is cancelled. Answers are not cached: a change in the tree shows at once. */
struct enum_query *enum_lookup(struct enum_resolver *resolver, const char *number, enum_fn *done,
			       void *context);
/* Only before the callback has begun. Accepts NULL. */
void enum_cancel(struct enum_query *query);

/* "+4412" becomes "2.1.4.4.<suffix>". False unless it is "+" and 1 to 15 digits. */
bool enum_name(const char *number, const char *suffix, char name[ENUM_NAME_SIZE]);
/* Applies a NAPTR record to the number. False if it is not a terminal one for SIP, is malformed, or does not
 * match. */
bool enum_apply(const char *flags, const char *services, const char *regexp, const char *number,
		char uri[ENUM_URI_SIZE]);
