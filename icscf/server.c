/* TS 24.229 5.3.2.1: a public service identity is served by an AS with no S-CSCF between, so the I-CSCF sees to
 * the charging vector. */
#include "common/headers/charging.h"
#include "common/headers/trust.h"
#include "common/headers/uri.h"
#include "icscf/icscf.h"

void server_forward(struct txn *txn, const char *server)
{
	const struct network *network = icscf_of(txn)->network;
	struct txn_data *data = txn_data(txn);
	msg_t *request = txn_request(txn);

	if (server)
		header_prepend(request, "Route", "<%s>", uri_loose(request, server));
	data->to_server = true;
	data->received_ioi = charging_get(request, "orig-ioi");

	/* Ours stands first; the received one stays, so that the AS knows where the request began. */
	if (rule_on(txn, RULE_ICSCF_SERVER_IOI)) {
		charging_set(request, "orig-ioi", charging_ioi(request, IOI_SERVER, network->ioi));
		if (data->received_ioi)
			charging_add(request, "orig-ioi", data->received_ioi);
	}
	struct neighbour next = proxy_next_neighbour(txn_proxy(txn), request);
	if (!neighbour_is_trusted(next) || !next.member || !next.member->home)
		trust_remove_confidences(request);
	txn_forward(txn, NULL);
}

/* The IOIs between us and the AS give way to those between the networks. */
void server_returning(struct txn *txn, msg_t *response)
{
	const struct txn_data *data = txn_data(txn);
	const char *icid = data->to_server ? charging_get(txn_request(txn), "icid-value") : NULL;

	if (!icid)
		return;
	charging_begin(response, icid);
	charging_set(response, "orig-ioi", data->received_ioi);
	charging_set(response, "term-ioi", icscf_of(txn)->network->ioi);
}
