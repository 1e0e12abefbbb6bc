/* RFC 6733 (the base protocol), RFC 4740 (Digest) and TS 29.229 (Cx). */
#include "lab/capture/dictionary.h"

#include "common/base/alloc.h"

#include <strings.h>

#define TGPP 10415
#define ETSI 13019

static const struct dictionary_value results[] = {
	{2001, "SUCCESS"},           {3001, "COMMAND_UNSUPPORTED"},
	{3002, "UNABLE_TO_DELIVER"}, {3003, "REALM_NOT_SERVED"},
	{3004, "TOO_BUSY"},          {3007, "APPLICATION_UNSUPPORTED"},
	{3010, "UNKNOWN_PEER"},      {4001, "AUTHENTICATION_REJECTED"},
	{5001, "AVP_UNSUPPORTED"},   {5003, "AUTHORIZATION_REJECTED"},
	{5004, "INVALID_AVP_VALUE"}, {5005, "MISSING_AVP"},
	{5012, "UNABLE_TO_COMPLY"},  {0, NULL},
};

static const struct dictionary_value cx_results[] = {
	{2001, "FIRST_REGISTRATION"},
	{2002, "SUBSEQUENT_REGISTRATION"},
	{2003, "UNREGISTERED_SERVICE"},
	{2004, "SUCCESS_SERVER_NAME_NOT_STORED"},
	{5001, "ERROR_USER_UNKNOWN"},
	{5002, "ERROR_IDENTITIES_DONT_MATCH"},
	{5003, "ERROR_IDENTITY_NOT_REGISTERED"},
	{5004, "ERROR_ROAMING_NOT_ALLOWED"},
	{5005, "ERROR_IDENTITY_ALREADY_REGISTERED"},
	{5006, "ERROR_AUTH_SCHEME_NOT_SUPPORTED"},
	{5007, "ERROR_IN_ASSIGNMENT_TYPE"},
	{5008, "ERROR_TOO_MUCH_DATA"},
	{5009, "ERROR_NOT_SUPPORTED_USER_DATA"},
	{0, NULL},
};

static const struct dictionary_value applications[] = {
	{16777216, "Cx"}, {16777217, "Sh"}, {16777236, "Rx"}, {16777238, "Gx"}, {0, NULL},
};

static const struct dictionary_value vendors[] = {
	{10415, "3GPP"},
	{13019, "ETSI"},
	{0, NULL},
};

static const struct dictionary_value session_states[] = {
	{0, "STATE_MAINTAINED"},
	{1, "NO_STATE_MAINTAINED"},
	{0, NULL},
};

static const struct dictionary_value assignments[] = {
	{0, "NO_ASSIGNMENT"},
	{1, "REGISTRATION"},
	{2, "RE_REGISTRATION"},
	{3, "UNREGISTERED_USER"},
	{4, "TIMEOUT_DEREGISTRATION"},
	{5, "USER_DEREGISTRATION"},
	{6, "TIMEOUT_DEREGISTRATION_STORE_SERVER_NAME"},
	{7, "USER_DEREGISTRATION_STORE_SERVER_NAME"},
	{8, "ADMINISTRATIVE_DEREGISTRATION"},
	{9, "AUTHENTICATION_FAILURE"},
	{10, "AUTHENTICATION_TIMEOUT"},
	{11, "DEREGISTRATION_TOO_MUCH_DATA"},
	{0, NULL},
};

static const struct dictionary_value reasons[] = {
	{0, "PERMANENT_TERMINATION"},
	{1, "NEW_SERVER_ASSIGNED"},
	{2, "SERVER_CHANGE"},
	{3, "REMOVE_S-CSCF"},
	{0, NULL},
};

static const struct dictionary_value authorizations[] = {
	{0, "REGISTRATION"},
	{1, "DE_REGISTRATION"},
	{2, "REGISTRATION_AND_CAPABILITIES"},
	{0, NULL},
};

static const struct dictionary_value availabilities[] = {
	{0, "USER_DATA_NOT_AVAILABLE"},
	{1, "USER_DATA_ALREADY_AVAILABLE"},
	{0, NULL},
};

