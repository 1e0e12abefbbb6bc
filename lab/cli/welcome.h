/* What `imslab up` prints once the lab is ready. */
#pragma once

#include "lab/launch/launch.h"

struct welcome {
	bool json, detached;
	const char *log, *pcap;
	bool sample_users;
};

void welcome(const struct launch *lab, const struct welcome *what);
