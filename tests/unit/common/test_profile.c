#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "common/base/text.h"
#include "common/headers/message.h"
#include "common/profile/pattern.h"
#include "common/profile/profile.h"
#include "common/xml/xml.h"

#define SPT(group, condition) "<SPT><Group>" #group "</Group>" condition "</SPT>"
#define NOT "<ConditionNegated>1</ConditionNegated>"
#define METHOD(name) "<Method>" name "</Method>"
#define HEADER(name, content) "<SIPHeader><Header>" name "</Header><Content>" content "</Content></SIPHeader>"
#define SDP(line, content)                                                                                     \
	"<SessionDescription><Line>" line "</Line><Content>" content "</Content></SessionDescription>"
#define POINT(cnf, spts) "<TriggerPoint><ConditionTypeCNF>" #cnf "</ConditionTypeCNF>" spts "</TriggerPoint>"
#define IFC(priority, rest)                                                                                    \
	"<InitialFilterCriteria><Priority>" #priority "</Priority>" rest                                       \
	"<ApplicationServer><ServerName>sip:as" #priority ".test</ServerName></ApplicationServer>"             \
	"</InitialFilterCriteria>"
#define SUBSCRIPTION(rest)                                                                                     \
	"<IMSSubscription><PrivateID>u@h.test</PrivateID><ServiceProfile>"                                     \
	"<PublicIdentity><Identity>sip:u@h.test</Identity></PublicIdentity>" rest                              \
	"</ServiceProfile></IMSSubscription>"

static char why[256];

static struct profile *parse(const char *xml, const struct profile_shared_sets *sets)
{
	why[0] = '\0';
	return profile_parse(xml, strlen(xml), sets, why, sizeof why);
}

static msg_t *request(const char *method, const char *uri, const char *headers)
{
	static const char sdp[] = "v=0\r\nc=IN IP4 192.0.2.1\r\nm=audio 4000 RTP/AVP 0\r\na=sendonly\r\n";
	char *text = xasprintf(
		"%s %s SIP/2.0\r\nVia: SIP/2.0/UDP h.test\r\nf: <sip:u@h.test>;tag=1\r\n"
		"To: <sip:v@h.test>\r\nCall-ID: 1\r\nCSeq: 1 %s\r\n%sContent-Type: application/sdp\r\n"
		"Content-Length: %zu\r\n\r\n%s",
		method, uri, method, headers, strlen(sdp), sdp);
	msg_t *msg = message_parse(text, strlen(text));
	assert_non_null(msg);
	free(text);
	return msg;
}

static bool triggers(const char *rest, msg_t *msg, struct ifc_request asked)
{
	char *xml = xasprintf(SUBSCRIPTION(IFC(1, "%s")), rest);
	struct profile *profile = parse(xml, NULL);
	assert_string_equal(why, "");
	asked.sip = sip_object(msg);
	bool matched = ifc_matches(profile->services[0].ifcs[0], &asked);
	profile_unref(profile);
	msg_destroy(msg);
	free(xml);
	return matched;
}

static void each_kind_of_trigger(void **state)
{
	(void)state;
	static const struct {
		const char *condition;
		bool holds;
	} rows[] = {
		{METHOD("INVITE"), true},
		{METHOD("INVIT"), false},
		{"<RequestURI>^sip:v@</RequestURI>", true},
		{"<RequestURI>^h\\.test:5070$</RequestURI>", true},
		{"<RequestURI>^v@</RequestURI>", false},
		{HEADER("From", "u@h"), true},
		{HEADER("f", "u@h"), true},
		{HEADER("From", "v@h"), false},
		{HEADER("x-.*", "^two$"), true},
		{HEADER("X-Ow", ""), false},
		{HEADER("X-Own", ""), true},
		{HEADER("P-Asserted-Identity", "tel:\\+1"), true},
		{HEADER("Accept-Contact", "sip-im"), true},
		{HEADER("Record-Route", "^.sip:b;lr.$"), true},
		{HEADER("Record-Route", "sip:a.*sip:b"), false},
		{HEADER("Subject", ""), false},
		{"<SessionCase>0</SessionCase>", true},
		{"<SessionCase>1</SessionCase>", false},
		{SDP("m", "^audio"), true},
		{SDP("c", "192"), true},
		{SDP("m", "sendonly"), false},
	};
	for (size_t i = 0; i < 2 * ARRAY_SIZE(rows); i++) {
		bool negated = i % 2;
		char *point = xasprintf(POINT(0, SPT(0, "%s%s")), negated ? NOT : "", rows[i / 2].condition);
		msg_t *msg =
			request("INVITE", "sip:v@h.test:5070",
				"X-Own: one\r\nX-Own: two\r\nP-Asserted-Identity: <sip:u@h.test>, <tel:+1>\r\n"
				"a: *;+g.oma.sip-im\r\nRecord-Route: <sip:a;lr>, <sip:b;lr>\r\n");
		if (triggers(point, msg, (struct ifc_request){0}) != (rows[i / 2].holds != negated))
			fail_msg("%s", point);
		free(point);
	}
}

