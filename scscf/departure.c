/* TS 24.229 4.4 and 4.5: which charging, access and identity headers may go where. */
#include "scscf/departure.h"

#include <string.h>

#include "scscf/trust.h"

struct departure {
	const struct network *network;
	msg_t *msg;
	enum party party;
	struct neighbour next;
	struct neighbour receiver; /* looking past our own I-CSCF and IBCF */
	bool is_response, is_register;
	const char *icid, *addresses;
	const char *received_ioi; /* the request's orig-ioi, as it reached this S-CSCF */
	struct txn *txn;          /* takes the rule notes, or else `notes` does */
	struct rule_notes *notes;
};

static bool applies(const struct departure *departure, enum scscf_rule rule)
{
	return departure->txn ? rule_on(departure->txn, rule) : rule_ask(departure->notes, rule);
}

/* One of our nodes, or a server that is both ours and trusted. */
static bool is_inside(const struct departure *departure)
{
	const struct member *member = departure->receiver.member;
	return member && (member->role != ROLE_AS || (member->home && member->trusted));
}

static bool is_server_ioi(const char *ioi)
{
	return text_starts(ioi, "Type 3");
}

/* The vector being rewritten. An IOI may stand there twice, so they are appended rather than set. */
static const char *with_ioi(msg_t *msg, const char *vector, const char *name, const char *ioi)
{
	if (!ioi || !*ioi)
		return vector;
	return message_printf(msg, "%s;%s=%s", vector, name, param_value(msg, ioi));
}

static const char *with_own_ioi(const struct departure *departure, const char *vector, enum ioi_type type)
{
	msg_t *msg = departure->msg;
	const char *own = charging_ioi(msg, type, departure->network->ioi);
	if (!departure->is_response)
		return with_ioi(msg, vector, "orig-ioi", own);
	return with_ioi(msg, with_ioi(msg, vector, "orig-ioi", departure->received_ioi), "term-ioi", own);
}

/* A server also learns which network the message came from. */
static const char *with_server_iois(const struct departure *departure, const char *vector)
{
	const char *name = departure->is_response ? "term-ioi" : "orig-ioi";
	const char *received =
		departure->is_response ? charging_get(departure->msg, name) : departure->received_ioi;
	vector = with_own_ioi(departure, vector, IOI_SERVER);
	return received && !is_server_ioi(received) ? with_ioi(departure->msg, vector, name, received) : vector;
}

static const char *without_iois(msg_t *msg, const char *vector)
{
	if (!strcasestr(vector, "-ioi"))
		return vector;
	return param_without(msg, param_without(msg, vector, ';', "orig-ioi"), ';', "term-ioi");
}

static const char *with_iois_for_party(const struct departure *departure, const char *received)
{
	const char *vector = without_iois(departure->msg, received);

	if (departure->party == PARTY_SERVER)
		return applies(departure, RULE_SERVER_IOI) ? with_server_iois(departure, vector) : vector;
	if (departure->party == PARTY_NETWORK)
		return applies(departure, departure->is_response ? RULE_TERM_IOI : RULE_ORIG_IOI)
			       ? with_own_ioi(departure, vector, IOI_HOME)
			       : vector;

	bool type_1 = departure->receiver.peer || departure->is_register;
	if ((!type_1 && text_equal(vector, received)) || !applies(departure, RULE_VISITED_IOI))
		return received;
	return type_1 ? with_own_ioi(departure, vector, IOI_VISITED) : vector;
}

static bool may_see_access_charging(const struct departure *departure)
{
	const struct peer *peer = departure->receiver.peer;
	return is_inside(departure) || (peer && peer->access_charging_info && departure->is_response &&
					departure->party == PARTY_NETWORK);
}

static void edit_vector(const struct departure *departure)
{
	msg_t *msg = departure->msg;
	if (departure->party == PARTY_NETWORK && !departure->receiver.member &&
	    !applies(departure, RULE_CHARGING_VECTOR)) {
		header_remove(msg, CHARGING_VECTOR);
		return;
	}
	if (!may_see_access_charging(departure) && charging_has_access_info(msg) &&
	    applies(departure, RULE_STRIP_ACCESS_CHARGING))
		charging_remove_access_info(msg);

	const char *present = header_get(msg, CHARGING_VECTOR);
	if (!present && !departure->icid)
		return;
	const char *vector = with_iois_for_party(
		departure, present ?: message_printf(msg, "icid-value=%s", param_value(msg, departure->icid)));
	if (vector != present)
		header_set(msg, CHARGING_VECTOR, "%s", vector);
}

/* 4.5.5. A server of the home network needs them even if it is not trusted with identities. Where an I-CSCF or
 * IBCF comes next, it is they who keep them from leaving. */
