/* An S-CSCF in the test's own process, with a fake HSS, a clock to move by hand, and a socket that plays the
 * I-CSCF with a P-CSCF behind it. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#include "scscf/request.h"

#define IMPU "sip:ann@ims.test"
#define IMPI "ann.private@ims.test"
#define PASSWORD "secret"
#define USER_DATA(identities)                                                                                  \
	"<IMSSubscription><PrivateID>" IMPI "</PrivateID><ServiceProfile>" identities                          \
	"</ServiceProfile></IMSSubscription>"
#define IDENTITY(uri) "<PublicIdentity><Identity>" uri "</Identity></PublicIdentity>"

struct fake_hss {
	/* How it answers. */
	bool silent;
	enum cx_scheme only_scheme; /* it refuses any other, as a foreign HSS does; 0: it has Digest and AKA */
	const char *user_data;
	uint8_t xres[8];
	/* What it has seen. */
	unsigned mars;
	enum cx_assignment last_assignment;
	enum cx_result last_answer;
	const struct cx_handlers *handlers;
};

extern struct fake_hss hss;

/* `setting` is one "key=value" as for --set, or NULL. */
struct scscf *bench_start(const char *setting);
int bench_stop(void **state);

/* Each returns the final response, which lives until the bench stops. `headers` are whole lines. */
msg_t *bench_request(const char *method, const char *uri, const char *headers);
msg_t *bench_register(const char *headers);
/* The Authorization line that answers a 401. */
const char *bench_answer(msg_t *challenge, const void *password, size_t size);
/* Registers that Contact value by Digest. */
msg_t *bench_bind(const char *contact);
/* Answers the next request that the S-CSCF sends, and returns it. */
msg_t *bench_take(int status);
/* A P-Asserted-Identity line with the Path entry, and a Contact line, of the P-CSCF. */
const char *bench_pcscf_headers(void);

int status_of(msg_t *response);