/* Four triggers in two groups, over all their truth values. */
static void cnf_and_dnf_follow_the_truth_table(void **state)
{
	(void)state;
	for (int bits = 0; bits < 32; bits++) {
		bool a = bits & 1, b = bits & 2, c = bits & 4, d = bits & 8, cnf = bits & 16;
		char *point =
			xasprintf("<TriggerPoint><ConditionTypeCNF>%d</ConditionTypeCNF>" SPT(7, METHOD("%s"))
					  SPT(2, METHOD("%s")) SPT(7, METHOD("%s"))
						  SPT(2, METHOD("%s")) "</TriggerPoint>",
				  cnf, a ? "INFO" : "X", c ? "INFO" : "X", b ? "INFO" : "X", d ? "INFO" : "X");
		assert_int_equal(triggers(point, request("INFO", "sip:v@h.test", ""), (struct ifc_request){0}),
				 cnf ? (a || b) && (c || d) : (a && b) || (c && d));
		free(point);
	}
	const char *in_two_groups = POINT(1, SPT(0, "<Group>1</Group>" METHOD("INFO")) SPT(1, METHOD("X")));
	assert_true(triggers(in_two_groups, request("INFO", "sip:v@h.test", ""), (struct ifc_request){0}));
}

static void registration_types_and_profile_parts(void **state)
{
	(void)state;
	const char *point =
		POINT(0, SPT(0, METHOD("REGISTER") "<Extension><RegistrationType>0</RegistrationType>"
						   "<RegistrationType>2</RegistrationType></Extension>"));
	for (int type = 0; type <= IFC_DE_REGISTRATION; type++)
		assert_int_equal(triggers(point, request("REGISTER", "sip:h.test", ""),
					  (struct ifc_request){.registration_type = type}),
				 type != IFC_RE_REGISTRATION);
	for (int session = 0; session <= IFC_ORIGINATING_CDIV; session++)
		assert_int_equal(triggers("<ProfilePartIndicator>0</ProfilePartIndicator>",
					  request("INVITE", "sip:v@h.test", ""),
					  (struct ifc_request){.session_case = session}),
				 session <= IFC_TERMINATING_REGISTERED);
}

static void both_spellings_of_a_number_trigger_alike(void **state)
{
	(void)state;
	static const char *const uris[] = {"tel:2723;phone-context=h.test",
					   "sip:2723;phone-context=h.test@h.test;user=phone"};
	static const char *const points[] = {POINT(0, SPT(0, "<RequestURI>^tel:2723</RequestURI>")),
					     POINT(0, SPT(0, "<RequestURI>^sip:2723.*@h</RequestURI>"))};
	for (int i = 0; i < 4; i++)
		assert_true(
			triggers(points[i / 2], request("INVITE", uris[i % 2], ""), (struct ifc_request){0}));
}

static void shared_sets_merge_by_priority(void **state)
{
	(void)state;
	static const char set[] = "<Set>" IFC(20, "") IFC(5, POINT(0, SPT(0, METHOD("X")))) "</Set>";
	struct profile_shared_sets *sets = profile_shared_sets_new();
	assert_true(profile_shared_sets_add(sets, 3, set, strlen(set), why, sizeof why));
	assert_false(profile_shared_sets_add(sets, 3, set, strlen(set), why, sizeof why));
	struct profile *profile =
		parse(SUBSCRIPTION(IFC(30, "") IFC(10, "") "<Extension><SharedIFCSetID>3</SharedIFCSetID>"
							   "<SharedIFCSetID>4</SharedIFCSetID></Extension>"),
		      sets);
	struct profile *twin = parse(SUBSCRIPTION(IFC(10, "")), NULL);
	profile_shared_sets_free(sets);
	msg_t *msg = request("INVITE", "sip:v@h.test", "");
	struct ifc_request asked = {.sip = sip_object(msg)};
	size_t position = 0;
	for (int priority = 10; priority <= 30; priority += 10)
		assert_int_equal(profile_next_ifc(profile->services, &position, &asked)->priority, priority);
	assert_null(profile_next_ifc(profile->services, &position, &asked));
	assert_int_equal(profile->services->missing_shared_set, 4);
	assert_ptr_equal(twin->services->ifcs[0], profile->services->ifcs[1]);
	msg_destroy(msg);
	profile_unref(profile);
	profile_unref(twin);
}

