/* The Cx interface (TS 29.228, TS 29.229) as plain structs and asynchronous calls on the event loop.
 *
 * Every pointer in a message is borrowed. What you pass in is encoded before the call returns. An answer
 * lives for the length of its callback, and a request until you answer it. An absent AVP is NULL or zero,
 * and text is NUL-terminated. A message that lacks an AVP marked "always" never reaches you.
 * A process has one `struct cx`, since freeDiameter can be started only once. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <jansson.h>

#include "common/base/netaddr.h"

enum {
	CX_MAX_IDENTITIES = 32,
	CX_MAX_CAPABILITIES = 16,
	CX_MAX_PEERS = 32,
	CX_MAX_MESSAGE_BYTES = 64000, /* freeDiameter closes a link that brings 64 KiB */
};

/* Result-Code and Experimental-Result-Code use the same numbers, so the latter carry this bit. */
#define CX_EXPERIMENTAL 0x10000

enum cx_result {
	CX_SUCCESS = 2001,
	CX_UNABLE_TO_DELIVER = 3002,
	CX_TOO_BUSY = 3004,
	CX_AUTHORIZATION_REJECTED = 5003,
	CX_INVALID_AVP_VALUE = 5004,
	CX_MISSING_AVP = 5005,
	CX_UNABLE_TO_COMPLY = 5012,

	CX_FIRST_REGISTRATION = CX_EXPERIMENTAL | 2001,
	CX_SUBSEQUENT_REGISTRATION = CX_EXPERIMENTAL | 2002,
	CX_UNREGISTERED_SERVICE = CX_EXPERIMENTAL | 2003,
	CX_SUCCESS_SERVER_NAME_NOT_STORED = CX_EXPERIMENTAL | 2004,
	CX_USER_UNKNOWN = CX_EXPERIMENTAL | 5001,
	CX_IDENTITIES_DONT_MATCH = CX_EXPERIMENTAL | 5002,
	CX_IDENTITY_NOT_REGISTERED = CX_EXPERIMENTAL | 5003,
	CX_ROAMING_NOT_ALLOWED = CX_EXPERIMENTAL | 5004,
	CX_IDENTITY_ALREADY_REGISTERED = CX_EXPERIMENTAL | 5005,
	CX_AUTH_SCHEME_NOT_SUPPORTED = CX_EXPERIMENTAL | 5006,
	CX_IN_ASSIGNMENT_TYPE = CX_EXPERIMENTAL | 5007,
	CX_TOO_MUCH_DATA = CX_EXPERIMENTAL | 5008,
	CX_NOT_SUPPORTED_USER_DATA = CX_EXPERIMENTAL | 5009,
};

bool cx_succeeded(enum cx_result result);
/* "DIAMETER_ERROR_USER_UNKNOWN", or the bare number. Valid until the next call. */
const char *cx_result_name(enum cx_result result);

struct cx_bytes {
	const uint8_t *data;
	size_t size;
};

struct cx_identities {
	const char *items[CX_MAX_IDENTITIES];
	size_t count;
};

struct cx_capabilities {
	uint32_t mandatory[CX_MAX_CAPABILITIES];
	size_t mandatory_count;
	uint32_t optional[CX_MAX_CAPABILITIES];
	size_t optional_count;
	struct cx_identities server_names; /* S-CSCFs to which the operator steers this user */
};

/* Charging-Information: Diameter URIs, for P-Charging-Function-Addresses. */
struct cx_charging {
	const char *ccf[2]; /* primary, secondary */
	const char *ecf[2];
};

/* User-Authorization: may this user register, and where? */

enum cx_authorization_type {
	CX_AUTHORIZE_REGISTRATION,
	CX_AUTHORIZE_DEREGISTRATION,
	CX_AUTHORIZE_CAPABILITIES, /* the assigned S-CSCF is silent: ask for capabilities to choose another */
};

struct cx_uar {
	const char *impi;            /* always */
	const char *impu;            /* always */
	const char *visited_network; /* always */
	enum cx_authorization_type type;
	bool emergency;
};

struct cx_uaa {
	enum cx_result result;
	const char *server_name;
	struct cx_capabilities capabilities;
};

/* Location-Info: which S-CSCF serves this identity? */

struct cx_lir {
	const char *impu; /* always */
	bool originating;
	enum cx_authorization_type type; /* CX_AUTHORIZE_CAPABILITIES for restoration (TS 23.380) */
};

