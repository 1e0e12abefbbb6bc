#include "scscf/settings.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "common/headers/uri.h"

enum {
	YEAR_S = 365 * 24 * 3600
};

static const char *const authentications[] = {"challenge", "none", NULL};

static const struct doc_field fields[] = {
	{DOC_FIELD(struct settings, authentication, DOC_CHOICE), .choices = authentications},
	{DOC_FIELD(struct settings, min_expires_s, DOC_UNSIGNED), .min = 1, .max = YEAR_S},
	{DOC_FIELD(struct settings, default_expires_s, DOC_UNSIGNED), .min = 1, .max = YEAR_S},
	{DOC_FIELD(struct settings, max_expires_s, DOC_UNSIGNED), .min = 1, .max = YEAR_S},
	{DOC_FIELD(struct settings, reauthenticate_s, DOC_UNSIGNED), .min = 1, .max = YEAR_S},
	{DOC_FIELD(struct settings, unregistered_s, DOC_UNSIGNED), .min = 1, .max = YEAR_S},
	{DOC_FIELD(struct settings, max_contacts, DOC_UNSIGNED), .min = 1, .max = 100},
	{DOC_FIELD(struct settings, max_watchers, DOC_UNSIGNED), .min = 1, .max = 1000},
	{DOC_FIELD(struct settings, sdp, DOC_SECTION), .fields = media_policy_fields},
	{DOC_FIELD(struct settings, gruu, DOC_BOOL)},
	{DOC_FIELD(struct settings, reject_unsubscribed_services, DOC_BOOL)},
	{DOC_FIELD(struct settings, services, DOC_TREE)},
	{DOC_FIELD(struct settings, breakout, DOC_TREE)},
	{DOC_FIELD(struct settings, shared_ifc_sets, DOC_TREE)},
	{0},
};

static const struct doc_field breakout_fields[] = {
	{DOC_FIELD(struct breakout, prefix, DOC_TEXT), .required = true},
	{DOC_FIELD(struct breakout, uri, DOC_TEXT), .required = true},
	{0},
};

/* Absent, or a map whose values are all scalars. */
static bool is_plain_map(const struct doc *map)
{
	DOC_FOREACH(item, map) {
		if (item->kind != DOC_SCALAR)
			return false;
	}
	return !map || map->kind == DOC_NULL || map->kind == DOC_MAP;
}

static bool read_gateway(const struct doc *item, struct breakout *gateway, struct error *error)
{
	if (!doc_decode(item, breakout_fields, gateway, error))
		return false;
	const char *digits = gateway->prefix + (gateway->prefix[0] == '+');
	if (digits[strspn(digits, "0123456789")])
		return doc_error(item, error, "the prefix \"%s\" is not digits, with or without a leading +",
				 gateway->prefix);
	if (!text_starts(gateway->uri, "sip:") || !identity_key(gateway->uri).text[0])
		return doc_error(item, error, "\"%s\" is not a SIP URI such as sip:mgcf.example.net",
				 gateway->uri);
	return true;
}

static bool read_gateways(struct settings *settings, struct error *error)
{
	settings->gateway_count = doc_item_count(settings->breakout);
	settings->gateways = xcalloc(settings->gateway_count + 1, sizeof(*settings->gateways));
	for (size_t i = 0; i < settings->gateway_count; i++) {
		if (!read_gateway(doc_item(settings->breakout, i), &settings->gateways[i], error))
			return false;
	}
	return true;
}

static bool read_shared_set(struct settings *settings, const struct network *network, const struct doc *item,
			    struct error *error)
{
	unsigned long id;
	if (!text_to_unsigned(item->key, INT_MAX, &id))
		return doc_error(item, error, "a shared set is named by a number, not by \"%s\"", item->key);

	char why[256];
	char *path = network_path(network, item->text);
	char *xml = text_read_file(path, error);
	bool read = xml != NULL;
	if (xml && !profile_shared_sets_add(settings->shared_sets, (int)id, xml, strlen(xml), why, sizeof(why)))
		read = error_set(error, "%s: %s", path, why);
	free(xml);
	free(path);
	return read;
}

bool settings_read(struct settings *settings, const struct network *network, const struct member *self,
		   struct error *error)
{
	*settings = (struct settings){
		.min_expires_s = 10,
		.default_expires_s = 3600,
		.max_expires_s = 600000,
		.reauthenticate_s = 60,
		.unregistered_s = 600,
		.max_contacts = 10,
		.max_watchers = 32,
		.gruu = true,
		.shared_sets = profile_shared_sets_new(),
	};
	if (!member_decode(self, fields, settings, error) || !read_gateways(settings, error))
		return false;
	if (settings->min_expires_s > settings->max_expires_s)
		return doc_error(self->settings, error, "min_expires_s (%u) is above max_expires_s (%u)",
				 settings->min_expires_s, settings->max_expires_s);
	if (settings->default_expires_s < settings->min_expires_s)
		settings->default_expires_s = settings->min_expires_s;
	if (!is_plain_map(settings->services))
		return doc_error(settings->services, error,
				 "services must map media types or methods to ICSIs");
	if (!is_plain_map(settings->shared_ifc_sets))
		return doc_error(settings->shared_ifc_sets, error, "shared_ifc_sets must map numbers to files");
	DOC_FOREACH(item, settings->shared_ifc_sets) {
		if (!read_shared_set(settings, network, item, error))
			return false;
	}
	return true;
}

void settings_clear(struct settings *settings)
{
	free(settings->gateways);
	if (settings->shared_sets)
		profile_shared_sets_free(settings->shared_sets);
}

const char *settings_gateway(const struct settings *settings, const char *number)
{
	const struct breakout *best = NULL;
	for (size_t i = 0; i < settings->gateway_count; i++) {
		const struct breakout *gateway = &settings->gateways[i];
		if (text_starts(number, gateway->prefix) &&
		    (!best || strlen(gateway->prefix) > strlen(best->prefix)))
			best = gateway;
	}
	return best ? best->uri : NULL;
}
