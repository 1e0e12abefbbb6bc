/* Registration where the HSS, the clock or a limit has its say. */
#include "scscf/challenge.h"
#include "scscf/watcher.h"
#include "tests/unit/scscf/bench.h"

#define CONTACT "<sip:ann@192.0.2.1>"
#define CONTACT_LINE "Contact: " CONTACT "\r\n"
#define AKA_LINES                                                                                              \
	CONTACT_LINE "Authorization: Digest username=\"" IMPI "\", realm=\"ims.test\", nonce=\"\", "           \
		     "uri=\"sip:ims.test\", response=\"\"\r\n"
#define DEVICE(n) "<sip:ann@192.0.2." #n ">;+sip.instance=\"<urn:uuid:" #n ">\""

static msg_t *subscribe(const char *expires)
{
	char headers[512];
	snprintf(headers, sizeof(headers), "Event: reg\r\nExpires: %s\r\n%s", expires, bench_pcscf_headers());
	return bench_request("SUBSCRIBE", IMPU, headers);
}

static void assert_body_has(msg_t *msg, const char *text)
{
	if (!strstr(message_text(msg, NULL), text))
		fail_msg("no %s in\n%s", text, message_text(msg, NULL));
}

static void res_with_a_zero_byte_is_hashed_whole(void **state)
{
	(void)state;
	bench_start(NULL);
	hss.xres[2] = 0;
	assert_int_equal(status_of(bench_register(bench_answer(bench_register(AKA_LINES), hss.xres, 2))), 403);
	assert_int_equal(status_of(bench_register(bench_answer(bench_register(AKA_LINES), hss.xres, 8))), 200);
}

static void a_foreign_hss_chooses_after_refusing_two_schemes(void **state)
{
	(void)state;
	bench_start(NULL);
	hss.only_scheme = CX_SCHEME_AKA;
	assert_non_null(strstr(header_get(bench_register(CONTACT_LINE), "WWW-Authenticate"), "AKAv1-MD5"));
	assert_int_equal(hss.mars, 3);
}

static void an_unanswered_challenge_leaves_nothing(void **state)
{
	(void)state;
	struct scscf *scscf = bench_start(NULL);
	msg_t *challenge = bench_register(AKA_LINES);
	assert_non_null(scscf->challenges);
	timers_advance(scscf->network->timers.challenge_s * 1000ULL);
	assert_null(scscf->challenges);
	assert_int_equal(hss.last_assignment, CX_ASSIGN_AUTHENTICATION_TIMEOUT);
	assert_int_equal(status_of(bench_register(bench_answer(challenge, hss.xres, 8))), 401);
}

static void a_failed_attempt_leaves_a_registration_alone(void **state)
{
	(void)state;
	struct scscf *scscf = bench_start(NULL);
	bench_bind(CONTACT);
	assert_int_equal(status_of(bench_register(bench_answer(bench_register(CONTACT_LINE), "wrong", 5))),
			 403);
	assert_int_equal(scscf->binding_count, 1);
	assert_int_equal(hss.last_assignment, CX_ASSIGN_REGISTRATION);
}

static void a_flood_of_challenges_locks_nobody_out(void **state)
{
	(void)state;
	struct scscf *scscf = bench_start("limits.challenges=3");
	for (int i = 0; i < 10; i++)
		bench_register(AKA_LINES);
	assert_int_equal(HASH_COUNT(scscf->challenges), 3);
	assert_int_equal(status_of(bench_bind(CONTACT)), 200);
}

static void a_silent_hss_gives_504_until_it_is_back(void **state)
{
	(void)state;
	bench_start(NULL);
	hss.silent = true;
	assert_int_equal(status_of(bench_register(CONTACT_LINE)), 504);
	assert_int_equal(status_of(bench_request("MESSAGE", IMPU, "")), 504);
	hss.silent = false;
	assert_int_equal(status_of(bench_bind(CONTACT)), 200);
}

static void unusable_user_data_gives_500_and_frees_the_assignment(void **state)
{
	(void)state;
	struct scscf *scscf = bench_start(NULL);
	const char *const samples[] = {"", "<IMSSubscription>", USER_DATA(""),
				       USER_DATA(IDENTITY("sip:bob@ims.test"))};
	for (size_t i = 0; i < ARRAY_SIZE(samples); i++) {
		hss.user_data = samples[i];
		assert_int_equal(status_of(bench_bind(CONTACT)), 500);
		assert_int_equal(hss.last_assignment, CX_ASSIGN_ADMINISTRATIVE_DEREGISTRATION);
		assert_null(scscf->subscribers);
	}
}