struct cx_lia {
	enum cx_result result;
	const char *server_name; /* an S-CSCF, or the AS that hosts a public service identity */
	struct cx_capabilities capabilities;
};

/* Multimedia-Auth: one authentication vector.
 *
 * The S-CSCF asks for the scheme that the REGISTER suggests, and uses the one that the answer names: our HSS
 * gives a user who lacks the scheme asked for another of theirs (Digest, else AKA, else early IMS), where
 * a foreign one answers CX_AUTH_SCHEME_NOT_SUPPORTED. So for a REGISTER with no Authorization ask for
 * CX_SCHEME_EARLY_IMS, and ask once more, for CX_SCHEME_DIGEST, if that is refused or the address is not the
 * phone's. A user with no bearer address gets Digest at the first asking. */

enum cx_scheme {
	CX_SCHEME_UNKNOWN, /* "Unknown": the HSS chooses */
	CX_SCHEME_DIGEST,
	CX_SCHEME_AKA,
	CX_SCHEME_EARLY_IMS,
	CX_SCHEME_OTHER, /* received only: one that we do not implement */
};

struct cx_mar {
	const char *impi;        /* always; may be derived from the public identity */
	const char *impu;        /* always */
	const char *server_name; /* always */
	enum cx_scheme scheme;
	const char *algorithm;  /* Digest: "SHA-256", or NULL for MD5 */
	struct cx_bytes resync; /* AKA: RAND and AUTS, 30 bytes */
};

/* On success, the fields of `scheme` are all there and of the right size. */
struct cx_maa {
	enum cx_result result;
	const char *impi; /* the real private identity; a foreign HSS may leave it out */
	const char *impu;
	enum cx_scheme scheme;
	struct {
		const char *realm;
		const char *algorithm; /* NULL means MD5 */
		const char *ha1;       /* in hexadecimal */
	} digest;
	struct {
		struct cx_bytes challenge; /* RAND and AUTN, 32 bytes */
		struct cx_bytes xres;      /* 4 to 16 bytes */
		struct cx_bytes ck, ik;    /* 16 bytes each */
	} aka;
	struct netaddr bearer; /* early IMS: the address of the user's bearer, with port 0 */
};

/* Server-Assignment: this S-CSCF serves the user, or no longer does. */

enum cx_assignment {
	CX_ASSIGN_NONE,
	CX_ASSIGN_REGISTRATION,
	CX_ASSIGN_RE_REGISTRATION,
	CX_ASSIGN_UNREGISTERED_USER,
	CX_ASSIGN_TIMEOUT_DEREGISTRATION,
	CX_ASSIGN_USER_DEREGISTRATION,
	CX_ASSIGN_TIMEOUT_DEREGISTRATION_STORE_NAME,
	CX_ASSIGN_USER_DEREGISTRATION_STORE_NAME,
	CX_ASSIGN_ADMINISTRATIVE_DEREGISTRATION,
	CX_ASSIGN_AUTHENTICATION_FAILURE,
	CX_ASSIGN_AUTHENTICATION_TIMEOUT,
	CX_ASSIGN_DEREGISTRATION_TOO_MUCH_DATA,
};

struct cx_sar {
	const char *impi;        /* always this or `impu` */
	const char *impu;        /* any identity of the implicit set stands for all of it */
	const char *server_name; /* always */
	enum cx_assignment type;
	bool has_user_data; /* the S-CSCF holds the profile already, so the answer may leave it out */
};

struct cx_saa {
	enum cx_result result;
	const char *impi;
	struct cx_bytes user_data; /* the Cx XML; its first unbarred identity is the default one */
	struct cx_charging charging;
};

/* Registration-Termination and Push-Profile, from the HSS. Their answers hold only a result. */

enum cx_reason {
	CX_REASON_PERMANENT_TERMINATION,
	CX_REASON_NEW_SERVER_ASSIGNED,
	CX_REASON_SERVER_CHANGE, /* the phone should register again */
	CX_REASON_REMOVE_SCSCF,
};

struct cx_rtr {
	const char *impi;           /* always */
	struct cx_identities impus; /* none means all of that private identity's */
	enum cx_reason reason;
	const char *reason_info;
};

struct cx_ppr {
	const char *impi;          /* always */
	struct cx_bytes user_data; /* the whole new profile: identities, barring and criteria may all differ */
	struct cx_charging charging;
};

