/* A phone as the transport knows it: the source that its REGISTER came from. Trust rests on this, never on a
 * header. Several users can register over one association, as SIPp's do. */
#pragma once

#include <uthash.h>

#include "common/proxy/proxy.h"

struct pcscf;
struct registration;
struct security;

struct association {
	struct pcscf *pcscf;
	struct flow source;  /* the key. With security agreement, the phone's protected server port */
	struct flow flow;    /* where its requests go */
	const char *sent_by; /* of its Via; NULL with security agreement */
	bool behind_nat;
	/* In each list the active ones come first, so that nothing has to walk it. */
	struct registration *ordinary, *emergency;
	/* TS 33.203 7.4: challenged; in use; replaced, and kept for what is in flight. */
	struct security *temporary, *established, *retiring;

	UT_hash_handle hh;
	struct sent_by_group *group;
	struct association *group_prev, *group_next;
};

struct association *association_at(const struct pcscf *pcscf, const struct flow *source);
/* The unprotected association that a request came over, or that it joins; else NULL. */
struct association *association_of(const struct txn *txn);

/* Finds or makes it. */
struct association *association_open(struct pcscf *pcscf, const struct flow *source);
/* Learns from the Via of an accepted, unprotected request how the phone is reached. */
void association_learn(struct association *association, const sip_via_t *via);
void association_set_sent_by(struct association *association, const char *sent_by);
/* Frees it if it has neither a registration nor a temporary security association. */
void association_collect(struct association *association);

bool association_is_protected(const struct association *association);
/* Whether a Via names another IP address than the one that the packet came from. */
bool via_is_translated(const sip_via_t *via, const struct netaddr *source);

struct hop association_hop(const struct association *association);
/* If the phone's connection is gone, turns to the port that it listens on. False if none is known. */
bool association_reach(struct association *association);
