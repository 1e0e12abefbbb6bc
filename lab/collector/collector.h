/* The other end of the mirror: HEP packets in, raw IP frames out, in an order in which a cause comes before
 * its effect. A packet that both its sender and its receiver mirrored gives one frame. */
#pragma once

#include <sofia-sip/su_wait.h>

#include "common/base/error.h"
#include "common/base/netaddr.h"
#include "lab/capture/capture.h"

struct collector;

/* A port of 0 in `address` takes a free one. */
struct collector *collector_open(su_root_t *root, const struct netaddr *address, struct error *error);
void collector_close(struct collector *collector);

/* For tap_open() and --collector: netaddr_host_port(collector_address(c)).text. */
const struct netaddr *collector_address(const struct collector *collector);

typedef void collector_listener(void *context, const struct capture_frame *frame);

/* Each frame from now on goes to `listener` (NULL: to nobody), from the event loop or collector_drain(). */
void collector_listen(struct collector *collector, collector_listener *listener, void *context);

/* Ends the current pcapng file, if any, and unless `path` is NULL writes the frames from now on to a new one,
 * each as it comes. It does not drain: if a listener is set with it, both get the same frames, and they are
 * numbered alike. False if the old file could not be written whole or the new one cannot be made. */
bool collector_record(struct collector *collector, const char *path, struct error *error);

/* Adds `text`, such as capture_map_comment(), to the comment of the next frame. */
void collector_comment(struct collector *collector, const char *text);

/* Hands over everything that has arrived. */
void collector_drain(struct collector *collector);

/* Packets that the kernel has dropped for want of room since collector_open(). A verdict on traffic during
 * which this grew cannot be trusted. */
uint64_t collector_lost(const struct collector *collector);
