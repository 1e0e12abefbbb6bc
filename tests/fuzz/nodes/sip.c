/* Whole SIP messages into a node. The fuzzer plays all of its neighbours.
 *
 * An input is: a byte that chooses the sender; a message; and, after a form feed, the response that any
 * request from the node then gets, without the fields that a response copies from its request. */
#include "tests/fuzz/nodes/node.h"

#include "common/base/text.h"

#include <poll.h>
#include <string.h>
#include <strings.h>

#define SIP_PORT 5060
#define DATAGRAM 65535
#define RETRY_MS 200

/* In both networks: the CSCFs, the IBCF, an AS, a stranger and two phones. fuzz.py has the same list. */
static const unsigned hosts[] = {11, 12, 13, 14, 21, 99, 101, 102};

#define NEIGHBOURS (2 * ARRAY_SIZE(hosts))

static struct sockaddr_in node;
static struct pollfd neighbours[NEIGHBOURS];
static int prober;
static unsigned long serial;

static void send_to_node(int fd, const char *bytes, size_t size)
{
	sendto(fd, bytes, size, 0, (struct sockaddr *)&node, sizeof node);
}

/* The node reads its socket in order, so an answer to this shows that it has dealt with what went before. */
static void await_node(void)
{
	char probe[512], answer[2048], call_id[32];

	snprintf(call_id, sizeof call_id, "probe%lu.", ++serial);

	int size =
		snprintf(probe, sizeof probe,
			 "OPTIONS sip:probe.invalid SIP/2.0\r\nVia: SIP/2.0/UDP 127.10.3.1;branch=z9hG4bK%s\r\n"
			 "Max-Forwards: 0\r\nFrom: <sip:probe.invalid>;tag=1\r\nTo: <sip:probe.invalid>\r\n"
			 "Call-ID: %s\r\nCSeq: 1 OPTIONS\r\nContent-Length: 0\r\n\r\n",
			 call_id, call_id);

	for (;;) {
		send_to_node(prober, probe, (size_t)size);
		while (poll(&(struct pollfd){prober, POLLIN, 0}, 1, RETRY_MS) > 0) {
			ssize_t got = recv(prober, answer, sizeof answer, 0);

			if (got > 0 && memmem(answer, (size_t)got, call_id, strlen(call_id)))
				return;
		}
	}
}

/* With a branch that it has seen, the node would take the message for a retransmission. */
static void send_anew(int fd, const char *bytes, size_t size)
{
	const char *cookie = memmem(bytes, size, "z9hG4bK", strlen("z9hG4bK"));
	size_t head = cookie ? (size_t)(cookie - bytes) + strlen("z9hG4bK") : size;
	struct buffer message = {0};

	buffer_append(&message, bytes, head);
	if (cookie)
		buffer_printf(&message, "%lu", ++serial);
	buffer_append(&message, bytes + head, size - head);
	send_to_node(fd, message.text, message.length);
	free(message.text);
}

static void copy_fields(struct buffer *response, char *request)
{
	static const char *const names[] = {"Via:", "From:", "To:", "Call-ID:", "CSeq:", "Record-Route:"};
	char *end = strstr(request, "\r\n\r\n");

	if (end)
		*end = '\0';
	for (char *line; (line = strsep(&request, "\r\n"));)
		for (size_t i = 0; i < ARRAY_SIZE(names); i++)
			if (!strncasecmp(line, names[i], strlen(names[i])))
				buffer_printf(response, "%s%s\r\n", line,
					      text_equal(names[i], "To:") && !strstr(line, "tag=") ? ";tag=fuzz"
												   : "");
}

static void answer(int fd, char *request, const char *bytes, size_t size)
{
	const char *line_end = memchr(bytes, '\n', size);
	struct buffer response = {0};

	if (!line_end || text_starts(request, "SIP/2.0") || text_starts(request, "ACK "))
		return;

	size_t head = (size_t)(line_end + 1 - bytes);

	buffer_append(&response, bytes, head);
	copy_fields(&response, request);
	buffer_append(&response, bytes + head, size - head);
	send_to_node(fd, response.text, response.length);
	free(response.text);
}

static void answer_requests(const char *bytes, size_t size)
{
	static char request[DATAGRAM + 1];

	poll(neighbours, NEIGHBOURS, 0);
	for (const struct pollfd *each = neighbours; each < neighbours + NEIGHBOURS; each++) {
		for (int i = 0; each->revents && i < 16; i++) {
			ssize_t got = recv(each->fd, request, DATAGRAM, MSG_DONTWAIT);

			if (got <= 0)
				break;
			request[got] = '\0';
			answer(each->fd, request, bytes, size);
		}
	}
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	node = fuzz_start_node(*argc, *argv, SIP_PORT);
	prober = fuzz_socket(SOCK_DGRAM, fuzz_address(3, 1, SIP_PORT));
	for (size_t i = 0; i < NEIGHBOURS; i++) {
		struct sockaddr_in address =
			fuzz_address(1 + i / ARRAY_SIZE(hosts), hosts[i % ARRAY_SIZE(hosts)], SIP_PORT);

		if (address.sin_addr.s_addr == node.sin_addr.s_addr)
			address.sin_port = 0;
		neighbours[i] = (struct pollfd){fuzz_socket(SOCK_DGRAM, address), POLLIN, 0};
	}
	return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (size < 2)
		return 0;

	const char *message = (const char *)data + 1, *end = (const char *)data + size;
	const char *separator = memchr(message, '\f', size - 1);
	const char *response = separator ? separator + 1 : end;

	send_anew(neighbours[data[0] % NEIGHBOURS].fd, message,
		  (size_t)((separator ? separator : end) - message));
	await_node();
	answer_requests(response, (size_t)(end - response));
	await_node();
	return 0;
}
