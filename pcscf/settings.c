#include "pcscf/settings.h"

#include <string.h>

#include "common/base/text.h"

static const char *const wrong_route_names[] = {"replace", "reject", NULL};
static const char *const wrong_response_names[] = {"restore", "drop", NULL};
static const char *const agreement_names[] = {"off", "optional", "required", NULL};
static const char *const protection_names[] = {"none", "ports-only", "esp", NULL};

static const struct doc_field security_fields[] = {
	{DOC_FIELD(struct security_settings, agreement, DOC_CHOICE), .choices = agreement_names},
	{DOC_FIELD(struct security_settings, protection, DOC_CHOICE), .choices = protection_names},
	{DOC_FIELD(struct security_settings, server_port, DOC_UNSIGNED), .min = 1, .max = UINT16_MAX},
	{DOC_FIELD(struct security_settings, client_ports, DOC_TEXTS)},
	{0},
};

static const struct doc_field emergency_fields[] = {
	{DOC_FIELD(struct emergency_settings, ecscf, DOC_TEXT)},
	{DOC_FIELD(struct emergency_settings, numbers, DOC_TREE)},
	{0},
};

static const struct doc_field fields[] = {
	{DOC_FIELD(struct settings, visited_network, DOC_TEXT)},
	{DOC_FIELD(struct settings, wrong_route, DOC_CHOICE), .choices = wrong_route_names},
	{DOC_FIELD(struct settings, wrong_response, DOC_CHOICE), .choices = wrong_response_names},
	{DOC_FIELD(struct settings, reg_subscription, DOC_BOOL)},
	{DOC_FIELD(struct settings, subscription_margin, DOC_UNSIGNED), .min = 1, .max = 86400},
	{DOC_FIELD(struct settings, security, DOC_SECTION), .fields = security_fields},
	{DOC_FIELD(struct settings, emergency, DOC_SECTION), .fields = emergency_fields},
	{DOC_FIELD(struct settings, session_timer, DOC_SECTION), .fields = session_timer_fields},
	{DOC_FIELD(struct settings, sdp, DOC_SECTION), .fields = media_policy_fields},
	{0},
};

const char *protection_name(enum protection protection)
{
	return protection_names[protection];
}

static bool read_client_ports(struct security_settings *security, struct error *error)
{
	const struct doc *ports = security->client_ports;
	for (size_t i = 0; ports && i < CLIENT_PORT_COUNT; i++) {
		unsigned long port = 0;
		if (doc_item_count(ports) != CLIENT_PORT_COUNT ||
		    !text_to_unsigned(doc_item(ports, i)->text, UINT16_MAX, &port) || !port)
			return doc_error(ports, error,
					 "client_ports must be two port numbers, as in [5062, 5063]");
		security->client_port[i] = port;
	}
	return true;
}

static bool check_security(struct security_settings *security, const struct member *self, struct error *error)
{
	const struct doc *section = doc_get(self->settings, "security");
	if (security->protection == PROTECTION_NONE) {
		if (security->agreement == AGREEMENT_REQUIRED)
			return doc_error(section, error,
					 "agreement: required needs protection: esp or ports-only");
		security->agreement = AGREEMENT_OFF;
	}
	if (!read_client_ports(security, error))
		return false;

	const unsigned ports[] = {netaddr_port(&self->address), self->tls_port, security->server_port,
				  security->client_port[0], security->client_port[1]};
	for (size_t i = 0; security->agreement != AGREEMENT_OFF && i < ARRAY_SIZE(ports); i++)
		for (size_t j = 0; j < i; j++)
			if (ports[i] == ports[j])
				return doc_error(section, error,
						 "port %u is used twice: each protected port needs its own",
						 ports[i]);
	return true;
}

static bool check_emergency(const struct emergency_settings *emergency, const struct member *self,
			    struct error *error)
{
	const char *ecscf = emergency->ecscf;
	if (ecscf && (!text_starts(ecscf, "sip:") || !ecscf[strlen("sip:")] || strpbrk(ecscf, " <>,\"\t\r\n")))
		return doc_error(doc_get(doc_get(self->settings, "emergency"), "ecscf"), error,
				 "ecscf must be a SIP URI, as in sip:192.0.2.9:5060");
	if (emergency->numbers && emergency->numbers->kind != DOC_MAP)
		return doc_error(emergency->numbers, error,
				 "numbers must be a map, as in {112: urn:service:sos}");
	DOC_FOREACH(number, emergency->numbers)
		if (!number->text || !text_starts(number->text, "urn:service:"))
			return doc_error(number, error, "%s needs a service URN, such as urn:service:sos",
					 number->key);
	return true;
}

bool settings_read(struct settings *settings, const struct network *network, const struct member *self,
		   struct error *error)
{
	*settings = (struct settings){
		.visited_network = network->domain,
		.reg_subscription = true,
		.subscription_margin = 600,
		.security = {.agreement = AGREEMENT_OPTIONAL, .server_port = 5064, .client_port = {5062, 5063}},
		.session_timer = SESSION_TIMER_DEFAULTS,
	};
	return member_decode(self, fields, settings, error) &&
	       check_security(&settings->security, self, error) &&
	       check_emergency(&settings->emergency, self, error);
}
