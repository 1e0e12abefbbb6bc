/* An answered INVITE stays for 64 * T1, because every further 2xx must pass the node's procedures (RFC 6026).
 * Few come, so its messages wait as bytes, which take less memory. */
#include <stdlib.h>
#include <string.h>

#include <utlist.h>

#include "common/headers/wire.h"
#include "common/proxy/internal.h"

struct kept {
	struct kept *next;
	size_t size;
	char bytes[];
};

static struct kept *keep(struct txn *txn, const void *bytes, size_t size)
{
	struct kept *kept = xrealloc(NULL, sizeof(*kept) + size);

	kept->size = size;
	memcpy(kept->bytes, bytes, size);
	LL_PREPEND(txn->kept, kept);
	return kept;
}

const char *txn_keep(struct txn *txn, const char *text)
{
	return text ? keep(txn, text, strlen(text) + 1)->bytes : NULL;
}

/* A packed message is a list of these. The request as received, as edited and as sent share most lines. */
struct span {
	uint32_t at, size; /* in the txn's packed text */
};

/* Lines that are in the text already, by the address of their bytes. One that is not found is only added again.
 */
struct packing {
	struct buffer *text;
	struct {
		const void *bytes;
		struct span span;
	} lines[256];
};

static struct span add_line(struct packing *packing, const msg_header_t *line)
{
	size_t slot = ((uintptr_t)line->sh_data * 0x9e3779b97f4a7c15ULL >> 40) % ARRAY_SIZE(packing->lines);
	__auto_type known = &packing->lines[slot];

	if (known->bytes != line->sh_data || known->span.size != line->sh_len) {
		known->bytes = line->sh_data;
		known->span = (struct span){packing->text->length, line->sh_len};
		buffer_append(packing->text, line->sh_data, line->sh_len);
	}
	return known->span;
}

static const struct kept *pack(struct txn *txn, struct packing *packing, msg_t *msg)
{
	struct buffer spans = {0};
	struct span run = {0};

	for (const msg_header_t *line = wire_lines(msg); line; line = line->sh_succ) {
		struct span span = line->sh_len ? add_line(packing, line) : (struct span){run.at + run.size, 0};
		if (span.at != run.at + run.size) {
			buffer_append(&spans, &run, sizeof(run));
			run = (struct span){span.at, 0};
		}
		run.size += span.size;
	}
	buffer_append(&spans, &run, sizeof(run));
	const struct kept *packed = keep(txn, spans.text, spans.length);
	free(spans.text);
	return packed;
}

void txn_pack(struct txn *txn)
{
	/* Where one further 2xx has come, others will. */
	if (txn->packed_text || !txn->proxy->ops->keep)
		return;
	txn->proxy->ops->keep(txn);

	struct packing packing = {.text = proxy_scratch(txn->proxy)};
	txn->packed_received = pack(txn, &packing, txn->received);
	txn->packed_request = pack(txn, &packing, txn->request);
	for (struct fork *fork = txn->forks; fork; fork = fork->next) {
		outgoing_settle(&fork->outgoing);
		fork->packed_request = pack(txn, &packing, fork->outgoing.request);
	}
	txn->packed_text = keep(txn, packing.text->text, packing.text->length);

	for (struct fork *fork = txn->forks; fork; fork = fork->next) {
		msg_destroy(fork->outgoing.request);
		fork->branch.request = fork->outgoing.request = NULL;
	}
	msg_destroy(txn->request);
	msg_destroy(txn->received);
	msg_destroy(txn->best);
	txn->request = txn->received = txn->best = NULL;
}

static msg_t *unpack(struct txn *txn, const struct kept *packed)
{
	struct buffer *bytes = proxy_scratch(txn->proxy);
	struct span span;

	for (size_t at = 0; at < packed->size; at += sizeof(span)) {
		memcpy(&span, packed->bytes + at, sizeof(span));
		buffer_append(bytes, txn->packed_text->bytes + span.at, span.size);
	}
	return message_parse_any(bytes->text, bytes->length);
}

void txn_unpack(struct txn *txn)
{
	if (txn->received)
		return;
	txn->received = unpack(txn, txn->packed_received);
	txn->request = unpack(txn, txn->packed_request);
	for (struct fork *fork = txn->forks; fork; fork = fork->next)
		fork->branch.request = fork->outgoing.request = unpack(txn, fork->packed_request);
}

void txn_free_kept(struct txn *txn)
{
	for (struct kept *kept; (kept = txn->kept);) {
		txn->kept = kept->next;
		free(kept);
	}
}
