/* The ACK for a 2xx. It has no transaction, and is kept only while its next hop is looked up. */
#include <stdlib.h>

#include <utlist.h>

#include "common/base/log.h"
#include "common/proxy/internal.h"

struct ack {
	struct outgoing outgoing;
	struct ack *prev, *next;
};

static void forget(struct outgoing *outgoing)
{
	struct ack *ack = CONTAINER_OF(outgoing, struct ack, outgoing);

	DL_DELETE(outgoing->proxy->acks, ack);
	outgoing_clear(outgoing);
	free(ack);
}

static void on_failure(struct outgoing *outgoing, msg_t *response, bool local)
{
	(void)response, (void)local;
	if (proxy_count_refusal(outgoing->proxy))
		log_info("an ACK for %s was not sent: %s", message_uri(outgoing->request), outgoing->failure);
	forget(outgoing);
}

void ack_send(struct proxy *proxy, msg_t *request, const struct hop *hop, const struct rule_notes *notes)
{
	static const struct outgoing_ops ops = {.response = on_failure, .acknowledged = forget};
	struct ack *ack = xcalloc(1, sizeof(*ack));

	outgoing_init(&ack->outgoing, proxy, &ops, msg_ref_create(request), hop);
	if (notes)
		ack->outgoing.notes = *notes;
	DL_APPEND(proxy->acks, ack);
	outgoing_send(&ack->outgoing);
}

void acks_clear(struct proxy *proxy)
{
	while (proxy->acks)
		forget(&proxy->acks->outgoing);
}
