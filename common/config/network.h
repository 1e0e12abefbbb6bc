/* One IMS network as its configuration file describes it: what all of its nodes need to know. */
#pragma once

#include "common/base/netaddr.h"
#include "common/config/doc.h"

enum role {
	ROLE_PCSCF,
	ROLE_ICSCF,
	ROLE_SCSCF,
	ROLE_IBCF,
	ROLE_HSS,
	ROLE_AS,
	ROLE_COUNT,
};

enum border {
	BORDER_NONE,
	BORDER_IBCF,
	BORDER_HIDING,
};

/* A node or an application server. Its section (pcscf, icscf, scscf, ibcf, hss, as) is one map or a list. */
struct member {
	enum role role;
	const char *name;
	struct netaddr address;    /* where it listens: SIP, or Diameter for an HSS */
	struct netaddr advertised; /* what it puts in headers; the same unless it is behind NAT */
	unsigned http_port;
	unsigned tls_port;              /* 0: no TLS */
	bool external;                  /* somebody else runs it; the lab does not start it */
	const struct doc *capabilities; /* S-CSCF: numbers that the HSS may ask for */
	bool trusted, home;             /* AS: in the trust domain; in the home network */
	const struct doc *settings;     /* the whole section */
};

/* Another network, or outside equipment such as an MGCF or an E-CSCF. */
struct peer {
	const char *domain;
	const char *ioi;
	struct netaddr *addresses; /* those that it sends from */
	size_t address_count;
	const struct doc *entry_points; /* SIP URIs, tried in order; NULL: ask DNS for the domain */
	bool trusted;                   /* its asserted identities are believed, and it is shown ours */
	bool direct;                    /* reached without the IBCF, whatever `border` says */
	bool access_network_info;       /* P-Access-Network-Info crosses to it as a home network */
	bool access_charging_info;      /* access-network-charging-info crosses to it in responses */
	bool charging_vector;           /* P-Charging-Vector crosses the IBCF towards it */
	bool charging_addresses;        /* P-Charging-Function-Addresses crosses: its P-CSCF counts as ours */
	bool hiding;                    /* the IBCF hides topology from it; by default, if `border` is hiding */
	bool alg;                       /* the IBCF acts as an IMS-ALG towards it */
};

struct network_timers {
	unsigned t1_ms;       /* RFC 3261 T1 */
	unsigned cx_ms;       /* wait for the HSS */
	unsigned dns_ms;      /* wait for ENUM */
	unsigned as_ms;       /* wait for the first response of an AS */
	unsigned entry_ms;    /* wait for the first response of an entry point that has an alternative */
	unsigned ringing_s;   /* RFC 3261 timer C */
	unsigned challenge_s; /* reg-await-auth */
	unsigned dialog_s;    /* a call with no request for this long is forgotten */
	unsigned idle_s;      /* a connection with no traffic for this long is closed */
};

struct network_limits {
	unsigned message_bytes, headers, transactions, connections, dialogs, registrations, challenges,
		subscriptions;
};

struct network_tls {
	const char *certificate, *key, *authority; /* PEM files */
};

struct network_dns {
	struct netaddr address;
	const char *enum_suffix;
	const struct doc *numbers; /* number: URI, for the lab's own DNS server */
	const struct doc *records; /* name: address, likewise */
	bool external;             /* the lab does not start the server */
};

struct network_charging {
	const struct doc *ccf, *ecf;
};

struct network {
	struct doc *doc;
	char *directory; /* of the file */
	unsigned net;    /* --net */
	const char *domain, *ioi;
	enum border border;
	const char *http_token;
	struct network_dns dns;
	struct network_charging charging;
	struct network_timers timers;
	struct network_limits limits;
	struct network_tls tls;
	struct member *members;
	size_t member_count;
	struct peer *peers;
	size_t peer_count;
};

struct network_options {
	unsigned net; /* 0 or 10: as written */
	const char *const *assignments;
	size_t assignment_count;
};

struct network *network_load(const char *path, const struct network_options *options, struct error *error);
/* Takes `doc` over, also when it fails. */
struct network *network_from_doc(struct doc *doc, const char *directory, const struct network_options *options,
				 struct error *error);
void network_free(struct network *network);

const char *role_key(enum role role);   /* "pcscf" */
const char *role_title(enum role role); /* "P-CSCF" */

/* The next member in that role after `after`, or the first one if that is NULL. */
const struct member *network_member(const struct network *network, enum role role, const struct member *after);
/* Decodes a node's own keys from its section; the keys of `struct member` are let pass. */
bool member_decode(const struct member *member, const struct doc_field *fields, void *target,
		   struct error *error);
/* A file named in the configuration, relative to it. The caller frees the result. */
char *network_path(const struct network *network, const char *name);
/* Moves an address of 127.10.0.0/16 to the network's --net. */
void network_move_address(const struct network *network, struct netaddr *address);

/* Who is at the other end of a hop. With both NULL it is a phone or a stranger. */
struct neighbour {
	const struct member *member;
	const struct peer *peer;
};

/* By the exact IP address. Of members that share one, the one with that port wins, else the first. */
struct neighbour network_neighbour_at(const struct network *network, const struct netaddr *address);
/* By a URI's host and port (0 if none): a member's name or address, a peer's address, domain or a name in it.
 */
struct neighbour network_neighbour_named(const struct network *network, const char *host, uint16_t port);
/* Whether that packet source may be a member in `role`. Right also where members share an address. */
bool network_has_role_at(const struct network *network, enum role role, const struct netaddr *address);
bool network_is_home(const struct network *network, const char *domain);

/* One of the network's own CSCFs or IBCFs. */
bool neighbour_is_node(struct neighbour neighbour);
/* An own node, or an AS or peer that is configured as trusted. */
bool neighbour_is_trusted(struct neighbour neighbour);
