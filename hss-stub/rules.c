#include "hss-stub/rules.h"

const struct rule hss_rules[RULE_COUNT] = {
	[RULE_IDENTITIES_MATCH] = {"hss.identities-match", "TS 29.228 6.1.1.1",
				   "A private identity counts only for its own public identities."},
	[RULE_BARRED_SET] = {"hss.barred-set", "TS 29.228 6.1.1.1",
			     "An implicit set whose identities are all barred may not register."},
	[RULE_ROAMING] = {"hss.roaming", "TS 29.228 6.1.1.1",
			  "A user may register only from a network that their subscription allows."},
	[RULE_CAPABILITIES] =
		{"hss.capabilities", "TS 29.228 6.7",
		 "An I-CSCF that has to choose an S-CSCF is told the capabilities that the user needs."},
	[RULE_ASSIGNED_SERVER] = {"hss.assigned-server", "TS 29.228 6.1.1.1",
				  "A user who has an S-CSCF already is sent to that one again."},
	[RULE_UNREGISTERED_SERVICES] =
		{"hss.unregistered-services", "TS 29.228 6.1.4.1",
		 "A user who is not registered, but has services for that state, gets an S-CSCF."},
	[RULE_SERVICE_HOST] = {"hss.service-host", "TS 29.228 6.1.4.1",
			       "A public service identity is located at the application server that hosts it."},
	[RULE_ALLOWED_SCHEMES] = {"hss.allowed-schemes", "TS 29.228 6.3.1",
				  "A user is authenticated only by a scheme that their subscription allows."},
	[RULE_VERIFY_AUTS] =
		{"hss.verify-auts", "TS 33.102 6.3.5",
		 "A request to resynchronise is refused unless its AUTS was made with the user's key."},
	[RULE_IMPLICIT_SET] = {"hss.implicit-set", "TS 29.228 6.5.1.1",
			       "The profile holds every identity of the implicit set, the default one first."},
	[RULE_CLEAR_ASSIGNMENT] =
		{"hss.clear-assignment", "TS 29.228 6.1.2.1",
		 "After de-registration the user has no S-CSCF and counts as not registered."},
	[RULE_TERMINATE] =
		{"hss.terminate", "TS 29.228 6.1.3.1",
		 "When the operator de-registers, bars or removes a user, their S-CSCF gets an RTR."},
	[RULE_PUSH_PROFILE] = {"hss.push-profile", "TS 29.228 6.2.2.1",
			       "When the profile of a user who has an S-CSCF changes, that S-CSCF gets a PPR."},
};
