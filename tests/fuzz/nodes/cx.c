/* Whole Diameter messages into the HSS, over the link of its I-CSCF or S-CSCF.
 *
 * An input is one message. Its length is mended and it is marked as a Cx request, so that it reaches the HSS's
 * own code and does not merely end the link. */
#include "tests/fuzz/nodes/node.h"

#include "common/base/socket_hooks.h"
#include "common/base/text.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#define DIAMETER_PORT 3868
#define HEADER 20
#define FLAG_REQUEST 0x80
#define APPLICATION_CX 16777216
#define PATIENCE_MS 300

enum command {
	CAPABILITIES = 257,
	USER_AUTHORIZATION = 300,
	LOCATION_INFO = 302,
};

enum avp {
	HOST_IP_ADDRESS = 257,
	AUTH_APPLICATION_ID = 258,
	ORIGIN_HOST = 264,
	VENDOR_ID = 266,
	RESULT_CODE = 268,
	PRODUCT_NAME = 269,
	ORIGIN_REALM = 296,
};

static struct link {
	const char *identity;
	unsigned host;
	int fd;
} links[] = {{"icscf.ims-a.net", 12, -1}, {"scscf.ims-a.net", 13, -1}};

static struct sockaddr_in hss;
static uint32_t serial;

static void put_word(struct buffer *message, uint32_t word)
{
	buffer_append(message, &(uint32_t){htonl(word)}, 4);
}

static uint32_t word_at(const uint8_t *bytes)
{
	return (uint32_t)bytes[0] << 24 | bytes[1] << 16 | bytes[2] << 8 | bytes[3];
}

static void put_avp(struct buffer *avps, enum avp code, const void *data, size_t size)
{
	put_word(avps, code);
	put_word(avps, (code == PRODUCT_NAME ? 0 : 0x40u << 24) | (uint32_t)(8 + size));
	buffer_append(avps, data, size);
	buffer_append(avps, "\0\0\0", -size % 4);
}

static struct buffer origin_of(const struct link *link)
{
	struct buffer avps = {0};

	put_avp(&avps, ORIGIN_HOST, link->identity, strlen(link->identity));
	put_avp(&avps, ORIGIN_REALM, "ims-a.net", strlen("ims-a.net"));
	return avps;
}

/* `command` has the flags in its first byte. Frees `avps`. */
static void send_message(const struct link *link, uint32_t command, uint32_t application, const uint32_t ids[2],
			 struct buffer avps)
{
	struct buffer message = {0};

	put_word(&message, 1u << 24 | (uint32_t)(HEADER + avps.length));
	put_word(&message, command);
	put_word(&message, application);
	put_word(&message, ids[0]);
	put_word(&message, ids[1]);
	buffer_append(&message, avps.text, avps.length);
	send(link->fd, message.text, message.length, MSG_NOSIGNAL);
	free(message.text);
	free(avps.text);
}

static bool receive(struct link *link, uint8_t *bytes, size_t size)
{
	if (!size || recv(link->fd, bytes, size, MSG_WAITALL) == (ssize_t)size)
		return true;
	close(link->fd);
	link->fd = -1;
	return false;
}

/* Sends a request and reads up to its answer, with success to every request of the HSS meanwhile. Returns
 * whether the answer came. */
static bool ask(struct link *link, uint32_t command, uint32_t application, struct buffer avps)
{
	static uint8_t bytes[1 << 24];

	serial++;
	send_message(link, command | (uint32_t)FLAG_REQUEST << 24, application, (uint32_t[]){serial, serial},
		     avps);
	while (poll(&(struct pollfd){link->fd, POLLIN, 0}, 1, PATIENCE_MS) > 0 &&
	       receive(link, bytes, HEADER) &&
	       receive(link, bytes + HEADER, (word_at(bytes) & 0xffffff) - HEADER)) {
		if (bytes[4] & FLAG_REQUEST) {
			struct buffer answer = origin_of(link);

			put_avp(&answer, RESULT_CODE, &(uint32_t){htonl(2001)}, 4);
			send_message(link, word_at(bytes + 4) & 0xffffff, word_at(bytes + 8),
				     (uint32_t[]){word_at(bytes + 12), word_at(bytes + 16)}, answer);
		} else if (word_at(bytes + 12) == serial) {
			return true;
		}
	}
	return false;
}

static void open_link(struct link *link)
{
	struct buffer avps = origin_of(link);

	link->fd = fuzz_socket(SOCK_STREAM, fuzz_address(1, link->host, 0));
	setsockopt(link->fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
	int error;
	do /* libFuzzer's alarm can interrupt it */
		error = socket_connect_directly(link->fd, (struct sockaddr *)&hss, sizeof hss) ? errno : 0;
	while (error == EINTR);
	if (error) /* to standard output, which libFuzzer leaves open */
		dprintf(STDOUT_FILENO, "connect: %s\n", strerror(error));
	fuzz_require(!error, "the HSS listens");
	put_avp(&avps, HOST_IP_ADDRESS, (uint8_t[]){0, 1, 127, 10, 1, (uint8_t)link->host}, 6);
	put_avp(&avps, VENDOR_ID, &(uint32_t){0}, 4);
	put_avp(&avps, PRODUCT_NAME, "fuzz", strlen("fuzz"));
	put_avp(&avps, AUTH_APPLICATION_ID, &(uint32_t){htonl(APPLICATION_CX)}, 4);
	/* One that races the end of the old link may never be answered. */
	if (!ask(link, CAPABILITIES, 0, avps) && link->fd >= 0) {
		close(link->fd);
		link->fd = -1;
	}
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	hss = fuzz_start_node(*argc, *argv, DIAMETER_PORT);
	return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (size <= HEADER || size % 4)
		return 0;

	uint32_t command = word_at(data + 4) & 0xffffff;
	struct link *link = &links[command != USER_AUTHORIZATION && command != LOCATION_INFO];
	struct buffer avps = {0};

	if (link->fd < 0)
		open_link(link);
	if (link->fd < 0)
		return 0;
	buffer_append(&avps, data + HEADER, size - HEADER);
	ask(link, command | (data[4] & 0x40u) << 24, APPLICATION_CX, avps);
	return 0;
}
