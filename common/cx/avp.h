/* The Cx dictionary, and plain access to the AVPs of a freeDiameter message. Private to common/cx. */
#pragma once

#include <freeDiameter/freeDiameter-host.h>
#include <freeDiameter/libfdcore.h>

#include "common/cx/cx.h"

enum {
	CX_VENDOR = 10415,
	CX_APPLICATION = 16777216,
	CX_FIRST_3GPP_AVP = 600,
};

enum cx_command {
	CX_USER_AUTHORIZATION = 300,
	CX_SERVER_ASSIGNMENT,
	CX_LOCATION_INFO,
	CX_MULTIMEDIA_AUTH,
	CX_REGISTRATION_TERMINATION,
	CX_PUSH_PROFILE,
};

/* The values are the AVP codes. From CX_FIRST_3GPP_AVP up they are 3GPP's. */
enum cx_avp {
	AVP_USER_NAME = 1,
	AVP_FRAMED_IP_ADDRESS = 8,
	AVP_FRAMED_IPV6_PREFIX = 97,
	AVP_DIGEST_REALM = 104,
	AVP_DIGEST_QOP = 110,
	AVP_DIGEST_ALGORITHM = 111,
	AVP_DIGEST_HA1 = 121,
	AVP_HOST_IP_ADDRESS = 257,
	AVP_AUTH_APPLICATION_ID = 258,
	AVP_VENDOR_SPECIFIC_APPLICATION_ID = 260,
	AVP_SESSION_ID = 263,
	AVP_ORIGIN_HOST = 264,
	AVP_VENDOR_ID = 266,
	AVP_RESULT_CODE = 268,
	AVP_AUTH_SESSION_STATE = 277,
	AVP_FAILED_AVP = 279,
	AVP_DESTINATION_REALM = 283,
	AVP_PROXY_INFO = 284,
	AVP_DESTINATION_HOST = 293,
	AVP_ORIGIN_REALM = 296,
	AVP_EXPERIMENTAL_RESULT = 297,
	AVP_EXPERIMENTAL_RESULT_CODE = 298,
	AVP_VISITED_NETWORK = 600,
	AVP_PUBLIC_IDENTITY = 601,
	AVP_SERVER_NAME = 602,
	AVP_SERVER_CAPABILITIES = 603,
	AVP_MANDATORY_CAPABILITY = 604,
	AVP_OPTIONAL_CAPABILITY = 605,
	AVP_USER_DATA = 606,
	AVP_NUMBER_AUTH_ITEMS = 607,
	AVP_AUTHENTICATION_SCHEME = 608,
	AVP_SIP_AUTHENTICATE = 609,
	AVP_SIP_AUTHORIZATION = 610,
	AVP_AUTH_DATA_ITEM = 612,
	AVP_ITEM_NUMBER = 613,
	AVP_ASSIGNMENT_TYPE = 614,
	AVP_DEREGISTRATION_REASON = 615,
	AVP_REASON_CODE = 616,
	AVP_REASON_INFO = 617,
	AVP_CHARGING_INFORMATION = 618,
	AVP_PRIMARY_ECF = 619,
	AVP_SECONDARY_ECF = 620,
	AVP_PRIMARY_CCF = 621,
	AVP_SECONDARY_CCF = 622,
	AVP_AUTHORIZATION_TYPE = 623,
	AVP_DATA_ALREADY_AVAILABLE = 624,
	AVP_CONFIDENTIALITY_KEY = 625,
	AVP_INTEGRITY_KEY = 626,
	AVP_ORIGINATING_REQUEST = 633,
	AVP_DIGEST_AUTHENTICATE = 635,
	AVP_UAR_FLAGS = 637,
	AVP_CODE_LIMIT = 700,
};

/* Adds Cx to the library's dictionary, after fd_core_initialize(). */
bool cx_dictionary_define(void);
struct dict_object *cx_dictionary_application(void);
struct dict_object *cx_dictionary_vendor(void);
struct dict_object *cx_dictionary_request(enum cx_command command);
struct dict_object *cx_dictionary_avp(enum cx_avp code);
const char *cx_command_name(enum cx_command command); /* "UAR" */
const char *cx_avp_name(enum cx_avp code);

/* `parent` is a message or a grouped AVP. These append, and leave out a NULL value. */
struct avp *cx_put_group(msg_or_avp *parent, enum cx_avp code);
void cx_put_number(msg_or_avp *parent, enum cx_avp code, uint32_t number);
void cx_put_bytes(msg_or_avp *parent, enum cx_avp code, struct cx_bytes bytes);
void cx_put_text(msg_or_avp *parent, enum cx_avp code, const char *text);
void cx_insert_text_after(struct avp *sibling, enum cx_avp code, const char *text);

/* All of these take NULL, so that they chain: cx_text(cx_find(cx_find(message, GROUP), MEMBER)). */
struct avp *cx_find(msg_or_avp *parent, enum cx_avp code);
struct avp *cx_find_next(struct avp *previous, enum cx_avp code);
uint32_t cx_number(struct avp *avp, uint32_t otherwise);
struct cx_bytes cx_bytes(struct avp *avp);
/* NULL also if it is empty or holds a NUL byte. */
const char *cx_text(struct avp *avp);

struct msg_hdr *cx_header(struct msg *message);