static const struct dictionary_avp avps[] = {
	{0, 1, "User-Name", CAPTURE_AVP_TEXT, false, NULL},
	{0, 8, "Framed-IP-Address", CAPTURE_AVP_ADDRESS, false, NULL},
	{0, 96, "Framed-Interface-Id", CAPTURE_AVP_OCTETS, false, NULL},
	{0, 97, "Framed-IPv6-Prefix", CAPTURE_AVP_OCTETS, false, NULL},
	{0, 104, "Digest-Realm", CAPTURE_AVP_TEXT, false, NULL},
	{0, 110, "Digest-QoP", CAPTURE_AVP_TEXT, false, NULL},
	{0, 111, "Digest-Algorithm", CAPTURE_AVP_TEXT, false, NULL},
	{0, 121, "Digest-HA1", CAPTURE_AVP_TEXT, true, NULL},
	{0, 257, "Host-IP-Address", CAPTURE_AVP_ADDRESS, false, NULL},
	{0, 258, "Auth-Application-Id", CAPTURE_AVP_NUMBER, false, applications},
	{0, 259, "Acct-Application-Id", CAPTURE_AVP_NUMBER, false, NULL},
	{0, 260, "Vendor-Specific-Application-Id", CAPTURE_AVP_GROUP, false, NULL},
	{0, 263, "Session-Id", CAPTURE_AVP_TEXT, false, NULL},
	{0, 264, "Origin-Host", CAPTURE_AVP_TEXT, false, NULL},
	{0, 265, "Supported-Vendor-Id", CAPTURE_AVP_NUMBER, false, vendors},
	{0, 266, "Vendor-Id", CAPTURE_AVP_NUMBER, false, vendors},
	{0, 267, "Firmware-Revision", CAPTURE_AVP_NUMBER, false, NULL},
	{0, 268, "Result-Code", CAPTURE_AVP_NUMBER, false, results},
	{0, 269, "Product-Name", CAPTURE_AVP_TEXT, false, NULL},
	{0, 273, "Disconnect-Cause", CAPTURE_AVP_NUMBER, false, NULL},
	{0, 277, "Auth-Session-State", CAPTURE_AVP_NUMBER, false, session_states},
	{0, 278, "Origin-State-Id", CAPTURE_AVP_NUMBER, false, NULL},
	{0, 279, "Failed-AVP", CAPTURE_AVP_GROUP, false, NULL},
	{0, 280, "Proxy-Host", CAPTURE_AVP_TEXT, false, NULL},
	{0, 281, "Error-Message", CAPTURE_AVP_TEXT, false, NULL},
	{0, 282, "Route-Record", CAPTURE_AVP_TEXT, false, NULL},
	{0, 283, "Destination-Realm", CAPTURE_AVP_TEXT, false, NULL},
	{0, 284, "Proxy-Info", CAPTURE_AVP_GROUP, false, NULL},
	{0, 293, "Destination-Host", CAPTURE_AVP_TEXT, false, NULL},
	{0, 294, "Error-Reporting-Host", CAPTURE_AVP_TEXT, false, NULL},
	{0, 296, "Origin-Realm", CAPTURE_AVP_TEXT, false, NULL},
	{0, 297, "Experimental-Result", CAPTURE_AVP_GROUP, false, NULL},
	{0, 298, "Experimental-Result-Code", CAPTURE_AVP_NUMBER, false, cx_results},
	{0, 299, "Inband-Security-Id", CAPTURE_AVP_NUMBER, false, NULL},
	{TGPP, 600, "Visited-Network-Identifier", CAPTURE_AVP_TEXT, false, NULL},
	{TGPP, 601, "Public-Identity", CAPTURE_AVP_TEXT, false, NULL},
	{TGPP, 602, "Server-Name", CAPTURE_AVP_TEXT, false, NULL},
	{TGPP, 603, "Server-Capabilities", CAPTURE_AVP_GROUP, false, NULL},
	{TGPP, 604, "Mandatory-Capability", CAPTURE_AVP_NUMBER, false, NULL},
	{TGPP, 605, "Optional-Capability", CAPTURE_AVP_NUMBER, false, NULL},
	{TGPP, 606, "User-Data", CAPTURE_AVP_TEXT, false, NULL},
	{TGPP, 607, "SIP-Number-Auth-Items", CAPTURE_AVP_NUMBER, false, NULL},
	{TGPP, 608, "SIP-Authentication-Scheme", CAPTURE_AVP_TEXT, false, NULL},
	{TGPP, 609, "SIP-Authenticate", CAPTURE_AVP_OCTETS, false, NULL},
	{TGPP, 610, "SIP-Authorization", CAPTURE_AVP_OCTETS, true, NULL},
	{TGPP, 611, "SIP-Authentication-Context", CAPTURE_AVP_OCTETS, false, NULL},
	{TGPP, 612, "SIP-Auth-Data-Item", CAPTURE_AVP_GROUP, false, NULL},
	{TGPP, 613, "SIP-Item-Number", CAPTURE_AVP_NUMBER, false, NULL},
	{TGPP, 614, "Server-Assignment-Type", CAPTURE_AVP_NUMBER, false, assignments},
	{TGPP, 615, "Deregistration-Reason", CAPTURE_AVP_GROUP, false, NULL},
	{TGPP, 616, "Reason-Code", CAPTURE_AVP_NUMBER, false, reasons},
	{TGPP, 617, "Reason-Info", CAPTURE_AVP_TEXT, false, NULL},
	{TGPP, 618, "Charging-Information", CAPTURE_AVP_GROUP, false, NULL},
	{TGPP, 619, "Primary-Event-Charging-Function-Name", CAPTURE_AVP_TEXT, false, NULL},
	{TGPP, 620, "Secondary-Event-Charging-Function-Name", CAPTURE_AVP_TEXT, false, NULL},
	{TGPP, 621, "Primary-Charging-Collection-Function-Name", CAPTURE_AVP_TEXT, false, NULL},
	{TGPP, 622, "Secondary-Charging-Collection-Function-Name", CAPTURE_AVP_TEXT, false, NULL},
	{TGPP, 623, "User-Authorization-Type", CAPTURE_AVP_NUMBER, false, authorizations},
	{TGPP, 624, "User-Data-Already-Available", CAPTURE_AVP_NUMBER, false, availabilities},
	{TGPP, 625, "Confidentiality-Key", CAPTURE_AVP_OCTETS, true, NULL},
	{TGPP, 626, "Integrity-Key", CAPTURE_AVP_OCTETS, true, NULL},
	{TGPP, 628, "Supported-Features", CAPTURE_AVP_GROUP, false, NULL},
	{TGPP, 629, "Feature-List-ID", CAPTURE_AVP_NUMBER, false, NULL},
	{TGPP, 630, "Feature-List", CAPTURE_AVP_NUMBER, false, NULL},
	{TGPP, 632, "Associated-Identities", CAPTURE_AVP_GROUP, false, NULL},
	{TGPP, 633, "Originating-Request", CAPTURE_AVP_NUMBER, false, NULL},
	{TGPP, 634, "Wildcarded-Public-Identity", CAPTURE_AVP_TEXT, false, NULL},
	{TGPP, 635, "SIP-Digest-Authenticate", CAPTURE_AVP_GROUP, false, NULL},
	{TGPP, 637, "UAR-Flags", CAPTURE_AVP_NUMBER, false, NULL},
	{TGPP, 638, "Loose-Route-Indication", CAPTURE_AVP_NUMBER, false, NULL},
	{TGPP, 639, "SCSCF-Restoration-Info", CAPTURE_AVP_GROUP, false, NULL},
	{TGPP, 640, "Path", CAPTURE_AVP_TEXT, false, NULL},
	{TGPP, 641, "Contact", CAPTURE_AVP_TEXT, false, NULL},
	{TGPP, 647, "Associated-Registered-Identities", CAPTURE_AVP_GROUP, false, NULL},
	{TGPP, 648, "Multiple-Registration-Indication", CAPTURE_AVP_NUMBER, false, NULL},
	{TGPP, 649, "Restoration-Info", CAPTURE_AVP_GROUP, false, NULL},
	{TGPP, 1447, "RAND", CAPTURE_AVP_OCTETS, false, NULL},
	{TGPP, 1448, "XRES", CAPTURE_AVP_OCTETS, true, NULL},
	{TGPP, 1449, "AUTN", CAPTURE_AVP_OCTETS, false, NULL},
	{TGPP, 1450, "KASME", CAPTURE_AVP_OCTETS, true, NULL},
	{ETSI, 501, "ETSI-SIP-Authenticate", CAPTURE_AVP_GROUP, false, NULL},
	{ETSI, 504, "ETSI-Digest-Realm", CAPTURE_AVP_TEXT, false, NULL},
	{ETSI, 511, "ETSI-Digest-HA1", CAPTURE_AVP_TEXT, true, NULL},
};

