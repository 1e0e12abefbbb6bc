/* Stands in for common/cx at link time. */
#include <stdlib.h>

#include "common/auth/digest.h"
#include "tests/unit/scscf/bench.h"

struct fake_hss hss;

struct cx_call {
	struct timer delay;
	enum cx_scheme scheme;
	cx_maa_fn *on_maa;
	cx_saa_fn *on_saa;
	void *arg;
};

static void answer_mar(const struct cx_call *call)
{
	uint8_t challenge[32], key[16] = {0};
	char ha1[DIGEST_HEX_SIZE];
	random_bytes(challenge, sizeof(challenge));
	digest_ha1(DIGEST_MD5, IMPI, "ims.test", PASSWORD, strlen(PASSWORD), ha1);

	struct cx_maa maa = {
		.result = CX_SUCCESS,
		.impi = IMPI,
		.scheme = call->scheme == CX_SCHEME_AKA ? CX_SCHEME_AKA : CX_SCHEME_DIGEST,
		.digest = {.realm = "ims.test", .ha1 = ha1},
		.aka = {{challenge, sizeof(challenge)}, {hss.xres, sizeof(hss.xres)}, {key, 16}, {key, 16}},
	};
	if (hss.only_scheme) {
		maa.scheme = hss.only_scheme;
		if (call->scheme != hss.only_scheme && call->scheme != CX_SCHEME_UNKNOWN)
			maa.result = CX_AUTH_SCHEME_NOT_SUPPORTED;
	}
	call->on_maa(call->arg, hss.silent ? NULL : &maa);
}

static void answer(struct timer *timer)
{
	struct cx_call *call = CONTAINER_OF(timer, struct cx_call, delay);
	struct cx_saa saa = {.result = CX_SUCCESS,
			     .impi = IMPI,
			     .user_data = {(const uint8_t *)hss.user_data, strlen(hss.user_data)}};
	if (call->on_maa)
		answer_mar(call);
	else
		call->on_saa(call->arg, hss.silent ? NULL : &saa);
	free(call);
}

static struct cx_call *schedule(struct cx_call model)
{
	struct cx_call *call = xcalloc(1, sizeof(*call));
	*call = model;
	timer_start(&call->delay, 0, answer);
	return call;
}

struct cx_call *cx_send_mar(struct cx *cx, const struct cx_mar *mar, cx_maa_fn *done, void *arg)
{
	(void)cx;
	hss.mars++;
	return schedule((struct cx_call){.scheme = mar->scheme, .on_maa = done, .arg = arg});
}

struct cx_call *cx_send_sar(struct cx *cx, const struct cx_sar *sar, cx_saa_fn *done, void *arg)
{
	(void)cx;
	hss.last_assignment = sar->type;
	return done ? schedule((struct cx_call){.on_saa = done, .arg = arg}) : NULL;
}

void cx_cancel(struct cx_call *call)
{
	if (call)
		timer_stop(&call->delay);
	free(call);
}

void cx_answer(struct cx_exchange *exchange, enum cx_result result)
{
	(void)exchange;
	hss.last_answer = result;
}

struct cx *cx_connect(struct node *node, const struct cx_handlers *handlers, void *arg, struct error *error)
{
	(void)node, (void)arg, (void)error;
	hss.handlers = handlers;
	return (struct cx *)&hss;
}

void cx_close(struct cx *cx)
{
	(void)cx;
}

void cx_add_status(const struct cx *cx, json_t *status)
{
	(void)cx, (void)status;
}
