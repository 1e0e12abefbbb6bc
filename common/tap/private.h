#pragma once

#include <sys/uio.h>

#include "common/tap/tap.h"

/* What one socket call moved: the first `size` bytes of `pieces`. */
struct tap_transfer {
	enum tap_protocol protocol;
	enum tap_direction direction;
	int fd;
	const struct sockaddr *peer;
	const struct iovec *pieces;
	size_t size;
	int64_t time_us;
};

int64_t tap_now_us(void);
/* Leaves errno alone. */
void tap_transfer(const struct tap_transfer *transfer);

/* Finds sofia-sip's code in memory, so that its socket calls can be told from those of other libraries. */
void tap_locate_stack(void);
