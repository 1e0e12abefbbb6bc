/* One message seen on the wire, and who exchanged it. */
#pragma once

#include "lab/capture/span.h"

#include <stdint.h>

enum capture_protocol {
	CAPTURE_SIP,
	CAPTURE_DIAMETER,
	CAPTURE_DNS,
	CAPTURE_MSRP,
};

enum capture_transport {
	CAPTURE_UDP,
	CAPTURE_TCP,
	CAPTURE_SCTP,
};

/* In the order of a ladder's lanes, from the phone to the border. */
enum capture_role {
	CAPTURE_ROLE_UNKNOWN,
	CAPTURE_ROLE_UE,
	CAPTURE_ROLE_PCSCF,
	CAPTURE_ROLE_ECSCF,
	CAPTURE_ROLE_AS,
	CAPTURE_ROLE_SCSCF,
	CAPTURE_ROLE_HSS,
	CAPTURE_ROLE_DNS,
	CAPTURE_ROLE_MGCF,
	CAPTURE_ROLE_ICSCF,
	CAPTURE_ROLE_IBCF,
	CAPTURE_ROLE_PEER, /* a whole network behind one address, or a stranger */
	CAPTURE_ROLE_COUNT,
};

enum capture_interface {
	CAPTURE_ON_OTHER,
	CAPTURE_ON_GM,    /* SIP between a phone and anything */
	CAPTURE_ON_MW,    /* between CSCFs of one network */
	CAPTURE_ON_MX,    /* between an IBCF and a node of its own network */
	CAPTURE_ON_ISC,   /* between an application server and a CSCF, of whatever network; Ma too */
	CAPTURE_ON_MG,    /* to or from an MGCF */
	CAPTURE_ON_NNI,   /* SIP between nodes of two networks, or with a peer; the roaming leg too */
	CAPTURE_ON_CX,    /* Diameter with the Cx application */
	CAPTURE_ON_DNS,   /* ENUM too */
	CAPTURE_ON_MEDIA, /* MSRP */
	CAPTURE_ON_COUNT,
};

/* IPv4 addresses are held mapped into IPv6. There is no padding, so it can be a hash key. */
struct capture_address {
	uint8_t ip[16];
	uint16_t port;
};
#define CAPTURE_ADDRESS_TEXT 56
#define CAPTURE_NETWORK_SIZE 16
#define CAPTURE_NAME_SIZE 64

/* A node or a phone: one lane of a ladder. It may use many addresses and ports. */
struct capture_actor {
	size_t index;
	enum capture_role role;
	char network[CAPTURE_NETWORK_SIZE]; /* "a", "b", ...; for a phone its home network; empty if not known
					       or shared */
	char name[CAPTURE_NAME_SIZE];       /* as declared, or made from the role: "P-CSCF A" */
	struct capture_address address;     /* the first one seen or declared */
	bool declared;                      /* given by the runner or by --map, and not inferred */
};

struct capture_endpoint {
	struct capture_address address;
	const struct capture_actor *actor; /* never NULL in a capture's message */
};

struct capture_message {
	size_t index;     /* in the capture's list, from 0 */
	uint64_t frame;   /* the frame that completed it, from 1 as Wireshark counts */
	int64_t time_us;  /* since the epoch */
	unsigned repeats; /* retransmissions that were folded into this one */
	bool truncated;   /* the capture holds only its beginning */
	bool esp;         /* it travelled inside ESP */
	enum capture_protocol protocol;
	enum capture_transport transport;
	enum capture_interface interface;
	struct capture_endpoint from, to;
	struct span bytes;   /* all of it; a NUL follows the last byte in a capture's message */
	const char *comment; /* the packet's comment, or NULL; verdicts never read it */

	bool request;
	/* SIP and MSRP: the status code. Diameter: Result-Code or Experimental-Result-Code. DNS: RCODE.
	 * Always 0 in a request. */
	int status;
	/* SIP: the request's method, or that of a response's CSeq. MSRP: a request's method.
	 * Diameter: "UAR", "UAA", ... DNS: the question's type, such as "NAPTR". */
	struct span method;
	struct span call_id; /* SIP: Call-ID. Diameter: Session-Id. MSRP: the transaction identifier */
	uint32_t cseq;       /* SIP: the CSeq number. Diameter: the hop-by-hop identifier. DNS: the ID */

	/* SIP and MSRP only. */
	struct span start_line;
	struct span uri;    /* a SIP request's Request-URI */
	struct span reason; /* a response's phrase */
	struct span headers;
	struct span body;

	/* Diameter only. */
	uint32_t command, application;
};

/* Fills the protocol's fields of a zeroed `message` from `bytes`, which it borrows. False if they are not
 * a message of that protocol. It is lenient: a wrong message should reach the checks, not vanish. */
bool capture_message_parse(struct capture_message *message, enum capture_protocol protocol, struct span bytes);

/* "INVITE", "180 Ringing", "UAA 2001", "NAPTR 4.3.e164.arpa": printable, in `out`, which it returns. */
const char *capture_message_label(const struct capture_message *message, char *out, size_t size);

/* A rule that the packet's comment names. */
struct capture_note {
	struct span rule;
	bool broken;
	struct span rest, lines; /* private */
};
/* Steps a zeroed `note` through the "rules:" lines of the comment. */
bool capture_next_note(const struct capture_message *message, struct capture_note *note);
/* Takes lines off `rest`, a comment, up to one that starts with `key`, and gives what follows the key. */
bool capture_comment_line(struct span *rest, const char *key, struct span *value);
/* The comment's "why:" line, which a refusal has; else absent. */
struct span capture_refusal(const struct capture_message *message);

const char *capture_protocol_name(enum capture_protocol protocol);    /* "sip" */
const char *capture_transport_name(enum capture_transport transport); /* "udp" */
const char *capture_role_name(enum capture_role role);                /* "pcscf" */
const char *capture_role_title(enum capture_role role);               /* "P-CSCF" */
const char *capture_interface_name(enum capture_interface interface); /* "Gm" */
/* These take names and titles, in any letter case. */
bool capture_role_parse(const char *name, enum capture_role *role);
bool capture_interface_parse(const char *name, enum capture_interface *interface);

/* "192.0.2.1", "192.0.2.1:5060", "2001:db8::1" or "[2001:db8::1]:5060". No port gives port 0. */
bool capture_address_parse(struct span text, struct capture_address *address);
/* The same forms; port 0 is left out. Returns `out`. */
const char *capture_address_format(const struct capture_address *address, char out[CAPTURE_ADDRESS_TEXT]);
/* `size` is 4 or 16. */
void capture_address_set_ip(struct capture_address *address, const void *ip, size_t size);
bool capture_same_host(const struct capture_address *a, const struct capture_address *b);