static const char rich[] = SUBSCRIPTION(
	"<PublicIdentity><BarringIndication> true </BarringIndication><Identity>tel:+1-23</Identity><Extension>"
	"<Extension><DisplayName>A &amp; B</DisplayName><AliasIdentityGroupID>1</AliasIdentityGroupID></Extension>"
	"</Extension></PublicIdentity><PublicIdentity><Identity>sip:room-![0-9]+!@h.test</Identity><Extension>"
	"<IdentityType>2</IdentityType></Extension></PublicIdentity><CoreNetworkServicesAuthorization>"
	"<SubscribedMediaProfileId>7</SubscribedMediaProfileId><Extension><ListOfServiceIds><ServiceId>urn:a"
	"</ServiceId></ListOfServiceIds></Extension></CoreNetworkServicesAuthorization><InitialFilterCriteria>"
	"<Priority>1</Priority>" POINT(
		1,
		SPT(0,
		    HEADER("To",
			   "a|b"))) "<ApplicationServer><ServerName>sip:as"
				    "</ServerName><DefaultHandling>1</DefaultHandling><ServiceInfo>x</ServiceInfo><Extension>"
				    "<IncludeRegisterRequest/></Extension></ApplicationServer></InitialFilterCriteria>");

static void identities_and_services(void **state)
{
	(void)state;
	su_home_t home[1] = {SU_HOME_INIT(home)};
	struct profile *profile = parse(rich, NULL);
	const struct profile_identity *tel = profile_find_identity(profile, url_make(home, "tel:+123"));
	assert_true(tel->barred);
	assert_string_equal(tel->display_name, "A & B");
	assert_false(profile_are_aliases(tel, profile_default_identity(profile)));
	assert_ptr_equal(profile_find_identity(profile, url_make(home, "sip:room-12@H.test")), tel + 1);
	assert_null(profile_find_identity(profile, url_make(home, "sip:room-1x@h.test")));
	assert_true(profile_allows_service(tel->service, "urn:a"));
	assert_false(profile_allows_service(tel->service, "urn:b"));
	assert_int_equal(tel->service->media_profile, 7);
	const struct ifc *ifc = tel->service->ifcs[0];
	assert_int_equal(ifc->default_handling, IFC_SESSION_TERMINATED);
	assert_string_equal(ifc->service_info, "x");
	assert_true(ifc->include_register_request && !ifc->include_register_response);
	profile_unref(profile);
	su_home_deinit(home);
}

static void bad_data_is_refused_with_the_reason(void **state)
{
	(void)state;
	static const char *const rows[][2] = {
		{"<!DOCTYPE a [<!ENTITY e \"x\">]><a>&e;</a>", "DOCTYPE"},
		{"<a>\n<b></a>", "line 2"},
		{"<?xml version='1.0' encoding='EUC-JP'?><a>\xff\xff</a>", "conversion failed"},
		{"<Other/>", "not Cx user data"},
		{SUBSCRIPTION(IFC(1, "<Triggerpoint/>")), "does not belong"},
		{SUBSCRIPTION(IFC(x, "")), "<Priority> must be a number"},
		{SUBSCRIPTION(IFC(1, POINT(0, SPT(0, "")))), "exactly one"},
		{SUBSCRIPTION(IFC(1, POINT(0, SPT(0, "<SessionCase>9</SessionCase>")))), "0 to 4"},
		{SUBSCRIPTION(IFC(1, POINT(0, SPT(0, HEADER("To", "((a{99}){99}){99}"))))), "cost too much"},
		{SUBSCRIPTION(IFC(1, POINT(0, SPT(0, HEADER("To", "(a*)\\1"))))), "back-references"},
		{SUBSCRIPTION(IFC(1, POINT(0, SPT(0, HEADER("To", "[a"))))), "regular expression"},
	};
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
		if (parse(rows[i][0], NULL) || !strstr(why, rows[i][1]))
			fail_msg("row %zu: %s", i, why);
	struct buffer deep = {0};
	for (int i = 0; i < 2 * (XML_DEPTH_LIMIT + 1); i++)
		buffer_printf(&deep, i <= XML_DEPTH_LIMIT ? "<a>" : "</a>");
	assert_null(parse(deep.text, NULL));
	assert_non_null(strstr(why, "nested too deeply"));
	free(deep.text);
}

