#include "common/base/netaddr.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

#include "common/base/text.h"

bool netaddr_parse(struct netaddr *address, const char *text, uint16_t default_port)
{
	char copy[sizeof(struct netaddr_text)];
	char *host = copy, *port_text = NULL;
	unsigned long port = default_port;

	memset(address, 0, sizeof(*address));
	if (!text || strlen(text) >= sizeof(copy))
		return false;
	memcpy(copy, text, strlen(text) + 1);

	if (*host == '[') {
		char *end = strchr(++host, ']');
		if (!end || (end[1] && end[1] != ':'))
			return false;
		port_text = end[1] ? end + 2 : NULL;
		*end = '\0';
	} else if (strchr(host, ':') && strchr(host, ':') == strrchr(host, ':')) {
		port_text = strchr(host, ':');
		*port_text++ = '\0';
	}
	if (port_text && !text_to_unsigned(port_text, UINT16_MAX, &port))
		return false;

	if (inet_pton(AF_INET, host, &address->v4.sin_addr) == 1)
		address->any.sa_family = AF_INET;
	else if (inet_pton(AF_INET6, host, &address->v6.sin6_addr) == 1)
		address->any.sa_family = AF_INET6;
	else
		return false;
	*address = netaddr_with_port(address, port);
	return true;
}

struct netaddr netaddr_from(const struct sockaddr *address)
{
	struct netaddr result;

	memset(&result, 0, sizeof(result));
	if (address->sa_family == AF_INET) {
		memcpy(&result.v4, address, offsetof(struct sockaddr_in, sin_zero));
	} else if (address->sa_family == AF_INET6) {
		memcpy(&result.v6, address, sizeof(result.v6));
		result.v6.sin6_flowinfo = 0;
	}
	return result;
}

struct netaddr netaddr_with_port(const struct netaddr *address, uint16_t port)
{
	struct netaddr result = *address;

	result.v4.sin_port = htons(port); /* at the same place in both families */
	return result;
}

bool netaddr_is_set(const struct netaddr *address)
{
	return address->any.sa_family != 0;
}

bool netaddr_is_loopback(const struct netaddr *address)
{
	if (address->any.sa_family == AF_INET6)
		return IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr);
	return address->any.sa_family == AF_INET && ntohl(address->v4.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
}

uint16_t netaddr_port(const struct netaddr *address)
{
	return ntohs(address->v4.sin_port);
}

socklen_t netaddr_size(const struct netaddr *address)
{
	return address->any.sa_family == AF_INET6 ? sizeof(address->v6) : sizeof(address->v4);
}

bool netaddr_same_host(const struct netaddr *a, const struct netaddr *b)
{
	if (a->any.sa_family != b->any.sa_family)
		return false;
	if (a->any.sa_family == AF_INET6)
		return IN6_ARE_ADDR_EQUAL(&a->v6.sin6_addr, &b->v6.sin6_addr);
	return a->any.sa_family == AF_INET && a->v4.sin_addr.s_addr == b->v4.sin_addr.s_addr;
}

bool netaddr_equal(const struct netaddr *a, const struct netaddr *b)
{
	return netaddr_same_host(a, b) && netaddr_port(a) == netaddr_port(b);
}

/* inet_ntop goes through printf, which made it a twentieth of a P-CSCF's work. */
static void write_ipv4(char *out, const uint8_t bytes[4])
{
	for (size_t i = 0; i < 4; i++) {
		if (bytes[i] >= 100)
			*out++ = (char)('0' + bytes[i] / 100);
		if (bytes[i] >= 10)
			*out++ = (char)('0' + bytes[i] / 10 % 10);
		*out++ = (char)('0' + bytes[i] % 10);
		*out++ = i < 3 ? '.' : '\0';
	}
}

struct netaddr_text netaddr_host(const struct netaddr *address)
{
	struct netaddr_text result = {""};

	if (address->any.sa_family == AF_INET6)
		inet_ntop(AF_INET6, &address->v6.sin6_addr, result.text, sizeof(result.text));
	else if (address->any.sa_family == AF_INET)
		write_ipv4(result.text, (const uint8_t *)&address->v4.sin_addr);
	return result;
}

struct netaddr_text netaddr_uri_host(const struct netaddr *address)
{
	struct netaddr_text result;

	if (address->any.sa_family != AF_INET6)
		return netaddr_host(address);
	snprintf(result.text, sizeof(result.text), "[%s]", netaddr_host(address).text);
	return result;
}

struct netaddr_text netaddr_host_port(const struct netaddr *address)
{
	struct netaddr_text result = netaddr_uri_host(address);

	stpcpy(stpcpy(strchr(result.text, '\0'), ":"), unsigned_text(netaddr_port(address)).text);
	return result;
}
