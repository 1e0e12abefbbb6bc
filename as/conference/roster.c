/* The conference event package (RFC 4575). Each notification has the full state. */
#include "as/conference/conference.h"

#include <stdlib.h>

#include <utlist.h>

#include "common/xml/xml.h"

static void write_user(struct buffer *xml, const struct participant *participant, su_home_t *home)
{
	const char *entity = participant->anonymous ? su_sprintf(home, "sip:anonymous%u@anonymous.invalid",
								 participant->sdp_id)
						    : xml_escape(home, participant->identity);
	buffer_printf(xml,
		      "<user entity=\"%s\"><endpoint entity=\"%s\"><status>connected</status>"
		      "<joining-method>%s</joining-method></endpoint></user>\n",
		      entity, entity, participant->dialled_out ? "dialed-out" : "dialed-in");
}

static void describe_conference(struct subscription *subscription, msg_t *notify)
{
	const struct conference *conference = subscription->resource;
	const struct participant *participant;
	struct buffer xml = {0};
	unsigned count = 0;
	DL_FOREACH(conference->participants, participant)
		count += participant->joined;
	buffer_printf(&xml,
		      XML_DECLARATION
		      "<conference-info xmlns=\"urn:ietf:params:xml:ns:conference-info\" "
		      "entity=\"%s\" state=\"full\" version=\"%u\">\n"
		      "<conference-description><subject>%s</subject></conference-description>\n"
		      "<conference-state><user-count>%u</user-count></conference-state>\n<users>\n",
		      conference->uri, subscription->version + 1,
		      xml_escape(msg_home(notify), conference->subject), count);
	DL_FOREACH(conference->participants, participant)
		if (participant->joined)
			write_user(&xml, participant, msg_home(notify));
	buffer_printf(&xml, "</users>\n</conference-info>\n");
	message_set_body(notify, subscription->package->type, xml.text, xml.length);
	free(xml.text);
}

static const struct event_package conference_package = {
	.type = "application/conference-info+xml",
	.describe = describe_conference,
};

void roster_subscribe(struct participant *subscriber, struct txn *txn, struct endpoint *dialog)
{
	struct conference *conference = subscriber->conference;
	const sip_event_t *event = txn_sip(txn)->sip_event;
	if (!event || !text_equal_nocase(event->o_type, "conference")) {
		msg_t *response = txn_response(txn, 489);
		header_set(response, "Allow-Events", "conference");
		txn_reject_with(txn, response, "a conference has only the event package \"conference\"");
		return;
	}
	struct subscription *subscription = subscription_accept(txn, &(struct subscription_terms){
									     .package = &conference_package,
									     .resource = conference,
									     .list = &conference->subscriptions,
									     .dialog = dialog,
									     .contact = conference->contact,
								     });
	if (subscription)
		xreplace(&subscription->watcher, subscriber->identity);
}
