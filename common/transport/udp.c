/* SIP on UDP, on sockets of our own: sofia-sip's take more system calls, and a name look-up, for each
 * datagram. */
#include <errno.h>
#include <time.h>

#include <linux/errqueue.h>
#include <linux/sock_diag.h>
#include <linux/sockios.h>
#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>
#include <sys/ioctl.h>
#include <sys/time.h>
#include <unistd.h>

#include <utlist.h>

#include "common/headers/crowd.h"
#include "common/ipsec/client_port.h"
#include "common/tap/tap.h"
#include "common/transport/internal.h"
#include "common/transport/stun.h"

#define SOCKET_BUFFER_BYTES (4 << 20)
/* About 50 messages, as the kernel counts them. */
#define SHORT_QUEUE_BYTES (128 << 10)
#define DATAGRAMS_AT_ONCE 8

/* Returns an errno, or 0. An ICMP error for an earlier datagram fails the next call, whatever its address. */
static int send_datagram(int fd, const struct netaddr *to, const void *bytes, size_t size)
{
	for (int tries = 0; tries < 3; tries++)
		if (tap_send_to(TAP_SIP, fd, to, bytes, size) >= 0)
			return 0;
	/* A full queue or a packet filter loses it as the network might. */
	return errno == EAGAIN || errno == ENOBUFS || errno == EPERM ? 0 : errno;
}

void udp_send(struct transports *transports, const struct flow *flow, const struct buffer *bytes,
	      struct send_watch *watch)
{
	int error = EADDRNOTAVAIL;

	for (const struct udp_port *port = transports->udp; port < transports->udp + transports->port_count;
	     port++)
		if (port->local_port == flow->local_port)
			error = send_datagram(client_port_socket(port->fd, &flow->remote.any), &flow->remote,
					      bytes->text, bytes->length);
	if (watch && error) {
		watch->failed(watch, error);
	} else if (watch) {
		watch->transports = transports;
		watch->remote = flow->remote;
		DL_APPEND(transports->udp_watches, watch);
	}
}

/* RFC 3261 18.4 */
static bool means_unreachable(const struct sock_extended_err *report)
{
	uint8_t time_exceeded =
		report->ee_origin == SO_EE_ORIGIN_ICMP6 ? ICMP6_TIME_EXCEEDED : ICMP_TIME_EXCEEDED;

	return report->ee_errno != EMSGSIZE && report->ee_type != time_exceeded;
}

/* Returns whether there was one. */
static bool read_icmp_error(const struct udp_port *port)
{
	struct netaddr remote = {0};
	union {
		struct cmsghdr header;
		char room[256];
	} control;
	struct msghdr message = {.msg_name = &remote,
				 .msg_namelen = sizeof(remote),
				 .msg_control = &control,
				 .msg_controllen = sizeof(control)};

	if (recvmsg(port->fd, &message, MSG_ERRQUEUE) < 0)
		return false;
	for (struct cmsghdr *part = CMSG_FIRSTHDR(&message); part; part = CMSG_NXTHDR(&message, part)) {
		const struct sock_extended_err *report = (const struct sock_extended_err *)CMSG_DATA(part);
		if ((part->cmsg_type != IP_RECVERR && part->cmsg_type != IPV6_RECVERR) ||
		    part->cmsg_level == SOL_SOCKET || !means_unreachable(report))
			continue;
		for (struct send_watch *watch = port->transports->udp_watches; watch; watch = watch->next)
			if (netaddr_equal(&watch->remote, &remote))
				watch->failed(watch, (int)report->ee_errno);
	}
	return true;
}

static void deliver(const struct udp_port *port, const struct netaddr *from, const char *bytes, size_t size)
{
	const struct flow source = {.remote = netaddr_from(&from->any), .local_port = port->local_port};
	uint8_t answer[STUN_ANSWER_MAX];

	tap_socket(TAP_SIP, TAP_RECEIVED, port->fd, &from->any, bytes, size);
	size_t answer_size = stun_answer(answer, (const uint8_t *)bytes, size, from);
	if (answer_size) {
		send_datagram(port->fd, from, answer, answer_size);
		return;
	}
	msg_t *msg = crowd_parse(bytes, size);
	if (msg)
		port->transports->receive(port->transports->owner, msg, &source);
}

