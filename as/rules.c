#include "as/rules.h"

const struct rule as_rules[AS_RULE_COUNT] = {
	[RULE_RECORD_ROUTE] = {"as.record-route", "TS 24.229 5.7.4",
			       "As a proxy it records its route, and so stays in the path of the dialog."},
	[RULE_CHARGING] = {"as.charging", "TS 24.229 5.7.1.2",
			   "Its own responses return the request's icid and orig-ioi, with a type 3 term-ioi."},
	[RULE_OIP] = {"as.oip", "TS 24.607 4.5.2.9",
		      "A callee without OIP is not shown the caller; one with override is, despite privacy."},
	[RULE_OIR] = {"as.oir", "TS 24.607 4.5.2.4",
		      "The call of a user with OIR leaves with Privacy: id and an anonymous From."},
	[RULE_ACR] = {"as.acr", "TS 24.611 4.5.2.6.2",
		      "An anonymous call to a user with ACR is refused with 433."},
	[RULE_OUTGOING_BARRING] = {"as.outgoing-barring", "TS 24.611 4.5.2.4.1",
				   "A call to a destination that is barred for the user is refused with 603."},
	[RULE_HOLD] = {"as.hold", "TS 24.610 4.5.2.4",
		       "The answer to a user's hold has its bandwidth lowered, with enough left for RTCP."},
	[RULE_FORWARD] =
		{"as.forward", "TS 24.604 4.5.2.6.2",
		 "A call that meets the user's forwarding condition goes to the new target, with the cause."},
	[RULE_FORWARD_NOTICE] = {"as.forward-notice", "TS 24.604 4.5.2.6.4",
				 "The caller is told by 181 that the call is being forwarded."},
	[RULE_HISTORY_INFO] =
		{"as.history-info", "TS 24.604 4.5.2.6.2",
		 "A forwarded call and its responses name the old and the new target in History-Info."},
	[RULE_REFER] = {"as.refer", "TS 24.147 5.3.2.5.2",
			"The focus invites the user that a participant's REFER names."},
	[RULE_CONFERENCE_EVENT] = {"as.conference-event", "TS 24.147 5.3.3.2",
				   "Subscribers to a conference are notified when somebody joins or leaves."},
	[RULE_RECIPIENT_LIST] =
		{"as.recipient-list", "RFC 5366 5",
		 "The focus invites everybody on the list in the INVITE that creates a conference."},
	[RULE_SESSION_REPLACES] =
		{"as.session-replaces", "RFC 3261 19.1.5",
		 "An invitation carries the Replaces or Session-Replaces that came in the invitee's URI."},
	[RULE_MSRP_SWITCH] = {"as.msrp-switch", "RFC 7701 6.1",
			      "What one member of a group chat sends is copied to all the others."},
	[RULE_NO_RCS] = {"as.no-rcs", "TS 102 901 4.5.1.4",
			 "A capability query to a user who is not provisioned for RCS gets 404."},
	[RULE_PRESENCE_CONSENT] = {"as.presence-consent", "RFC 3856 6.6.2",
				   "A watcher learns nothing until the presentity has allowed it."},
	[RULE_PRESENCE_NOTIFY] =
		{"as.presence-notify", "RFC 3856 6.7",
		 "Watchers are notified when they are allowed, and whenever the published state changes."},
	[RULE_WATCHER_INFO] =
		{"as.watcher-info", "RFC 3857 4.7",
		 "A presentity that subscribes to its watchers is notified of each change among them."},
	[RULE_RESOURCE_LIST] = {"as.resource-list", "RFC 4662 6",
				"For a subscription to a list, the server itself subscribes to each member."},
};