static void edit_addresses(const struct departure *departure)
{
	const struct member *member = departure->next.member;
	const struct peer *peer = departure->next.peer;
	bool at_home = member ? member->role != ROLE_AS || member->home : peer && peer->charging_addresses;
	const char *addresses = departure->addresses ? departure->addresses
						     : charging_addresses(departure->msg, departure->network);

	if (addresses && (at_home ? applies(departure, RULE_CHARGING_ADDRESSES)
				  : !applies(departure, RULE_WITHHOLD_ADDRESSES)))
		header_set(departure->msg, CHARGING_ADDRESSES, "%s", addresses);
	else
		header_remove(departure->msg, CHARGING_ADDRESSES);
}

static void edit_access_info(const struct departure *departure)
{
	const struct peer *peer = departure->receiver.peer;
	bool may_see = departure->party != PARTY_PHONE &&
		       (is_inside(departure) || (peer && peer->access_network_info));
	if (!may_see && header_present(departure->msg, ACCESS_NETWORK_INFO) &&
	    applies(departure, RULE_STRIP_ACCESS_INFO))
		header_remove(departure->msg, ACCESS_NETWORK_INFO);
}

/* RFC 3325 5. An untrusted server is shown the identity unless its owner has asked for privacy. */
static void edit_identity(const struct departure *departure)
{
	msg_t *msg = departure->msg;
	if (neighbour_is_trusted(departure->receiver))
		return;
	header_remove(msg, ASSERTED_SERVICE);
	bool hide = departure->party == PARTY_SERVER ? header_has_token(msg, "Privacy", "id")
						     : trust_ends_here(departure->network, departure->receiver);
	if (hide && header_present(msg, ASSERTED_IDENTITY) && applies(departure, RULE_TRUST_DOMAIN))
		header_remove(msg, ASSERTED_IDENTITY);
}

static void edit(const struct departure *departure)
{
	edit_vector(departure);
	edit_addresses(departure);
	edit_access_info(departure);
	edit_identity(departure);
}

static struct departure departure_of(struct txn *txn, msg_t *msg)
{
	const struct txn_data *data = txn_data(txn);
	return (struct departure){
		.network = scscf_of(txn)->network,
		.msg = msg,
		.icid = data->icid,
		.addresses = data->charging_addresses,
		.txn = txn,
	};
}

void departure_request(struct txn *txn, struct branch *branch)
{
	struct departure departure = departure_of(txn, branch->request);
	departure.party = txn_data(txn)->downstream;
	departure.next = branch->next;
	departure.receiver = branch->beyond;
	departure.received_ioi = txn_data(txn)->received_ioi;
	edit(&departure);
}

void departure_response(struct txn *txn, msg_t *response)
{
	struct departure departure = departure_of(txn, response);
	departure.party = txn_data(txn)->upstream;
	departure.next = txn_sender(txn);
	departure.receiver = txn_data(txn)->origin;
	departure.received_ioi = txn_data(txn)->upstream_ioi;
	departure.is_response = true;
	departure.is_register = txn_sip(txn)->sip_request->rq_method == sip_method_register;
	header_remove(response, SERVED_USER);
	edit(&departure);
}

/* Whom a request reaches once it is past our own IBCF. */
static struct neighbour receiver_of(const struct scscf *scscf, msg_t *request)
{
	const sip_t *sip = sip_object(request);
	struct neighbour next = proxy_next_neighbour(scscf->proxy, request);
	if (!neighbour_has_role(next, ROLE_IBCF) || !sip->sip_route)
		return next;
	const url_t *url = sip->sip_route->r_next ? sip->sip_route->r_next->r_url : sip->sip_request->rq_url;
	return url->url_host ? network_neighbour_named(scscf->network, url->url_host, 0)
			     : (struct neighbour){0};
}

void departure_own_request(struct scscf *scscf, msg_t *request, enum party to,
			   const struct subscriber *subscriber, const char *icid, struct rule_notes *notes)
{
	const struct random_token fresh = random_token();
	struct departure departure = {
		.network = scscf->network,
		.msg = request,
		.party = to,
		.next = proxy_next_neighbour(scscf->proxy, request),
		.receiver = receiver_of(scscf, request),
		.addresses = subscriber ? subscriber->charging_addresses : NULL,
		.received_ioi = charging_get(request, "orig-ioi"),
		.icid = icid ?: fresh.text,
		.notes = notes,
	};
	edit(&departure);
}

void departure_note_request(struct txn *txn)
{
	struct txn_data *data = txn_data(txn);
	msg_t *request = txn_request(txn);
	const char *vector = header_get(request, CHARGING_VECTOR);
	data->icid = param_get(request, vector, ';', "icid-value");
	data->upstream_ioi = data->received_ioi = param_get(request, vector, ';', "orig-ioi");
}

void departure_note_user(struct txn *txn, const struct subscriber *subscriber)
{
	if (subscriber && subscriber->charging_addresses)
		txn_data(txn)->charging_addresses =
			message_strdup(txn_request(txn), subscriber->charging_addresses);
}