struct cx_outcome {
	enum cx_result result;
};

/* Links */

struct cx;
struct cx_call;     /* a request that we sent */
struct cx_exchange; /* a request that we must answer, once, now or later */

struct cx_peer {
	const char *identity;   /* its Origin-Host */
	struct netaddr address; /* client: where to connect; server: the only IP address it may come from */
};

/* A request whose handler is NULL is answered with an error. */
struct cx_handlers {
	/* At an S-CSCF. */
	void (*on_rtr)(void *arg, struct cx_exchange *exchange, const struct cx_rtr *rtr);
	void (*on_ppr)(void *arg, struct cx_exchange *exchange, const struct cx_ppr *ppr);
	/* At the HSS. */
	void (*on_uar)(void *arg, struct cx_exchange *exchange, const struct cx_uar *uar);
	void (*on_lir)(void *arg, struct cx_exchange *exchange, const struct cx_lir *lir);
	void (*on_mar)(void *arg, struct cx_exchange *exchange, const struct cx_mar *mar);
	void (*on_sar)(void *arg, struct cx_exchange *exchange, const struct cx_sar *sar);
};

struct node;
struct error;

/* For a CSCF: connects to every HSS front end of the node's network, and keeps reconnecting. It declares the
 * node ready when the first link opens, and unhealthy while none is. `handlers` may be NULL.
 * Requests stay with one front end until it fails, and are then sent again to the next. */
struct cx *cx_connect(struct node *node, const struct cx_handlers *handlers, void *arg, struct error *error);
/* For the HSS: listens, and admits the I- and S-CSCFs of the node's network and `others`. */
struct cx *cx_listen(struct node *node, const struct cx_peer *others, size_t count,
		     const struct cx_handlers *handlers, void *arg, struct error *error);
/* Calls in flight end without their callbacks. Accepts NULL. */
void cx_close(struct cx *cx);
bool cx_peer_is_open(const struct cx *cx, const char *peer);
/* Sets "cx" to a list of {"peer", "open"}. Accepts NULL. */
void cx_add_status(const struct cx *cx, json_t *status);

/* Each call ends with exactly one callback, never before it has returned, unless it is cancelled first.
 * The answer is NULL if none came in time, no link is up, too many calls are in flight, or what came was
 * malformed or incomplete; the log then says which. */
typedef void cx_uaa_fn(void *arg, const struct cx_uaa *uaa);
typedef void cx_lia_fn(void *arg, const struct cx_lia *lia);
typedef void cx_maa_fn(void *arg, const struct cx_maa *maa);
typedef void cx_saa_fn(void *arg, const struct cx_saa *saa);
typedef void cx_outcome_fn(void *arg, const struct cx_outcome *outcome);

/* `done` may be NULL if the answer does not matter. */
struct cx_call *cx_send_uar(struct cx *cx, const struct cx_uar *uar, cx_uaa_fn *done, void *arg);
struct cx_call *cx_send_lir(struct cx *cx, const struct cx_lir *lir, cx_lia_fn *done, void *arg);
struct cx_call *cx_send_mar(struct cx *cx, const struct cx_mar *mar, cx_maa_fn *done, void *arg);
struct cx_call *cx_send_sar(struct cx *cx, const struct cx_sar *sar, cx_saa_fn *done, void *arg);
/* `peer` is the S-CSCF's Diameter identity, from cx_exchange_origin(). */
struct cx_call *cx_send_rtr(struct cx *cx, const char *peer, const struct cx_rtr *rtr, cx_outcome_fn *done,
			    void *arg);
struct cx_call *cx_send_ppr(struct cx *cx, const char *peer, const struct cx_ppr *ppr, cx_outcome_fn *done,
			    void *arg);
/* The callback will not run. Only for a call whose callback has not begun; accepts NULL. */
void cx_cancel(struct cx_call *call);

const char *cx_exchange_origin(const struct cx_exchange *exchange);
/* Each of these frees the exchange and its request. cx_answer() suits any request, for a bare result. */
void cx_answer(struct cx_exchange *exchange, enum cx_result result);
void cx_answer_uar(struct cx_exchange *exchange, const struct cx_uaa *uaa);
void cx_answer_lir(struct cx_exchange *exchange, const struct cx_lia *lia);
void cx_answer_mar(struct cx_exchange *exchange, const struct cx_maa *maa);
void cx_answer_sar(struct cx_exchange *exchange, const struct cx_saa *saa);
