/* Creating, finding and ending conferences. */
#include "as/conference/conference.h"

#include <stdlib.h>

#include <utlist.h>

#include "as/services.h"
#include "common/base/log.h"
#include "common/media/body.h"
#include "common/xml/xml.h"

static void conference_end(struct conference *conference)
{
	while (conference->participants)
		participant_release(conference->participants);
	while (conference->subscriptions)
		subscription_end(conference->subscriptions, "noresource");
	HASH_DEL(conference->as->conferences, conference);
	timer_stop(&conference->mixing);
	origin_clear(&conference->origin);
	free(conference->name);
	free(conference->uri);
	free(conference->contact);
	free(conference->subject);
	free(conference);
}

void conference_shrunk(struct conference *conference, bool creator_left)
{
	const struct participant *remaining;
	DL_SEARCH_SCALAR(conference->participants, remaining, joined, true);
	if (!remaining || (creator_left && conference->media->ends_with_creator))
		conference_end(conference);
	else
		subscriptions_notify(conference->subscriptions, RULE_CONFERENCE_EVENT);
}

void conferences_stop(struct as *as)
{
	while (as->conferences)
		conference_end(as->conferences);
}

/* Its URI cannot be guessed, and knowing it is the right to dial in. */
static struct conference *conference_new(struct txn *txn, const struct conference_media *media)
{
	struct as *as = txn_owner(txn);
	struct conference *conference = xcalloc(1, sizeof *conference);
	conference->as = as;
	conference->media = media;
	conference->origin = origin_of(txn);
	conference->subject = xstrdup(header_get(txn_request(txn), "Subject"));
	conference->name = xasprintf("conf-%s", random_token().text);
	conference->uri = xasprintf("sip:%s@%s", conference->name, as->node->self->name);
	conference->contact = xasprintf("<%s>;isfocus%s", conference->uri, media->features);
	HASH_ADD_KEYPTR(hh, as->conferences, conference->name, strlen(conference->name), conference);
	return conference;
}

struct recipients {
	const url_t **urls;
	size_t count, limit;
};

/* RFC 4826 3.2: lists hold entries and further lists. */
static bool collect_recipients(msg_t *request, const xmlNode *parent, struct recipients *recipients,
			       struct error *error)
{
	XML_FOREACH(entry, parent, "entry") {
		const char *uri = xml_attribute(msg_home(request), entry, "uri");
		const url_t *url = uri ? url_make(msg_home(request), uri) : NULL;
		if (!url || !*identity_key_of(url).text)
			return error_set(error, "an entry has no SIP or tel URI");
		if (recipients->count == recipients->limit)
			return error_set(error, "it has more than %zu entries: see participants",
					 recipients->limit);
		recipients->urls[recipients->count++] = url;
	}
	XML_FOREACH(list, parent, "list")
		if (!collect_recipients(request, list, recipients, error))
			return false;
	return true;
}

/* RFC 5366. False if it has refused. */
static bool read_recipients(struct txn *txn, struct recipients *recipients)
{
	const struct as *as = txn_owner(txn);
	msg_t *request = txn_request(txn);
	struct body_part part;
	struct error error;
	*recipients = (struct recipients){.limit = as->settings.participants - 1};
	if (!body_find(txn_sip(txn), "application/resource-lists+xml", &part))
		return true;
	recipients->urls = message_alloc(request, recipients->limit * sizeof *recipients->urls);
	xmlDoc *doc = xml_read(part.data, part.size, error.text, sizeof error.text);
	if (!doc || !collect_recipients(request, xmlDocGetRootElement(doc), recipients, &error))
		txn_reject(txn, 400, "the recipient list is unusable: %s", error.text);
	xmlFreeDoc(doc);
	return !txn_answered(txn);
}

