#include "as/endpoint.h"

#include <stdlib.h>

#include "as/subscription.h"
#include "common/headers/charging.h"

/* 5.7.3: straight to the user's S-CSCF if that is known; else the I-CSCF finds it. */
struct origin origin_of(struct txn *txn)
{
	const struct as *as = txn_owner(txn);
	const struct member *cscf = txn_sender(txn).member;
	if (txn_data(txn)->session_case != SESSION_ORIGINATING)
		cscf = network_member(as->node->network, ROLE_ICSCF, NULL);
	const struct netaddr *address = cscf ? &cscf->advertised : &txn_source(txn)->remote;
	return (struct origin){
		.identity = xstrdup(asserted_identity(txn_request(txn))),
		.route = xasprintf("<sip:%s;lr;orig>", netaddr_host_port(address).text),
		.anonymous = asks_for_privacy(txn_request(txn)),
	};
}

void origin_clear(struct origin *origin)
{
	free(origin->identity);
	free(origin->route);
}

bool endpoint_refuses_extensions(struct txn *txn)
{
	/* 100rel asks nothing of a server that sends no provisional response. */
	static const char *const supported[] = {"100rel", "eventlist", "norefersub", "recipient-list-invite",
						"pref"};
	struct values required = header_values(txn_request(txn), "Require");
	for (size_t i = 0; i < required.count; i++) {
		bool known = false;
		for (size_t j = 0; j < ARRAY_SIZE(supported); j++)
			known = known || text_equal_nocase(required.items[i], supported[j]);
		if (known)
			continue;
		msg_t *response = txn_response(txn, 420);
		header_set(response, "Unsupported", "%s", required.items[i]);
		txn_reject_with(txn, response, "this server does not support \"%s\"", required.items[i]);
		return true;
	}
	return false;
}

void endpoint_refuse_method(struct txn *txn, const char *allowed)
{
	bool is_query = txn_sip(txn)->sip_request->rq_method == sip_method_options;
	msg_t *response = txn_response(txn, is_query ? 200 : 405);
	header_set(response, "Allow", "%s", allowed);
	if (is_query)
		txn_respond(txn, response);
	else
		txn_reject_with(txn, response, "only %s are served here", allowed);
}

static struct endpoint *endpoint_new(struct as *as, const char *contact, const char *icid)
{
	struct endpoint *endpoint = xcalloc(1, sizeof *endpoint);
	endpoint->as = as;
	endpoint->contact = contact ? xstrdup(contact) : xasprintf("<sip:%s>", proxy_host_port(as->proxy));
	endpoint->icid = xstrdup(icid ? icid : random_token().text);
	return endpoint_ref(endpoint);
}

static void enter(struct endpoint *endpoint, const char *tag)
{
	endpoint->tag = xstrdup(tag);
	HASH_ADD_KEYPTR(hh, endpoint->as->endpoints, endpoint->tag, strlen(tag), endpoint);
}

static void endpoint_free(struct endpoint *endpoint)
{
	if (endpoint->tag)
		HASH_DEL(endpoint->as->endpoints, endpoint);
	client_abandon(endpoint->opening);
	leg_clear(&endpoint->leg);
	free(endpoint->tag);
	free(endpoint->contact);
	free(endpoint->icid);
	free(endpoint);
}

struct endpoint *endpoint_ref(struct endpoint *endpoint)
{
	endpoint->references++;
	return endpoint;
}

void endpoint_unref(struct endpoint *endpoint)
{
	if (--endpoint->references == 0)
		endpoint_free(endpoint);
}

struct endpoint *endpoint_accept(struct txn *txn, msg_t *response, const char *contact)
{
	msg_t *request = txn_received(txn);
	struct endpoint *endpoint = endpoint_new(txn_owner(txn), contact, charging_get(request, "icid-value"));
	header_set(response, "Contact", "%s", endpoint->contact);
	header_set(response, ASSERTED_IDENTITY, "<%s>", message_uri(request));
	leg_accept(&endpoint->leg, request, response);
	enter(endpoint, sip_object(response)->sip_to->a_tag);
	return endpoint;
}

msg_t *endpoint_request(struct endpoint *endpoint, const char *method)
{
	msg_t *request = endpoint->as->stopping ? NULL : leg_request(&endpoint->leg, method);
	if (!request)
		return NULL;
	if (!text_equal(method, "BYE") && !text_equal(method, "ACK"))
		header_set(request, "Contact", "%s", endpoint->contact);
	charging_begin(request, endpoint->icid);
	charging_set(request, "orig-ioi", charging_ioi(request, IOI_SERVER, endpoint->as->node->network->ioi));
	return request;
}

