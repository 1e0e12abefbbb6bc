/* TS 24.229 5.2.6.3 and 5.2.6.4: a phone does not choose the path of its requests and responses. */
#include "common/base/log.h"
#include "pcscf/pcscf.h"

#define RECORD_ROUTE "Record-Route"

bool route_enforce(struct txn *txn, const char *stored, unsigned rule, const char *what)
{
	msg_t *request = txn_request(txn);
	struct values given = header_values(request, "Route");
	struct values wanted = stored ? values_split(request, stored) : (struct values){0};
	if (uri_lists_equal(given, wanted))
		return true;

	/* A plain softphone knows no route beyond its proxy, and that is no offence. */
	if (given.count && !rule_on(txn, rule))
		return true;
	if (given.count && pcscf_of(txn)->settings.wrong_route == WRONG_ROUTE_REJECT) {
		txn_reject(txn, 400, "its Route is not %s, %s", what, stored ? stored : "which ends here");
		return false;
	}
	header_set_values(request, "Route", wanted);
	return true;
}

bool route_begin_dialog(struct txn *txn, const struct registration *registration, const char *identity)
{
	if (!message_creates_dialog(txn_sip(txn)) || !rule_on(txn, RULE_PCSCF_RECORD_ROUTE))
		return true;
	const struct txn_data *data = txn_data(txn);
	txn_record_route(txn, NULL, NULL);
	return dialog_begin(pcscf_of(txn)->dialogs, txn,
			    &(struct dialog_info){
				    .owner = registration->token.text,
				    .served = data->direction == FROM_PHONE ? DIALOG_CALLER : DIALOG_CALLEE,
				    .identity = identity,
				    .icid = data->icid,
			    });
}

/* Where this phone must send its requests, or NULL if that is where the network sends its own. */
static const char *entry_for_phone(const struct pcscf *pcscf, msg_t *msg, const struct association *association)
{
	const struct member *self = pcscf->node->self;
	struct netaddr_text host = netaddr_uri_host(&self->advertised);
	if (association_is_protected(association))
		return message_printf(msg, "<sip:%s:%u;lr>", host.text, association->source.local_port);
	if (association->source.transport == TRANSPORT_TLS)
		return message_printf(msg, "<sip:%s:%u;transport=tls;lr>", host.text, self->tls_port);
	if (association->source.transport == TRANSPORT_TCP)
		return message_printf(msg, "<sip:%s;transport=tcp;lr>", proxy_host_port(pcscf->proxy));
	return NULL;
}

static bool is_own(const struct txn *txn, msg_t *msg, const char *entry)
{
	const url_t *url = uri_parse(msg, entry);
	return url && proxy_is_self(txn_proxy(txn), url);
}

/* Both parties may use this P-CSCF, and then it has two entries: the one next to the phone is meant. */
void route_show_phone(struct txn *txn, msg_t *msg, const struct association *association)
{
	const char *entry = entry_for_phone(pcscf_of(txn), msg, association);
	if (!entry)
		return;
	struct values entries = header_values(msg, RECORD_ROUTE);
	bool is_request = sip_object(msg)->sip_request;
	for (size_t step = 0; step < entries.count; step++) {
		size_t i = is_request ? step : entries.count - 1 - step;
		if (!is_own(txn, msg, entries.items[i]))
			continue;
		entries.items[i] = entry;
		if (rule_on(txn, RULE_PCSCF_RECORD_ROUTE_PORT))
			header_set_values(msg, RECORD_ROUTE, entries);
		return;
	}
}

static bool same_vias(const sip_via_t *a, const sip_via_t *b)
{
	for (; a && b; a = a->v_next, b = b->v_next)
		if (!text_equal_nocase(a->v_protocol, b->v_protocol) ||
		    !text_equal_nocase(a->v_host, b->v_host) || !text_equal(a->v_port, b->v_port) ||
		    !text_equal_nocase(a->v_branch, b->v_branch) ||
		    !text_equal_nocase(a->v_received, b->v_received) || !text_equal(a->v_rport, b->v_rport) ||
		    !text_equal_nocase(a->v_maddr, b->v_maddr))
			return false;
	return !a && !b;
}

static bool restore(struct txn *txn, const struct branch *branch, msg_t *response, const char *name)
{
	bool drop = pcscf_of(txn)->settings.wrong_response == WRONG_RESPONSE_DROP;
	log_line(drop ? LOG_LEVEL_INFO : LOG_LEVEL_DEBUG, "%s a %d from %s: its %s is not that of the request",
		 drop ? "dropped" : "corrected", sip_object(response)->sip_status->st_status,
		 netaddr_host_port(&branch->source.remote).text, name);
	if (!drop)
		header_set_values(response, name, header_values(branch->request, name));
	return !drop;
}

static bool police_record_route(struct txn *txn, const struct branch *branch, msg_t *response)
{
	struct values sent = header_values(branch->request, RECORD_ROUTE);
	struct values returned = header_values(response, RECORD_ROUTE);
	const sip_t *sip = sip_object(response);
	if (!sent.count || (!returned.count && sip->sip_status->st_status >= 300))
		return true;

	if (!uri_lists_equal(sent, returned) && rule_on(txn, RULE_PCSCF_RESPONSE_RECORD_ROUTE)) {
		/* Only a response that makes a dialog is bound to copy it (RFC 3261 12.1.1). */
		if (!returned.count && (!message_is_initial(txn_sip(txn)) || !sip->sip_to->a_tag))
			header_set_values(response, RECORD_ROUTE, sent);
		else if (!restore(txn, branch, response, RECORD_ROUTE))
			return false;
		returned = header_values(response, RECORD_ROUTE);
	}

	/* The network gets back the entry that is meant for it. */
	const char *for_network = header_get(txn_request(txn), RECORD_ROUTE);
	if (returned.count && !text_equal(returned.items[0], for_network) &&
	    is_own(txn, response, returned.items[0]) && is_own(txn, response, for_network) &&
	    !uri_equal(returned.items[0], for_network)) {
		returned.items[0] = for_network;
		header_set_values(response, RECORD_ROUTE, returned);
	}
	return true;
}

bool route_police_response(struct txn *txn, const struct branch *branch, msg_t *response)
{
	if (!same_vias(sip_object(response)->sip_via, sip_object(branch->request)->sip_via) &&
	    rule_on(txn, RULE_PCSCF_RESPONSE_VIA) && !restore(txn, branch, response, "Via"))
		return false;
	return police_record_route(txn, branch, response);
}
