#include "tests/unit/scscf/bench.h"

#include <stdlib.h>
#include <unistd.h>

#include "common/admin/admin.h"
#include "common/auth/digest.h"

enum {
	PATIENCE_MS = 20000
};

static struct {
	struct node node;
	struct network *network;
	struct scscf scscf;
	int socket;
	char host[16]; /* every node has this address, and a port of its own */
	unsigned cseq;
	su_home_t *home;
	msg_t *received[256];
	size_t received_count;
} bench;

static void load_network(const char *setting)
{
	/* An address made from the process id lets the tests run side by side. */
	unsigned pid = (unsigned)getpid();
	snprintf(bench.host, sizeof(bench.host), "127.%u.%u.%u", 250 + (pid >> 16) % 5, (pid >> 8) & 255,
		 pid & 255);
	const char *yaml = su_sprintf(bench.home,
				      "domain: ims.test\n"
				      "pcscf: {name: pcscf.ims.test, address: '%s:5071'}\n"
				      "icscf: {name: icscf.ims.test, address: '%s:5072'}\n"
				      "scscf: {name: scscf.ims.test, address: '%s:5073'}\n"
				      "hss: {name: hss.ims.test, address: '%s'}\n"
				      "dns: {address: '%s:5300'}\n",
				      bench.host, bench.host, bench.host, bench.host, bench.host);
	struct error error;
	struct network_options options = {.assignments = &setting, .assignment_count = setting != NULL};
	bench.network = network_from_doc(doc_parse(yaml, "bench", &error), ".", &options, &error);
	if (!bench.network)
		fail_msg("%s", error.text);
}

struct scscf *bench_start(const char *setting)
{
	memset(&bench, 0, sizeof(bench));
	hss = (struct fake_hss){.user_data = USER_DATA(IDENTITY(IMPU)), .xres = {1, 2, 3, 4, 5, 6, 7, 8}};
	su_init();
	bench.home = su_home_new(sizeof(su_home_t));
	load_network(setting);
	bench.node = (struct node){.root = su_root_create(NULL),
				   .network = bench.network,
				   .self = network_member(bench.network, ROLE_SCSCF, NULL),
				   .ready_fd = -1};
	su_root_threading(bench.node.root, 0);
	timers_attach(bench.node.root);
	rules_install("scscf", scscf_rules, RULE_COUNT);

	struct error error;
	if (!scscf_program.configure(&bench.scscf, &bench.node, &error) ||
	    !scscf_program.start(&bench.scscf, &bench.node, &error))
		fail_msg("%s", error.text);
	const struct netaddr *icscf = &network_member(bench.network, ROLE_ICSCF, NULL)->address;
	bench.socket = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK, 0);
	assert_int_equal(bind(bench.socket, &icscf->any, netaddr_size(icscf)), 0);
	return &bench.scscf;
}

int bench_stop(void **state)
{
	(void)state;
	scscf_program.stop(&bench.scscf);
	admin_close();
	timers_detach();
	su_root_destroy(bench.node.root);
	network_free(bench.network);
	close(bench.socket);
	while (bench.received_count)
		msg_destroy(bench.received[--bench.received_count]);
	su_home_unref(bench.home);
	su_deinit();
	return 0;
}

static void transmit(const char *text)
{
	const struct netaddr *to = &bench.node.self->address;
	assert_true(sendto(bench.socket, text, strlen(text), 0, &to->any, netaddr_size(to)) > 0);
}

static msg_t *receive(void)
{
	static char bytes[65536];
	uint64_t deadline = clock_ms() + PATIENCE_MS;
	ssize_t size;
	while ((size = recv(bench.socket, bytes, sizeof(bytes), 0)) < 0) {
		assert_true(clock_ms() < deadline);
		su_root_step(bench.node.root, 10);
	}
	msg_t *msg = message_parse(bytes, (size_t)size);
	assert_non_null(msg);
	assert_true(bench.received_count < ARRAY_SIZE(bench.received));
	return bench.received[bench.received_count++] = msg;
}

int status_of(msg_t *response)
{
	const sip_status_t *status = sip_object(response)->sip_status;
	return status ? status->st_status : 0;
}

msg_t *bench_request(const char *method, const char *uri, const char *headers)
{
	bench.cseq++;
	transmit(su_sprintf(bench.home,
			    "%s %s SIP/2.0\r\n"
			    "Via: SIP/2.0/UDP %s:5072;branch=z9hG4bKi%u\r\n"
			    "Via: SIP/2.0/UDP %s:5071;branch=z9hG4bKp%u\r\n"
			    "Max-Forwards: 68\r\nFrom: <" IMPU ">;tag=%u\r\nTo: <" IMPU ">\r\n"
			    "Call-ID: %s\r\nCSeq: %u %s\r\n%sContent-Length: 0\r\n\r\n",
			    method, uri, bench.host, bench.cseq, bench.host, bench.cseq, bench.cseq, method,
			    bench.cseq, method, headers));
	msg_t *response;
	do
		response = receive();
	while (status_of(response) < 200);
	return response;
}

/* The Path leads back to the bench's one socket. */
msg_t *bench_register(const char *headers)
{
	return bench_request("REGISTER", "sip:scscf.ims.test:5073",
			     su_sprintf(bench.home, "Path: <sip:term@%s:5072;lr>\r\n%s", bench.host, headers));
}

const char *bench_pcscf_headers(void)
{
	return su_sprintf(bench.home, "P-Asserted-Identity: <sip:term@%s:5072>\r\nContact: <sip:%s:5072>\r\n",
			  bench.host, bench.host);
}

const char *bench_answer(msg_t *challenge, const void *password, size_t size)
{
	assert_int_equal(status_of(challenge), 401);
	struct digest_params params;
	assert_true(digest_params_read(bench.home, sip_object(challenge)->sip_www_authenticate, &params));
	params.uri = "sip:ims.test";
	params.nc = "00000001";
	params.cnonce = "c";

	char ha1[DIGEST_HEX_SIZE], response[DIGEST_HEX_SIZE];
	digest_ha1(DIGEST_MD5, IMPI, params.realm, password, size, ha1);
	digest_response(DIGEST_MD5, ha1, &params, &(struct digest_request){.method = "REGISTER"}, response);
	return su_sprintf(bench.home,
			  "Authorization: Digest username=\"" IMPI
			  "\", realm=\"%s\", nonce=\"%s\", uri=\"%s\", "
			  "qop=auth, nc=00000001, cnonce=\"c\", response=\"%s\"\r\n",
			  params.realm, params.nonce, params.uri, response);
}

msg_t *bench_bind(const char *contact)
{
	const char *line = su_sprintf(bench.home, "Contact: %s\r\n", contact);
	const char *answer = bench_answer(bench_register(line), PASSWORD, strlen(PASSWORD));
	return bench_register(su_strcat(bench.home, line, answer));
}

msg_t *bench_take(int status)
{
	msg_t *request = receive();
	assert_int_equal(status_of(request), 0);
	msg_t *response = message_response(request, status, NULL);
	transmit(message_text(response, NULL));
	msg_destroy(response);
	/* Once this is answered, the S-CSCF has read the response too. */
	bench_request("OPTIONS", "sip:scscf.ims.test:5073", "");
	return request;
}