void endpoint_send(struct endpoint *endpoint, const char *method)
{
	msg_t *request = endpoint_request(endpoint, method);
	if (request)
		client_send(endpoint->as->proxy, request, NULL, NULL, NULL, NULL);
}

struct endpoint *endpoint_open(struct as *as, const struct origin *origin, const char *method,
			       const char *target, const char *contact, msg_t **request)
{
	struct endpoint *endpoint = endpoint_new(as, contact, NULL);
	char *from = xasprintf("<%s>", origin->anonymous ? ANONYMOUS_URI : origin->identity);
	char *to = xasprintf("<%s>", target);
	leg_open(&endpoint->leg, from, to, target, origin->route);
	free(from);
	free(to);
	if (!(*request = endpoint_request(endpoint, method))) {
		endpoint_free(endpoint);
		return NULL;
	}
	header_set(*request, ASSERTED_IDENTITY, "<%s>", origin->identity);
	if (origin->anonymous)
		header_set(*request, "Privacy", "id");
	enter(endpoint, sip_object(*request)->sip_from->a_tag);
	return endpoint;
}

static void on_opening_response(void *context, msg_t *response)
{
	struct endpoint *endpoint = context;
	const sip_t *sip = sip_object(response);
	if (sip->sip_status->st_status < 200)
		return;
	endpoint->opening = NULL;
	if (sip->sip_status->st_status < 300) {
		leg_confirm(&endpoint->leg, response);
		if (sip->sip_cseq->cs_method == sip_method_invite) {
			endpoint_send(endpoint, "ACK");
			if (!endpoint->owner)
				endpoint_send(endpoint, "BYE"); /* the answer has crossed our CANCEL */
		}
	}
	if (endpoint->on_answer)
		endpoint->on_answer(endpoint->owner, response);
	endpoint_unref(endpoint);
}

void endpoint_start(struct endpoint *endpoint, msg_t *request, const struct rule_notes *notes,
		    client_fn *on_answer)
{
	endpoint->on_answer = on_answer;
	endpoint->inviting = sip_object(request)->sip_request->rq_method == sip_method_invite;
	endpoint->opening = client_send(endpoint->as->proxy, request, NULL, notes, on_opening_response,
					endpoint_ref(endpoint));
}

void endpoint_own(struct endpoint *endpoint, endpoint_request_fn *on_request, void *owner)
{
	endpoint->on_request = on_request;
	endpoint->owner = owner;
}

void endpoint_leave(struct endpoint *endpoint)
{
	endpoint_own(endpoint, NULL, NULL);
	endpoint->on_answer = NULL;
	if (endpoint->opening && endpoint->inviting && !endpoint->as->stopping)
		client_cancel(endpoint->opening, NULL);
	endpoint_unref(endpoint);
}

msg_t *endpoint_confirm(struct endpoint *endpoint, struct txn *txn)
{
	msg_t *response = txn_response(txn, 200);
	leg_refresh(&endpoint->leg, txn_received(txn));
	header_set(response, "Contact", "%s", endpoint->contact);
	return response;
}

/* A peer's request comes straight here if no node of this network is in the dialog's route. */
void endpoint_receive(struct txn *txn)
{
	const struct as *as = txn_owner(txn);
	const sip_t *sip = txn_sip(txn);
	struct endpoint *endpoint;
	HASH_FIND_STR(as->endpoints, sip->sip_to->a_tag, endpoint);
	if (!neighbour_is_node(txn_sender(txn)) && !txn_sender(txn).peer) {
		txn_reject(txn, 403, "the sender is neither a node of this network nor a peer");
		return;
	}
	if (!endpoint || !leg_matches(&endpoint->leg, sip)) {
		txn_reject(txn, 481, "this server is in no such dialog");
		return;
	}
	if (sip->sip_request->rq_method == sip_method_subscribe && subscription_refresh(endpoint, txn))
		return;
	if (endpoint->on_request)
		endpoint->on_request(endpoint->owner, txn);
	else
		txn_reject(txn, 481,
			   "only subscriptions are left in this dialog, and the request is for none of them");
}

/* Those that are left wait for a final response. */
void endpoints_stop(struct as *as)
{
	while (as->endpoints)
		endpoint_free(as->endpoints);
}
