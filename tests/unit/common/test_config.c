#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cmocka.h>

#include "common/base/text.h"
#include "common/config/network.h"

#define SMALL                                                                                                  \
	"domain: x.example\n"                                                                                  \
	"icscf: {name: i.x.example, address: 127.10.1.12}\n"                                                   \
	"peers:\n"                                                                                             \
	"  - {domain: y.example, Addresses: [127.10.2.12, 10.127.10.2], trusted: true}\n"

static struct error error;

static struct network *load(const char *text, const char *assignment)
{
	const struct network_options options = {
		.net = 77, .assignments = &assignment, .assignment_count = assignment != NULL};

	return network_from_doc(doc_parse(text, "x.yaml", &error), ".", &options, &error);
}

static void mistakes_name_their_line_and_cause(void **state)
{
	static const char *const mistakes[][3] = {
		{SMALL "boarder: none\n", NULL, "x.yaml:5: unknown key 'boarder'; did you mean 'border'?"},
		{SMALL "border: wall\n", NULL, "x.yaml:5: border must be none, ibcf or hiding, not 'wall'"},
		{SMALL "border: ibcf\n", NULL, "x.yaml:5: a border needs an 'ibcf' section"},
		{SMALL "domain: z\n", NULL, "x.yaml:5: 'domain' is given twice, first on line 1"},
		{SMALL "timers:\n  t1_ms: 0\n", NULL,
		 "x.yaml:6: t1_ms must be a whole number from 1 to 60000, not '0'"},
		{SMALL "hss: {name: h}\n", NULL, "x.yaml:5: 'address' is missing"},
		{SMALL "hss: {name: h, address: h.example}\n", NULL, "x.yaml:5: address must be an IP address"},
		{SMALL "scscf: {name: s, address: 127.10.1.12}\n", NULL,
		 "x.yaml:5: s has the address and port of i.x.example"},
		{SMALL "timers:\n\tt1_ms: 1\n", NULL, "x.yaml:6: not valid YAML"},
		{SMALL "---\nborder: ibcf\n", NULL, "x.yaml:6: a second YAML document"},
		{"a: &a [*a]\n", NULL, "x.yaml:1: more than 64 levels"},
		{"", NULL, "x.yaml:1: this is not a network's configuration"},
		{SMALL, "peers.z.trusted=no", "--set peers.z.trusted: the configuration has no such entry"},
		{SMALL, "peers.y.trusted=maybe", "--set peers.y.trusted: trusted must be true or false"},
		{SMALL, "peers.y.Addresses=[127.10.2.0/24]",
		 "--set peers.y.Addresses: addresses must be IP addresses"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(mistakes); i++) {
		assert_null(load(mistakes[i][0], mistakes[i][1]));
		if (!text_starts(error.text, mistakes[i][2]))
			fail_msg("'%s' instead of '%s'", error.text, mistakes[i][2]);
	}
}

static void overrides_reach_into_lists(void **state)
{
	struct network *network = load(SMALL, "peers.y.example.trusted=no");

	(void)state;
	assert_false(network->peers[0].trusted);
	network_free(network);

	network = load(SMALL, "icscf.1={name: j, address: '127.10.1.12:5070'}");
	assert_int_equal(network->member_count, 2);
	assert_string_equal(netaddr_host_port(&network->members[1].address).text, "127.77.1.12:5070");
	assert_string_equal(netaddr_host(&network->peers[0].addresses[1]).text, "10.127.10.2");
	network_free(network);
}

static void neighbours_are_known_by_exact_address(void **state)
{
	struct network *network = load(SMALL, NULL);
	struct netaddr address;

	(void)state;
	netaddr_parse(&address, "127.77.2.12:40000", 0);
	assert_ptr_equal(network_neighbour_at(network, &address).peer, &network->peers[0]);
	netaddr_parse(&address, "127.77.2.13:5060", 0);
	assert_false(neighbour_is_trusted(network_neighbour_at(network, &address)));
	assert_non_null(network_neighbour_named(network, "s.Y.example", 0).peer);
	assert_null(network_neighbour_named(network, "noty.example", 0).peer);
	assert_ptr_equal(network_neighbour_named(network, "x.example", 0).member, &network->members[0]);
	network_free(network);
}

static char *read_bytes(const char *bytes, size_t size)
{
	char path[32];
	int fd = memfd_create("text", 0);

	assert_int_equal(write(fd, bytes, size), size);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	char *text = text_read_file(path, &error);
	close(fd);
	return text;
}

static void text_is_read_as_editors_save_it(void **state)
{
	static const struct {
		const char *bytes;
		size_t size;
	} forms[] = {
		{"a\n\xc3\xa9\n", 5},
		{"\xef\xbb\xbf"
		 "a\r\n\xc3\xa9\r\n",
		 10},
		{"a\r\xc3\xa9\r", 5},
		{"\xff\xfe"
		 "a\0\n\0\xe9\0\n\0",
		 10},
		{"\xfe\xff\0a\0\n\0\xe9\0\n", 10},
		{"a\0\n\0\xe9\0\n\0", 8},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		char *text = read_bytes(forms[i].bytes, forms[i].size);
		assert_string_equal(text, "a\n\xc3\xa9\n");
		free(text);
	}
	assert_null(read_bytes("ab\n\xe9\n", 5));
	assert_non_null(strstr(error.text, ":2: this is not UTF-8 text"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(mistakes_name_their_line_and_cause),
		cmocka_unit_test(overrides_reach_into_lists),
		cmocka_unit_test(neighbours_are_known_by_exact_address),
		cmocka_unit_test(text_is_read_as_editors_save_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
