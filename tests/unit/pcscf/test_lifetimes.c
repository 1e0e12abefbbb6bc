/* How long registrations and security associations live, with the clock moved by hand. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <cmocka.h>

#include "common/admin/admin.h"
#include "pcscf/pcscf.h"

enum {
	SECOND = 1000,
	GRACE = 32 * SECOND,
	CHALLENGE = 240 * SECOND,
	MARGIN = 10 * SECOND
};

static const struct binding alice = {
	.domain = "ims.example", .contact = "sip:192.0.2.1", .impi = "alice@ims.example"};

static struct node node;
static struct network *network;
static struct pcscf pcscf;

static int start(void **state)
{
	(void)state;
	char text[512];
	snprintf(
		text, sizeof text,
		"{domain: ims.example, timers: {challenge_s: 240}, limits: {challenges: 2},"
		" dns: {address: '127.0.0.1:5300'},"
		" pcscf: {name: pcscf.ims.example, address: 127.251.%d.%d, security: {protection: ports-only}}}",
		getpid() / 250 % 250, 1 + getpid() % 250);
	struct error error;
	network = network_from_doc(doc_parse(text, "test", &error), ".", &(struct network_options){0}, &error);
	if (!network)
		fail_msg("%s", error.text);
	su_init();
	node = (struct node){
		.root = su_root_create(NULL), .network = network, .self = network->members, .ready_fd = -1};
	pcscf = (struct pcscf){0};
	if (!pcscf_program.configure(&pcscf, &node, &error) || !pcscf_program.start(&pcscf, &node, &error))
		fail_msg("%s", error.text);
	return 0;
}

static int stop(void **state)
{
	(void)state;
	pcscf_program.stop(&pcscf);
	assert_null(pcscf.associations);
	assert_null(pcscf.identity_groups);
	admin_close();
	su_root_destroy(node.root);
	su_deinit();
	network_free(network);
	return 0;
}

static struct flow from_port(uint16_t port)
{
	struct flow flow = {0};
	netaddr_parse(&flow.remote, "127.0.0.1", port);
	return flow;
}

static struct registration *register_from(uint16_t port, unsigned seconds)
{
	struct flow flow = from_port(port);
	return registration_bind(association_open(&pcscf, &flow), "token", &alice, seconds);
}

static struct security *challenge(uint16_t port_c, uint16_t port_s)
{
	struct flow flow = from_port(5060);
	const struct ipsec_mechanism offer = {.spi_c = 1000, .spi_s = 1001, .port_c = port_c, .port_s = port_s};
	return security_offer(&pcscf, &flow, &offer, alice.impi, NULL);
}

static struct registration *authenticate(uint16_t port_c, unsigned seconds)
{
	struct security *security = challenge(port_c, 6000);
	security_establish(security);
	return registration_bind(security->association, "token", &alice, seconds);
}

static bool is_protected_from(uint16_t port_c)
{
	struct flow flow = from_port(port_c);
	return security_at(&pcscf, &flow.remote);
}

static void a_registration_ends_on_time_and_lingers(void **state)
{
	(void)state;
	struct registration *registration = register_from(5060, 600);
	registration_add_identity(registration, "<sip:alice@ims.example>", false);
	timers_advance(600 * SECOND - MARGIN);
	assert_true(registration->active);
	timers_advance(MARGIN);
	assert_false(registration->active);
	timers_advance(GRACE - MARGIN);
	assert_non_null(registration_find(&pcscf, "token"));
	timers_advance(MARGIN);
	assert_null(pcscf.registrations);
	assert_null(pcscf.associations);
	assert_null(pcscf.identity_groups);
}

static void a_lingering_registration_is_revived_from_elsewhere(void **state)
{
	(void)state;
	struct registration *registration = register_from(5060, 600);
	registration_end(registration, "the test says so");
	assert_ptr_equal(register_from(5070, 600), registration);
	timers_advance(2 * GRACE);
	assert_int_equal(pcscf.active_registrations, 1);
	assert_int_equal(HASH_COUNT(pcscf.associations), 1);
	assert_int_equal(netaddr_port(&registration->association->flow.remote), 5070);
}

static void an_association_keeps_emergency_registrations_apart(void **state)
{
	(void)state;
	struct binding sos = alice;
	sos.emergency = true;
	struct registration *ordinary = register_from(5060, 600);
	struct association *association = ordinary->association;
	struct registration *emergency = registration_bind(association, "sos", &sos, 600);
	assert_ptr_equal(registration_latest(association, false), ordinary);
	assert_ptr_equal(registration_latest(association, true), emergency);

	registration_end(ordinary, "the test says so");
	timers_advance(GRACE);
	assert_null(registration_latest(association, false));
	assert_true(registration_is_active_over(association));
	registration_bind(association, "sos", &alice, 600);
	assert_ptr_equal(registration_latest(association, false), emergency);
	assert_null(registration_latest(association, true));
}

static void unanswered_challenges_are_capped_and_lapse(void **state)
{
	(void)state;
	assert_non_null(challenge(6001, 6000));
	assert_non_null(challenge(6002, 6000));
	assert_false(is_protected_from(6001));
	assert_non_null(challenge(7001, 7000));
	assert_null(challenge(8001, 8000));
	timers_advance(CHALLENGE);
	assert_null(pcscf.securities);
	assert_null(pcscf.associations);
}

static void an_established_association_outlives_its_registration_briefly(void **state)
{
	(void)state;
	authenticate(6001, 600);
	timers_advance(600 * SECOND);
	timers_advance(GRACE - MARGIN);
	assert_true(is_protected_from(6001));
	timers_advance(MARGIN);
	assert_null(pcscf.securities);
}

static void reauthentication_retires_the_old_association(void **state)
{
	(void)state;
	authenticate(6001, 600);
	authenticate(6002, 600);
	assert_true(is_protected_from(6001));
	timers_advance(GRACE);
	assert_false(is_protected_from(6001));
	assert_true(is_protected_from(6002));
}

static void an_abandoned_reauthentication_keeps_the_old_association(void **state)
{
	(void)state;
	struct registration *registration = authenticate(6001, 600);
	assert_non_null(challenge(6002, 6000));
	timers_advance(CHALLENGE);
	assert_false(is_protected_from(6002));
	assert_int_equal(registration->association->established->set.other.port_c, 6001);
}

static void the_ports_of_an_ended_registration_are_free_at_once(void **state)
{
	(void)state;
	struct registration *registration = authenticate(6001, 600);
	assert_null(challenge(6001, 6000));
	registration_end(registration, "the test says so");
	assert_non_null(challenge(6001, 6000));
}

#define TEST(function) cmocka_unit_test_setup_teardown(function, start, stop)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_registration_ends_on_time_and_lingers),
		TEST(a_lingering_registration_is_revived_from_elsewhere),
		TEST(an_association_keeps_emergency_registrations_apart),
		TEST(unanswered_challenges_are_capped_and_lapse),
		TEST(an_established_association_outlives_its_registration_briefly),
		TEST(reauthentication_retires_the_old_association),
		TEST(an_abandoned_reauthentication_keeps_the_old_association),
		TEST(the_ports_of_an_ended_registration_are_free_at_once),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
