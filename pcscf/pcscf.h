/* The P-CSCF (TS 24.229 5.2): the phone's first and only contact with the IMS.
 *
 *   association.c   how a phone is recognised and reached      registration.c  who is registered over it
 *   security.c      its IPsec associations                     persist.c       the same, in the store
 *
 * Each other file is one procedure, and its entry points are below. */
#pragma once

#include "common/dialog/dialog.h"
#include "common/headers/charging.h"
#include "common/headers/params.h"
#include "common/headers/uri.h"
#include "pcscf/registration.h"
#include "pcscf/rules.h"
#include "pcscf/security.h"
#include "pcscf/settings.h"

struct pcscf {
	struct node *node;
	const struct network *network;
	struct settings settings;
	struct proxy *proxy;
	struct dialogs *dialogs;
	char *store_kind;
	struct pending_write *pending_writes;

	struct association *associations;
	struct sent_by_group *sent_by_groups;
	struct security *securities;
	size_t temporary_securities;
	struct registration *registrations;
	struct identity_group *identity_groups;
	size_t active_registrations;
};

enum direction {
	DIRECTION_NONE, /* not yet known, or refused */
	FROM_PHONE,
	TO_PHONE,
};

/* Strings live as long as the txn. Nothing here points into the tables, which may change while it is open. */
struct txn_data {
	enum direction direction;
	struct random_token token; /* of the registration */
	const char *icid;
	const char *called; /* to a phone: the identity to assert in its responses */

	/* Of a REGISTER. */
	const char *impi;
	struct flow phone; /* the association that it would make or keep */
	struct agreement {
		const char *client; /* Security-Client, if it had a usable offer */
		struct ipsec_mechanism offer;
		uint32_t temporary_spi; /* names the temporary association that it came over; else 0 */
		bool is_protected;
	} agreement;
};

extern const struct node_program pcscf_program;

static inline struct pcscf *pcscf_of(const struct txn *txn)
{
	return txn_owner(txn);
}

/* register.c */
void register_request(struct txn *txn);

/* accepted.c: the 2xx to a REGISTER. */
enum response_action accepted_response(struct txn *txn, msg_t *response);

/* device.c */

/* Whether the REGISTER gives that contact no time. */
bool device_withdraws(const sip_t *request, const sip_contact_t *contact);
/* What the REGISTER says of that contact, which may be NULL. */
struct binding device_binding(struct txn *txn, const sip_contact_t *contact);
/* The entries of the identity in To, in all registrations. */
struct identity *device_holders(const struct txn *txn);
/* The registration that the REGISTER would refresh or replace, wherever the phone was. With `except`, another
 * one that is still active. */
struct registration *device_registration(struct txn *txn, const struct binding *binding,
					 const struct registration *except);
unsigned device_granted_seconds(msg_t *response, const struct binding *binding);
/* Sets the txn's token. False if the REGISTER was refused. */
bool device_choose_token(struct txn *txn);

/* credentials.c */

/* Sets the txn's private identity. False if Authorization leaves it in doubt. */
bool credentials_read_identity(struct txn *txn);
/* `security` is the association that the REGISTER came over, or NULL. */
void credentials_mark_protection(struct txn *txn, const struct security *security);
void credentials_ask_for_aka(struct txn *txn);
/* Takes CK and IK out of a 401. */
void credentials_remove_keys(struct txn *txn, msg_t *response);

/* agreement.c */

/* Checks a REGISTER, and fills in `agreement` and `phone`. False if it was refused. */
bool agreement_admit(struct txn *txn, struct security *security);
/* Removes what concerns only the phone and the P-CSCF, from any request. */
void agreement_strip(struct txn *txn);
/* Offers a temporary association in a 401 that has keys. False if it has answered instead. */
bool agreement_challenge(struct txn *txn, msg_t *challenge);
/* The temporary association that the REGISTER came over, if it still exists. */
struct security *agreement_temporary(const struct txn *txn);

/* home.c */

/* Whether the P-CSCF serves phones of that domain: its own network's, or a peer's. */
bool home_is_known(const struct pcscf *pcscf, const char *domain);
/* Whether that packet may speak for the home network of `registration`, or of anybody if that is NULL. */
bool home_is_sender(const struct txn *txn, const struct registration *registration);
/* The hop to an entry point of that domain: the own network's `attempt`-th I-CSCF, else as the request says.
 * False if there is none left. */