static void data_as_editors_save_it(void **state)
{
	(void)state;
	static const char *const starts[] = {"\xef\xbb\xbf", "\r\n <?xml version=\"1.0\"?>\r\n",
					     "<?xml version=\"1.0\" encoding=\"UTF-16\"?>"};
	for (size_t i = 0; i < ARRAY_SIZE(starts); i++) {
		char *xml = xasprintf("%s%s", starts[i], rich);
		struct profile *profile = parse(xml, NULL);
		assert_string_equal(why, "");
		assert_string_equal(profile->identities[1].display_name, "A & B");
		profile_unref(profile);
		free(xml);
	}
}

static void damaged_data_loads_or_has_a_reason(void **state)
{
	(void)state;
	unsigned seed = 1;
	for (int round = 0; round < 2000; round++) {
		char xml[sizeof rich];
		memcpy(xml, rich, sizeof rich);
		xml[rand_r(&seed) % (sizeof rich - 1)] = (char)(1 + rand_r(&seed) % 255);
		struct profile *profile = parse(xml, NULL);
		assert_true((profile != NULL) == (why[0] == '\0'));
		profile_unref(profile);
	}
}

static void any_escaped_text_is_well_formed(void **state)
{
	(void)state;
	unsigned seed = 2;
	su_home_t home[1] = {SU_HOME_INIT(home)};
	assert_string_equal(xml_escape(home, "<\"\xc3\xa9\x01&"), "&lt;&quot;\xc3\xa9?&amp;");
	for (int round = 0; round < 1000; round++) {
		char text[12] = "";
		for (size_t i = 0; i + 1 < sizeof text; i++)
			text[i] = (char)rand_r(&seed);
		const char *escaped = xml_escape(home, text);
		const char *xml = su_sprintf(home, "<a b=\"%s\">%s</a>", escaped, escaped);
		xmlDoc *doc = xml_read(xml, strlen(xml), why, sizeof why);
		assert_non_null(doc);
		xmlFreeDoc(doc);
	}
	su_home_deinit(home);
}

static struct profile *parse_sample(const char *name)
{
	const char *shared = getenv("IMSLAB_SHARED");
	char *path = xasprintf("%s/samples/%s", shared ? shared : SOURCE_DIR "/../shared", name);
	char *xml = text_read_file(path, NULL);
	free(path);
	if (!xml)
		skip();
	struct profile *profile = parse(xml, NULL);
	free(xml);
	return profile;
}

static void data_from_other_equipment(void **state)
{
	(void)state;
	assert_null(parse_sample("ifc-list-clearwater.xml"));
	assert_non_null(strstr(why, "<FallbackIFCsSet> is not Cx user data"));

	struct profile *profile = parse_sample("cx-user-data-fhoss.xml");
	assert_string_equal(why, "");
	assert_int_equal(profile->identity_count, 3);
	assert_ptr_equal(profile_default_identity(profile), profile->identities + 1);
	for (int bits = 0; bits < 16; bits++) {
		bool publish = bits & 4, presence = bits & 8;
		enum ifc_session_case session = bits & 3;
		bool originating = session == IFC_ORIGINATING || session == IFC_ORIGINATING_UNREGISTERED;
		msg_t *msg = request(publish ? "PUBLISH" : "SUBSCRIBE", "sip:v@h.test",
				     presence ? "Event: presence\r\n" : "Event: reg\r\n");
		struct ifc_request asked = {.sip = sip_object(msg), .session_case = session};
		assert_int_equal(ifc_matches(profile->services->ifcs[0], &asked),
				 presence && publish == originating);
		msg_destroy(msg);
	}
	profile_unref(profile);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_kind_of_trigger),
		cmocka_unit_test(cnf_and_dnf_follow_the_truth_table),
		cmocka_unit_test(registration_types_and_profile_parts),
		cmocka_unit_test(both_spellings_of_a_number_trigger_alike),
		cmocka_unit_test(shared_sets_merge_by_priority),
		cmocka_unit_test(identities_and_services),
		cmocka_unit_test(bad_data_is_refused_with_the_reason),
		cmocka_unit_test(data_as_editors_save_it),
		cmocka_unit_test(damaged_data_loads_or_has_a_reason),
		cmocka_unit_test(any_escaped_text_is_well_formed),
		cmocka_unit_test(data_from_other_equipment),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
