#include "lab/capture/message.h"

#include "lab/capture/dns.h"
#include "lab/capture/wire.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static const struct {
	const char *name, *title;
} roles[CAPTURE_ROLE_COUNT] = {
	[CAPTURE_ROLE_UNKNOWN] = {"unknown", "Host"},
	[CAPTURE_ROLE_UE] = {"ue", "UE"},
	[CAPTURE_ROLE_PCSCF] = {"pcscf", "P-CSCF"},
	[CAPTURE_ROLE_ECSCF] = {"ecscf", "E-CSCF"},
	[CAPTURE_ROLE_AS] = {"as", "AS"},
	[CAPTURE_ROLE_SCSCF] = {"scscf", "S-CSCF"},
	[CAPTURE_ROLE_HSS] = {"hss", "HSS"},
	[CAPTURE_ROLE_DNS] = {"dns", "DNS"},
	[CAPTURE_ROLE_MGCF] = {"mgcf", "MGCF"},
	[CAPTURE_ROLE_ICSCF] = {"icscf", "I-CSCF"},
	[CAPTURE_ROLE_IBCF] = {"ibcf", "IBCF"},
	[CAPTURE_ROLE_PEER] = {"peer", "Peer"},
};

static const char *const interfaces[CAPTURE_ON_COUNT] = {
	[CAPTURE_ON_OTHER] = "other", [CAPTURE_ON_GM] = "Gm",   [CAPTURE_ON_MW] = "Mw",
	[CAPTURE_ON_MX] = "Mx",       [CAPTURE_ON_ISC] = "ISC", [CAPTURE_ON_MG] = "Mg",
	[CAPTURE_ON_NNI] = "NNI",     [CAPTURE_ON_CX] = "Cx",   [CAPTURE_ON_DNS] = "DNS",
	[CAPTURE_ON_MEDIA] = "media",
};

static const uint8_t ipv4_prefix[12] = {[10] = 0xff, [11] = 0xff};

bool capture_message_parse(struct capture_message *message, enum capture_protocol protocol, struct span bytes)
{
	static bool (*const parsers[])(struct capture_message *) = {
		[CAPTURE_SIP] = wire_parse_sip,
		[CAPTURE_DIAMETER] = wire_parse_diameter,
		[CAPTURE_DNS] = wire_parse_dns,
		[CAPTURE_MSRP] = wire_parse_msrp,
	};

	message->protocol = protocol;
	message->bytes = bytes;
	return parsers[protocol](message);
}

static void label_dns(const struct capture_message *message, char *text, size_t size)
{
	static const char *const errors[] = {"no data", "FORMERR", "SERVFAIL", "NXDOMAIN", "NOTIMP", "REFUSED"};
	struct capture_record record = {0};

	if (message->request) {
		capture_dns_question(message, record.name);
		snprintf(text, size, "%.*s %s", SPAN_ARGS(message->method), record.name);
	} else if (!capture_next_answer(message, &record)) {
		snprintf(text, size, "%s", message->status <= 5 ? errors[message->status] : "error");
	} else if (record.regexp.size) {
		snprintf(text, size, "%s %.*s", record.type, SPAN_ARGS(record.regexp));
	} else {
		snprintf(text, size, "%s %s", record.type, record.target);
	}
}

const char *capture_message_label(const struct capture_message *message, char *out, size_t size)
{
	const char *prefix = message->protocol == CAPTURE_MSRP ? "MSRP " : "";
	char text[2 * CAPTURE_DNS_NAME];

	if (message->protocol == CAPTURE_DNS)
		label_dns(message, text, sizeof text);
	else if (message->protocol == CAPTURE_DIAMETER && !message->method.data)
		snprintf(text, sizeof text, "%s %u", message->request ? "request" : "answer", message->command);
	else if (message->request)
		snprintf(text, sizeof text, "%s%.*s", prefix, SPAN_ARGS(message->method));
	else if (message->protocol == CAPTURE_DIAMETER)
		snprintf(text, sizeof text, "%.*s %d", SPAN_ARGS(message->method), message->status);
	else
		snprintf(text, sizeof text, "%s%d %.*s", prefix, message->status, SPAN_ARGS(message->reason));
	return span_printable(span_trim(span_of(text)), out, size);
}

