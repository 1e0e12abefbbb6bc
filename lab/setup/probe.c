#include "lab/setup/probe.h"

#include <errno.h>
#include <resolv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/text.h"
#include "lab/launch/process.h"

enum {
	FIRST_WAIT_MS = 500,
	TRIES = 3,
	CONNECT_S = 3,
	ANSWER_SIZE = 4096
};

static void close_quietly(int fd)
{
	int cause = errno;
	close(fd);
	errno = cause;
}

bool probe_bind(const struct netaddr *address, int type, struct error *error)
{
	int fd = socket(address->any.sa_family, type | SOCK_CLOEXEC, 0);
	setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){type == SOCK_STREAM}, sizeof(int));
	bool ok = fd >= 0 && bind(fd, &address->any, netaddr_size(address)) == 0;
	close_quietly(fd);
	return ok || error_set(error, "%s (%s): %m", netaddr_host_port(address).text,
			       type == SOCK_STREAM ? "TCP" : "UDP");
}

/* `from` may be NULL. */
static int dial(int type, const struct netaddr *from, const struct netaddr *to, struct error *error)
{
	int fd = socket(to->any.sa_family, type | SOCK_CLOEXEC, 0);
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &(struct timeval){.tv_sec = CONNECT_S}, sizeof(struct timeval));
	struct netaddr local = from ? netaddr_with_port(from, 0) : (struct netaddr){0};
	if ((!from || bind(fd, &local.any, netaddr_size(&local)) == 0) &&
	    connect(fd, &to->any, netaddr_size(to)) == 0)
		return fd;
	error_set(error, "%s: %s", netaddr_host_port(to).text,
		  errno == EINPROGRESS ? "no answer" : strerror(errno));
	close(fd);
	return -1;
}

bool probe_connect(const struct netaddr *from, const struct netaddr *to, struct error *error)
{
	int fd = dial(SOCK_STREAM, from, to, error);
	return fd >= 0 && close(fd) == 0;
}

/* Closes `fd`. Returns the answer's length, or -1. */
static ssize_t ask(int fd, const struct netaddr *to, const void *question, size_t size, void *answer,
		   struct error *error)
{
	ssize_t length = -1;
	errno = 0;
	for (int try = 0; try < TRIES && length < 0 && !errno; try++)
		if (write(fd, question, size) >= 0 && fd_wait(fd, FIRST_WAIT_MS << try))
			length = read(fd, answer, ANSWER_SIZE - 1);
	if (length < 0)
		error_set(error, "%s: %s", netaddr_host_port(to).text, errno ? strerror(errno) : "no answer");
	close(fd);
	return length;
}

struct lookup {
	uint8_t answer[ANSWER_SIZE];
	ns_msg message;
	ns_rr record; /* the first of the type that was asked for */
};

static bool look_up(const struct netaddr *server, const char *name, int type, struct lookup *lookup,
		    struct error *error)
{
	uint8_t query[NS_PACKETSZ];
	int size = res_mkquery(ns_o_query, name, ns_c_in, type, NULL, 0, NULL, query, sizeof query);
	if (size < 0)
		return error_set(error, "'%s' is no domain name", name);
	int fd = dial(SOCK_DGRAM, NULL, server, error);
	ssize_t length = fd < 0 ? -1 : ask(fd, server, query, size, lookup->answer, error);
	if (length < 0)
		return error_prefix(error, "DNS server");
	bool readable = ns_initparse(lookup->answer, (int)length, &lookup->message) == 0;
	for (int i = 0; readable && ns_parserr(&lookup->message, ns_s_an, i, &lookup->record) == 0; i++)
		if ((int)ns_rr_type(lookup->record) == type)
			return true;
	return error_set(error, "the DNS server at %s has no address for %s", netaddr_host_port(server).text,
			 name);
}

bool probe_resolve(const struct netaddr *server, const char *host, uint16_t port, int family,
		   struct netaddr *found, struct error *error)
{
	if (netaddr_parse(found, host, port ? port : 5060))
		return true;
	struct lookup lookup;
	char service[NS_MAXDNAME], target[NS_MAXDNAME];
	snprintf(service, sizeof service, "_sip._udp.%s", host);
	if (!port && look_up(server, service, ns_t_srv, &lookup, NULL) && ns_rr_rdlen(lookup.record) > 6 &&
	    dn_expand(lookup.answer, ns_msg_end(lookup.message), ns_rr_rdata(lookup.record) + 6, target,
		      sizeof target) > 0) {
		port = ns_get16(ns_rr_rdata(lookup.record) + 4);
		host = target;
	}
	bool v6 = family == AF_INET6;
	if (!look_up(server, host, v6 ? ns_t_aaaa : ns_t_a, &lookup, error))
		return false;
	if (ns_rr_rdlen(lookup.record) != (v6 ? 16 : 4))
		return error_set(error, "the address record of %s is malformed", host);
	*found = (struct netaddr){.v6 = {.sin6_family = family, .sin6_port = htons(port ? port : 5060)}};
	memcpy(v6 ? (void *)&found->v6.sin6_addr : (void *)&found->v4.sin_addr, ns_rr_rdata(lookup.record),
	       v6 ? 16 : 4);
	return true;
}

/* With Max-Forwards 0 the first hop answers, and nothing behind it is disturbed (RFC 3261 11). */
int probe_options(const struct netaddr *from, const struct netaddr *to, struct error *error)
{
	int fd = dial(SOCK_DGRAM, from, to, error);
	if (fd < 0)
		return 0;
	struct netaddr local = {0};
	getsockname(fd, &local.any, &(socklen_t){sizeof local});
	struct netaddr_text here = netaddr_host_port(&local), there = netaddr_host_port(to);
	struct random_token token = random_token();
	char *request =
		xasprintf("OPTIONS sip:%s SIP/2.0\r\nVia: SIP/2.0/UDP %s;rport;branch=z9hG4bK%s\r\n"
			  "Max-Forwards: 0\r\nFrom: <sip:doctor@%s>;tag=%s\r\nTo: <sip:%s>\r\nCall-ID: %s\r\n"
			  "CSeq: 1 OPTIONS\r\nContent-Length: 0\r\n\r\n",
			  there.text, here.text, token.text, here.text, token.text, there.text, token.text);
	char answer[ANSWER_SIZE] = "";
	ssize_t length = ask(fd, to, request, strlen(request), answer, error);
	free(request);
	if (length >= 0 && !text_starts(answer, "SIP/2.0 "))
		return error_set(error, "%s: the answer is not SIP", there.text);
	return length < 0 ? 0 : (int)strtol(answer + strlen("SIP/2.0 "), NULL, 10);
}
