/* A scripted party, as the files of lab/agent see it. Everything that it sends or receives is kept until the
 * case ends, so pointers to packets and dialogs stay valid. */
#pragma once

#include "common/auth/milenage.h"
#include "common/base/timer.h"
#include "lab/agent/draft.h"
#include "lab/agent/media.h"
#include "lab/agent/port.h"
#include "lab/agent/troupe.h"

/* A message that an agent sent or received. */
struct packet {
	struct capture_message message;
	struct agent *agent;
	struct agent_dialog *dialog;
	struct hop hop;
	bool sent;
	unsigned taken;          /* received: when a step took it, by the agent's count; 0 if none has */
	struct packet *request;  /* of a response, if it is known */
	struct packet *reply;    /* sent again if this one is repeated: a request's last response, or an ACK */
	int final_status;        /* of a request; 0 until it has one */
	bool described;          /* a request that has had SDP in a reliable response */
	unsigned rseq;           /* of the last reliable response to a request */
	struct timer retransmit; /* sent over UDP */
	unsigned interval_ms;
	struct packet *next;
	char bytes[];
};

/* A dialog, or the one transaction of a standalone request. Where a request forks, it follows the response
 * that a step took last. */
struct agent_dialog {
	char *name;
	char *method; /* of the request that began it */
	char *call_id, *tag;
	char *local, *remote; /* From and To of this side's requests; `local` has no tag */
	char *target, *event;
	struct draft routes; /* Route headers */
	unsigned cseq;
	unsigned used; /* when a step last used it, by the agent's count */
	bool confirmed;
	struct packet *invite;   /* the last one sent */
	struct packet *answered; /* the last 2xx to it that a step took */
	struct packet *reliable; /* likewise, the last reliable provisional response */
	struct media media;
	struct agent_dialog *next;
};

struct registration {
	struct agent_dialog *dialog;
	const struct packet *challenge; /* the last 401 */
	unsigned nonce_count;
	bool challenged; /* and it has not been followed by a 2xx */
	bool active;
	struct draft service_route; /* Route headers */
	enum party_auth scheme;
	struct aka_secret secret;
};

struct security_association {
	struct port *client;     /* the phone's port-c; NULL if there is no association */
	struct netaddr pcscf;    /* with its port-s */
	const struct packet *by; /* the 401 whose Security-Server made it */
};

/* A phone's side of RFC 3329 and TS 33.203. */
struct agreement {
	struct port *server;  /* port-s, which never changes */
	struct port *offered; /* the port-c of the last Security-Client */
	char *offer;          /* that header */
	struct security_association newest, established;
	struct protection *esp; /* the kernel's associations */
};

enum {
	AGENT_MAX_PORTS = 32
};

struct agent {
	struct troupe *troupe;
	const struct case_party *party;
	struct port *ports[AGENT_MAX_PORTS]; /* the first is the unprotected one */
	size_t port_count;
	struct netaddr address, next_hop;
	bool external;  /* a real phone: it has no ports */
	size_t watched; /* for a real phone, how much of the capture its steps have passed */
	bool offline;   /* it has lost its bearer */
	bool registrar; /* for now it answers REGISTER with no step */
	struct packet *packets;
	size_t packet_count;
	struct agent_dialog *dialogs;
	unsigned count;
	struct registration registration;
	struct agreement agreement;
};

enum challenge_answer {
	ANSWER_RIGHT,
	ANSWER_WRONG,
	ANSWER_EMPTY,
	ANSWER_RESYNC,
	ANSWER_FRESH,
};

enum send_transport {
	SEND_DEFAULT,
	SEND_UDP,
	SEND_TCP,
};

/* The keys of a `send` step, after its variables are replaced. Zeroed, all are at their defaults. */
struct send_options {
	const char *what; /* a method or a status */
	const char *by, *to, *dialog, *method;
	bool reliable, fork, unprotected;
	const char *expires;
	struct media_wish media;
	const char *body, *type;
	const struct doc *part;
	unsigned size;
	enum send_transport transport;
	const char *next_hop;
	enum challenge_answer auth;
	const char *uri;
	const struct doc *headers, *add, *edit;
};

/* agent.c */
struct agent *agent_open(struct troupe *troupe, const struct case_party *party, struct error *error);
void agent_close(struct agent *agent);
/* A further port at the agent's address: the first free one of `first` and every tenth after it. */
struct port *agent_add_port(struct agent *agent, uint16_t first, struct error *error);
/* One of its variables, such as "public"; NULL if it has none. */
const char *agent_var(const struct agent *agent, const char *field);
bool agent_plays(const struct agent *agent, enum party_role role);
/* What it claims in Via and Contact for that port. */
struct netaddr_text agent_sent_by(const struct agent *agent, const struct port *port);
/* Tells the capture that the agent is at that address; with port 0, at all of its ports. */
void agent_declare(const struct agent *agent, const struct netaddr *address);