static void invite_recipients(struct conference *conference, const struct recipients *recipients,
			      msg_t *request)
{
	struct rule_notes notes = {0};
	for (size_t i = 0; i < recipients->count && rule_ask(&notes, RULE_RECIPIENT_LIST); i++) {
		const char *uri = uri_text(request, recipients->urls[i]);
		if (!participant_named(conference, uri) &&
		    !participant_invite(conference, recipients->urls[i], conference->origin.identity, notes))
			log_warning("%s cannot invite %s: no port is left, or the URI is malformed",
				    conference->uri, uri);
	}
}

/* Only the operator's own users, since the focus will make calls in the creator's name. */
static bool is_home_user(struct txn *txn)
{
	const struct as *as = txn_owner(txn);
	const char *identity = asserted_identity(txn_request(txn));
	const url_t *url = identity ? uri_parse(txn_request(txn), identity) : NULL;
	return url && (txn_data(txn)->session_case == SESSION_ORIGINATING ||
		       (url->url_host && network_is_home(as->node->network, url->url_host)));
}

/* TS 24.147 5.3.2.3.1 */
static void create(struct txn *txn)
{
	const struct as *as = txn_owner(txn);
	const struct conference_media *media = media_offered(txn_request(txn));
	struct recipients recipients;
	if (!is_home_user(txn))
		txn_reject(txn, 403, "only a user of this network may create a conference");
	else if (!media)
		txn_reject(txn, 488, "the offer has neither audio nor MSRP");
	else if (HASH_COUNT(as->conferences) >= as->settings.conferences)
		txn_reject(txn, 486, "there are too many conferences: see conferences");
	if (txn_answered(txn) || !read_recipients(txn, &recipients))
		return;

	struct conference *conference = conference_new(txn, media);
	struct participant *creator = participant_dial_in(conference, txn);
	if (!creator) {
		conference_end(conference);
		return;
	}
	creator->is_creator = true;
	invite_recipients(conference, &recipients, txn_request(txn));
}

static struct participant *find_sender(const struct conference *conference, struct txn *txn)
{
	struct participant *participant;
	DL_FOREACH(conference->participants, participant)
		if (asserts_identity(txn_request(txn), participant->identity))
			break;
	return participant;
}

static void on_conference_request(struct conference *conference, struct txn *txn)
{
	sip_method_t method = txn_sip(txn)->sip_request->rq_method;
	struct participant *sender = find_sender(conference, txn);
	if (method == sip_method_invite)
		participant_dial_in(conference, txn);
	else if (!sender)
		txn_reject(txn, 403, "the sender is not a participant of the conference");
	else if (method == sip_method_refer)
		refer_receive(sender, txn, NULL);
	else if (method == sip_method_subscribe)
		roster_subscribe(sender, txn, NULL);
	else
		endpoint_refuse_method(txn, FOCUS_METHODS);
}

bool conference_takes(struct txn *txn)
{
	const struct as *as = txn_owner(txn);
	const sip_request_t *line = txn_sip(txn)->sip_request;
	struct conference *conference = NULL;
	if (line->rq_url->url_user && proxy_is_self(as->proxy, line->rq_url))
		HASH_FIND_STR(as->conferences, line->rq_url->url_user, conference);
	if (conference)
		on_conference_request(conference, txn);
	else if (!text_equal(identity_key_of(line->rq_url).text, as->factory.text))
		return false;
	else if (line->rq_method == sip_method_invite)
		create(txn);
	else
		endpoint_refuse_method(txn, "INVITE, ACK, CANCEL, OPTIONS");
	return true;
}

void conferences_list(void *as, struct admin_request *request)
{
	json_t *list = json_array();
	for (const struct conference *conference = ((struct as *)as)->conferences; conference;
	     conference = conference->hh.next) {
		json_t *participants = json_array();
		const struct participant *participant;
		DL_FOREACH(conference->participants, participant)
			json_array_append_new(participants,
					      json_pack("{ss sb}", "identity", participant->identity, "joined",
							participant->joined));
		json_array_append_new(list, json_pack("{ss ss so}", "uri", conference->uri, "media",
						      conference->media->type, "participants", participants));
	}
	admin_reply(request, 200, json_pack("{so}", "conferences", list));
}
