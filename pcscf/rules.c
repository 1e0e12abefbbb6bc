#include "pcscf/rules.h"

const struct rule pcscf_rules[RULE_PCSCF_COUNT] = {
	[RULE_PCSCF_PATH] =
		{"pcscf.path", "TS 24.229 5.2.2.1",
		 "Puts itself in Path of a REGISTER, so that requests for the phone come back through it."},
	[RULE_PCSCF_REQUIRE_PATH] = {"pcscf.require-path", "TS 24.229 5.2.2.1",
				     "Adds Require: path to a REGISTER."},
	[RULE_PCSCF_VISITED_NETWORK] = {"pcscf.visited-network", "TS 24.229 5.2.2.1",
					"Names its network in P-Visited-Network-ID of a REGISTER."},
	[RULE_PCSCF_REGISTER_IOI] = {"pcscf.register-ioi", "TS 24.229 5.2.2.1",
				     "Puts a type 1 orig-ioi in the charging vector of a REGISTER."},
	[RULE_PCSCF_REGISTER_TIMEOUT] = {"pcscf.register-timeout", "TS 24.229 5.2.2.1",
					 "Answers 504 when a REGISTER cannot be delivered to any next hop."},
	[RULE_PCSCF_BORDER] =
		{"pcscf.border", "TS 24.229 5.2.2.1",
		 "With a border, sends whatever is bound for another network through its own IBCF."},
	[RULE_PCSCF_INTEGRITY_PROTECTED] =
		{"pcscf.integrity-protected", "TS 24.229 5.2.2",
		 "Says in Authorization how the REGISTER was protected, whatever the phone claims."},
	[RULE_PCSCF_REMOVE_KEYS] = {"pcscf.remove-keys", "TS 24.229 5.2.2.2",
				    "Takes ck and ik out of a challenge before the phone sees it."},
	[RULE_PCSCF_SECURITY_CLIENT] =
		{"pcscf.security-client", "TS 24.229 5.2.2.2",
		 "Refuses a REGISTER that lacks a Security-Client where security agreement calls for one."},
	[RULE_PCSCF_SECURITY_SERVER] =
		{"pcscf.security-server", "TS 24.229 5.2.2.2",
		 "Offers a temporary security association in Security-Server of an AKA challenge."},
	[RULE_PCSCF_SECURITY_VERIFY] =
		{"pcscf.security-verify", "TS 24.229 5.2.2.2",
		 "Refuses the answer to a challenge unless Security-Verify and Security-Client repeat what was agreed."},
	[RULE_PCSCF_SECURITY_IDENTITY] =
		{"pcscf.security-identity", "TS 24.229 5.2.2.2",
		 "Refuses a protected REGISTER for another private identity than the association's."},
	[RULE_PCSCF_SECURITY_HEADERS] = {"pcscf.security-headers", "TS 24.229 5.2.2.2",
					 "Removes Security-Client and Security-Verify from what it forwards."},
	[RULE_PCSCF_SECURITY_NAT] =
		{"pcscf.security-nat", "TS 24.229 K.2.2.2",
		 "Ignores an offer of IPsec from behind a NAT that does not include UDP encapsulation."},
	[RULE_PCSCF_PROTECTED_VIA] =
		{"pcscf.protected-via", "TS 24.229 5.2.6.4",
		 "Shows its protected server port in Via of a request to a phone with a security association."},
	[RULE_PCSCF_REG_SUBSCRIBE] = {"pcscf.reg-subscribe", "TS 24.229 5.2.3",
				      "Subscribes to the reg event of a user who has registered."},
	[RULE_PCSCF_REG_RENEW] =
		{"pcscf.reg-renew", "TS 24.229 5.2.3",
		 "Renews its reg subscription in time, for as long as the user is registered."},
	[RULE_PCSCF_REG_NOTIFY] = {"pcscf.reg-notify", "TS 24.229 5.2.5.2",
				   "Ends a registration when the reg event reports its contact as terminated."},
	[RULE_PCSCF_REGISTERED_ONLY] =
		{"pcscf.registered-only", "TS 24.229 5.2.6.3.1",
		 "Refuses a request from a sender that is neither a registered phone nor the network."},
	[RULE_PCSCF_SERVICE_ROUTE] =
		{"pcscf.service-route", "TS 24.229 5.2.6.3",
		 "Refuses or corrects a phone's Route that differs from the stored Service-Route."},
	[RULE_PCSCF_RECORD_ROUTE] = {"pcscf.record-route", "TS 24.229 5.2.6.3",
				     "Record-routes a request that creates a dialog."},
	[RULE_PCSCF_RECORD_ROUTE_REFRESH] = {"pcscf.record-route-refresh", "TS 24.229 5.2.6.3",
					     "Record-routes a target refresh request."},
	[RULE_PCSCF_RECORD_ROUTE_PORT] =
		{"pcscf.record-route-port", "TS 24.229 5.2.6.3",
		 "Shows each side, in its Record-Route entry, the port and transport at which it awaits that side."},
	[RULE_PCSCF_NAT] = {"pcscf.nat", "TS 24.229 F.4",
			    "Reaches a phone where its registration came from, whatever its Contact says."},
	[RULE_PCSCF_ASSERT_IDENTITY] =
		{"pcscf.assert-identity", "TS 24.229 5.2.6.3",
		 "Asserts a registered identity in a phone's request: the preferred one, or else the default."},
	[RULE_PCSCF_ASSERT_RESPONDER] = {"pcscf.assert-responder", "TS 24.229 5.2.6.4",
					 "Asserts the called identity in a phone's response."},
	[RULE_PCSCF_REMOVE_PREFERRED] = {"pcscf.remove-preferred", "TS 24.229 5.2.6.3",
					 "Removes P-Preferred-Identity from a phone's request or response."},
	[RULE_PCSCF_FORGED_IDENTITY] = {"pcscf.forged-identity", "TS 24.229 5.2.1",
					"Removes a P-Asserted-Identity that the phone wrote itself."},
	[RULE_PCSCF_PRIVACY] =
		{"pcscf.privacy", "TS 24.229 4.4.2",
		 "Keeps P-Asserted-Identity from the phone when the other party asks for Privacy: id."},
	[RULE_PCSCF_ICID] = {"pcscf.icid", "TS 24.229 5.2.6.3",
			     "Gives a phone's request a charging vector with an icid."},
	[RULE_PCSCF_REQUEST_IOI] = {"pcscf.request-ioi", "TS 24.229 5.2.6.3",
				    "Puts a type 1 orig-ioi in a visitor's request outside a dialog."},
	[RULE_PCSCF_ACCESS_CHARGING_INFO] =
		{"pcscf.access-charging-info", "TS 24.229 5.2.7.4",
		 "Adds the access network's charging information to the vector of a phone's request or response."},
	[RULE_PCSCF_CHARGING_FROM_PHONE] = {"pcscf.charging-from-phone", "TS 24.229 5.2.1",
					    "Discards the charging headers that a phone sends."},
	[RULE_PCSCF_CHARGING_TO_PHONE] = {"pcscf.charging-to-phone", "TS 24.229 5.2.1",
					  "Shows no charging header to a phone."},
	[RULE_PCSCF_NETWORK_PROVIDED] =
		{"pcscf.network-provided", "TS 24.229 5.2.1",
		 "Removes a phone's P-Access-Network-Info that claims to be network-provided."},
	[RULE_PCSCF_MEDIA_AUTHORIZATION] = {"pcscf.media-authorization", "TS 24.229 5.2.1",
					    "Removes a phone's P-Media-Authorization."},
	[RULE_PCSCF_TRUST_DOMAIN] =
		{"pcscf.trust-domain", "TS 24.229 4.4",
		 "Lets the trust domain's own headers, such as P-Served-User, pass neither from nor to a phone."},
	[RULE_PCSCF_KNOWN_DIALOG] =
		{"pcscf.known-dialog", "TS 24.229 5.2.6.3",
		 "Answers 403 to a request within a dialog that its sender is not part of."},
	[RULE_PCSCF_DIALOG_ROUTE] = {"pcscf.dialog-route", "TS 24.229 5.2.6.3",
				     "Refuses or corrects a Route that differs from the dialog's route set."},
	[RULE_PCSCF_RELEASED_DIALOG] = {"pcscf.released-dialog", "TS 24.229 5.2.8.1.3",
					"Answers 481 to a request within a dialog that is being released."},
	[RULE_PCSCF_RESPONSE_VIA] =
		{"pcscf.response-via", "TS 24.229 5.2.6.4",
		 "Drops or corrects a phone's response whose Via differs from the request's."},
	[RULE_PCSCF_RESPONSE_RECORD_ROUTE] =
		{"pcscf.response-record-route", "TS 24.229 5.2.6.4",
		 "Drops or corrects a phone's response whose Record-Route differs from the request's."},
	[RULE_PCSCF_BEARER_CANCEL] = {"pcscf.bearer-cancel", "TS 24.229 5.2.8.1.1",
				      "Ends a call that is being set up when the phone's bearer is lost."},
	[RULE_PCSCF_BEARER_BYE] = {"pcscf.bearer-bye", "TS 24.229 5.2.8.1.2",
				   "Sends BYE to the other party of a call when the phone's bearer is lost."},
	[RULE_PCSCF_SESSION_MINIMUM] = {"pcscf.session-minimum", "TS 24.229 5.2.7.2",
					"Answers 422 to a session interval below its minimum."},
	[RULE_PCSCF_SESSION_EXPIRES] =
		{"pcscf.session-expires", "TS 24.229 5.2.7.2",
		 "Adds Session-Expires to a session that has none, if it requires refreshing."},
	[RULE_PCSCF_SDP_OFFER] = {"pcscf.sdp-offer", "TS 24.229 6.2",
				  "Answers 488 to a request whose SDP offer its policy does not allow."},
	[RULE_PCSCF_SDP_RELEASE] =
		{"pcscf.sdp-release", "TS 24.229 6.2",
		 "Releases a call after the ACK if the 200 held an SDP offer that its policy does not allow."},
	[RULE_PCSCF_EMERGENCY_ALTERNATIVE] =
		{"pcscf.emergency-alternative", "TS 24.229 5.2.10.5",
		 "Answers 380, with the 3GPP XML body, to an emergency call that it cannot serve."},
	[RULE_PCSCF_EMERGENCY_URN] = {"pcscf.emergency-urn", "TS 24.229 5.2.10.2",
				      "Replaces a dialled emergency number by its service URN."},
	[RULE_PCSCF_EMERGENCY_ROUTE] =
		{"pcscf.emergency-route", "TS 24.229 5.2.10.2",
		 "Routes an emergency call to the E-CSCF, be the caller registered or not."},
	[RULE_PCSCF_EMERGENCY_IDENTITY] =
		{"pcscf.emergency-identity", "TS 24.229 5.2.10.3",
		 "Asserts both the SIP and the tel identity of a registered emergency caller."},
	[RULE_PCSCF_EMERGENCY_ONLY] =
		{"pcscf.emergency-only", "TS 24.229 5.2.10.3",
		 "Refuses an ordinary request from a phone that has only an emergency registration."},
	[RULE_PCSCF_EMERGENCY_GRUU] =
		{"pcscf.emergency-gruu", "TS 24.229 5.2.10.3",
		 "Within an emergency call, replaces a GRUU in the Request-URI by the phone's address."},
};
