#include "lab/capture/dns.h"

#include "common/base/alloc.h"
#include "lab/capture/wire.h"

#include <arpa/inet.h>
#include <arpa/nameser.h>
#include <stdio.h>
#include <string.h>

#define FLAG_RESPONSE 0x8000
#define OPCODE_AND_Z 0x7840
#define RCODE 0x000f

static const char *type_name(unsigned type)
{
	static const char *const names[] = {
		[ns_t_a] = "A",     [ns_t_ns] = "NS",       [ns_t_cname] = "CNAME", [ns_t_soa] = "SOA",
		[ns_t_ptr] = "PTR", [ns_t_mx] = "MX",       [ns_t_txt] = "TXT",     [ns_t_aaaa] = "AAAA",
		[ns_t_srv] = "SRV", [ns_t_naptr] = "NAPTR", [ns_t_a6] = "A6",
	};

	return type < ARRAY_SIZE(names) && names[type] ? names[type] : "other";
}

/* Reads the name at `offset`. Returns the offset that follows it, or 0 if it is malformed. */
static size_t read_name(struct span bytes, size_t offset, char name[CAPTURE_DNS_NAME])
{
	const unsigned char *start = (const unsigned char *)bytes.data;
	int size = offset < bytes.size ? ns_name_uncompress(start, start + bytes.size, start + offset, name,
							    CAPTURE_DNS_NAME)
				       : -1;

	if (size > 0)
		return offset + (size_t)size;
	name[0] = '\0';
	return 0;
}

/* Returns the offset that follows the question, or 0. */
static size_t read_question(struct span bytes, char name[CAPTURE_DNS_NAME])
{
	size_t end = read_name(bytes, NS_HFIXEDSZ, name);

	return end && end + NS_QFIXEDSZ <= bytes.size ? end + NS_QFIXEDSZ : 0;
}

bool capture_dns_question(const struct capture_message *message, char name[CAPTURE_DNS_NAME])
{
	name[0] = '\0';
	return message->protocol == CAPTURE_DNS && read_question(message->bytes, name);
}

/* Strict, since DNS is recognised on any port: a standard query with one question of class IN. */
bool wire_parse_dns(struct capture_message *message)
{
	struct span bytes = message->bytes;
	char name[CAPTURE_DNS_NAME];

	if (bytes.size < NS_HFIXEDSZ || (wire_u16(bytes, 2) & OPCODE_AND_Z) || wire_u16(bytes, 4) != 1)
		return false;

	size_t end = read_question(bytes, name);

	if (!end || wire_u16(bytes, end - 2) != ns_c_in)
		return false;
	message->request = !(wire_u16(bytes, 2) & FLAG_RESPONSE);
	message->status = message->request ? 0 : wire_u16(bytes, 2) & RCODE;
	message->cseq = wire_u16(bytes, 0);
	message->method = span_of(type_name(wire_u16(bytes, end - NS_QFIXEDSZ)));
	return !message->request || !wire_u16(bytes, 6);
}

static struct span take_string(struct span *rest)
{
	struct span text = rest->size ? wire_head(span_skip(*rest, 1), wire_u8(*rest, 0)) : *rest;

	*rest = span_skip(*rest, 1 + text.size);
	return text;
}

static void read_data(struct span bytes, unsigned type, struct span data, struct capture_record *record)
{
	if ((type == ns_t_a && data.size == 4) || (type == ns_t_aaaa && data.size == 16)) {
		inet_ntop(type == ns_t_a ? AF_INET : AF_INET6, data.data, record->target,
			  sizeof record->target);
		return;
	}
	if ((type == ns_t_srv || type == ns_t_naptr) && data.size > 6) {
		record->order = wire_u16(data, 0);
		record->preference = wire_u16(data, 2);
		record->port = type == ns_t_srv ? wire_u16(data, 4) : 0;
		data = span_skip(data, type == ns_t_srv ? 6 : 4);
	} else if (type != ns_t_cname && type != ns_t_ns && type != ns_t_ptr) {
		return;
	}
	if (type == ns_t_naptr) {
		record->flags = take_string(&data);
		record->service = take_string(&data);
		record->regexp = take_string(&data);
	}
	read_name(bytes, (size_t)(data.data - bytes.data), record->target);
}

bool capture_next_answer(const struct capture_message *message, struct capture_record *record)
{
	struct span bytes = message->bytes;
	size_t seen = record->seen;

	if (message->protocol != CAPTURE_DNS || seen >= wire_u16(bytes, 6))
		return false;

	size_t offset = seen ? record->offset : read_question(bytes, record->name);

	*record = (struct capture_record){.seen = seen + 1, .offset = bytes.size};
	offset = read_name(bytes, offset, record->name);
	if (!offset || offset + NS_RRFIXEDSZ > bytes.size)
		return false;

	struct span data = wire_head(span_skip(bytes, offset + NS_RRFIXEDSZ), wire_u16(bytes, offset + 8));

	record->type = type_name(wire_u16(bytes, offset));
	record->offset = offset + NS_RRFIXEDSZ + data.size;
	read_data(bytes, wire_u16(bytes, offset), data, record);
	return true;
}

const char *capture_record_text(const struct capture_record *record, char *out, size_t size)
{
	if (!strcmp(record->type, "NAPTR"))
		snprintf(out, size, "%u %u \"%.*s\" \"%.*s\" \"%.*s\" %s", record->order, record->preference,
			 SPAN_ARGS(record->flags), SPAN_ARGS(record->service), SPAN_ARGS(record->regexp),
			 record->target);
	else if (!strcmp(record->type, "SRV"))
		snprintf(out, size, "%u %u %u %s", record->order, record->preference, record->port,
			 record->target);
	else
		snprintf(out, size, "%s", record->target);
	return out;
}
