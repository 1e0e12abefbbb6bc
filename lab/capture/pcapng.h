/* Private to lab/capture. libpcap reads pcapng, but hides packet comments, and refuses a file whose interfaces
 * differ in link type or snapshot length, as merged captures do. This reads the blocks beside it. */
#pragma once

#include "lab/capture/span.h"

#include <stdint.h>

#define CAPTURE_PCAPNG_INTERFACES 256

/* Zeroed but for `rest`, the whole file. Any other format has no packets here. */
struct capture_pcapng {
	struct span rest;
	bool started, swapped;
	size_t interface_count;
	uint16_t link_types[CAPTURE_PCAPNG_INTERFACES];
};

/* Makes every interface look alike to libpcap. The true link type moves to the reserved field beside it. */
void capture_pcapng_level(char *bytes, size_t size);
/* Steps to the next packet of a levelled file. The comment, if there is one, is for the caller to free. */
bool capture_pcapng_next(struct capture_pcapng *file, int *link_type, char **comment);
