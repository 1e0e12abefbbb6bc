/* Published state (RFC 3903) and its composition into one PIDF document (RFC 3863). */
#include "as/presence/presence.h"

#include <stdlib.h>

#include <utlist.h>

#include "common/xml/xml.h"

enum {
	PUBLICATIONS_PER_PRESENTITY = 8,
	DOCUMENT_LIMIT = 8192,
};

struct publication {
	struct presentity *presentity;
	struct random_token tag;
	xmlDoc *document;
	struct timer expiry;
	struct publication *prev, *next;
};

static void publication_free(struct publication *publication)
{
	DL_DELETE(publication->presentity->publications, publication);
	publication->presentity->as->publication_count--;
	timer_stop(&publication->expiry);
	xmlFreeDoc(publication->document);
	free(publication);
}

void publications_clear(struct presentity *presentity)
{
	while (presentity->publications)
		publication_free(presentity->publications);
}

static void on_expiry(struct timer *timer)
{
	struct publication *publication = CONTAINER_OF(timer, struct publication, expiry);
	struct presentity *presentity = publication->presentity;
	publication_free(publication);
	subscriptions_notify(presentity->watchers, RULE_PRESENCE_NOTIFY);
	presentity_tidy(presentity);
}

/* NULL if it has refused. */
static xmlDoc *read_document(struct txn *txn)
{
	const sip_t *sip = txn_sip(txn);
	char why[200] = "its root is not <presence>";
	if (!sip->sip_content_type || !text_equal_nocase(sip->sip_content_type->c_type, PIDF_TYPE)) {
		msg_t *response = txn_response(txn, 415);
		header_set(response, "Accept", PIDF_TYPE);
		txn_reject_with(txn, response, "presence is published as " PIDF_TYPE);
		return NULL;
	}
	if (sip->sip_payload->pl_len > DOCUMENT_LIMIT) {
		txn_reject(txn, 413, "a presence document may have %d bytes", DOCUMENT_LIMIT);
		return NULL;
	}
	xmlDoc *document = xml_read(sip->sip_payload->pl_data, sip->sip_payload->pl_len, why, sizeof why);
	if (xml_is(xmlDocGetRootElement(document), "presence"))
		return document;
	xmlFreeDoc(document);
	txn_reject(txn, 400, "the presence document is unusable: %s", why);
	return NULL;
}

/* A phone that restarts leaves its old publication behind, so the oldest makes way. */
static struct publication *publication_new(struct presentity *presentity)
{
	struct publication *publication;
	unsigned count;
	DL_COUNT(presentity->publications, publication, count);
	if (count == PUBLICATIONS_PER_PRESENTITY)
		publication_free(presentity->publications->prev);
	publication = xcalloc(1, sizeof *publication);
	publication->presentity = presentity;
	DL_PREPEND(presentity->publications, publication);
	presentity->as->publication_count++;
	return publication;
}

/* RFC 3903 6, steps 3 and 5. False if it has refused; *found stays NULL for a first publication. */
static bool find_publication(struct presentity *presentity, struct txn *txn, struct publication **found)
{
	const struct as *as = presentity->as;
	const char *tag = header_get(txn_request(txn), "SIP-If-Match");
	DL_FOREACH(presentity->publications, *found)
		if (text_equal((*found)->tag.text, tag))
			return true;
	if (tag)
		txn_reject(txn, 412, "no publication has that entity tag: it has expired or been replaced");
	else if (!txn_sip(txn)->sip_payload)
		txn_reject(txn, 400, "it has neither a body nor SIP-If-Match");
	else if (as->publication_count >= as->node->network->limits.subscriptions)
		txn_reject(txn, 503, "there are too many publications: see limits.subscriptions");
	return !txn_answered(txn);
}

void publication_receive(struct presentity *presentity, struct txn *txn)
{
	struct publication *publication;
	unsigned seconds;
	xmlDoc *document = NULL;
	if (endpoint_refuses_extensions(txn) || !find_publication(presentity, txn, &publication) ||
	    !grant_expires(txn, &seconds) || (txn_sip(txn)->sip_payload && !(document = read_document(txn))))
		return;
	if (!publication)
		publication = publication_new(presentity);
	if (document) {
		xmlFreeDoc(publication->document);
		publication->document = document;
		DL_DELETE(presentity->publications, publication);
		DL_PREPEND(presentity->publications, publication);
	}
	publication->tag = random_token();
	timer_start(&publication->expiry, seconds * UINT64_C(1000), on_expiry);

	msg_t *response = txn_response(txn, 200);
	header_set(response, "SIP-ETag", "%s", publication->tag.text);
	header_set(response, "Expires", "%u", seconds);
	txn_respond(txn, response);
	if (seconds == 0)
		publication_free(publication);
	if (document || seconds == 0)
		subscriptions_notify(presentity->watchers, RULE_PRESENCE_NOTIFY);
}

static bool has_id(su_home_t *home, const xmlNode *root, const char *id)
{
	for (const xmlNode *child = root->children; id && child; child = child->next)
		if (text_equal(xml_attribute(home, child, "id"), id))
			return true;
	return false;
}

/* An id must be unique, so a later publication's element hides an earlier one's. Tuples come first. */
static void merge(su_home_t *home, xmlNode *root, xmlDoc *earlier)
{
	for (xmlNode *child = xmlFirstElementChild(xmlDocGetRootElement(earlier)); child;
	     child = xmlNextElementSibling(child)) {
		if (xml_is(child, "note") || has_id(home, root, xml_attribute(home, child, "id")))
			continue;
		xmlNode *copy = xmlDocCopyNode(child, root->doc, 1), *place = xmlFirstElementChild(root);
		while (xml_is(place, "tuple"))
			place = xmlNextElementSibling(place);
		if (place && xml_is(copy, "tuple"))
			xmlAddPrevSibling(place, copy);
		else
			xmlAddChild(root, copy);
	}
}

const char *publications_compose(const struct presentity *presentity, su_home_t *home)
{
	const struct publication *latest = presentity->publications;
	if (!latest)
		return su_sprintf(
			home,
			XML_DECLARATION
			"<presence xmlns=\"urn:ietf:params:xml:ns:pidf\" entity=\"%s\">"
			"<tuple id=\"none\"><status><basic>closed</basic></status></tuple></presence>\n",
			xml_escape(home, presentity->identity));
	xmlChar *text;
	int size;
	xmlDoc *whole = xmlCopyDoc(latest->document, 1);
	for (const struct publication *earlier = latest->next; earlier; earlier = earlier->next)
		merge(home, xmlDocGetRootElement(whole), earlier->document);
	xmlDocDumpMemoryEnc(whole, &text, &size, "UTF-8");
	const char *copy = su_strdup(home, (const char *)text);
	xmlFree(text);
	xmlFreeDoc(whole);
	return copy;
}
