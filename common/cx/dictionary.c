/* Debian packages no Cx application for freeDiameter, so it is defined here (TS 29.229 6.1 and 6.3).
 * AVPs that we never read are listed too: the library refuses a request with an unknown mandatory one. */
#include "common/cx/avp.h"

#include "common/base/alloc.h"

#define BYTES AVP_TYPE_OCTETSTRING
#define NUMBER AVP_TYPE_UNSIGNED32
#define GROUP AVP_TYPE_GROUPED

struct definition {
	unsigned code;
	enum dict_avp_basetype type;
	const char *name;
};

static const struct definition cx_avps[] = {
	{8, BYTES, "Framed-IP-Address"},
	{96, AVP_TYPE_UNSIGNED64, "Framed-Interface-Id"},
	{97, BYTES, "Framed-IPv6-Prefix"},
	{104, BYTES, "Digest-Realm"},
	{110, BYTES, "Digest-QoP"},
	{111, BYTES, "Digest-Algorithm"},
	{121, BYTES, "Digest-HA1"},
	{600, BYTES, "Visited-Network-Identifier"},
	{601, BYTES, "Public-Identity"},
	{602, BYTES, "Server-Name"},
	{603, GROUP, "Server-Capabilities"},
	{604, NUMBER, "Mandatory-Capability"},
	{605, NUMBER, "Optional-Capability"},
	{606, BYTES, "User-Data"},
	{607, NUMBER, "SIP-Number-Auth-Items"},
	{608, BYTES, "SIP-Authentication-Scheme"},
	{609, BYTES, "SIP-Authenticate"},
	{610, BYTES, "SIP-Authorization"},
	{611, BYTES, "SIP-Authentication-Context"},
	{612, GROUP, "SIP-Auth-Data-Item"},
	{613, NUMBER, "SIP-Item-Number"},
	{614, NUMBER, "Server-Assignment-Type"},
	{615, GROUP, "Deregistration-Reason"},
	{616, NUMBER, "Reason-Code"},
	{617, BYTES, "Reason-Info"},
	{618, GROUP, "Charging-Information"},
	{619, BYTES, "Primary-Event-Charging-Function-Name"},
	{620, BYTES, "Secondary-Event-Charging-Function-Name"},
	{621, BYTES, "Primary-Charging-Collection-Function-Name"},
	{622, BYTES, "Secondary-Charging-Collection-Function-Name"},
	{623, NUMBER, "User-Authorization-Type"},
	{624, NUMBER, "User-Data-Already-Available"},
	{625, BYTES, "Confidentiality-Key"},
	{626, BYTES, "Integrity-Key"},
	{627, NUMBER, "User-Data-Request-Type"},
	{628, GROUP, "Supported-Features"},
	{629, NUMBER, "Feature-List-ID"},
	{630, NUMBER, "Feature-List"},
	{631, GROUP, "Supported-Applications"},
	{632, GROUP, "Associated-Identities"},
	{633, NUMBER, "Originating-Request"},
	{634, BYTES, "Wildcarded-Public-Identity"},
	{635, GROUP, "SIP-Digest-Authenticate"},
	{636, BYTES, "Wildcarded-IMPU"},
	{637, NUMBER, "UAR-Flags"},
	{638, NUMBER, "Loose-Route-Indication"},
	{639, BYTES, "SCSCF-Restoration-Info"},
	{643, BYTES, "Call-ID-SIP-Header"},
	{647, GROUP, "Associated-Registered-Identities"},
	{648, NUMBER, "Multiple-Registration-Indication"},
	{650, NUMBER, "Session-Priority"},
	{653, NUMBER, "LIA-Flags"},
	{655, NUMBER, "SAR-Flags"},
};

static const char *const command_names[][2] = {
	{"UAR", "UAA"}, {"SAR", "SAA"}, {"LIR", "LIA"}, {"MAR", "MAA"}, {"RTR", "RTA"}, {"PPR", "PPA"},
};

static struct dict_object *vendor, *application;
static struct dict_object *requests[ARRAY_SIZE(command_names)];
static struct dict_object *avps[AVP_CODE_LIMIT];

static bool define(enum dict_object_type type, void *data, struct dict_object *parent,
		   struct dict_object **made)
{
	return fd_dict_new(fd_g_config->cnf_dict, type, data, parent, made) == 0;
}

static bool define_avp(const struct definition *avp, vendor_id_t owner, struct dict_object **made)
{
	/* The tables of TS 29.229 clear the M bit on what was added after Release 6. */
	bool mandatory = avp->code <= AVP_ORIGINATING_REQUEST;
	struct dict_avp_data data = {
		.avp_code = avp->code,
		.avp_vendor = owner,
		.avp_name = (char *)avp->name,
		.avp_flag_mask = AVP_FLAG_VENDOR | AVP_FLAG_MANDATORY,
		.avp_flag_val = (owner ? AVP_FLAG_VENDOR : 0) | (mandatory ? AVP_FLAG_MANDATORY : 0),
		.avp_basetype = avp->type,
	};

	return define(DICT_AVP, &data, NULL, made);
}

static bool define_command(size_t index, bool request)
{
	struct dict_cmd_data data = {
		.cmd_code = CX_USER_AUTHORIZATION + index,
		.cmd_name = (char *)command_names[index][!request],
		.cmd_flag_mask = CMD_FLAG_REQUEST | CMD_FLAG_PROXIABLE,
		.cmd_flag_val = CMD_FLAG_PROXIABLE | (request ? CMD_FLAG_REQUEST : 0),
	};

	return define(DICT_COMMAND, &data, application, request ? &requests[index] : NULL);
}

bool cx_dictionary_define(void)
{
	struct dict_vendor_data tgpp = {CX_VENDOR, (char *)"3GPP"};
	struct dict_application_data cx = {CX_APPLICATION, (char *)"Cx"};
	bool ok = define(DICT_VENDOR, &tgpp, NULL, &vendor) &&
		  define(DICT_APPLICATION, &cx, vendor, &application);

	/* Those of the base protocol are found now, since several threads read the table later. */
	for (avp_code_t code = 1; ok && code < CX_FIRST_3GPP_AVP; code++)
		ok = fd_dict_search(fd_g_config->cnf_dict, DICT_AVP, AVP_BY_CODE, &code, &avps[code], 0) == 0;
	for (const struct definition *avp = cx_avps; ok && avp < cx_avps + ARRAY_SIZE(cx_avps); avp++)
		ok = define_avp(avp, avp->code >= CX_FIRST_3GPP_AVP ? CX_VENDOR : 0, &avps[avp->code]);
	for (size_t i = 0; ok && i < ARRAY_SIZE(command_names); i++)
		ok = define_command(i, true) && define_command(i, false);
	return ok;
}

struct dict_object *cx_dictionary_application(void)
{
	return application;
}

struct dict_object *cx_dictionary_vendor(void)
{
	return vendor;
}

struct dict_object *cx_dictionary_request(enum cx_command command)
{
	return requests[command - CX_USER_AUTHORIZATION];
}

struct dict_object *cx_dictionary_avp(enum cx_avp code)
{
	return avps[code];
}

const char *cx_command_name(enum cx_command command)
{
	return command_names[command - CX_USER_AUTHORIZATION][0];
}

const char *cx_avp_name(enum cx_avp code)
{
	struct dict_avp_data data;

	return fd_dict_getval(cx_dictionary_avp(code), &data) == 0 ? data.avp_name : "an AVP";
}
