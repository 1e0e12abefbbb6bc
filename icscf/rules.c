#include "icscf/rules.h"

const struct rule icscf_rules[RULE_ICSCF_COUNT] = {
	[RULE_ICSCF_BORDER] =
		{"icscf.border", "TS 23.228 I.2",
		 "Where the network has a border, refuses a request from outside that has not come through the IBCF."},
	[RULE_ICSCF_SCREEN] = {"icscf.screen", "TS 24.229 4.4",
			       "Removes the identity and the other headers that an untrusted sender asserts."},
	[RULE_ICSCF_ORIG_UNTRUSTED] =
		{"icscf.orig-untrusted", "TS 24.229 5.3.2.1",
		 "Answers 403 to an untrusted sender that asks for originating services or routes a request inward itself."},
	[RULE_ICSCF_REGISTER_UNTRUSTED] = {"icscf.register-untrusted", "TS 24.229 5.3.1.2",
					   "Answers 403 to a REGISTER from outside the trust domain."},
	[RULE_ICSCF_REGISTER_REFUSED] = {"icscf.register-refused", "TS 24.229 5.3.1.3",
					 "Answers 403 to a REGISTER that the HSS does not authorise."},
	[RULE_ICSCF_REGISTER_URI] = {"icscf.register-uri", "TS 24.229 5.3.1.2",
				     "Puts the chosen S-CSCF in the Request-URI of a REGISTER."},
	[RULE_ICSCF_CAPABILITIES] =
		{"icscf.capabilities", "TS 24.229 5.3.1.2",
		 "Chooses only an S-CSCF that has every capability which the HSS calls mandatory."},
	[RULE_ICSCF_UNKNOWN_USER] = {"icscf.unknown-user", "TS 24.229 5.3.2.1",
				     "Answers 404 when the HSS does not know the called identity."},
	[RULE_ICSCF_NOT_REGISTERED] =
		{"icscf.not-registered", "TS 24.229 5.3.2.1",
		 "Answers 480 when the called user is not registered and has no services for that state."},
	[RULE_ICSCF_ICID] = {"icscf.icid", "TS 24.229 5.3.2.1", "Supplies an icid to a request that has none."},
	[RULE_ICSCF_SERVER_IOI] =
		{"icscf.server-ioi", "TS 24.229 5.3.2.1",
		 "Puts a type 3 orig-ioi in a request that it sends straight to an application server."},
	[RULE_ICSCF_WITHHOLD_ADDRESSES] =
		{"icscf.withhold-addresses", "TS 24.229 5.3.2.1",
		 "Removes P-Charging-Function-Addresses from a response that leaves the network."},
};
