#include <poll.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include "common/ipsec/client_port.h"
#include "common/ipsec/ipsec.h"

#define ENDS "spi-c=1111;spi-s=4294967295;port-c=6001;port-s=6000"

static void reads_any_legal_spelling(void **state)
{
	(void)state;
	struct ipsec_mechanism mechanism;
	assert_true(ipsec_mechanism_parse(&mechanism, " IPSEC-3GPP ; q=0.1 ; ALG = HMAC-MD5-96 ;" ENDS));
	assert_string_equal(ipsec_mechanism_text(&mechanism).text,
			    "ipsec-3gpp;prot=esp;mod=trans;" ENDS ";alg=hmac-md5-96;ealg=null");
}

static void reads_back_what_it_writes(void **state)
{
	(void)state;
	for (unsigned i = 0; i < 12; i++) {
		struct ipsec_mechanism written = {i % 2, i / 2 % 3, i / 6, 256 + i, 70000, 1 + i, 65535}, read;
		assert_true(ipsec_mechanism_parse(&read, ipsec_mechanism_text(&written).text));
		assert_int_equal(read.integrity, written.integrity);
		assert_int_equal(read.cipher, written.cipher);
		assert_int_equal(read.udp_tunnel, written.udp_tunnel);
		assert_true(ipsec_mechanism_equal(&read, &written));
		read.spi_c++;
		assert_false(ipsec_mechanism_equal(&read, &written));
	}
}

static void refuses_what_it_cannot_set_up(void **state)
{
	(void)state;
	static const char *const entries[] = {
		"",
		"tls;q=0.2",
		"ipsec-3gpp;" ENDS,
		"ipsec-3gpp;alg;" ENDS,
		"ipsec-3gpp;alg=null;" ENDS,
		"ipsec-3gpp;alg=hmac-md5-96;ealg=aes-gcm;" ENDS,
		"ipsec-3gpp;alg=hmac-md5-96;prot=ah;" ENDS,
		"ipsec-3gpp;alg=hmac-md5-96;mod=tun;" ENDS,
		"ipsec-3gpp;alg=hmac-md5-96;" ENDS ";port-c=7",
		"ipsec-3gpp;alg=hmac-md5-96;spi-c=1;spi-s=4294967296;port-c=1;port-s=2",
		"ipsec-3gpp;alg=hmac-md5-96;spi-c=0;spi-s=2;port-c=1;port-s=2",
		"ipsec-3gpp;alg=hmac-md5-96;spi-c=2;spi-s=2;port-c=1;port-s=2",
		"ipsec-3gpp;alg=hmac-md5-96;spi-c=1;spi-s=2;port-c=2;port-s=2",
		"ipsec-3gpp;alg=hmac-md5-96;spi-c=1;spi-s=2;port-c=65536;port-s=2",
	};
	struct ipsec_mechanism mechanism;
	for (size_t i = 0; i < ARRAY_SIZE(entries); i++)
		if (ipsec_mechanism_parse(&mechanism, entries[i]))
			fail_msg("accepted %s", entries[i]);
}

static int bound(int type, struct netaddr *address)
{
	netaddr_parse(address, "127.0.0.1", 0);
	int fd = socket(AF_INET, type, 0);
	assert_int_equal(bind(fd, &address->any, netaddr_size(address)), 0);
	assert_int_equal(getsockname(fd, &address->any, &(socklen_t){sizeof *address}), 0);
	return fd;
}

static uint16_t client_port;

static uint16_t choose(void *phone, const struct netaddr *destination)
{
	return netaddr_equal(phone, destination) ? client_port : 0;
}

/* Ports that were free a moment ago may be taken by now, so it tries again. */
static void open_ports(const struct netaddr *server, struct netaddr *phone)
{
	for (int attempt = 0; attempt < 10; attempt++) {
		struct netaddr first, second;
		int fds[] = {bound(SOCK_STREAM, &first), bound(SOCK_STREAM, &second)};
		close(fds[0]);
		close(fds[1]);
		client_port = netaddr_port(&second);
		if (client_ports_open(server, (uint16_t[]){netaddr_port(&first), client_port}, choose, phone,
				      NULL))
			return;
	}
	fail_msg("no free ports");
}

static void datagrams_for_a_phone_leave_from_the_client_port(void **state)
{
	(void)state;
	struct netaddr server, plain, phone, used;
	int fds[] = {bound(SOCK_DGRAM, &server), bound(SOCK_DGRAM, &plain), bound(SOCK_DGRAM, &phone)};
	open_ports(&server, &phone);

	getsockname(client_port_socket(fds[0], &phone.any), &used.any, &(socklen_t){sizeof used});
	assert_int_equal(netaddr_port(&used), client_port);
	assert_int_equal(client_port_socket(fds[0], &plain.any), fds[0]);
	assert_int_equal(client_port_socket(fds[1], &phone.any), fds[1]);

	client_ports_close();
	assert_int_equal(client_port_socket(fds[0], &phone.any), fds[0]);
	for (size_t i = 0; i < ARRAY_SIZE(fds); i++)
		close(fds[i]);
}

/* The socket is bound to an ephemeral port first, as sofia-sip does it. */
static void connections_to_a_phone_leave_from_the_client_port(void **state)
{
	(void)state;
	struct netaddr ephemeral, phone, seen;
	int listener = bound(SOCK_STREAM, &phone), fd = bound(SOCK_STREAM, &ephemeral);
	assert_int_equal(listen(listener, 1), 0);
	open_ports(&ephemeral, &phone);

	(void)connect(fd, &phone.any, netaddr_size(&phone));
	assert_int_equal(poll(&(struct pollfd){.fd = listener, .events = POLLIN}, 1, 5000), 1);
	int accepted = accept(listener, &seen.any, &(socklen_t){sizeof seen});
	assert_int_equal(netaddr_port(&seen), client_port);

	client_port_disconnect(client_port, &phone);
	assert_int_equal(poll(&(struct pollfd){.fd = accepted, .events = POLLIN}, 1, 5000), 1);
	assert_int_equal(read(accepted, &(char){0}, 1), 0);
	client_ports_close();
	close(accepted);
	close(fd);
	close(listener);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(reads_any_legal_spelling),
		cmocka_unit_test(reads_back_what_it_writes),
		cmocka_unit_test(refuses_what_it_cannot_set_up),
		cmocka_unit_test(datagrams_for_a_phone_leave_from_the_client_port),
		cmocka_unit_test(connections_to_a_phone_leave_from_the_client_port),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
