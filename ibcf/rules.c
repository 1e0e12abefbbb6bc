#include "ibcf/rules.h"

const struct rule ibcf_rules[RULE_IBCF_COUNT] = {
	[RULE_IBCF_RECORD_ROUTE] = {"ibcf.record-route", "TS 24.229 5.10.2.2",
				    "Record-routes, so that all of a dialog crosses the border here."},
	[RULE_IBCF_PATH] = {"ibcf.path", "TS 24.229 5.10.2.1",
			    "Puts itself on top of Path in a roaming user's REGISTER."},
	[RULE_IBCF_SERVICE_ROUTE] = {"ibcf.service-route", "TS 24.229 5.10.3.1",
				     "Puts itself on top of the Service-Route that a roaming user is given."},
	[RULE_IBCF_NEXT_ENTRY_POINT] =
		{"ibcf.next-entry-point", "TS 24.229 5.10.2.1",
		 "Tries a peer's next entry point when one is silent, or answers a REGISTER with 3xx or 480."},
	[RULE_IBCF_REGISTER_UNTRUSTED] = {"ibcf.register-untrusted", "TS 24.229 5.10.3.1",
					  "Answers 403 to a REGISTER from outside the trust domain."},
	[RULE_IBCF_ORIG_UNTRUSTED] =
		{"ibcf.orig-untrusted", "TS 24.229 5.10.3.2",
		 "Answers 403 to an untrusted sender that asks for originating services or routes a request inward itself."},
	[RULE_IBCF_DIALOG_PARTY] =
		{"ibcf.dialog-party", "TS 24.229 5.10.3.3",
		 "Answers 403 to an untrusted sender's request within a dialog that did not cross the border with it."},
	[RULE_IBCF_SCREEN] = {"ibcf.screen", "TS 24.229 5.10.3.2",
			      "Removes the identity and the other headers that an untrusted sender asserts."},
	[RULE_IBCF_TRUST_DOMAIN] =
		{"ibcf.trust-domain", "TS 24.229 4.4",
		 "Shows an untrusted peer neither a withheld identity nor the trust domain's own headers."},
	[RULE_IBCF_CHARGING] = {"ibcf.charging", "TS 24.229 5.10.2.2",
				"Removes the charging headers that a peer is not configured to get."},
	[RULE_IBCF_HIDE_VIA] = {"ibcf.hide-via", "TS 24.229 5.10.4.2",
				"Turns the Via entries of inner nodes into a token."},
	[RULE_IBCF_HIDE_ROUTES] =
		{"ibcf.hide-routes", "TS 24.229 5.10.4.2",
		 "Turns inner nodes in Record-Route, Route, Path and Service-Route into tokens."},
	[RULE_IBCF_HIDE_ENDPOINT] =
		{"ibcf.hide-endpoint", "TS 24.229 5.10.4.1",
		 "Turns an inner node's own URI in From, To, Contact, P-Asserted-Identity or the Request-URI into a token."},
	[RULE_IBCF_RESTORE] = {"ibcf.restore", "TS 24.229 5.10.4.3",
			       "Turns its own tokens back into what they stand for as they come in."},
	[RULE_IBCF_TOKEN_CHECK] =
		{"ibcf.token-check", "TS 24.229 5.10.4.3",
		 "Refuses a message with a token in its network's name that it did not make."},
	[RULE_IBCF_SESSION_MINIMUM] = {"ibcf.session-minimum", "RFC 4028 8.1",
				       "Answers 422 to a session interval below its minimum."},
	[RULE_IBCF_SESSION_EXPIRES] = {"ibcf.session-expires", "TS 24.229 5.10.2.2",
				       "Adds Session-Expires where it requires sessions to be refreshed."},
	[RULE_IBCF_GRUU] = {"ibcf.gruu", "TS 24.229 5.10.5",
			    "As an IMS-ALG, puts a GRUU of its own in place of a GRUU in Contact."},
};
