/* Requests that a node makes itself. */
#include <stdlib.h>
#include <string.h>

#include <utlist.h>

#include "common/base/log.h"
#include "common/proxy/internal.h"

struct client {
	struct outgoing outgoing;
	client_fn *handler;
	void *context;
	struct client *prev, *next;

	/* An INVITE stays after its 2xx, to acknowledge the repeats. */
	const char *key;
	msg_t *ack;
	struct hop ack_hop;
	struct timer linger;
	UT_hash_handle hh;
};

/* Those whose proxy has gone, while their owner may still abandon them. */
static struct client *orphans;

static void client_stop(struct client *client)
{
	struct proxy *proxy = client->outgoing.proxy;

	if (client->key)
		HASH_DEL(proxy->to_confirm, client);
	DL_DELETE(proxy->clients, client);
	timer_stop(&client->linger);
	msg_destroy(client->ack);
	outgoing_clear(&client->outgoing);
	client->outgoing.proxy = NULL;
}

static void on_linger_end(struct timer *timer)
{
	struct client *client = CONTAINER_OF(timer, struct client, linger);

	client_stop(client);
	free(client);
}

static void await_ack(struct client *client, msg_t *response)
{
	struct proxy *proxy = client->outgoing.proxy;

	client->key = message_printf(client->outgoing.request, "%s", invite_key(response));
	HASH_ADD_KEYPTR(hh, proxy->to_confirm, client->key, strlen(client->key), client);
	timer_start(&client->linger, proxy_timeout_ms(proxy), on_linger_end);
}

static void on_response(struct outgoing *outgoing, msg_t *response, bool local)
{
	struct client *client = CONTAINER_OF(outgoing, struct client, outgoing);
	const sip_t *sip = sip_object(response);
	int status = sip->sip_status->st_status;
	client_fn *handler = client->handler;
	void *context = client->context;

	if (client->key) {
		if (client->ack && text_equal(client->key, invite_key(response)))
			ack_send(outgoing->proxy, client->ack, &client->ack_hop, NULL);
		return;
	}
	if (local && outgoing->failure)
		log_info("our %s %s failed: %s", sip->sip_cseq->cs_method_name, message_uri(outgoing->request),
			 outgoing->failure);
	if (status >= 200)
		client->handler = NULL;
	if (status / 100 == 2 && sip->sip_cseq->cs_method == sip_method_invite)
		await_ack(client, response);
	if (handler)
		handler(context, response);
	if (status >= 200 && !client->key)
		on_linger_end(&client->linger);
}

static const struct outgoing_ops client_ops = {.response = on_response};

static void send_ack(struct proxy *proxy, msg_t *ack, const struct hop *hop, const struct rule_notes *notes)
{
	const char *key = invite_key(ack);
	struct client *invite;

	ack_send(proxy, ack, hop, notes);
	HASH_FIND_STR(proxy->to_confirm, key, invite);
	if (!invite || invite->ack) {
		msg_destroy(ack);
		return;
	}
	invite->ack = ack;
	if (hop) {
		invite->ack_hop = *hop;
		invite->ack_hop.uri = message_strdup(ack, hop->uri);
	}
}

struct client *client_send(struct proxy *proxy, msg_t *request, const struct hop *hop,
			   const struct rule_notes *notes, client_fn *handler, void *context)
{
	if (!request || proxy->closing) {
		msg_destroy(request);
		return NULL;
	}
	if (sip_object(request)->sip_request->rq_method == sip_method_ack) {
		send_ack(proxy, request, hop, notes);
		return NULL;
	}

	struct client *client = xcalloc(1, sizeof(*client));
	outgoing_init(&client->outgoing, proxy, &client_ops, request, hop);
	if (notes)
		client->outgoing.notes = *notes;
	client->handler = handler;
	client->context = context;
	DL_APPEND(proxy->clients, client);
	outgoing_send(&client->outgoing);
	return client;
}

void client_cancel(struct client *client, const char *reason)
{
	if (client && client->outgoing.proxy && !client->key)
		outgoing_cancel(&client->outgoing, reason);
}

void client_abandon(struct client *client)
{
	if (client && client->outgoing.proxy) {
		client->handler = NULL;
	} else if (client) {
		DL_DELETE(orphans, client);
		free(client);
	}
}

void clients_stop(struct proxy *proxy)
{
	for (struct client *client; (client = proxy->clients);) {
		client_stop(client);
		if (client->handler)
			DL_APPEND(orphans, client);
		else
			free(client);
	}
}
