/* The ISC interface: a request's way through the served user's filter criteria (TS 24.229 5.4.3.2 steps 3 and
 * 4, 5.4.3.3 steps 2 to 4). It goes to each server with a Route back to us, whose token is the original dialog
 * identifier (5.4.3.4). A proxy and a B2BUA alike bring that back, and the criteria go on from there. */
#include <stdlib.h>
#include <string.h>

#include "common/base/log.h"
#include "scscf/departure.h"
#include "scscf/identity.h"
#include "scscf/trust.h"

/* One request's stay at one server. */
struct visit {
	UT_hash_handle hh;
	struct scscf *scscf;
	struct label token;
	struct session session;
	const struct ifc *ifc;
	char *served_user, *target, *icid, *received_ioi;
	char *asserted;        /* put back afterwards, if the server is not trusted */
	struct branch *branch; /* NULL once that transaction is over */
	bool returned;
	struct timer linger; /* a B2BUA may answer first, and call onward later */
};

static void visit_free(struct visit *visit)
{
	HASH_DEL(visit->scscf->visits, visit);
	timer_stop(&visit->linger);
	profile_unref(visit->session.profile);
	free(visit->served_user);
	free(visit->target);
	free(visit->icid);
	free(visit->received_ioi);
	free(visit->asserted);
	free(visit);
}

static struct visit *visit_create(struct txn *txn, const struct ifc *ifc)
{
	const struct txn_data *data = txn_data(txn);
	msg_t *request = txn_request(txn);
	struct visit *visit = xcalloc(1, sizeof(*visit));
	*visit = (struct visit){
		.scscf = scscf_of(txn),
		.token = label_random(),
		.session = data->session,
		.ifc = ifc,
		.served_user = xstrdup(data->served_user),
		.target = xstrdup(message_uri(request)),
		.icid = xstrdup(data->icid),
		.received_ioi = xstrdup(data->received_ioi),
		.asserted = xstrdup(values_join(request, header_values(request, ASSERTED_IDENTITY))),
	};
	profile_ref(visit->session.profile);
	HASH_ADD_STR(visit->scscf->visits, token.text, visit);
	return visit;
}

static bool is_terminating(const struct session *session)
{
	return session->session_case == IFC_TERMINATING_REGISTERED ||
	       session->session_case == IFC_TERMINATING_UNREGISTERED;
}

/* RFC 5502 and RFC 8498. */
static const char *served_user_case(const struct session *session)
{
	if (session->session_case == IFC_ORIGINATING_CDIV)
		return "orig-cdiv";
	return is_terminating(session) ? "sescase=term" : "sescase=orig";
}

static void route_via_server(struct txn *txn, msg_t *request, const void *context)
{
	const struct visit *visit = context;
	header_prepend(request, "Route", "<sip:" VISIT_ROUTE_PREFIX "%s@%s;lr>", visit->token.text,
		       proxy_host_port(txn_proxy(txn)));
	forward_route_via(request, visit->ifc->server_name);

	if (neighbour_is_trusted(proxy_next_neighbour(txn_proxy(txn), request)) &&
	    rule_on(txn, RULE_SERVED_USER))
		header_set(request, SERVED_USER, "<%s>;%s;regstate=%s", visit->served_user,
			   served_user_case(&visit->session), visit->session.registered ? "reg" : "unreg");
}

static void next_criterion(struct txn *txn)
{
	struct txn_data *data = txn_data(txn);
	struct session *session = &data->session;
	struct ifc_request request = {
		.sip = txn_sip(txn), .session_case = session->session_case, .registered = session->registered};
	const struct ifc *ifc = profile_next_ifc(session->identity->service, &session->position, &request);

	if (ifc && rule_on(txn, RULE_FILTER_CRITERIA)) {
		struct hop hop = {.timeout_ms = scscf_of(txn)->network->timers.as_ms};
		data->visit = visit_create(txn, ifc);
		data->visit->branch = forward_initial(txn, PARTY_SERVER, &hop, route_via_server, data->visit);
	} else if (is_terminating(session)) {
		deliver_request(txn);
	} else {
		onward_request(txn);
	}
}