static void read_datagrams(struct udp_port *port)
{
	static char bytes[DATAGRAMS_AT_ONCE][UINT16_MAX];
	struct netaddr sources[DATAGRAMS_AT_ONCE];
	struct iovec rooms[DATAGRAMS_AT_ONCE];
	struct mmsghdr datagrams[DATAGRAMS_AT_ONCE];

	for (size_t i = 0; i < DATAGRAMS_AT_ONCE; i++) {
		rooms[i] = (struct iovec){bytes[i], sizeof(bytes[i])};
		datagrams[i].msg_hdr = (struct msghdr){.msg_name = &sources[i],
						       .msg_namelen = sizeof(*sources),
						       .msg_iov = &rooms[i],
						       .msg_iovlen = 1};
	}
	int count = recvmmsg(port->fd, datagrams, DATAGRAMS_AT_ONCE, 0, NULL);
	port->emptied = count < DATAGRAMS_AT_ONCE;
	for (int i = 0; i < count; i++)
		deliver(port, &sources[i], bytes[i], datagrams[i].msg_len);
}

static int on_ready(su_root_magic_t *magic, su_wait_t *wait, su_wakeup_arg_t *arg)
{
	struct udp_port *port = arg;
	bool has_errors = su_wait_events(wait, port->fd) & SU_WAIT_ERR;

	(void)magic;
	for (int i = 0; has_errors && i < DATAGRAMS_AT_ONCE; i++)
		has_errors = read_icmp_error(port);
	read_datagrams(port);
	return 0;
}

/* How long the datagram that was read last had waited. The first call makes the kernel keep the times. */
static long waited_ms(int fd)
{
	struct timeval arrived, now;

	if (ioctl(fd, SIOCGSTAMP, &arrived) < 0)
		return 0;
	gettimeofday(&now, NULL);
	return (now.tv_sec - arrived.tv_sec) * 1000 + (now.tv_usec - arrived.tv_usec) / 1000;
}

struct backlog transports_backlog(const struct transports *transports)
{
	const struct udp_port *port = transports->udp;
	uint32_t memory[SK_MEMINFO_VARS] = {0};

	if (!port->emptied)
		getsockopt(port->fd, SOL_SOCKET, SO_MEMINFO, memory, &(socklen_t){sizeof(memory)});
	if (memory[SK_MEMINFO_RMEM_ALLOC] <= SHORT_QUEUE_BYTES)
		return (struct backlog){0};
	return (struct backlog){.waited_ms = waited_ms(port->fd),
				.half_full = memory[SK_MEMINFO_RMEM_ALLOC] > memory[SK_MEMINFO_RCVBUF] / 2};
}

/* Beyond the system's limit, where the process may. */
static void enlarge_buffer(int fd, int forced_option, int option)
{
	const int bytes = SOCKET_BUFFER_BYTES;

	if (setsockopt(fd, SOL_SOCKET, forced_option, &bytes, sizeof(bytes)) != 0)
		setsockopt(fd, SOL_SOCKET, option, &bytes, sizeof(bytes));
}

bool udp_listen(struct transports *transports, const struct netaddr *address, uint16_t local_port)
{
	bool is_ipv6 = address->any.sa_family == AF_INET6;
	int fd = socket(address->any.sa_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	su_wait_t wait = SU_WAIT_INIT;

	if (fd < 0)
		return false;
	if (bind(fd, &address->any, netaddr_size(address)) != 0) {
		int cause = errno;
		close(fd);
		errno = cause;
		return false;
	}
	enlarge_buffer(fd, SO_RCVBUFFORCE, SO_RCVBUF);
	enlarge_buffer(fd, SO_SNDBUFFORCE, SO_SNDBUF);
	setsockopt(fd, is_ipv6 ? SOL_IPV6 : SOL_IP, is_ipv6 ? IPV6_RECVERR : IP_RECVERR, &(int){1},
		   sizeof(int));
	waited_ms(fd);

	struct udp_port *port = &transports->udp[transports->port_count++];
	*port = (struct udp_port){.transports = transports, .local_port = local_port, .fd = fd};
	su_wait_create(&wait, fd, SU_WAIT_IN | SU_WAIT_ERR);
	port->registration = su_root_register(transports->node->root, &wait, on_ready, port, 0);
	return true;
}

void udp_close(struct transports *transports)
{
	for (size_t i = 0; i < transports->port_count; i++) {
		su_root_deregister(transports->node->root, transports->udp[i].registration);
		close(transports->udp[i].fd);
	}
}
