/* Configuration, start and stop. */
#include "as/as.h"

#include <stdlib.h>

#include "as/conference/conference.h"
#include "as/presence/presence.h"
#include "common/admin/admin.h"
#include "common/msrp/msrp.h"

static const struct doc_field fields[] = {
	{DOC_FIELD(struct as_settings, services, DOC_TEXT)},
	{DOC_FIELD(struct as_settings, conference_factory, DOC_TEXT)},
	{DOC_FIELD(struct as_settings, msrp_port, DOC_UNSIGNED), .max = UINT16_MAX},
	{DOC_FIELD(struct as_settings, conferences, DOC_UNSIGNED)},
	{DOC_FIELD(struct as_settings, participants, DOC_UNSIGNED), .min = 2, .max = 1000},
	{DOC_FIELD(struct as_settings, min_expires_s, DOC_UNSIGNED), .min = 1},
	{DOC_FIELD(struct as_settings, max_expires_s, DOC_UNSIGNED), .min = 1},
	{0},
};

static bool configure(void *state, struct node *node, struct error *error)
{
	struct as *as = state;
	struct as_settings *settings = &as->settings;
	as->node = node;
	*settings = (struct as_settings){
		.msrp_port = MSRP_PORT,
		.conferences = 100,
		.participants = 32,
		.min_expires_s = 1,
		.max_expires_s = 3600,
	};
	if (!member_decode(node->self, fields, settings, error))
		return false;
	if (settings->min_expires_s > settings->max_expires_s)
		return doc_error(node->self->settings, error, "min_expires_s is above max_expires_s");

	char *factory = xasprintf("sip:conference-factory@%s", node->network->domain);
	as->factory = identity_key(settings->conference_factory ? settings->conference_factory : factory);
	free(factory);
	if (!*as->factory.text)
		return doc_error(node->self->settings, error, "conference_factory is not a SIP or tel URI");

	as->subscribers.limit = node->network->limits.registrations;
	if (!settings->services)
		return true;
	char *path = network_path(node->network, settings->services);
	bool ok = subscribers_load(&as->subscribers, path, error);
	free(path);
	return ok;
}

static uint64_t read_count(void *count)
{
	return *(const unsigned *)count;
}

static uint64_t count_conferences(void *state)
{
	const struct as *as = state;
	return HASH_COUNT(as->conferences);
}

static uint64_t count_endpoints(void *state)
{
	const struct as *as = state;
	return HASH_COUNT(as->endpoints);
}

static void on_services_changed(void *state, const char *identity)
{
	presence_review_watchers(state, identity);
}

static bool start(void *state, struct node *node, struct error *error)
{
	struct as *as = state;
	if (!(as->proxy = proxy_create(node, &as_proxy_ops, as, error)))
		return false;
	as->dialogs = dialogs_create(as->proxy, NULL, as);
	struct netaddr address = netaddr_with_port(&node->self->address, (uint16_t)as->settings.msrp_port);
	as->msrp = msrp_stack_open(node->root, &address, &node->self->advertised,
				   node->network->limits.connections, error);
	if (!as->msrp)
		return false;

	subscribers_serve(&as->subscribers, on_services_changed, as);
	admin_route("GET", "/api/conferences", conferences_list, as);
	admin_route("GET", "/api/presence", presence_list, as);
	admin_gauge("ims_conferences", "Conferences and group chats", count_conferences, as);
	admin_gauge("ims_endpoint_dialogs", "Dialogs that end at this server", count_endpoints, as);
	admin_gauge("ims_subscriptions", "Subscriptions served", read_count, &as->subscription_count);
	admin_gauge("ims_publications", "Presence documents held", read_count, &as->publication_count);
	node_ready(node);
	return true;
}

static void status(void *state, json_t *json)
{
	const struct as *as = state;
	json_object_set_new(json, "conferences", json_integer(HASH_COUNT(as->conferences)));
	json_object_set_new(json, "subscriptions", json_integer(as->subscription_count));
	json_object_set_new(json, "publications", json_integer(as->publication_count));
}

static void stop(void *state)
{
	struct as *as = state;
	as->stopping = true;
	conferences_stop(as);
	presence_stop(as);
	subscriptions_stop(as);
	endpoints_stop(as);
	msrp_stack_close(as->msrp);
	if (as->proxy) {
		proxy_destroy(as->proxy);
		dialogs_destroy(as->dialogs);
	}
	subscribers_clear(&as->subscribers);
}

const struct node_program as_program = {
	.role = ROLE_AS,
	.name = "ims-as",
	.summary = "An application server: telephony services, conferences, group chat and presence",
	.rules = as_rules,
	.rule_count = AS_RULE_COUNT,
	.state_size = sizeof(struct as),
	.configure = configure,
	.start = start,
	.status = status,
	.stop = stop,
};
