/* Between the structs of cx.h and freeDiameter's messages. Private to common/cx. */
#pragma once

#include "common/cx/avp.h"

union cx_request {
	struct cx_uar uar;
	struct cx_lir lir;
	struct cx_mar mar;
	struct cx_sar sar;
	struct cx_rtr rtr;
	struct cx_ppr ppr;
};

union cx_answer {
	struct cx_outcome outcome; /* each of the others begins with the result too */
	struct cx_uaa uaa;
	struct cx_lia lia;
	struct cx_maa maa;
	struct cx_saa saa;
};

/* What is wrong with a message: CX_MISSING_AVP or CX_INVALID_AVP_VALUE, and which AVP. Zero if nothing is. */
struct cx_fault {
	enum cx_result result;
	enum cx_avp avp;
};

extern const char *const cx_scheme_names[CX_SCHEME_OTHER];

/* A request still lacks its destination: see cx_encode_destination(). */
struct msg *cx_encode_uar(const struct cx_uar *uar);
struct msg *cx_encode_lir(const struct cx_lir *lir);
struct msg *cx_encode_mar(const struct cx_mar *mar);
struct msg *cx_encode_sar(const struct cx_sar *sar);
struct msg *cx_encode_rtr(const struct cx_rtr *rtr);
struct msg *cx_encode_ppr(const struct cx_ppr *ppr);
void cx_encode_destination(struct msg *request, const char *host, const char *realm);

/* The answer takes the request over. NULL, with the request freed, if the library cannot answer it. */
struct msg *cx_encode_answer(struct msg *request, enum cx_result result);
void cx_encode_uaa(struct msg *answer, const struct cx_uaa *uaa);
void cx_encode_lia(struct msg *answer, const struct cx_lia *lia);
void cx_encode_maa(struct msg *answer, const struct cx_maa *maa);
void cx_encode_saa(struct msg *answer, const struct cx_saa *saa);
void cx_encode_failed_avp(struct msg *answer, enum cx_avp code);

/* The message has been through fd_msg_parse_dict(), and the struct points into it. */
struct cx_fault cx_decode_request(struct msg *message, union cx_request *request);
struct cx_fault cx_decode_answer(struct msg *message, enum cx_command command, union cx_answer *answer);
