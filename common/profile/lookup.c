/* Questions to a profile that has been read. */
#include "common/profile/profile.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "common/headers/uri.h"
#include "common/profile/pattern.h"

const struct profile_identity *profile_default_identity(const struct profile *profile)
{
	for (size_t i = 0; i < profile->identity_count; i++)
		if (!profile->identities[i].barred)
			return &profile->identities[i];
	return NULL;
}

const struct profile_identity *profile_find_identity(const struct profile *profile, const url_t *url)
{
	struct identity_key key = identity_key_of(url);
	if (!*key.text)
		return NULL;
	for (size_t i = 0; i < profile->identity_count; i++)
		if (text_equal(profile->identities[i].key, key.text))
			return &profile->identities[i];
	for (size_t i = 0; i < profile->identity_count; i++)
		if (profile_wildcard_covers(profile->identities[i].wildcard, key.text))
			return &profile->identities[i];
	return NULL;
}

bool profile_are_aliases(const struct profile_identity *a, const struct profile_identity *b)
{
	return a->service == b->service && text_equal(a->alias_group, b->alias_group);
}

bool profile_allows_service(const struct profile_service *service, const char *icsi)
{
	for (size_t i = 0; i < service->allowed_service_count; i++)
		if (text_equal_nocase(service->allowed_services[i], icsi))
			return true;
	return service->allowed_service_count == 0;
}

const struct ifc *profile_next_ifc(const struct profile_service *service, size_t *position,
				   const struct ifc_request *request)
{
	while (*position < service->ifc_count) {
		const struct ifc *ifc = service->ifcs[(*position)++];
		if (ifc_matches(ifc, request))
			return ifc;
	}
	return NULL;
}

static bool matches_whole(const char *pattern, size_t pattern_size, const char *text, size_t text_size)
{
	regex_t regex;
	char why[80];
	char *anchored = xasprintf("^(%.*s)$", (int)pattern_size, pattern);
	char *subject = xstrndup(text, text_size);
	bool matched = false;
	if (pattern_compile(&regex, anchored, REG_NOSUB, why, sizeof why)) {
		matched = regexec(&regex, subject, 0, NULL, 0) == 0;
		regfree(&regex);
	}
	free(anchored);
	free(subject);
	return matched;
}

bool profile_wildcard_covers(const char *wildcard, const char *uri)
{
	const char *open = wildcard ? strchr(wildcard, '!') : NULL;
	const char *close = open ? strrchr(open, '!') : NULL;
	if (open == close)
		return false;
	size_t before = open - wildcard, after = strlen(close + 1), size = strlen(uri);
	return size >= before + after && strncmp(uri, wildcard, before) == 0 &&
	       text_equal_nocase(uri + size - after, close + 1) &&
	       matches_whole(open + 1, close - open - 1, uri + before, size - before - after);
}
