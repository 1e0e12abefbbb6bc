#include "common/headers/charging.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "common/headers/params.h"

/* TS 24.229 7.2A.5.2: the parameters that make up access-network-charging-info. */
static const char *const access_params[] = {
	"access-network-charging-info",
	"ggsn",
	"auth-token",
	"pdp-info",
	"pdp-sig",
	"pdp-item",
	"gcid",
	"flow-id",
	"pdngw",
	"eps-info",
	"eps-item",
	"eps-sig",
	"ecid",
	"bras",
	"dsl-bearer-info",
	"bcid",
	"packetcable-multimedia",
	"pdg",
	"smf",
	"5gs-info",
	"ip-edge",
	"fiber",
};

const char *charging_get(msg_t *msg, const char *name)
{
	return param_get(msg, header_get(msg, CHARGING_VECTOR), ';', name);
}

static void replace_vector(msg_t *msg, const char *vector)
{
	if (*vector)
		header_set(msg, CHARGING_VECTOR, "%s", vector);
	else
		header_remove(msg, CHARGING_VECTOR);
}

void charging_set(msg_t *msg, const char *name, const char *value)
{
	const char *vector = header_get(msg, CHARGING_VECTOR);

	if (vector && value)
		replace_vector(msg, param_with(msg, vector, ';', name, param_value(msg, value)));
	else if (vector && param_get(msg, vector, ';', name))
		replace_vector(msg, param_without(msg, vector, ';', name));
}

void charging_add(msg_t *msg, const char *name, const char *value)
{
	const char *vector = header_get(msg, CHARGING_VECTOR);

	if (vector)
		header_set(msg, CHARGING_VECTOR, "%s;%s=%s", vector, name, param_value(msg, value));
}

const char *charging_begin(msg_t *msg, const char *icid)
{
	const struct random_token fresh = random_token();

	icid = message_printf(msg, "%s", icid ?: fresh.text);
	header_set(msg, CHARGING_VECTOR, "icid-value=%s", param_value(msg, icid));
	return icid;
}

const char *charging_ioi(msg_t *msg, enum ioi_type type, const char *name)
{
	return type == IOI_HOME ? name : message_printf(msg, "Type %d %s", type, name);
}

static bool is_access_info(const char *param)
{
	param += strspn(param, " \t");
	size_t size = strcspn(param, "=; \t");

	for (size_t i = 0; i < ARRAY_SIZE(access_params); i++)
		if (tolower((unsigned char)*param) == *access_params[i] && strlen(access_params[i]) == size &&
		    strncasecmp(param, access_params[i], size) == 0)
			return true;
	return false;
}

static const char *after(const char *param)
{
	param += param_span(param, ';');
	return *param ? param + 1 : NULL;
}

bool charging_has_access_info(msg_t *msg)
{
	for (const char *param = header_get(msg, CHARGING_VECTOR); param; param = after(param))
		if (is_access_info(param))
			return true;
	return false;
}

void charging_remove_access_info(msg_t *msg)
{
	struct buffer kept = {0};
	bool found = false;

	for (const char *param = header_get(msg, CHARGING_VECTOR); param; param = after(param)) {
		if (is_access_info(param)) {
			found = true;
			continue;
		}
		buffer_append(&kept, ";", kept.length > 0);
		buffer_append(&kept, param, param_span(param, ';'));
	}
	if (found)
		replace_vector(msg, kept.text ?: "");
	free(kept.text);
}

static const char *with_addresses(msg_t *msg, const char *value, const char *name, const struct doc *addresses)
{
	for (size_t i = 0; i < doc_item_count(addresses); i++)
		value = message_printf(msg, "%s%s%s=%s", value ?: "", value ? ";" : "", name,
				       param_value(msg, doc_item(addresses, i)->text));
	return value;
}

const char *charging_addresses(msg_t *msg, const struct network *network)
{
	return with_addresses(msg, with_addresses(msg, NULL, "ccf", network->charging.ccf), "ecf",
			      network->charging.ecf);
}
