#include "common/transport/stun.h"

#include <string.h>

enum {
	HEADER_SIZE = 20,
	COOKIE_AT = 4, /* the transaction ID follows it */
	MAPPED_ADDRESS = 0x01,
	XOR_MAPPED_ADDRESS = 0x20,
};

size_t stun_answer(uint8_t answer[STUN_ANSWER_MAX], const uint8_t *datagram, size_t size,
		   const struct netaddr *source)
{
	static const uint8_t binding_request[] = {0x00, 0x01}, cookie[] = {0x21, 0x12, 0xa4, 0x42};

	if (size < HEADER_SIZE || memcmp(datagram, binding_request, sizeof(binding_request)) != 0 ||
	    size - HEADER_SIZE != (size_t)(datagram[2] << 8 | datagram[3]))
		return 0;

	/* RFC 5389 12.2: a request without the cookie is from a client of RFC 3489, which knows no XOR. */
	bool masked = memcmp(datagram + COOKIE_AT, cookie, sizeof(cookie)) == 0;
	bool is_ipv6 = source->any.sa_family == AF_INET6;
	uint8_t address_size = is_ipv6 ? sizeof(source->v6.sin6_addr) : sizeof(source->v4.sin_addr);
	const uint8_t success[] = {0x01, 0x01, 0, 8 + address_size};
	const uint8_t attribute[] = {
		0, masked ? XOR_MAPPED_ADDRESS : MAPPED_ADDRESS, 0, 4 + address_size, 0, 1 + is_ipv6};

	uint8_t *end = mempcpy(answer, success, sizeof(success));
	end = mempcpy(end, datagram + COOKIE_AT, HEADER_SIZE - COOKIE_AT);
	uint8_t *port = mempcpy(end, attribute, sizeof(attribute));
	uint8_t *address = mempcpy(port, &source->v4.sin_port, sizeof(source->v4.sin_port));
	memcpy(address, is_ipv6 ? (const void *)&source->v6.sin6_addr : &source->v4.sin_addr, address_size);
	for (size_t i = 0; masked && i < sizeof(source->v4.sin_port); i++)
		port[i] ^= cookie[i];
	for (size_t i = 0; masked && i < address_size; i++)
		address[i] ^= datagram[COOKIE_AT + i];
	return address + address_size - answer;
}
