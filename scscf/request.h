/* What the S-CSCF remembers about one request, and the procedures that a request goes through:
 *
 *   REGISTER   register.c -> authenticate.c -> vector.c -> challenge.c, and with the credentials
 *              authenticate.c -> answer.c -> register.c -> contacts.c -> third_party.c, regevent.c
 *   initial    originating.c -> isc.c -> onward.c, and at the callee's side terminating.c -> isc.c -> deliver.c
 *   the rest   in_dialog.c
 *
 * Whatever leaves gets its last edits in departure.c. Strings here live in the request; `on_keep` of scscf.c
 * moves those that a further 2xx to an INVITE needs. */
#pragma once

#include "common/headers/charging.h"
#include "common/headers/params.h"
#include "scscf/subscriber.h"

#define SERVED_USER "P-Served-User"
#define ASSERTED_SERVICE "P-Asserted-Service"

/* The user parts of the routes that the S-CSCF hands out; a label follows each. */
#define SERVICE_ROUTE_PREFIX "orig-"
#define VISIT_ROUTE_PREFIX "odi-"

/* The note on the passage of a dialog that is next to a phone: the id of that phone's binding. */
#define BINDING_NOTE "binding"

/* What lies in one direction. It decides the type of IOI (TS 24.229 4.5.4). */
enum party {
	PARTY_NETWORK, /* the other user's home network, which may be ours */
	PARTY_PHONE,   /* the served user's P-CSCF */
	PARTY_SERVER,
};

/* How far a request has come through the served user's filter criteria. */
struct session {
	struct label subscriber;
	struct profile *profile; /* a reference */
	const struct profile_identity *identity;
	enum ifc_session_case session_case;
	bool registered;
	size_t position;
};

/* Who has been authenticated, or is being. */
struct registrant {
	const char *impu, *impi;
	bool impi_derived;     /* the REGISTER names no private identity */
	const char *algorithm; /* of Digest, if not MD5 */
	enum cx_scheme scheme;
	const char *nonce;
	unsigned resyncs;                /* in a row, with this one */
	const char *authentication_info; /* for the 200 */
	enum ifc_registration_type type;
	bool emergency;
};

/* `subscriber` is NULL if there is none. */
typedef void subscriber_fn(struct txn *txn, struct subscriber *subscriber);

struct txn_data {
	struct neighbour origin; /* who sent it, looking past our I-CSCF and IBCF */
	enum party upstream, downstream;
	const char *icid, *charging_addresses;
	const char *upstream_ioi; /* its orig-ioi, which goes back in the responses */
	const char *received_ioi; /* the orig-ioi that it had before any server saw it */

	struct registrant registrant;
	struct session session;
	const char *served_user; /* differs from the session's identity where that is a wildcard */
	struct label binding;    /* of the phone that sent it, or that made the latest response */
	struct label *forks;     /* the bindings that it was forked to, by branch label less one */
	struct visit *visit;     /* to the server that has it now */
	bool record_routed;

	/* What it waits for. */
	struct cx_call *cx_call;
	struct store_call *store_call;
	struct enum_query *enum_query;
	const char *wanted;               /* the identity being looked for */
	subscriber_fn *restored, *served; /* where `persist_find` and `hss_serve` go on */
};

static inline struct scscf *scscf_of(const struct txn *txn)
{
	return txn_owner(txn);
}

void register_request(struct txn *txn);
/* Answers the REGISTER, or goes on to `register_authenticated`. */
void authenticate_request(struct txn *txn, struct subscriber *subscriber);
void register_authenticated(struct txn *txn);

/* `binding_id` is what followed the prefix in the Service-Route; NULL for a request with the orig parameter. */
void originating_request(struct txn *txn, const char *binding_id);
void terminating_request(struct txn *txn);
void in_dialog_request(struct txn *txn);
/* What lies on that side of a passage, where `neighbour` is. */
enum party in_dialog_party(const struct dialog *dialog, enum dialog_side side, struct neighbour neighbour);

/* Starts the served user's filter criteria. After the last, the request goes onward or is delivered. */
void isc_begin(struct txn *txn, const struct subscriber *subscriber, const struct profile_identity *identity,
	       enum ifc_session_case session_case);
/* A request that a server has sent back. */
void isc_resume(struct txn *txn, const char *token);
/* Whether a failed server's response has been dealt with by its default handling. */
bool isc_handles_failure(struct txn *txn, struct branch *branch, msg_t *response);
/* The txn is about to be freed. */
void isc_end(struct txn *txn);
void isc_stop(struct scscf *scscf);

/* Towards whoever serves the Request-URI. */
void onward_request(struct txn *txn);
/* Gives a telephone number of the home domain one spelling, the tel URI. */
void onward_normalise_number(struct txn *txn);
/* To the served user's devices. */
void deliver_request(struct txn *txn);

/* Sends an initial request, and the first time record-routes it. `edit` (or NULL) gets the branch's own copy.
 * NULL if it has been answered instead. */
typedef void forward_edit_fn(struct txn *txn, msg_t *request, const void *context);
struct branch *forward_initial(struct txn *txn, enum party to, const struct hop *hop, forward_edit_fn *edit,
			       const void *context);
/* Puts that URI on top of Route, as a loose route. */
void forward_route_via(msg_t *request, const char *uri);
/* The last step before a response goes upstream. */
void forward_returning(struct txn *txn, msg_t *response);

/* P-Asserted-Service and the media policy. False if the request has been refused. */
bool service_admit_initial(struct txn *txn, const struct profile_identity *identity, bool originating);
bool service_admit_offer(struct txn *txn);