static void a_set_that_is_all_barred_gets_403(void **state)
{
	(void)state;
	struct scscf *scscf = bench_start(NULL);
	hss.user_data = USER_DATA("<PublicIdentity><BarringIndication>1</BarringIndication><Identity>" IMPU
				  "</Identity></PublicIdentity>");
	assert_int_equal(status_of(bench_bind(CONTACT)), 403);
	assert_null(scscf->subscribers);
}

static void a_binding_expires_and_its_watcher_is_told(void **state)
{
	(void)state;
	struct scscf *scscf = bench_start("scscf.max_expires_s=100");
	assert_string_equal(header_get(bench_bind(CONTACT ";expires=9999"), "Contact"), CONTACT ";expires=100");
	assert_int_equal(status_of(subscribe("500")), 200);
	assert_body_has(bench_take(200), "state=\"active\" event=\"registered\"");

	timers_advance(100000);
	msg_t *notify = bench_take(200);
	assert_body_has(notify, "state=\"terminated\" event=\"expired\"");
	assert_body_has(notify, "Subscription-State: terminated");
	assert_int_equal(hss.last_assignment, CX_ASSIGN_TIMEOUT_DEREGISTRATION);
	assert_true(!scscf->subscribers && !scscf->subscriber_keys && !scscf->watchers);
}

static void a_subscription_expires_before_its_binding(void **state)
{
	(void)state;
	struct scscf *scscf = bench_start(NULL);
	bench_bind(CONTACT);
	subscribe("100");
	bench_take(200);
	timers_advance(100000);
	assert_body_has(bench_take(200), "terminated;reason=timeout");
	assert_true(!scscf->watchers && scscf->binding_count == 1);
}

static void devices_per_user_are_capped(void **state)
{
	(void)state;
	bench_start("scscf.max_contacts=2");
	assert_int_equal(status_of(bench_bind(DEVICE(1) "," DEVICE(2))), 200);
	assert_int_equal(status_of(bench_bind(DEVICE(3))), 403);
	assert_int_equal(status_of(bench_bind(DEVICE(2))), 200);
}

static void registrations_are_capped(void **state)
{
	(void)state;
	bench_start("limits.registrations=1");
	assert_int_equal(status_of(bench_bind(DEVICE(1))), 200);
	assert_int_equal(status_of(bench_bind(DEVICE(2))), 503);
}

static void watchers_are_capped(void **state)
{
	(void)state;
	bench_start("scscf.max_watchers=1");
	bench_bind(CONTACT);
	subscribe("100");
	bench_take(200);
	assert_int_equal(status_of(subscribe("100")), 403);
}

static void subscriptions_are_capped(void **state)
{
	(void)state;
	bench_start("limits.subscriptions=1");
	bench_bind(CONTACT);
	subscribe("100");
	bench_take(200);
	assert_int_equal(status_of(subscribe("100")), 503);
}

static void resynchronisation_is_not_endless(void **state)
{
	(void)state;
	bench_start(NULL);
	msg_t *response = bench_register(AKA_LINES);
	for (int round = 0; round < 3; round++) {
		const char *answer = bench_answer(response, "", 0);
		response = bench_register(message_printf(response, "%.*s, auts=\"AAAAAAAAAAAAAAAAAAA=\"\r\n",
							 (int)strlen(answer) - 2, answer));
	}
	assert_int_equal(status_of(response), 403);
}

static void an_unregistered_profile_is_let_go(void **state)
{
	(void)state;
	struct scscf *scscf = bench_start(NULL);
	assert_int_equal(status_of(bench_request("MESSAGE", IMPU, "")), 480);
	assert_int_equal(hss.last_assignment, CX_ASSIGN_UNREGISTERED_USER);
	timers_advance(scscf->settings.unregistered_s * 1000ULL);
	assert_null(scscf->subscribers);
	assert_int_equal(hss.last_assignment, CX_ASSIGN_TIMEOUT_DEREGISTRATION);
}

static void push(struct scscf *scscf, const char *xml)
{
	hss.handlers->on_ppr(scscf, NULL,
			     &(struct cx_ppr){.impi = IMPI, .user_data = {(const uint8_t *)xml, strlen(xml)}});
}

