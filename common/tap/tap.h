/* The mirror: a copy of what this process really sends and receives, as HEP v3 over UDP to a collector.
 *
 * SIP on TCP, the clear text of TLS, and DNS go through sofia-sip, and are mirrored with no further call.
 * Anything else is handed over with tap_socket(). Until tap_open() every function here returns at once. None
 * blocks, and all but tap_open() and tap_close() may be called from any thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/socket.h>

#include "common/base/netaddr.h"

/* The values are those of HEP's protocol type chunk. */
enum tap_protocol {
	TAP_SIP = 1,
	TAP_DNS = 53,
	TAP_DIAMETER = 56,
	TAP_MSRP = 57,
	TAP_NOTE = 100,
};

enum tap_direction {
	TAP_SENT,
	TAP_RECEIVED,
};

/* Starts mirroring to `collector`, "IP:PORT" or "[IPv6]:PORT", in place of any earlier one.
 * False, with errno set, if that is no address or cannot be reached. */
bool tap_open(const char *collector);
void tap_close(void);
bool tap_is_open(void);

/* Bytes that have just been written to or read from the socket `fd`, UDP or TCP. For TCP pass all of the
 * stream, in pieces of any size. `peer` is the other end of an unconnected UDP socket, else NULL. */
void tap_socket(enum tap_protocol protocol, enum tap_direction direction, int fd, const struct sockaddr *peer,
		const void *data, size_t size);

/* sendto(), mirrored with the time before the call, so that it comes before anything that it causes. This one
 * works without a collector too. */
ssize_t tap_send_to(enum tap_protocol protocol, int fd, const struct netaddr *peer, const void *data,
		    size_t size);

/* Says why the SIP message that this node is about to send looks as it does; `text` becomes that packet's
 * comment in the capture. `cseq` is the CSeq header's value, as in "2 INVITE"; `status` is 0 for a request. */
void tap_note(const char *call_id, const char *cseq, int status, const char *text);
