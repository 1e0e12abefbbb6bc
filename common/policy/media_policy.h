/* Which SDP offers a node lets pass (TS 24.229 6.2 and 6.3). Zeroed, it allows everything. */
#pragma once

#include "common/proxy/proxy.h"

struct media_policy {
	const struct doc *media;  /* "audio", "video", "message"; NULL: any */
	const struct doc *codecs; /* RTP encoding names; NULL: any */
	bool refuse_encrypted;
};

/* For a DOC_SECTION row named sdp. */
extern const struct doc_field media_policy_fields[];

/* What is wrong with the body of `msg`, taken as an offer, or NULL. */
const char *media_policy_objection(const struct media_policy *policy, msg_t *msg);

/* For any request about to be forwarded; it looks at INVITE and UPDATE. False if it has answered 488, under the
 * node's `rule`, with SDP that shows what is allowed. */
bool media_policy_admit(const struct media_policy *policy, struct txn *txn, unsigned rule);

/* Whether a message has SDP, be it readable or encrypted. */
bool media_policy_has_sdp(const sip_t *sip);
