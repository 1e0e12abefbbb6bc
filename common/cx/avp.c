#include "common/cx/avp.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/log.h"

/* Only a lack of memory makes building fail, and that ends the process, as in xcalloc(). */
static struct avp *add(msg_or_avp *anchor, enum msg_brw_dir where, enum cx_avp code, union avp_value *value)
{
	struct avp *avp = NULL;

	if (fd_msg_avp_new(cx_dictionary_avp(code), 0, &avp) || (value && fd_msg_avp_setvalue(avp, value)) ||
	    fd_msg_avp_add(anchor, where, avp)) {
		log_error("Cx: cannot build AVP %d", code);
		abort();
	}
	return avp;
}

struct avp *cx_put_group(msg_or_avp *parent, enum cx_avp code)
{
	return add(parent, MSG_BRW_LAST_CHILD, code, NULL);
}

void cx_put_number(msg_or_avp *parent, enum cx_avp code, uint32_t number)
{
	add(parent, MSG_BRW_LAST_CHILD, code, &(union avp_value){.u32 = number});
}

void cx_put_bytes(msg_or_avp *parent, enum cx_avp code, struct cx_bytes bytes)
{
	if (bytes.data)
		add(parent, MSG_BRW_LAST_CHILD, code,
		    &(union avp_value){.os = {(uint8_t *)bytes.data, bytes.size}});
}

void cx_put_text(msg_or_avp *parent, enum cx_avp code, const char *text)
{
	if (text)
		cx_put_bytes(parent, code, (struct cx_bytes){(const uint8_t *)text, strlen(text)});
}

void cx_insert_text_after(struct avp *sibling, enum cx_avp code, const char *text)
{
	add(sibling, MSG_BRW_NEXT, code, &(union avp_value){.os = {(uint8_t *)text, strlen(text)}});
}

static struct avp *seek(msg_or_avp *from, enum msg_brw_dir first_step, enum cx_avp code)
{
	vendor_id_t vendor = (int)code >= CX_FIRST_3GPP_AVP ? CX_VENDOR : 0;
	struct avp *avp = NULL;
	struct avp_hdr *header;

	if (from)
		fd_msg_browse(from, first_step, &avp, NULL);
	for (; avp; fd_msg_browse(avp, MSG_BRW_NEXT, &avp, NULL))
		if (fd_msg_avp_hdr(avp, &header) == 0 && header->avp_code == code &&
		    header->avp_vendor == vendor)
			break;
	return avp;
}

struct avp *cx_find(msg_or_avp *parent, enum cx_avp code)
{
	return seek(parent, MSG_BRW_FIRST_CHILD, code);
}

struct avp *cx_find_next(struct avp *previous, enum cx_avp code)
{
	return seek(previous, MSG_BRW_NEXT, code);
}

static const union avp_value *value_of(struct avp *avp)
{
	struct avp_hdr *header;

	return avp && fd_msg_avp_hdr(avp, &header) == 0 ? header->avp_value : NULL;
}

uint32_t cx_number(struct avp *avp, uint32_t otherwise)
{
	const union avp_value *value = value_of(avp);

	return value ? value->u32 : otherwise;
}

struct cx_bytes cx_bytes(struct avp *avp)
{
	const union avp_value *value = value_of(avp);

	return value && value->os.len ? (struct cx_bytes){value->os.data, value->os.len} : (struct cx_bytes){0};
}

const char *cx_text(struct avp *avp)
{
	struct cx_bytes bytes = cx_bytes(avp); /* the library keeps a NUL after the last byte */

	return bytes.data && !memchr(bytes.data, 0, bytes.size) ? (const char *)bytes.data : NULL;
}

struct msg_hdr *cx_header(struct msg *message)
{
	struct msg_hdr *header = NULL;

	fd_msg_hdr(message, &header);
	return header;
}