bool home_entry(const struct pcscf *pcscf, msg_t *request, const char *domain, int attempt, struct hop *hop);
/* Puts the IBCF on top of Route if the request is about to leave the network. */
void home_via_border(struct txn *txn);
void home_own_via_border(const struct pcscf *pcscf, msg_t *request, struct rule_notes *notes);

/* subscription.c */

/* Subscribes to the registration's state, unless it is subscribed already. */
void subscription_ensure(struct registration *registration, uint64_t delay_ms);
void subscription_notify(struct txn *txn);
/* `tell`: also end it at the notifier. */
void subscription_free(struct registration *registration, bool tell);

/* originating.c: a request from a phone outside a dialog. `association` is NULL for a stranger's. */
void originating_request(struct txn *txn, struct association *association);

/* restoration.c: the responses to such a request. */
txn_response_fn restoration_on_response;

/* alternative.c: a response with the 3GPP XML body. `action` may be NULL. */
msg_t *alternative_service(struct txn *txn, int status, const char *type, const char *action);

/* terminating.c */
void terminating_request(struct txn *txn);
/* Forwards any request to a phone, and polices its responses. `registration` may be NULL. */
void terminating_forward(struct txn *txn, const struct registration *registration);

/* subsequent.c: a request within a dialog, from the network, a phone or, with neither, a stranger. */
void subsequent_request(struct txn *txn, const struct association *association, bool from_network);

/* routes.c */

/* Makes Route the stored one. False if it has answered 400 instead. `what` names the stored one. */
bool route_enforce(struct txn *txn, const char *stored, unsigned rule, const char *what);
/* Record-routes a request that creates a dialog, and follows that. False if it was refused. */
bool route_begin_dialog(struct txn *txn, const struct registration *registration, const char *identity);
/* Rewrites the own Record-Route entry in a message for the phone. */
void route_show_phone(struct txn *txn, msg_t *msg, const struct association *association);
/* Holds a phone's response against the request. False if it is to be dropped. */
bool route_police_response(struct txn *txn, const struct branch *branch, msg_t *response);

/* identity.c */

/* The registration that a phone's request belongs to, or NULL. */
struct registration *identity_sender(struct txn *txn, const struct association *association, bool emergency);
/* Asserts the sender's identity, and returns it. */
const struct identity *identity_assert(struct txn *txn, const struct registration *registration);
void identity_assert_response(struct txn *txn, msg_t *response);
void identity_remove_preferred(struct txn *txn, msg_t *msg);

/* screen.c */

/* Removes what a phone may not say, from a request or a response. */
void screen_from_phone(struct txn *txn, msg_t *msg);
/* Removes what a phone may not see. */
void screen_to_phone(struct txn *txn, msg_t *msg);

/* charge.c */

void charge_register(struct txn *txn);
/* Gives the phone's request a charging vector, with that icid or a new one. */
void charge_request(struct txn *txn, const char *icid);
void charge_response(struct txn *txn, const struct branch *branch, msg_t *response);

/* session.c */

/* Applies the SDP policy and the session timer to a request. False if it was refused. */
bool session_admit(struct txn *txn);
void session_response(struct txn *txn, msg_t *response);
/* Call it when an ACK has been forwarded. */
void session_acknowledged(struct dialog *dialog);

/* release.c */
extern const struct dialogs_ops release_ops;
/* Ends the phone's calls, and returns how many there were. */
unsigned release_on_bearer_loss(struct registration *registration);

/* emergency.c */

/* The service URN that a request calls, or NULL if it is not an emergency request. */
const char *emergency_service(const struct txn *txn);
/* False if it is to be treated as an ordinary request after all. */
bool emergency_request(struct txn *txn, struct association *association, const char *service);
bool emergency_is_dialog(const struct dialog *dialog);
/* Whether the packet came from the configured E-CSCF. */
bool emergency_is_sender(const struct txn *txn);
void emergency_retarget(struct txn *txn, const struct registration *registration);

/* persist.c */

/* Relays the 200 to a REGISTER once the store has the registration. */
enum response_action persist_then_relay(struct txn *txn, const struct registration *registration,
					msg_t *response);
void persist_behind(const struct registration *registration);
/* Restores what the store holds. */
bool persist_open(struct pcscf *pcscf, struct error *error);
void persist_close(struct pcscf *pcscf);

/* api.c */
void api_install(struct pcscf *pcscf);
