/* The P-CSCF's part of the HTTP API, and its metrics. */
#include "common/admin/admin.h"
#include "common/base/log.h"
#include "pcscf/pcscf.h"

static json_t *describe(const struct registration *registration)
{
	const struct association *association = registration->association;
	const struct identity *usual = registration_default(registration, "");
	json_t *identities = json_array();
	for (const struct identity *identity = registration->identities; identity; identity = identity->next)
		if (!identity->barred)
			json_array_append_new(identities, json_string(identity_name(identity)));
	enum protection protection = association_is_protected(association)
					     ? registration->pcscf->settings.security.protection
					     : PROTECTION_NONE;

	return json_pack("{s:s?, s:s?, s:o, s:s, s:I, s:s, s:s, s:b, s:s, s:b}",                    //
			 "impu", usual ? identity_name(usual) : NULL,                               //
			 "impi", registration->impi,                                                //
			 "identities", identities,                                                  //
			 "contact", registration->contact,                                          //
			 "expires", (json_int_t)(timer_remaining_ms(&registration->expiry) / 1000), //
			 "address", netaddr_host_port(&association->flow.remote).text,              //
			 "transport", transport_name(association->flow.transport),                  //
			 "nat", association->behind_nat,                                            //
			 "protection", protection_name(protection),                                 //
			 "emergency", registration->emergency);
}

static void list_registrations(void *context, struct admin_request *request)
{
	const struct pcscf *pcscf = context;
	json_t *list = json_array();
	for (const struct registration *each = pcscf->registrations; each; each = each->hh.next)
		if (each->active)
			json_array_append_new(list, describe(each));
	admin_reply(request, 200, json_pack("{s:o}", "registrations", list));
}

/* Stands in for the PCRF's Abort-Session-Request. */
static void bearer_loss(void *context, struct admin_request *request)
{
	const char *impu = admin_require(request, "impu");
	if (!impu)
		return;
	struct identity_key key = identity_key(impu);
	if (!key.text[0]) {
		admin_fail(request, 400, "%s is not a SIP or tel URI", impu);
		return;
	}

	bool registered = false;
	unsigned calls = 0;
	for (const struct identity *holder = identity_find(context, &key); holder;
	     holder = holder->group_next) {
		registered |= holder->registration->active;
		calls += release_on_bearer_loss(holder->registration);
	}
	if (!registered && !calls) {
		admin_fail(request, 404, "%s is not registered through this P-CSCF", impu);
		return;
	}
	log_info("%s has lost its bearer: %u dialogs are released", key.text, calls);
	admin_reply(request, 200, json_pack("{s:s, s:i}", "impu", key.text, "released", calls));
}

static uint64_t count_registrations(void *context)
{
	const struct pcscf *pcscf = context;
	return pcscf->active_registrations;
}

static uint64_t count_associations(void *context)
{
	const struct pcscf *pcscf = context;
	return HASH_COUNT(pcscf->associations);
}

static uint64_t count_securities(void *context)
{
	const struct pcscf *pcscf = context;
	return HASH_COUNT(pcscf->securities);
}

void api_install(struct pcscf *pcscf)
{
	admin_route("GET", "/api/registrations", list_registrations, pcscf);
	admin_route("POST", "/api/bearer-loss", bearer_loss, pcscf);
	admin_gauge("ims_registrations", "Registered devices.", count_registrations, pcscf);
	admin_gauge("ims_associations", "Sources that are known as phones.", count_associations, pcscf);
	admin_gauge("ims_security_associations", "Sets of security associations.", count_securities, pcscf);
}
