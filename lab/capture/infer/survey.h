/* Private to lab/capture: working out who is who from the traffic alone.
 *
 * sockets.c groups the sockets that are one node; roles.c and networks.c weigh the evidence on each group;
 * plan.c adds what the lab's own address plan says; infer.c turns the groups into actors. */
#pragma once

#include "lab/capture/hops.h"
#include "lab/capture/private.h"
#include "lab/capture/sip.h"

/* The strongest evidence wins; of two equal, the first. */
enum evidence {
	EVIDENCE_NONE,
	EVIDENCE_NEIGHBOUR, /* it follows from what another node is */
	EVIDENCE_HINT,      /* usual, but not required */
	EVIDENCE_ROUTING,   /* how the request is addressed */
	EVIDENCE_NAME,      /* a host name says it */
	EVIDENCE_PLAN,      /* the address is one of the lab's */
	EVIDENCE_PROCEDURE, /* only such a node does this */
	EVIDENCE_DECLARED,
};

/* A socket. The one that leads a group holds what is known about the whole node. */
struct survey_node {
	struct capture_address address;
	struct survey_node *leader; /* NULL if this one leads */
	struct survey_host *host;
	struct survey_node *next_on_host;
	bool server; /* of Cx or DNS: never the same node as a SIP socket */
	bool speaks_sip;
	bool relays;
	struct span identity; /* that a phone registers */
	struct span instance; /* and its +sip.instance */

	enum capture_role role;
	enum evidence role_evidence;
	struct span domain;
	enum evidence domain_evidence;
	const char *network; /* NULL until known */

	const struct capture_actor *actor;
	UT_hash_handle hh;
};

struct survey_host {
	uint8_t ip[16];
	bool shared; /* by several SIP nodes or phones */
	struct survey_node *sockets;
	struct survey_node *registered;   /* the first phone that did */
	struct survey_node *last_invoked; /* the node that the latest SIP request went to */
	struct capture_list actors;       /* of the nodes that have founded one */
	UT_hash_handle hh;
};

/* A message of the sample, with the leaders at its ends. */
struct survey_step {
	const struct capture_message *message;
	struct survey_node *from, *to;
	const struct survey_step *after; /* a request as it was first passed on, or NULL */
	bool initial;                    /* a SIP request outside any dialog */
	bool passed_on;                  /* the capture has it on the hop before */
	size_t vias;
};

struct survey {
	struct capture *capture;
	struct survey_node *nodes; /* every socket, in order of appearance */
	struct survey_host *hosts;
	struct survey_step *steps;
	size_t count;
};

/* sockets.c */
void survey_start(struct survey *survey, struct capture *capture);
void survey_end(struct survey *survey);
/* The leader of the socket at `address`. */
struct survey_node *survey_node_at(struct survey *survey, const struct capture_address *address);

/* Whether two sockets that have registered did so as one device of one user. */
bool survey_is_same_phone(const struct survey_node *a, const struct survey_node *b);

/* roles.c */
void survey_claim_role(struct survey_node *node, enum capture_role role, enum evidence evidence);
void survey_find_roles(struct survey *survey);
bool survey_is_originating(const struct capture_message *request);

/* networks.c */
void survey_find_networks(struct survey *survey);

/* plan.c */
void survey_apply_plan(struct survey *survey);
