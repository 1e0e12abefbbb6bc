/* The application server: telephony services, a conference focus, and presence. */
#pragma once

#include <uthash.h>

#include "as/rules.h"
#include "as/subscriber.h"
#include "common/base/text.h"
#include "common/base/timer.h"
#include "common/dialog/dialog.h"
#include "common/headers/uri.h"

#define ANONYMOUS_URI "sip:anonymous@anonymous.invalid"

struct as_settings {
	const char *services; /* the file of per-user settings */
	const char *conference_factory;
	unsigned msrp_port;
	unsigned conferences, participants; /* caps; the second is per conference */
	unsigned min_expires_s, max_expires_s;
};

struct as {
	struct node *node;
	struct as_settings settings;
	struct identity_key factory;
	struct subscribers subscribers;
	struct proxy *proxy;
	struct dialogs *dialogs;    /* those that pass through */
	struct endpoint *endpoints; /* those that end here, by our tag */
	struct conference *conferences;
	struct presentity *presentities;
	struct msrp_stack *msrp;
	unsigned subscription_count, publication_count;
	bool stopping; /* nothing more is sent */
};

extern const struct node_program as_program;

/* On whose behalf the S-CSCF has sent a request here (RFC 5502). */
enum session_case {
	SESSION_UNKNOWN,
	SESSION_ORIGINATING,
	SESSION_FORWARDED, /* the leg that the served user's forwarding has started */
	SESSION_TERMINATING,
};

enum forwarding_stage {
	FORWARDING_POSSIBLE,
	FORWARDING_UNANSWERED, /* the first attempt is being cancelled */
	FORWARDING_OVER,       /* it has been done, or the caller has given up */
};

struct txn_data {
	enum session_case session_case;
	const char *served; /* lives in the request; NULL if the case is unknown */
	bool relayed;
	bool from_hidden; /* responses need the caller's own From back */
	struct {
		struct txn *txn;
		enum forwarding_stage stage;
		struct timer no_reply;
		const char *history; /* of the forwarded request */
	} forwarding;
};

extern const struct proxy_ops as_proxy_ops;

/* The served user's settings, or the defaults. Valid until the next event. */
const struct services *served_services(const struct txn *txn);

/* The sender's asserted URI, a SIP one if there are two, or NULL. */
const char *asserted_identity(msg_t *msg);
bool asserts_identity(msg_t *msg, const char *uri);
bool asks_for_privacy(msg_t *msg);

void relay_initial(struct txn *txn);
void relay_subsequent(struct txn *txn);
