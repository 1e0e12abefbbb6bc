/* The node's life, and which procedure a request belongs to (TS 24.229 5.4.3.1). */
#include "scscf/scscf.h"

#include <stdlib.h>
#include <string.h>

#include "scscf/challenge.h"
#include "scscf/departure.h"
#include "scscf/gruu.h"
#include "scscf/hss.h"
#include "scscf/persist.h"
#include "scscf/release.h"
#include "scscf/third_party.h"
#include "scscf/trust.h"
#include "scscf/watcher.h"

struct label label_from(const char *text)
{
	struct label label = {""};
	if (text)
		memcpy(label.text, text, strnlen(text, sizeof(label.text) - 1));
	return label;
}

struct label label_random(void)
{
	return label_from(random_token().text);
}

/* What follows `prefix` in the user part of the Route that led here, or NULL. */
static const char *routed_by(struct txn *txn, const char *prefix)
{
	const url_t *route = txn_own_route(txn);
	return route && route->url_user && text_starts(route->url_user, prefix)
		       ? route->url_user + strlen(prefix)
		       : NULL;
}

static bool asks_for_originating(struct txn *txn)
{
	const url_t *route = txn_own_route(txn);
	return route && (uri_param(txn_request(txn), route, "orig") || text_equal(route->url_user, "orig"));
}

static bool is_from(struct txn *txn, enum role role)
{
	return network_has_role_at(scscf_of(txn)->network, role, &txn_source(txn)->remote);
}

/* Registrations and terminating requests come through an I-CSCF. Only a temporary GRUU leads straight here. */
static bool has_bypassed_entry(struct txn *txn, bool for_self)
{
	if (is_from(txn, ROLE_ICSCF) || is_from(txn, ROLE_SCSCF))
		return false;
	return !(for_self && neighbour_is_known(txn_sender(txn)) &&
		 gruu_is(txn_request(txn), txn_sip(txn)->sip_request->rq_url));
}

/* In a trusted server's own name, so no user is served. It knows us from a third-party REGISTER, and may send
 * its subscription to registration state straight here (TS 24.229 5.7.1.1). */
static void server_request(struct txn *txn)
{
	struct subscriber *subscriber = subscriber_find(scscf_of(txn), txn_sip(txn)->sip_request->rq_url);
	if (subscriber && regevent_is_for(txn, subscriber))
		terminating_request(txn);
	else
		onward_request(txn);
}

static void initial_request(struct txn *txn, bool for_self)
{
	struct txn_data *data = txn_data(txn);
	const sip_request_t *line = txn_sip(txn)->sip_request;
	bool is_register = line->rq_method == sip_method_register;
	const char *token = routed_by(txn, VISIT_ROUTE_PREFIX);
	const char *binding_id = routed_by(txn, SERVICE_ROUTE_PREFIX);
	bool known = neighbour_is_known(txn_sender(txn));
	trust_screen(txn, txn_request(txn), txn_sender(txn));
	/* TS 24.229 4.5.2: the first node makes the icid. For a phone's request that is its P-CSCF. */
	if (!data->icid && !is_register && !binding_id && !token)
		data->icid = charging_begin(txn_request(txn), NULL);

	if (known && for_self && !line->rq_url->url_user && line->rq_method == sip_method_options)
		txn_reply(txn, 200);
	else if (known && !is_register && token)
		isc_resume(txn, token);
	else if (known && !is_register && (binding_id || asks_for_originating(txn)))
		originating_request(txn, binding_id);
	else if (!is_register && !for_self && neighbour_has_role(txn_sender(txn), ROLE_AS) &&
		 neighbour_has_role(data->origin, ROLE_AS) && neighbour_is_trusted(data->origin))
		server_request(txn);
	else if (has_bypassed_entry(txn, for_self) && rule_on(txn, RULE_STRANGER))
		txn_reject(txn, 403,
			   "it came neither through the I-CSCF, nor from a configured node or peer along a "
			   "route that this S-CSCF gave out");
	else if (is_register)
		register_request(txn);
	else
		terminating_request(txn);
}

