#include "common/headers/trust.h"

#include "common/headers/charging.h"

static const char *const inner_headers[] = {
	ACCESS_NETWORK_INFO, CHARGING_ADDRESSES, "P-Served-User",        "P-Asserted-Service",
	"P-Profile-Key",     "P-User-Database",  "P-Visited-Network-ID", "P-Private-Network-Indication",
};

static const char *const asserted_headers[] = {ASSERTED_IDENTITY, CHARGING_VECTOR, "P-Called-Party-ID",
					       "P-Early-Media"};

static bool has_any(msg_t *msg, const char *const *names, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (header_present(msg, names[i]))
			return true;
	return false;
}

static void remove_all(msg_t *msg, const char *const *names, size_t count)
{
	for (size_t i = 0; i < count; i++)
		header_remove(msg, names[i]);
}

bool trust_has_assertions(msg_t *msg)
{
	return has_any(msg, asserted_headers, ARRAY_SIZE(asserted_headers)) ||
	       has_any(msg, inner_headers, ARRAY_SIZE(inner_headers));
}

void trust_remove_assertions(msg_t *msg)
{
	remove_all(msg, asserted_headers, ARRAY_SIZE(asserted_headers));
	remove_all(msg, inner_headers, ARRAY_SIZE(inner_headers));
}

static bool identity_is_private(msg_t *msg)
{
	return header_has_token(msg, "Privacy", "id") && header_present(msg, ASSERTED_IDENTITY);
}

bool trust_has_confidences(msg_t *msg)
{
	return identity_is_private(msg) || charging_has_access_info(msg) ||
	       has_any(msg, inner_headers, ARRAY_SIZE(inner_headers));
}

void trust_remove_confidences(msg_t *msg)
{
	if (identity_is_private(msg))
		header_remove(msg, ASSERTED_IDENTITY);
	charging_remove_access_info(msg);
	remove_all(msg, inner_headers, ARRAY_SIZE(inner_headers));
}
