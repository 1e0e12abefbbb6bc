/* Who sent a request, and so which procedure it belongs to. */
#include "pcscf/pcscf.h"

/* Phones and monitors use OPTIONS as a keep-alive, registered or not. */
static bool is_ping(const struct txn *txn)
{
	const sip_request_t *line = txn_sip(txn)->sip_request;
	const url_t *target = line->rq_url;
	if (line->rq_method != sip_method_options || !message_is_initial(txn_sip(txn)) || target->url_user)
		return false;
	return proxy_is_self(txn_proxy(txn), target) ||
	       (target->url_host && home_is_known(pcscf_of(txn), target->url_host) && !txn_sip(txn)->sip_route);
}

static void from_network(struct txn *txn)
{
	const sip_t *sip = txn_sip(txn);
	if (message_is_initial(sip))
		terminating_request(txn);
	else if (sip->sip_request->rq_method == sip_method_notify && !sip->sip_route &&
		 proxy_is_self(txn_proxy(txn), sip->sip_request->rq_url))
		subscription_notify(txn);
	else
		subsequent_request(txn, NULL, true);
}

/* `association` is NULL for a stranger. */
static void from_outside(struct txn *txn, struct association *association)
{
	if (message_is_initial(txn_sip(txn)))
		originating_request(txn, association);
	else
		subsequent_request(txn, association, false);
}

/* TS 33.203 7.1: the protected port takes only what a security association covers. */
static void on_protected_port(struct txn *txn, bool is_register)
{
	const struct security *security = security_at(pcscf_of(txn), &txn_source(txn)->remote);
	if (!security)
		txn_ignore(txn, "it came to the protected port, but over no security association");
	else if (is_register)
		register_request(txn);
	else if (security_is_temporary(security))
		txn_reject(txn, 403, "a temporary security association serves only to answer the challenge");
	else
		from_outside(txn, security->association);
}

static void on_request(struct txn *txn)
{
	bool is_register = txn_sip(txn)->sip_request->rq_method == sip_method_register;
	if (is_ping(txn)) {
		txn_reply(txn, 200);
	} else if (txn_source(txn)->local_port) {
		on_protected_port(txn, is_register);
	} else if (is_register) {
		register_request(txn);
	} else {
		/* A phone comes first, because it may share its host with a node. */
		struct association *association = association_of(txn);
		if (!association && (home_is_sender(txn, NULL) || emergency_is_sender(txn)))
			from_network(txn);
		else
			from_outside(txn, association);
	}
}

static void on_returning(struct txn *txn, msg_t *response)
{
	const struct txn_data *data = txn_data(txn);
	session_response(txn, response);
	if (data->direction != FROM_PHONE)
		return;
	screen_to_phone(txn, response);
	const struct registration *registration = registration_find(pcscf_of(txn), data->token.text);
	if (registration)
		route_show_phone(txn, response, registration->association);
}

static void on_keep(struct txn *txn)
{
	struct txn_data *data = txn_data(txn);
	data->icid = txn_keep(txn, data->icid);
	data->called = txn_keep(txn, data->called);
}

static const struct proxy_ops ops = {
	.data_size = sizeof(struct txn_data),
	.request = on_request,
	.returning = on_returning,
	.keep = on_keep,
};

static bool configure(void *state, struct node *node, struct error *error)
{
	struct pcscf *pcscf = state;
	pcscf->node = node;
	pcscf->network = node->network;
	return settings_read(&pcscf->settings, node->network, node->self, error);
}

static bool start(void *state, struct node *node, struct error *error)
{
	struct pcscf *pcscf = state;
	pcscf->proxy = proxy_create(node, &ops, pcscf, error);
	if (!pcscf->proxy)
		return false;
	pcscf->dialogs = dialogs_create(pcscf->proxy, &release_ops, pcscf);
	if (!securities_open(pcscf, error) || !persist_open(pcscf, error))
		return false;
	api_install(pcscf);
	node_ready(node);
	return true;
}

static void status(void *state, json_t *out)
{
	const struct pcscf *pcscf = state;
	const struct security_settings *security = &pcscf->settings.security;
	json_object_set_new(out, "registrations", json_integer((json_int_t)pcscf->active_registrations));
	json_object_set_new(out, "dialogs", json_integer((json_int_t)dialogs_count(pcscf->dialogs)));
	json_object_set_new(
		out, "protection",
		json_string(protection_name(security->agreement == AGREEMENT_OFF ? PROTECTION_NONE
										 : security->protection)));
}

static void stop(void *state)
{
	struct pcscf *pcscf = state;
	persist_close(pcscf);
	/* Subscriptions hold requests of the proxy's. */
	for (struct registration *each = pcscf->registrations; each; each = each->hh.next)
		subscription_free(each, false);
	if (pcscf->proxy) {
		proxy_destroy(pcscf->proxy);
		dialogs_destroy(pcscf->dialogs);
	}
	registrations_free(pcscf);
	securities_close(pcscf);
}

const struct node_program pcscf_program = {
	.role = ROLE_PCSCF,
	.name = "ims-pcscf",
	.summary = "The P-CSCF: where phones attach to the IMS.",
	.rules = pcscf_rules,
	.rule_count = RULE_PCSCF_COUNT,
	.state_size = sizeof(struct pcscf),
	.configure = configure,
	.start = start,
	.status = status,
	.stop = stop,
};
