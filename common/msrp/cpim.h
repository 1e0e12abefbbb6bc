/* The message/cpim wrapper (RFC 3862), with the headers that ask for delivery reports (RFC 5438). */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include <sofia-sip/su_alloc.h>

#define CPIM_TYPE "message/cpim"

struct cpim {
	const char *from, *to;  /* header values: "<sip:alice@example.net>" */
	const char *message_id; /* imdn.Message-ID, or NULL */
	const char *content_type;
	const char *content; /* not terminated when read */
	size_t size;
};

/* For text content. The result lives on `home`. */
char *cpim_write(su_home_t *home, const struct cpim *cpim);

/* False unless both blocks of headers are there, with From and To. Strings live on `home`. */
bool cpim_read(su_home_t *home, const char *data, size_t size, struct cpim *cpim);