bool capture_comment_line(struct span *rest, const char *key, struct span *value)
{
	struct span line;

	while (span_next_line(rest, &line)) {
		if (span_starts_nocase(line, key)) {
			*value = span_trim(span_skip(line, strlen(key)));
			return true;
		}
	}
	return false;
}

bool capture_next_note(const struct capture_message *message, struct capture_note *note)
{
	if (!note->rule.data)
		note->lines = span_of(message->comment);
	while (!span_split_list(&note->rest, ',', &note->rule))
		if (!capture_comment_line(&note->lines, "rules:", &note->rest))
			return false;
	note->broken = note->rule.data[0] == '!';
	note->rule = span_skip(note->rule, note->broken);
	return true;
}

struct span capture_refusal(const struct capture_message *message)
{
	struct span lines = span_of(message->comment), why = {0};

	capture_comment_line(&lines, "why:", &why);
	return why;
}

const char *capture_protocol_name(enum capture_protocol protocol)
{
	static const char *const names[] = {"sip", "diameter", "dns", "msrp"};

	return names[protocol];
}

const char *capture_transport_name(enum capture_transport transport)
{
	static const char *const names[] = {"udp", "tcp", "sctp"};

	return names[transport];
}

const char *capture_role_name(enum capture_role role)
{
	return roles[role].name;
}

const char *capture_role_title(enum capture_role role)
{
	return roles[role].title;
}

const char *capture_interface_name(enum capture_interface interface)
{
	return interfaces[interface];
}

bool capture_role_parse(const char *name, enum capture_role *role)
{
	for (enum capture_role each = 0; each < CAPTURE_ROLE_COUNT; each++) {
		if (!strcasecmp(name, roles[each].name) || !strcasecmp(name, roles[each].title)) {
			*role = each;
			return true;
		}
	}
	return false;
}

bool capture_interface_parse(const char *name, enum capture_interface *interface)
{
	for (enum capture_interface each = 0; each < CAPTURE_ON_COUNT; each++) {
		if (!strcasecmp(name, interfaces[each])) {
			*interface = each;
			return true;
		}
	}
	return false;
}

void capture_address_set_ip(struct capture_address *address, const void *ip, size_t size)
{
	memcpy(address->ip, ipv4_prefix, sizeof ipv4_prefix);
	memcpy(address->ip + sizeof address->ip - size, ip, size);
}

bool capture_address_parse(struct span text, struct capture_address *address)
{
	struct span host = text, port = {0};
	char copy[INET6_ADDRSTRLEN];
	uint8_t ip[16];

	if (span_starts_nocase(text, "[")) {
		port = span_skip(text, 1);
		span_split(&port, ']', &host);
		if (!port.data || (port.size && port.data[0] != ':'))
			return false;
		port = port.size ? span_skip(port, 1) : (struct span){0};
	} else if (text.size && memchr(text.data, ':', text.size) == memrchr(text.data, ':', text.size)) {
		port = text;
		span_split(&port, ':', &host);
	}
	if (host.size >= sizeof copy)
		return false;
	span_printable(host, copy, sizeof copy);

	bool ipv6 = strchr(copy, ':');
	long long number = port.data ? span_number(port) : 0;

	if (inet_pton(ipv6 ? AF_INET6 : AF_INET, copy, ip) != 1 || number < 0 || number > UINT16_MAX ||
	    (port.data && (size_t)snprintf(NULL, 0, "%lld", number) != port.size))
		return false;
	capture_address_set_ip(address, ip, ipv6 ? 16 : 4);
	address->port = (uint16_t)number;
	return true;
}

const char *capture_address_format(const struct capture_address *address, char out[CAPTURE_ADDRESS_TEXT])
{
	bool ipv4 = !memcmp(address->ip, ipv4_prefix, sizeof ipv4_prefix);
	char ip[INET6_ADDRSTRLEN];

	inet_ntop(ipv4 ? AF_INET : AF_INET6, address->ip + (ipv4 ? sizeof ipv4_prefix : 0), ip, sizeof ip);
	if (!address->port)
		snprintf(out, CAPTURE_ADDRESS_TEXT, "%s", ip);
	else
		snprintf(out, CAPTURE_ADDRESS_TEXT, ipv4 ? "%s:%u" : "[%s]:%u", ip, address->port);
	return out;
}

bool capture_same_host(const struct capture_address *a, const struct capture_address *b)
{
	return !memcmp(a->ip, b->ip, sizeof a->ip);
}