void isc_begin(struct txn *txn, const struct subscriber *subscriber, const struct profile_identity *identity,
	       enum ifc_session_case session_case)
{
	struct session *session = &txn_data(txn)->session;
	*session = (struct session){
		.subscriber = subscriber->id,
		.profile = profile_ref(subscriber->profile),
		.identity = identity,
		.session_case = session_case,
		.registered = session_case == IFC_ORIGINATING || session_case == IFC_TERMINATING_REGISTERED,
	};
	if (!is_terminating(session))
		identity_add_alias(txn, txn_request(txn), RULE_REQUEST_ALIAS);
	next_criterion(txn);
}

/* Another spelling of the same identity, or one of its aliases, is no new target. */
static bool is_retargeted(struct txn *txn, const struct visit *visit)
{
	const url_t *uri = txn_sip(txn)->sip_request->rq_url;
	if (identity_equal(visit->target, message_uri(txn_request(txn))))
		return false;
	const struct profile_identity *identity = profile_find_identity(visit->session.profile, uri);
	return !identity || identity->barred || identity->wildcard ||
	       !profile_are_aliases(identity, visit->session.identity);
}

void isc_resume(struct txn *txn, const char *token)
{
	struct scscf *scscf = scscf_of(txn);
	struct txn_data *data = txn_data(txn);
	msg_t *request = txn_request(txn);
	struct visit *visit;
	HASH_FIND_STR(scscf->visits, token, visit);
	data->upstream = PARTY_SERVER;
	if (!visit) {
		txn_reject(txn, 403, "its original dialog identifier is unknown, or has lapsed (timers.as_ms)");
		return;
	}
	visit->returned = true;
	if (visit->branch)
		branch_keep_waiting(visit->branch);

	data->session = visit->session;
	profile_ref(data->session.profile);
	data->served_user = message_strdup(request, visit->served_user);
	if (!data->icid)
		data->icid = message_strdup(request, visit->icid);
	departure_note_user(txn, subscriber_named(scscf, data->session.subscriber.text));
	data->received_ioi = message_strdup(request, visit->received_ioi);
	if (!neighbour_is_trusted(data->origin) && visit->asserted)
		header_set(request, ASSERTED_IDENTITY, "%s", visit->asserted);

	if (is_terminating(&data->session) && is_retargeted(txn, visit) && rule_on(txn, RULE_RETARGET)) {
		data->session.session_case = IFC_ORIGINATING_CDIV;
		data->session.position = 0;
	}
	next_criterion(txn);
}

/* A server has failed if it is silent or answers 408 or 5xx, unless it had taken the request up: then the
 * response is somebody else's, or its own considered verdict. */
bool isc_handles_failure(struct txn *txn, struct branch *branch, msg_t *response)
{
	struct txn_data *data = txn_data(txn);
	struct visit *visit = data->visit;
	int status = sip_object(response)->sip_status->st_status;
	if (!visit || visit->branch != branch || visit->returned || branch->provisional ||
	    (status != 408 && status / 100 != 5))
		return false;

	const struct ifc *ifc = visit->ifc;
	bool goes_on = ifc->default_handling == IFC_SESSION_CONTINUED ? rule_on(txn, RULE_DEFAULT_CONTINUE)
								      : !rule_on(txn, RULE_DEFAULT_TERMINATE);
	visit_free(visit);
	data->visit = NULL;
	if (goes_on && !txn_answered(txn)) {
		log_info("passing over the server %s of %s after a %d", ifc->server_name, data->served_user,
			 status);
		next_criterion(txn);
		return true;
	}
	if (!branch->local)
		return false;
	/* RFC 4320 forbids a 408 to anything but an INVITE. */
	txn_reject(txn, txn_sip(txn)->sip_request->rq_method == sip_method_invite ? 408 : 504,
		   "the server %s of %s does not answer, and its default handling ends the session",
		   ifc->server_name, data->served_user);
	return true;
}

static void on_linger(struct timer *timer)
{
	visit_free(CONTAINER_OF(timer, struct visit, linger));
}

void isc_end(struct txn *txn)
{
	struct txn_data *data = txn_data(txn);
	profile_unref(data->session.profile);
	if (data->visit) {
		data->visit->branch = NULL;
		timer_start(&data->visit->linger, scscf_of(txn)->network->timers.as_ms, on_linger);
	}
}

void isc_stop(struct scscf *scscf)
{
	while (scscf->visits)
		visit_free(scscf->visits);
}
