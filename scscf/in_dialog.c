/* TS 24.229 5.4.3.2 and 5.4.3.3: requests within a dialog.
 *
 * A call passes the S-CSCF once for each served user, and once more after each server. Each passage has its own
 * Record-Route entry and dialog. */
#include "scscf/departure.h"
#include "scscf/release.h"
#include "scscf/trust.h"

struct passage {
	struct dialog *dialog;
	enum dialog_side sender;
};

enum party in_dialog_party(const struct dialog *dialog, enum dialog_side side, struct neighbour neighbour)
{
	if (neighbour_has_role(neighbour, ROLE_AS))
		return PARTY_SERVER;
	bool next_to_phone = side == dialog->info.served && dialog_note(dialog, BINDING_NOTE);
	return next_to_phone || neighbour_has_role(neighbour, ROLE_PCSCF) ? PARTY_PHONE : PARTY_NETWORK;
}

static bool find_passage(struct txn *txn, struct passage *passage)
{
	const url_t *route = txn_own_route(txn);
	passage->dialog = NULL;
	while (route && (passage->dialog = dialog_find(scscf_of(txn)->dialogs, txn_sip(txn), passage->dialog,
						       &passage->sender))) {
		if (text_equal(passage->dialog->info.token, route->url_user))
			return true;
	}
	return false;
}

static bool is_at(const struct network *network, struct neighbour neighbour, const struct netaddr *source)
{
	if (neighbour.member)
		return netaddr_same_host(&neighbour.member->address, source) ||
		       netaddr_same_host(&neighbour.member->advertised, source);
	return neighbour.peer && neighbour.peer == network_neighbour_at(network, source).peer;
}

/* The request must come from where our own requests to that side would go, or from where that side's first
 * message came. An I-CSCF does not count for the latter, since it lets anybody in. */
static bool comes_from_its_side(struct txn *txn, const struct passage *passage)
{
	const struct network *network = scscf_of(txn)->network;
	const struct netaddr *source = &txn_source(txn)->remote;
	const struct dialog_end *end = &passage->dialog->ends[passage->sender];
	msg_t *request = txn_request(txn);

	/* A NOTIFY has outrun the response to its SUBSCRIBE. */
	if (!netaddr_is_set(&end->flow.remote))
		return neighbour_is_known(txn_sender(txn));

	struct neighbour first = network_neighbour_at(network, &end->flow.remote);
	if (!neighbour_has_role(first, ROLE_ICSCF) &&
	    (netaddr_same_host(&end->flow.remote, source) || is_at(network, first, source)))
		return true;

	const char *next_hop =
		end->leg.route ? values_split(request, end->leg.route).items[0] : end->leg.target;
	const url_t *url = next_hop ? uri_parse(request, next_hop) : NULL;
	struct netaddr address;
	if (!url || !url->url_host)
		return false;
	if (netaddr_parse(&address, url->url_host, 0) && netaddr_same_host(&address, source))
		return true;
	return is_at(network, network_neighbour_named(network, url->url_host, 0), source);
}

static enum response_action on_response(struct txn *txn, struct branch *branch, msg_t *response)
{
	trust_screen(txn, response, branch->next);
	return RESPONSE_RELAY;
}

static void forward(struct txn *txn, struct neighbour next)
{
	trust_screen(txn, txn_request(txn), txn_sender(txn));
	if (!neighbour_has_role(next, ROLE_AS))
		header_remove(txn_request(txn), SERVED_USER);
	txn_on_response(txn, on_response);
	txn_forward(txn, NULL);
}

/* A P-CSCF polices its phones' dialogs itself (5.2.6.4), so it is left to decide. Nothing else is relayed. */
static void unknown_dialog(struct txn *txn, struct neighbour next)
{
	if (!neighbour_is_known(txn_sender(txn))) {
		txn_reject(txn, 403, "it is from a stranger and belongs to no dialog");
	} else if (neighbour_is_trusted(txn_data(txn)->origin) && neighbour_has_role(next, ROLE_PCSCF)) {
		txn_data(txn)->downstream = PARTY_PHONE;
		forward(txn, next);
	} else {
		txn_reject(txn, 481, "no dialog has this Call-ID, these tags and this Route");
	}
}

void in_dialog_request(struct txn *txn)
{
	struct scscf *scscf = scscf_of(txn);
	struct txn_data *data = txn_data(txn);
	struct neighbour next = proxy_next_neighbour(scscf->proxy, txn_request(txn));
	struct passage passage;
	if (!find_passage(txn, &passage)) {
		unknown_dialog(txn, next);
		return;
	}
	if (!comes_from_its_side(txn, &passage) && rule_on(txn, RULE_DIALOG_PARTY)) {
		txn_reject(txn, 403, "its sender is not the neighbour on that side of the dialog");
		return;
	}
	struct dialog *dialog = passage.dialog;
	data->upstream = in_dialog_party(dialog, passage.sender, data->origin);
	data->downstream = in_dialog_party(dialog, dialog_other(passage.sender), next);
	if (!data->icid)
		data->icid = message_strdup(txn_request(txn), dialog->info.icid);
	departure_note_user(txn, subscriber_named(scscf, dialog->info.owner));

	if (dialog_note(dialog, RELEASED_NOTE)) {
		txn_reject(txn, 481, "the network is releasing this call"); /* 5.4.5.1.3 */
		return;
	}
	if (!service_admit_offer(txn))
		return;
	if (message_refreshes_target(txn_sip(txn)) && rule_on(txn, RULE_RECORD_ROUTE))
		txn_record_route(txn, dialog->info.token, NULL);
	dialog_follow(dialog, passage.sender, txn);
	forward(txn, next);
}
