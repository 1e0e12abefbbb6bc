#include "scscf/rules.h"

const struct rule scscf_rules[RULE_COUNT] = {
	[RULE_CHALLENGE] = {"scscf.challenge", "TS 24.229 5.4.1.2.1",
			    "A REGISTER that nothing vouches for is challenged with 401."},
	[RULE_CHALLENGE_KEYS] = {"scscf.challenge-keys", "TS 24.229 5.4.1.2.1",
				 "An AKA challenge carries CK and IK for the P-CSCF."},
	[RULE_CHALLENGE_CALL_ID] = {"scscf.challenge-call-id", "TS 24.229 5.4.1.2.2",
				    "An answer under another Call-ID than its challenge gets 403."},
	[RULE_VERIFY_RESPONSE] = {"scscf.verify-response", "TS 24.229 5.4.1.2.3",
				  "A wrong or missing answer to a challenge gets 403."},
	[RULE_NONCE_ONCE] = {"scscf.nonce-once", "TS 33.203 6.1.1",
			     "A challenge can be answered once, so replayed credentials are challenged anew."},
	[RULE_RESYNCHRONISE] =
		{"scscf.resynchronise", "TS 24.229 5.4.1.2.3",
		 "AUTS goes to the HSS, and the phone gets a challenge with a sequence number that suits it."},
	[RULE_PROTECTED_UNKNOWN] = {"scscf.protected-unknown", "TS 24.229 5.4.1.2.3",
				    "A protected REGISTER whose identities match no registration gets 500."},

	[RULE_MIN_EXPIRES] = {"scscf.min-expires", "TS 24.229 5.4.1.2.3",
			      "Too short a registration gets 423 with Min-Expires."},
	[RULE_PATH] = {"scscf.path", "TS 24.229 5.4.1.2.2", "The 200 to REGISTER repeats the Path."},
	[RULE_SERVICE_ROUTE] = {"scscf.service-route", "TS 24.229 5.4.1.2.2",
				"The 200 to REGISTER names this S-CSCF in Service-Route."},
	[RULE_ASSOCIATED_URIS] =
		{"scscf.associated-uris", "TS 24.229 5.4.1.2.2",
		 "The 200 to REGISTER lists the unbarred identities of the implicit set, the default first."},
	[RULE_REPLACE_CONTACT] = {"scscf.replace-contact", "TS 24.229 5.4.1.2.2",
				  "A device's new contact displaces its old one."},
	[RULE_THIRD_PARTY_REGISTER] =
		{"scscf.third-party-register", "TS 24.229 5.4.1.7",
		 "Servers whose filter criteria match REGISTER are told of registration and de-registration."},
	[RULE_REG_AUTHORISE] =
		{"scscf.reg-authorise", "TS 24.229 5.4.2.1.1",
		 "Only the user, their P-CSCF and trusted servers may subscribe to their registration state."},
	[RULE_REG_NOTIFY] = {"scscf.reg-notify", "TS 24.229 5.4.2.1.2",
			     "Each change of registration state is notified to its subscribers."},
	[RULE_REAUTHENTICATE] =
		{"scscf.reauthenticate", "TS 24.229 5.4.1.6",
		 "After the network has asked for re-authentication, the next REGISTER is challenged."},
	[RULE_RELEASE] = {"scscf.release", "TS 24.229 5.4.5.1.2",
			  "When a registration ends, its calls get a BYE in both directions."},

	[RULE_STRANGER] =
		{"scscf.stranger", "TS 24.229 4.4.1",
		 "An initial request from outside that has bypassed the network's entry point gets 403."},
	[RULE_SERVED_USER_CHECK] =
		{"scscf.served-user-check", "TS 24.229 5.4.3.2",
		 "Originating service needs an unbarred identity, asserted by the network where it registered."},
	[RULE_BARRED_CALLEE] = {"scscf.barred-callee", "TS 24.229 5.4.3.3",
				"A request for a barred identity gets 404."},
	[RULE_DIALOG_PARTY] =
		{"scscf.dialog-party", "TS 24.229 4.4.1",
		 "A request within a dialog is taken only from the neighbour on its sender's side."},
	[RULE_SERVICE_CHECK] = {"scscf.service-check", "TS 24.229 5.4.3.3",
				"A request for a service outside the subscription gets 403, if so configured."},
	[RULE_MEDIA_POLICY] = {"scscf.media-policy", "TS 24.229 6.3",
			       "An SDP offer that the policy forbids, or cannot read, gets 488."},

	[RULE_REQUEST_ALIAS] =
		{"scscf.request-alias", "TS 24.229 5.4.3.2",
		 "The caller's asserted identity gains its tel alias, or the SIP form of its number."},
	[RULE_RESPONSE_ALIAS] =
		{"scscf.response-alias", "TS 24.229 5.4.3.3",
		 "The callee's asserted identity gains its tel alias, or the SIP form of its number."},
	[RULE_TRUST_DOMAIN] = {"scscf.trust-domain", "TS 24.229 4.4.2",
			       "Asserted identities are neither shown to nor taken from an untrusted network."},
	[RULE_ASSERTED_SERVICE] =
		{"scscf.asserted-service", "TS 24.229 5.4.3.2",
		 "A subscribed service that the caller asks for is named in P-Asserted-Service."},
	[RULE_CALLED_PARTY_ID] = {"scscf.called-party-id", "TS 24.229 5.4.3.3",
				  "The identity that was called travels to the phone in P-Called-Party-ID."},
	[RULE_GRUU] = {"scscf.gruu", "TS 24.229 5.4.3.3",
		       "A request for a GRUU goes to that device alone, and is refused if there is none."},

	[RULE_RECORD_ROUTE] = {"scscf.record-route", "TS 24.229 5.4.3.2",
			       "The S-CSCF record-routes requests that create a dialog or refresh its target."},
	[RULE_ENUM] = {"scscf.enum", "TS 24.229 5.4.3.2",
		       "A telephone number is translated to a SIP URI by ENUM."},
	[RULE_BREAKOUT] = {"scscf.breakout", "TS 24.229 5.4.3.2",
			   "A number that ENUM does not know goes to the gateway for its prefix."},
	[RULE_BORDER] = {"scscf.border", "TS 24.229 5.4.3.2",
			 "Where the network has a border, a request leaves it through the IBCF."},
	[RULE_FORK] = {"scscf.fork", "TS 24.229 5.4.3.3",
		       "A request goes to every registered device of the callee."},

	[RULE_FILTER_CRITERIA] =
		{"scscf.filter-criteria", "TS 24.229 5.4.3.2",
		 "A request visits each server whose filter criterion it matches, in order of priority."},
	[RULE_SERVED_USER] =
		{"scscf.served-user", "TS 24.229 5.4.3.2",
		 "A trusted server is told the served user and the session case in P-Served-User."},
	[RULE_DEFAULT_CONTINUE] =
		{"scscf.default-continue", "TS 24.229 5.4.3.2",
		 "A failed server is passed over if its default handling is SESSION_CONTINUED."},
	[RULE_DEFAULT_TERMINATE] =
		{"scscf.default-terminate", "TS 24.229 5.4.3.2",
		 "A failed server ends the request if its default handling is SESSION_TERMINATED."},
	[RULE_RETARGET] = {"scscf.retarget", "TS 24.229 5.4.3.3",
			   "A request that a terminating server has retargeted is routed to its new target."},

	[RULE_CHARGING_VECTOR] = {"scscf.charging-vector", "TS 24.229 4.5.2",
				  "Messages to another home network carry P-Charging-Vector with the icid."},
	[RULE_ORIG_IOI] = {"scscf.orig-ioi", "TS 24.229 5.4.3.2",
			   "A request to another home network carries this network's type 2 orig-ioi."},
	[RULE_TERM_IOI] =
		{"scscf.term-ioi", "TS 24.229 5.4.3.3",
		 "A response to another home network echoes its orig-ioi and adds a type 2 term-ioi."},
	[RULE_VISITED_IOI] =
		{"scscf.visited-ioi", "TS 24.229 4.5.4",
		 "Towards a phone, received IOIs are removed; a visited network and a REGISTER get type 1 IOIs."},
	[RULE_SERVER_IOI] = {"scscf.server-ioi", "TS 24.229 4.5.4",
			     "Messages to an application server carry a type 3 IOI before the received one."},
	[RULE_CHARGING_ADDRESSES] = {"scscf.charging-addresses", "TS 24.229 4.5.5",
				     "Within the home network, messages carry P-Charging-Function-Addresses."},
	[RULE_WITHHOLD_ADDRESSES] = {"scscf.withhold-addresses", "TS 24.229 4.5.5",
				     "P-Charging-Function-Addresses does not leave the home network."},
	[RULE_STRIP_ACCESS_CHARGING] =
		{"scscf.strip-access-charging", "TS 24.229 5.4.3.2",
		 "Access network charging information is removed towards other networks and outside servers."},
	[RULE_STRIP_ACCESS_INFO] =
		{"scscf.strip-access-info", "TS 24.229 4.4.3",
		 "P-Access-Network-Info is removed towards other networks, outside servers and phones."},
};