static void a_pushed_profile_changes_the_identities(void **state)
{
	(void)state;
	struct scscf *scscf = bench_start(NULL);
	hss.user_data = USER_DATA(IDENTITY(IMPU) IDENTITY("tel:+1555"));
	bench_bind(CONTACT);
	subscribe("100");
	bench_take(200);

	push(scscf, "<broken");
	assert_int_equal(hss.last_answer, CX_NOT_SUPPORTED_USER_DATA);
	push(scscf, USER_DATA(IDENTITY(IMPU) IDENTITY("tel:+1666")));
	msg_t *notify = bench_take(200);
	assert_body_has(notify, "aor=\"tel:+1666\"");
	assert_body_has(notify, "state=\"terminated\" event=\"rejected\"");
	assert_null(subscriber_find(scscf, uri_parse(notify, "tel:+1555")));
	assert_non_null(subscriber_find(scscf, uri_parse(notify, "sip:+1-666@ims.test;user=phone")));
}

#define WILDCARD(uri)                                                                                          \
	"<PublicIdentity><Identity>" uri "</Identity><Extension><IdentityType>4</IdentityType></Extension>"    \
	"</PublicIdentity>"

static struct subscriber *serve(struct scscf *scscf, const char *xml)
{
	char why[128];
	struct profile *profile = profile_parse(xml, strlen(xml), NULL, why, sizeof(why));
	if (!profile)
		fail_msg("%s", why);
	return subscriber_create(scscf, label_random(), profile);
}

static void a_wildcard_is_found_among_others_of_any_shape(void **state)
{
	(void)state;
	struct scscf *scscf = bench_start(NULL);
	struct subscriber *digits = serve(scscf, USER_DATA(WILDCARD("sip:![0-9]+!@PBX.test")));
	struct subscriber *letters = serve(scscf, USER_DATA(WILDCARD("sip:![a-z]+!@pbx.test")));
	struct subscriber *range = serve(scscf, USER_DATA(WILDCARD("tel:+1555!.*!")));
	struct subscriber *exact = serve(scscf, USER_DATA(IDENTITY("sip:7@pbx.test")));

	assert_ptr_equal(subscriber_find_text(scscf, "sip:12@pbx.test"), digits);
	assert_ptr_equal(subscriber_find_text(scscf, "sip:ab@Pbx.test"), letters);
	assert_ptr_equal(subscriber_find_text(scscf, "sip:+1-555-9@ims.test;user=phone"), range);
	assert_ptr_equal(subscriber_find_text(scscf, "sip:7@pbx.test"), exact);
	assert_null(subscriber_find_text(scscf, "sip:a1@pbx.test"));
	assert_null(subscriber_find_text(scscf, "tel:+1"));
	subscriber_free(digits);
	assert_null(subscriber_find_text(scscf, "sip:12@pbx.test"));
	assert_ptr_equal(subscriber_find_text(scscf, "sip:ab@pbx.test"), letters);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_teardown(res_with_a_zero_byte_is_hashed_whole, bench_stop),
		cmocka_unit_test_teardown(a_foreign_hss_chooses_after_refusing_two_schemes, bench_stop),
		cmocka_unit_test_teardown(an_unanswered_challenge_leaves_nothing, bench_stop),
		cmocka_unit_test_teardown(a_failed_attempt_leaves_a_registration_alone, bench_stop),
		cmocka_unit_test_teardown(a_flood_of_challenges_locks_nobody_out, bench_stop),
		cmocka_unit_test_teardown(a_silent_hss_gives_504_until_it_is_back, bench_stop),
		cmocka_unit_test_teardown(unusable_user_data_gives_500_and_frees_the_assignment, bench_stop),
		cmocka_unit_test_teardown(a_set_that_is_all_barred_gets_403, bench_stop),
		cmocka_unit_test_teardown(a_binding_expires_and_its_watcher_is_told, bench_stop),
		cmocka_unit_test_teardown(a_subscription_expires_before_its_binding, bench_stop),
		cmocka_unit_test_teardown(devices_per_user_are_capped, bench_stop),
		cmocka_unit_test_teardown(registrations_are_capped, bench_stop),
		cmocka_unit_test_teardown(watchers_are_capped, bench_stop),
		cmocka_unit_test_teardown(an_unregistered_profile_is_let_go, bench_stop),
		cmocka_unit_test_teardown(a_pushed_profile_changes_the_identities, bench_stop),
		cmocka_unit_test_teardown(a_wildcard_is_found_among_others_of_any_shape, bench_stop),
		cmocka_unit_test_teardown(subscriptions_are_capped, bench_stop),
		cmocka_unit_test_teardown(resynchronisation_is_not_endless, bench_stop),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
