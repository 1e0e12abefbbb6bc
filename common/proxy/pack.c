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

static const struct kept *pack(struct txn *txn, msg_t **msg)
{
	struct buffer *bytes = proxy_scratch(txn->proxy);

	wire_message(bytes, *msg, NULL);
	msg_destroy(*msg);
	*msg = NULL;
	return keep(txn, bytes->text, bytes->length);
}

void txn_pack(struct txn *txn)
{
	/* Where one further 2xx has come, others will. */
	if (txn->packed_received || !txn->proxy->ops->keep)
		return;
	txn->proxy->ops->keep(txn);
	for (struct fork *fork = txn->forks; fork; fork = fork->next) {
		outgoing_settle(&fork->outgoing);
		fork->packed_request = pack(txn, &fork->outgoing.request);
		fork->branch.request = NULL;
	}
	txn->packed_request = pack(txn, &txn->request);
	txn->packed_received = pack(txn, &txn->received);
	msg_destroy(txn->best);
	txn->best = NULL;
}

static msg_t *unpack(const struct kept *packed)
{
	return message_parse_any(packed->bytes, packed->size);
}

void txn_unpack(struct txn *txn)
{
	if (txn->received)
		return;
	txn->received = unpack(txn->packed_received);
	txn->request = unpack(txn->packed_request);
	for (struct fork *fork = txn->forks; fork; fork = fork->next)
		fork->branch.request = fork->outgoing.request = unpack(fork->packed_request);
}

void txn_free_kept(struct txn *txn)
{
	for (struct kept *kept; (kept = txn->kept);) {
		txn->kept = kept->next;
		free(kept);
	}
}
