/* Initial filter criteria (TS 29.228 B.2.2 and B.2.3): which requests visit which application server. */
#pragma once

#include <stdbool.h>

#include <sofia-sip/sip.h>

/* The values are those of the Cx schema. */
enum ifc_session_case {
	IFC_ORIGINATING = 0,
	IFC_TERMINATING_REGISTERED = 1,
	IFC_TERMINATING_UNREGISTERED = 2,
	IFC_ORIGINATING_UNREGISTERED = 3,
	IFC_ORIGINATING_CDIV = 4,
};

enum ifc_registration_type {
	IFC_INITIAL_REGISTRATION = 0,
	IFC_RE_REGISTRATION = 1,
	IFC_DE_REGISTRATION = 2,
};

enum ifc_default_handling {
	IFC_SESSION_CONTINUED = 0, /* also when the element is absent */
	IFC_SESSION_TERMINATED = 1,
};

enum ifc_profile_part {
	IFC_PART_REGISTERED = 0,
	IFC_PART_UNREGISTERED = 1,
	IFC_PART_COMMON = 2,
};

/* Read-only. Users whose criteria are the same share one copy. */
struct ifc {
	int priority;
	const char *server_name;  /* a SIP URI, checked when read */
	const char *service_info; /* or NULL */
	enum ifc_default_handling default_handling;
	enum ifc_profile_part part;
	bool include_register_request;
	bool include_register_response;
};

/* What the triggers are asked about. */
struct ifc_request {
	const sip_t *sip;
	enum ifc_session_case session_case;
	enum ifc_registration_type registration_type; /* read for REGISTER only */
	bool registered; /* read for IFC_ORIGINATING_CDIV only: the other cases say it themselves */
};

/* A criterion with no trigger point matches every request of its profile part. */
bool ifc_matches(const struct ifc *ifc, const struct ifc_request *request);