static const struct {
	uint32_t code;
	const char *request, *answer;
} commands[] = {
	{257, "CER", "CEA"}, {258, "RAR", "RAA"}, {265, "AAR", "AAA"}, {271, "ACR", "ACA"}, {272, "CCR", "CCA"},
	{274, "ASR", "ASA"}, {275, "STR", "STA"}, {280, "DWR", "DWA"}, {282, "DPR", "DPA"}, {300, "UAR", "UAA"},
	{301, "SAR", "SAA"}, {302, "LIR", "LIA"}, {303, "MAR", "MAA"}, {304, "RTR", "RTA"}, {305, "PPR", "PPA"},
	{306, "UDR", "UDA"}, {307, "PUR", "PUA"}, {308, "SNR", "SNA"}, {309, "PNR", "PNA"}, {316, "ULR", "ULA"},
	{318, "AIR", "AIA"},
};

const struct dictionary_avp *dictionary_avp(uint32_t vendor, uint32_t code)
{
	for (size_t i = 0; i < ARRAY_SIZE(avps); i++)
		if (avps[i].code == code && avps[i].vendor == vendor)
			return &avps[i];
	return NULL;
}

bool capture_avp_name_known(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(avps); i++)
		if (!strcasecmp(avps[i].name, name))
			return true;
	return false;
}

const char *dictionary_command(uint32_t code, bool request)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (commands[i].code == code)
			return request ? commands[i].request : commands[i].answer;
	return NULL;
}