static void on_request(struct txn *txn)
{
	struct txn_data *data = txn_data(txn);
	const sip_t *sip = txn_sip(txn);
	bool for_self = !sip->sip_route && proxy_is_self(txn_proxy(txn), sip->sip_request->rq_url);
	data->origin = trust_origin(txn);
	data->upstream = neighbour_has_role(data->origin, ROLE_AS) ? PARTY_SERVER : PARTY_NETWORK;
	departure_note_request(txn);

	if (message_is_initial(sip) || sip->sip_request->rq_method == sip_method_register)
		initial_request(txn, for_self);
	else if (for_self && !sip->sip_request->rq_url->url_user)
		regevent_refresh(txn);
	else
		in_dialog_request(txn);
}

static void on_keep(struct txn *txn)
{
	struct txn_data *data = txn_data(txn);
	const char **texts[] = {&data->icid, &data->charging_addresses, &data->upstream_ioi,
				&data->received_ioi, &data->served_user};
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		*texts[i] = txn_keep(txn, *texts[i]);
}

static void on_destroy(struct txn *txn)
{
	const struct txn_data *data = txn_data(txn);
	cx_cancel(data->cx_call);
	store_cancel(data->store_call);
	enum_cancel(data->enum_query);
	isc_end(txn);
	free(data->forks);
}

static const struct proxy_ops proxy_ops = {
	.data_size = sizeof(struct txn_data),
	.request = on_request,
	.outgoing = departure_request,
	.returning = forward_returning,
	.keep = on_keep,
	.destroy = on_destroy,
};

static bool configure(void *state, struct node *node, struct error *error)
{
	struct scscf *scscf = state;
	scscf->node = node;
	scscf->network = node->network;
	scscf->uri = xasprintf("sip:%s:%u", node->self->name, netaddr_port(&node->self->advertised));
	return settings_read(&scscf->settings, node->network, node->self, error);
}

static bool start(void *state, struct node *node, struct error *error)
{
	struct scscf *scscf = state;
	const struct network *network = node->network;
	scscf->proxy = proxy_create(node, &proxy_ops, scscf, error);
	if (!scscf->proxy)
		return false;
	scscf->numbers = enum_resolver_create(node->root, node_resolver_file(node), network->dns.enum_suffix,
					      network->timers.dns_ms);
	if (!scscf->numbers)
		return error_set(error, "cannot set up the resolver for ENUM");
	scscf->store = node->store;
	scscf->dialogs = dialogs_create(scscf->proxy, &release_dialogs_ops, scscf);
	api_start(scscf);
	scscf->cx = cx_connect(node, &hss_handlers, scscf, error);
	return scscf->cx && persist_load(scscf, error);
}

static void stop(void *state)
{
	struct scscf *scscf = state;
	/* Watchers let go of their NOTIFYs, so they end before the proxy does. */
	while (scscf->subscribers)
		subscriber_free(scscf->subscribers);
	if (scscf->proxy)
		proxy_destroy(scscf->proxy);
	if (scscf->dialogs)
		dialogs_destroy(scscf->dialogs);
	while (scscf->challenges)
		challenge_free(scscf->challenges);
	isc_stop(scscf);
	third_party_stop(scscf);
	enum_resolver_destroy(scscf->numbers);
	cx_close(scscf->cx);
	settings_clear(&scscf->settings);
	free(scscf->uri);
}

const struct node_program scscf_program = {
	.role = ROLE_SCSCF,
	.name = "ims-scscf",
	.summary = "The S-CSCF: registrar, and the proxy that applies each user's services",
	.rules = scscf_rules,
	.rule_count = RULE_COUNT,
	.state_size = sizeof(struct scscf),
	.configure = configure,
	.start = start,
	.status = api_status,
	.stop = stop,
};
