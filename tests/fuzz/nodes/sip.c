/* Whole SIP messages into a node. The fuzzer plays all of its neighbours.
 *
 * An input is a byte that chooses the sender, then up to three parts with form feeds between them:
 * 1. a message;
 * 2. the response that any request from the node then gets, without the fields that it copies from the request;
 * 3. a request within the dialog that this has made, without the fields that say which dialog it is. */
#include "tests/fuzz/nodes/node.h"

#include "common/base/text.h"

#include <arpa/inet.h>
#include <poll.h>
#include <string.h>

#define SIP_PORT 5060
#define DATAGRAM 65535
#define RETRY_MS 200
#define MAX_ROUTES 16
#define MAX_BURST 16

/* In both networks: the CSCFs, the IBCF, an AS, a stranger and two phones. seeds.py has the same list. */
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

struct part {
	const char *bytes;
	size_t size;
};

static struct part take_part(struct part *rest)
{
	const char *separator = memchr(rest->bytes, '\f', rest->size);
	struct part part = {rest->bytes, separator ? (size_t)(separator - rest->bytes) : rest->size};
	size_t taken = part.size + (separator != NULL);

	*rest = (struct part){rest->bytes + taken, rest->size - taken};
	return part;
}

/* Sends `part` with `fields` after its first line. Frees them. */
static void send_completed(int fd, struct part part, struct buffer fields)
{
	const char *line_end = memchr(part.bytes, '\n', part.size);
	size_t head = line_end ? (size_t)(line_end + 1 - part.bytes) : 0;
	struct buffer message = {0};

	buffer_append(&message, part.bytes, head);
	buffer_printf(&message, "%s", fields.text ? fields.text : "");
	buffer_append(&message, part.bytes + head, part.size - head);
	if (line_end)
		send_to_node(fd, message.text, message.length);
	free(message.text);
	free(fields.text);
}

static struct buffer response_fields(char *request)
{
	static const char *const names[] = {"Via:", "From:", "To:", "Call-ID:", "CSeq:", "Record-Route:"};
	struct buffer fields = {0};

	for (char *line; (line = strsep(&request, "\r\n"));) {
		const char *tag = text_starts(line, "To:") && !strstr(line, "tag=") ? ";tag=fuzz" : "";

		for (size_t i = 0; i < ARRAY_SIZE(names); i++)
			if (text_starts(line, names[i]))
				buffer_printf(&fields, "%s%s\r\n", line, tag);
	}
	return fields;
}

/* The route set is Record-Route backwards, from the node on. */
static struct buffer dialog_fields(char *response, int fd)
{
	struct sockaddr_in own = {0};
	struct buffer fields = {0};
	const char *routes[MAX_ROUTES];
	size_t count = 0;

	getsockname(fd, (struct sockaddr *)&own, &(socklen_t){sizeof own});
	buffer_printf(&fields, "Via: SIP/2.0/UDP %s;branch=z9hG4bKd%lu\r\n", inet_ntoa(own.sin_addr), ++serial);
	for (char *line; (line = strsep(&response, "\r\n"));) {
		if (text_starts(line, "From:") || text_starts(line, "To:") || text_starts(line, "Call-ID:"))
			buffer_printf(&fields, "%s\r\n", line);
		else if (text_starts(line, "Record-Route:") && count < MAX_ROUTES)
			routes[count++] = line + strlen("Record-");
	}
	while (count && !strstr(routes[count - 1], inet_ntoa(node.sin_addr)))
		count--;
	while (count)
		buffer_printf(&fields, "%s\r\n", routes[--count]);
	return fields;
}

/* Answers the node's requests. The first 2xx from the node is followed up, which empties `follow_up`. */
static void react(struct part response, struct part *follow_up)
{
	static char text[DATAGRAM + 1];

	poll(neighbours, NEIGHBOURS, 0);
	for (const struct pollfd *each = neighbours; each < neighbours + NEIGHBOURS; each++) {
		ssize_t got;

		for (int i = 0;
		     each->revents && i < MAX_BURST && (got = recv(each->fd, text, DATAGRAM, MSG_DONTWAIT)) > 0;
		     i++) {
			char *end = memmem(text, (size_t)got, "\r\n\r\n", 4);

			*(end ? end : text + got) = '\0';
			if (text_starts(text, "SIP/2.0 2") && follow_up->size) {
				send_completed(each->fd, *follow_up, dialog_fields(text, each->fd));
				follow_up->size = 0;
			} else if (!text_starts(text, "SIP/2.0") && !text_starts(text, "ACK ")) {
				send_completed(each->fd, response, response_fields(text));
			}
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

	struct part rest = {(const char *)data + 1, size - 1};
	struct part message = take_part(&rest), response = take_part(&rest);

	send_anew(neighbours[data[0] % NEIGHBOURS].fd, message.bytes, message.size);
	await_node();
	/* The response, the request that follows up, and its response. */
	for (int turns = rest.size ? 3 : 1; turns; turns--) {
		react(response, &rest);
		await_node();
	}
	return 0;
}
