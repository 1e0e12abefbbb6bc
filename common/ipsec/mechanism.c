/* The text form of the ipsec-3gpp mechanism (TS 33.203 annex H). */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "common/ipsec/ipsec.h"

/* Lower values are reserved (RFC 4303 2.1). Deployed equipment uses them all the same, so only 0 is refused. */
enum {
	SPI_MIN = 1
};

static const char *const integrity_names[] = {"hmac-sha-1-96", "hmac-md5-96", NULL};
static const char *const cipher_names[] = {"null", "aes-cbc", "des-ede3-cbc", NULL};
static const char *const mode_names[] = {"trans", "UDP-enc-tun", NULL};
static const char *const protocol_names[] = {"esp", NULL};

enum field {
	ALG,
	EALG,
	MOD,
	PROT,
	SPI_C,
	SPI_S,
	PORT_C,
	PORT_S,
	FIELD_COUNT
};

static const struct {
	const char *name;
	const char *const *choices; /* or else a number */
	unsigned long min, max;
	bool required;
} fields[FIELD_COUNT] = {
	[ALG] = {"alg", integrity_names, .required = true},
	[EALG] = {"ealg", cipher_names, .required = false},
	[MOD] = {"mod", mode_names, .required = false},
	[PROT] = {"prot", protocol_names, .required = false},
	[SPI_C] = {"spi-c", NULL, SPI_MIN, UINT32_MAX, true},
	[SPI_S] = {"spi-s", NULL, SPI_MIN, UINT32_MAX, true},
	[PORT_C] = {"port-c", NULL, 1, UINT16_MAX, true},
	[PORT_S] = {"port-s", NULL, 1, UINT16_MAX, true},
};

static bool read_value(enum field field, const char *text, unsigned long *value)
{
	const char *const *choices = fields[field].choices;
	if (!choices)
		return text_to_unsigned(text, fields[field].max, value) && *value >= fields[field].min;
	for (*value = 0; choices[*value]; ++*value)
		if (text_equal_nocase(choices[*value], text))
			return true;
	return false;
}

/* Unknown parameters, such as q, are passed over. */
static bool read_fields(char *rest, unsigned long values[FIELD_COUNT])
{
	if (!text_equal_nocase(text_trim(strsep(&rest, ";")), "ipsec-3gpp"))
		return false;

	bool seen[FIELD_COUNT] = {false};
	while (rest) {
		char *value = strsep(&rest, ";");
		const char *name = text_trim(strsep(&value, "="));
		for (enum field field = 0; field < FIELD_COUNT; field++) {
			if (!text_equal_nocase(name, fields[field].name))
				continue;
			if (seen[field] || !value || !read_value(field, text_trim(value), &values[field]))
				return false;
			seen[field] = true;
		}
	}
	for (enum field field = 0; field < FIELD_COUNT; field++)
		if (fields[field].required && !seen[field])
			return false;
	return true;
}

bool ipsec_mechanism_parse(struct ipsec_mechanism *mechanism, const char *entry)
{
	unsigned long values[FIELD_COUNT] = {0};
	char *copy = xstrdup(entry);
	bool ok = copy && read_fields(copy, values);
	free(copy);
	if (!ok || values[SPI_C] == values[SPI_S] || values[PORT_C] == values[PORT_S])
		return false;

	*mechanism = (struct ipsec_mechanism){
		.integrity = values[ALG],
		.cipher = values[EALG],
		.udp_tunnel = values[MOD],
		.spi_c = values[SPI_C],
		.spi_s = values[SPI_S],
		.port_c = values[PORT_C],
		.port_s = values[PORT_S],
	};
	return true;
}

struct ipsec_text ipsec_mechanism_text(const struct ipsec_mechanism *mechanism)
{
	struct ipsec_text out;
	snprintf(out.text, sizeof out.text,
		 "ipsec-3gpp;prot=esp;mod=%s;spi-c=%u;spi-s=%u;port-c=%u;port-s=%u;alg=%s;ealg=%s",
		 mode_names[mechanism->udp_tunnel], mechanism->spi_c, mechanism->spi_s, mechanism->port_c,
		 mechanism->port_s, integrity_names[mechanism->integrity], cipher_names[mechanism->cipher]);
	return out;
}

bool ipsec_mechanism_equal(const struct ipsec_mechanism *a, const struct ipsec_mechanism *b)
{
	return text_equal(ipsec_mechanism_text(a).text, ipsec_mechanism_text(b).text);
}
