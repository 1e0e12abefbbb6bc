/* Private to lab/capture: the names of Diameter's commands, AVPs and values. */
#pragma once

#include "lab/capture/diameter.h"

struct dictionary_value {
	uint32_t number;
	const char *name;
};

struct dictionary_avp {
	uint32_t vendor, code;
	const char *name;
	enum capture_avp_type type;
	bool secret;
	const struct dictionary_value *values; /* NULL, or a list that ends with a NULL name */
};

/* NULL for what is not known. */
const struct dictionary_avp *dictionary_avp(uint32_t vendor, uint32_t code);
const char *dictionary_command(uint32_t code, bool request);
