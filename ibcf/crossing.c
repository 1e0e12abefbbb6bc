/* TS 24.229 5.10.2 and 5.10.3: what happens to a message as it crosses the border. A request and its responses
 * cross in opposite directions, and each gets the edits of its own. */
#include "common/base/log.h"
#include "common/headers/charging.h"
#include "common/headers/trust.h"
#include "ibcf/ibcf.h"

static void coming_in(struct txn *txn, msg_t *msg)
{
	if (!far_side_is_trusted(txn) && trust_has_assertions(msg) && rule_on(txn, RULE_IBCF_SCREEN))
		trust_remove_assertions(msg);
	gruu_replace_contact(txn, msg);
}

static void withhold_charging(struct txn *txn, msg_t *msg, const char *name, bool crosses)
{
	if (!crosses && header_present(msg, name) && rule_on(txn, RULE_IBCF_CHARGING))
		header_remove(msg, name);
}

static void going_out(struct txn *txn, msg_t *msg)
{
	const struct peer *peer = txn_data(txn)->peer;

	withhold_charging(txn, msg, CHARGING_VECTOR, peer && peer->charging_vector);
	withhold_charging(txn, msg, CHARGING_ADDRESSES, peer && peer->charging_addresses);
	/* A visitor's home network must learn where its user is, trusted or not. */
	bool is_register =
		sip_object(msg)->sip_request && sip_object(msg)->sip_request->rq_method == sip_method_register;
	const char *visited = is_register ? header_get(msg, "P-Visited-Network-ID") : NULL;
	if (!far_side_is_trusted(txn) && trust_has_confidences(msg) && rule_on(txn, RULE_IBCF_TRUST_DOMAIN)) {
		trust_remove_confidences(msg);
		if (visited)
			header_set(msg, "P-Visited-Network-ID", "%s", visited);
	}
	gruu_replace_contact(txn, msg);
	hide_message(txn, msg);
}

/* A far side that is reached by TLS must come back that way, by the name that our certificate has. */
static const char *own_uri(const struct txn *txn, msg_t *msg)
{
	const struct member *self = proxy_node(txn_proxy(txn))->self;

	if (!txn_data(txn)->over_tls)
		return message_printf(msg, "sip:%s;lr", proxy_host_port(txn_proxy(txn)));
	return message_printf(msg, "sip:%s:%u;transport=tls;lr", self->name, self->tls_port);
}

static void stay_in_path(struct txn *txn)
{
	msg_t *request = txn_request(txn);
	const sip_t *sip = txn_sip(txn);

	if (sip->sip_request->rq_method == sip_method_register) {
		if (rule_on(txn, RULE_IBCF_PATH))
			header_prepend(request, "Path", "<%s>", own_uri(txn, request));
	} else if ((message_creates_dialog(sip) || message_refreshes_target(sip)) &&
		   rule_on(txn, RULE_IBCF_RECORD_ROUTE)) {
		bool needs_pass = !far_side_is_trusted(txn);
		header_prepend(request, "Record-Route", "<%s%s%s>", own_uri(txn, request),
			       needs_pass ? ";pass=" : "", needs_pass ? entry_dialog_pass(txn) : "");
	}
}

static enum response_action on_response(struct txn *txn, struct branch *branch, msg_t *response)
{
	if (!txn_data(txn)->inbound) {
		const char *bad = restore_message(txn, response);
		if (bad) {
			log_info("dropped a %d from %s: its %s has a token that this IBCF did not make",
				 sip_object(response)->sip_status->st_status,
				 netaddr_host_port(&branch->source.remote).text, bad);
			return RESPONSE_DROP;
		}
		coming_in(txn, response);
	}
	if (session_timer_settled_by(sip_object(response)))
		session_timer_settle(&ibcf_of(txn)->settings.session_timer, txn, response);
	return RESPONSE_RELAY;
}

static void on_returning(struct txn *txn, msg_t *response)
{
	if (!txn_data(txn)->inbound)
		return;
	if (sip_object(response)->sip_service_route && rule_on(txn, RULE_IBCF_SERVICE_ROUTE))
		header_prepend(response, "Service-Route", "<%s>", own_uri(txn, response));
	going_out(txn, response);
}

static bool admit_inbound(struct txn *txn)
{
	const char *bad = restore_message(txn, txn_request(txn));

	if (bad) {
		txn_reject(
			txn, 403,
			"its %s has a token that this IBCF did not make: it was changed, or ibcf.hiding_key was",
			bad);
		return false;
	}
	txn_data(txn)->over_tls = txn_source(txn)->transport == TRANSPORT_TLS;
	return entry_admit(txn);
}

static bool admit_outbound(struct txn *txn)
{
	struct neighbour next = proxy_next_neighbour(txn_proxy(txn), txn_request(txn));

	if (next.member) {
		txn_reject(txn, 403, "it comes from within and leads to %s, so it crosses no border",
			   next.member->name);
		return false;
	}
	bool has_tls = proxy_node(txn_proxy(txn))->self->tls_port;
	bool needs_tls = proxy_next_is_tls(txn_proxy(txn), txn_request(txn));
	txn_data(txn)->peer = next.peer;
	txn_data(txn)->over_tls = has_tls && needs_tls;
	return true;
}

static void on_request(struct txn *txn)
{
	struct txn_data *data = txn_data(txn);

	data->inbound = !txn_sender(txn).member;
	data->peer = txn_sender(txn).peer;
	if (!gruu_restore_target(txn)) {
		txn_reject(txn, 404, "it is for a GRUU that this IBCF did not make");
		return;
	}
	if (!(data->inbound ? admit_inbound(txn) : admit_outbound(txn)) ||
	    !session_timer_admit(&ibcf_of(txn)->settings.session_timer, txn, RULE_IBCF_SESSION_MINIMUM,
				 RULE_IBCF_SESSION_EXPIRES))
		return;

	stay_in_path(txn);
	if (data->inbound)
		coming_in(txn, txn_request(txn));
	else
		going_out(txn, txn_request(txn));
	txn_on_response(txn, on_response);
	txn_forward(txn, NULL);
}

static bool next_entry_point(struct txn *txn)
{
	return rule_on(txn, RULE_IBCF_NEXT_ENTRY_POINT);
}

static void keep_nothing(struct txn *txn)
{
	(void)txn;
}

const struct proxy_ops ibcf_proxy_ops = {
	.data_size = sizeof(struct txn_data),
	.request = on_request,
	.returning = on_returning,
	.keep = keep_nothing,
	.next_entry_point = next_entry_point,
};
