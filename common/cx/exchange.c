/* Requests that we receive, until they are answered. */
#include "common/cx/internal.h"

#include <stdlib.h>
#include <utlist.h>

#include "common/base/log.h"

enum {
	COMMAND_UNSUPPORTED = 3001,
};

struct cx_exchange {
	struct cx *cx;
	struct msg *message;
	union cx_request request;
	struct cx_exchange *prev, *next;
};

/* Frees the exchange. The request lives on inside the answer, which is NULL if none can be made. */
static struct msg *conclude(struct cx_exchange *exchange, enum cx_result result)
{
	struct msg *answer = cx_encode_answer(exchange->message, result);

	DL_DELETE(exchange->cx->exchanges, exchange);
	free(exchange);
	return answer;
}

static void refuse(struct cx_exchange *exchange, struct cx_fault fault)
{
	const char *origin = cx_exchange_origin(exchange);

	log_warning("Cx: refused a %s from %s: %s is %s",
		    cx_command_name(cx_header(exchange->message)->msg_code), origin ? origin : "a peer",
		    cx_avp_name(fault.avp), fault.result == CX_MISSING_AVP ? "missing" : "invalid");

	struct msg *answer = conclude(exchange, fault.result);
	if (answer)
		cx_encode_failed_avp(answer, fault.avp);
	cx_stack_send_answer(answer);
}

static void dispatch(struct cx_exchange *exchange)
{
	const struct cx_handlers *handlers = &exchange->cx->handlers;
	const union cx_request *request = &exchange->request;
	enum cx_command command = cx_header(exchange->message)->msg_code;
	void *arg = exchange->cx->arg;

	if (command == CX_USER_AUTHORIZATION && handlers->on_uar)
		handlers->on_uar(arg, exchange, &request->uar);
	else if (command == CX_LOCATION_INFO && handlers->on_lir)
		handlers->on_lir(arg, exchange, &request->lir);
	else if (command == CX_MULTIMEDIA_AUTH && handlers->on_mar)
		handlers->on_mar(arg, exchange, &request->mar);
	else if (command == CX_SERVER_ASSIGNMENT && handlers->on_sar)
		handlers->on_sar(arg, exchange, &request->sar);
	else if (command == CX_REGISTRATION_TERMINATION && handlers->on_rtr)
		handlers->on_rtr(arg, exchange, &request->rtr);
	else if (command == CX_PUSH_PROFILE && handlers->on_ppr)
		handlers->on_ppr(arg, exchange, &request->ppr);
	else
		cx_answer(exchange, (enum cx_result)COMMAND_UNSUPPORTED);
}

void cx_exchange_on_request(struct cx *cx, struct msg *request)
{
	struct cx_exchange *exchange = xcalloc(1, sizeof(*exchange));
	struct cx_fault fault = cx_decode_request(request, &exchange->request);

	exchange->cx = cx;
	exchange->message = request;
	DL_APPEND(cx->exchanges, exchange);
	cx->received++;
	if (fault.result)
		refuse(exchange, fault);
	else
		dispatch(exchange);
}

void cx_exchanges_drop(struct cx *cx)
{
	struct cx_exchange *exchange, *next;

	DL_FOREACH_SAFE(cx->exchanges, exchange, next) {
		fd_msg_free(exchange->message);
		free(exchange);
	}
	cx->exchanges = NULL;
}

const char *cx_exchange_origin(const struct cx_exchange *exchange)
{
	return cx_text(cx_find(exchange->message, AVP_ORIGIN_HOST));
}

void cx_answer(struct cx_exchange *exchange, enum cx_result result)
{
	cx_stack_send_answer(conclude(exchange, result));
}

void cx_answer_uar(struct cx_exchange *exchange, const struct cx_uaa *uaa)
{
	struct msg *answer = conclude(exchange, uaa->result);

	if (answer)
		cx_encode_uaa(answer, uaa);
	cx_stack_send_answer(answer);
}

void cx_answer_lir(struct cx_exchange *exchange, const struct cx_lia *lia)
{
	struct msg *answer = conclude(exchange, lia->result);

	if (answer)
		cx_encode_lia(answer, lia);
	cx_stack_send_answer(answer);
}

void cx_answer_mar(struct cx_exchange *exchange, const struct cx_maa *maa)
{
	struct msg *answer = conclude(exchange, maa->result);

	if (answer)
		cx_encode_maa(answer, maa);
	cx_stack_send_answer(answer);
}

void cx_answer_sar(struct cx_exchange *exchange, const struct cx_saa *saa)
{
	struct msg *answer = conclude(exchange, saa->result);

	if (answer)
		cx_encode_saa(answer, saa);
	cx_stack_send_answer(answer);
}
