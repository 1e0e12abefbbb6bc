/* P-Charging-Vector and P-Charging-Function-Addresses (RFC 7315; TS 24.229 4.5 and 7.2A.5). */
#pragma once

#include "common/config/network.h"
#include "common/headers/message.h"

#define CHARGING_VECTOR "P-Charging-Vector"
#define CHARGING_ADDRESSES "P-Charging-Function-Addresses"
#define ACCESS_NETWORK_INFO "P-Access-Network-Info"
#define ASSERTED_IDENTITY "P-Asserted-Identity"
#define PREFERRED_IDENTITY "P-Preferred-Identity"

/* TS 24.229 4.5.4 */
enum ioi_type {
	IOI_VISITED = 1, /* between a P-CSCF and the home network */
	IOI_HOME = 2,    /* between home networks */
	IOI_SERVER = 3,  /* between a CSCF and an AS */
};

/* A parameter of the vector, unquoted, or NULL. */
const char *charging_get(msg_t *msg, const char *name);
/* Sets a parameter, quoting it if need be; NULL removes it. Does nothing to a message without a vector. */
void charging_set(msg_t *msg, const char *name, const char *value);
/* Adds one after those of its name. */
void charging_add(msg_t *msg, const char *name, const char *value);
/* Replaces any vector by one with just this icid, or a new one if it is NULL. Returns the icid. */
const char *charging_begin(msg_t *msg, const char *icid);
/* "Type 1 name", "name" or "Type 3 name". */
const char *charging_ioi(msg_t *msg, enum ioi_type type, const char *name);

bool charging_has_access_info(msg_t *msg);
/* Removes access-network-charging-info in all its forms (ggsn, pdngw, bras and the rest). */
void charging_remove_access_info(msg_t *msg);

/* The value for P-Charging-Function-Addresses from the configuration, or NULL if it names none. */
const char *charging_addresses(msg_t *msg, const struct network *network);
