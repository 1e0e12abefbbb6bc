/* RFC 3261 13.3.1.4: an endpoint repeats its 2xx to an INVITE until the ACK comes. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "common/headers/wire.h"
#include "common/proxy/internal.h"

struct answer {
	struct txn_observer observer; /* ends it with its txn */
	struct txn *txn;
	msg_t *response;
	struct timer timer;
	unsigned interval_ms;
	UT_hash_handle hh;
};

static void on_repeat(struct timer *timer)
{
	struct answer *answer = CONTAINER_OF(timer, struct answer, timer);
	struct proxy *proxy = answer->txn->proxy;

	wire_message(proxy_scratch(proxy), answer->response, NULL);
	proxy_send_back(proxy, sip_object(answer->response)->sip_via, &answer->txn->source);
	answer->interval_ms = MIN(2 * answer->interval_ms, proxy_t2_ms(proxy));
	timer_start(timer, answer->interval_ms, on_repeat);
}

static void on_response(struct txn_observer *observer, struct txn *txn, const struct branch *branch,
			msg_t *response)
{
	(void)observer, (void)txn, (void)branch, (void)response;
}

static void on_end(struct txn_observer *observer)
{
	struct answer *answer = CONTAINER_OF(observer, struct answer, observer);

	HASH_DEL(answer->txn->proxy->answers, answer);
	timer_stop(&answer->timer);
	msg_destroy(answer->response);
	free(answer);
}

void answer_repeat(struct txn *txn, msg_t *response)
{
	struct answer *answer = xcalloc(1, sizeof(*answer));
	const char *key = invite_key(response);

	answer->observer = (struct txn_observer){.response = on_response, .end = on_end};
	answer->txn = txn;
	answer->response = msg_ref_create(response);
	answer->interval_ms = txn->proxy->network->timers.t1_ms;
	HASH_ADD_KEYPTR(hh, txn->proxy->answers, key, strlen(key), answer);
	txn_observe(txn, &answer->observer);
	timer_start(&answer->timer, answer->interval_ms, on_repeat);
}

void answer_acknowledged(struct proxy *proxy, msg_t *ack)
{
	const char *key = invite_key(ack);
	struct answer *answer;

	HASH_FIND_STR(proxy->answers, key, answer);
	if (answer)
		timer_stop(&answer->timer);
}
