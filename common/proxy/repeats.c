/* RFC 3261 17.2.2: the server transaction of a request other than INVITE, which only has to recognise repeats
 * of it. sofia-sip's would hold both messages, parsed, for 64 * T1: ten times the memory, and so scattered over
 * the heap that a wave of registrations would leave it for good. This one keeps the bytes of the response.
 * An answered INVITE is noted too, so that a late repeat of it is not taken for a new call (RFC 6026 7.1). */
#include <stdlib.h>
#include <string.h>

#include "common/proxy/internal.h"

struct repeatable {
	UT_hash_handle hh;
	uint64_t expires_ms;
	size_t size; /* of the response, which follows the key; 0 while there is none */
	char key[];
};

/* With the source in it, somebody else's copy of a request is a new request. */
static const char *key_of(msg_t *request, const struct flow *source)
{
	const sip_t *sip = sip_object(request);

	return message_printf(request, "%s %s %u %s %s", netaddr_host_port(&source->remote).text,
			      sip->sip_via->v_branch ?: "", sip->sip_cseq->cs_seq,
			      sip->sip_cseq->cs_method_name, sip->sip_call_id->i_id);
}

static void forget(struct proxy *proxy, struct repeatable *entry)
{
	HASH_DEL(proxy->repeatables, entry);
	free(entry);
}

/* All last equally long, so the table's own order is that of their expiry. */
static void expire(struct timer *timer)
{
	struct proxy *proxy = CONTAINER_OF(timer, struct proxy, repeatables_timer);
	uint64_t now = clock_ms();

	while (proxy->repeatables && proxy->repeatables->expires_ms <= now)
		forget(proxy, proxy->repeatables);
	if (proxy->repeatables)
		timer_start(timer, proxy->repeatables->expires_ms - now + proxy->network->timers.t1_ms, expire);
}

void repeats_remember(struct txn *txn, msg_t *response)
{
	struct proxy *proxy = txn->proxy;
	struct repeatable *entry;
	size_t size = 0;

	if (!txn->repeat_key)
		return;
	HASH_FIND_STR(proxy->repeatables, txn->repeat_key, entry);
	if (entry || HASH_COUNT(proxy->repeatables) > 4ULL * proxy->network->limits.transactions)
		forget(proxy, entry ?: proxy->repeatables);

	const char *text = response ? message_text(response, &size) : "";
	size_t key_size = strlen(txn->repeat_key) + 1;
	entry = xcalloc(1, sizeof(*entry) + key_size + size);
	entry->expires_ms = clock_ms() + proxy_timeout_ms(proxy);
	entry->size = size;
	memcpy(mempcpy(entry->key, txn->repeat_key, key_size), text, size);
	HASH_ADD_STR(proxy->repeatables, key, entry);
	if (!timer_running(&proxy->repeatables_timer))
		timer_start(&proxy->repeatables_timer, proxy_timeout_ms(proxy), expire);
}

bool repeats_absorb(struct proxy *proxy, msg_t *request, const struct flow *source, const char **key)
{
	sip_method_t method = sip_object(request)->sip_request->rq_method;
	const struct repeatable *entry;

	*key = NULL;
	if (source->transport != TRANSPORT_UDP || method == sip_method_ack)
		return false;
	*key = key_of(request, source);
	HASH_FIND_STR(proxy->repeatables, *key, entry);
	msg_t *response = entry ? message_parse(entry->key + strlen(entry->key) + 1, entry->size) : NULL;
	if (response)
		proxy_respond_directly(proxy, request, source, response);
	msg_destroy(response);
	return entry != NULL;
}

void repeats_clear(struct proxy *proxy)
{
	while (proxy->repeatables)
		forget(proxy, proxy->repeatables);
	timer_stop(&proxy->repeatables_timer);
}