/* exchange.c: the transaction layer */
void agent_receive(void *owner, const struct hop *source, struct span bytes);
/* Keeps a message for the steps, and does nothing else about it. */
void agent_overhear(struct agent *agent, struct span bytes);
struct packet *agent_transmit(struct agent *agent, const struct draft *draft, const struct hop *hop,
			      struct agent_dialog *dialog, struct error *error);
/* A step takes a received message: its dialog, registration and media follow it. */
bool agent_take(struct packet *packet, struct error *error);
bool packet_is(const struct packet *packet, const char *method);
struct span packet_branch(const struct packet *packet);

/* dialog.c */
struct agent_dialog *agent_dialog_start(struct agent *agent, const char *method, const char *remote);
/* The dialog of a received request, which is made if there is none. */
struct agent_dialog *agent_dialog_of(struct agent *agent, const struct capture_message *request);
struct agent_dialog *agent_dialog_named(const struct agent *agent, const char *name);
/* The named dialog, or with no name the last one used that `method` fits into. */
struct agent_dialog *agent_dialog_for(const struct agent *agent, const char *name, const char *method,
				      struct error *error);
void agent_dialog_name(struct agent *agent, struct agent_dialog *dialog, const char *name);
/* From a From or To header, with its tag if it has one. */
void agent_dialog_set_local(struct agent_dialog *dialog, struct span value);
void agent_dialog_follow(struct packet *packet);
void agent_dialog_free(struct agent_dialog *dialog);
bool method_refreshes_target(struct span method);

/* request.c and response.c. Each returns what it sent, or NULL. */
struct packet *agent_request(struct agent *agent, const struct send_options *options, struct error *error);
struct packet *agent_respond(struct packet *request, int status, const struct send_options *options,
			     struct error *error);
/* The ACK for a failure of an INVITE. */
void agent_acknowledge(struct packet *failure);
/* Where a request with that Route or Request-URI goes: there if it is an address or a node's name. */
struct netaddr agent_resolve(const struct agent *agent, const char *route, const char *uri);

/* compose.c: what requests and responses share */
void compose_contact(const struct agent *agent, struct draft *draft);
/* What a phone, or the node that the agent plays, adds. `request` is the one being answered, or NULL. */
void compose_role(const struct agent *agent, struct draft *draft, const struct packet *request);
/* The body; `describe` asks for SDP. */
bool compose_body(struct agent_dialog *dialog, struct draft *draft, const struct send_options *options,
		  bool describe, struct error *error);
/* The party's own headers, then the step's. */
bool compose_edits(const struct agent *agent, struct draft *draft, const struct send_options *options,
		   struct error *error);

/* registration.c: the phone's side */
bool registration_compose(struct agent *agent, struct draft *draft, const struct send_options *options,
			  struct error *error);
bool registration_follow(const struct packet *response, struct error *error);
/* The keys and RES for an AKA challenge. */
bool registration_solve(const struct agent *agent, const struct packet *challenge, struct aka_vector *vector,
			struct error *error);

/* registrar.c: the side of a scripted home network */
int registrar_status(const struct packet *request);
/* The REGISTER by which that identity is registered with the agent, or NULL. */
const struct packet *registrar_binding(const struct agent *agent, const char *identity);
void registrar_compose(const struct packet *request, struct draft *draft, const struct send_options *options);

/* agreement.c */
bool agreement_open(struct agent *agent, struct error *error);
/* `fresh`: the REGISTER begins an authentication, and does not answer a challenge. */
bool agreement_compose_register(struct agent *agent, struct draft *draft, bool fresh, struct error *error);
void agreement_compose_verify(const struct agent *agent, struct draft *draft);
bool agreement_follow(const struct packet *challenge, struct error *error);
/* The SIM refuses the challenge, so it has no keys for the temporary association (TS 24.229 5.1.1.5.3). */
void agreement_abandon(struct agent *agent);
void agreement_close(struct agent *agent);

/* relay.c */
void relay_packet(const struct packet *packet);

/* external.c: real phones, which are watched in the capture */
bool external_register(struct agent *agent, struct error *error);
/* Gives the agent what the phone has been sent since the last call. */
void external_watch(struct agent *agent);
void external_prompt(const struct agent *agent, const struct send_options *options);
