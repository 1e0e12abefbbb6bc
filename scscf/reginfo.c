/* The registration state as a document (RFC 3680 5; TS 24.229 5.4.2.1.2), with GRUUs (RFC 5628). */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/xml/xml.h"
#include "scscf/gruu.h"
#include "scscf/identity.h"
#include "scscf/watcher.h"

struct document {
	msg_t *msg; /* holds the scratch strings */
	struct buffer xml;
	const struct subscriber *subscriber;
};

static const char *escaped(const struct document *document, const char *text)
{
	return xml_escape(msg_home(document->msg), text);
}

/* Each keeps its value as it stood in the Contact, quotes and all. */
static void write_params(struct document *document, const sip_contact_t *contact)
{
	for (const msg_param_t *param = contact ? contact->m_params : NULL; param && *param; param++) {
		int length = (int)strcspn(*param, "=");
		const char *name = message_printf(document->msg, "%.*s", length, *param);
		const char *value = *param + length + ((*param)[length] == '=');
		if (!text_equal_nocase(name, "q"))
			buffer_printf(&document->xml, "<unknown-param name=\"%s\">%s</unknown-param>\n",
				      escaped(document, name), escaped(document, value));
	}
}

static void write_gruus(struct document *document, const char *aor, const struct binding *binding)
{
	const char *public = gruu_public(document->msg, aor, binding);
	const char *temporary = gruu_temporary(document->msg, binding);
	if (public)
		buffer_printf(&document->xml, "<gr:pub-gruu uri=\"%s\"/>\n", escaped(document, public));
	if (public && temporary)
		buffer_printf(&document->xml, "<gr:temp-gruu uri=\"%s\" first-cseq=\"%u\"/>\n",
			      escaped(document, temporary), binding->cseq);
}

/* A contact is "created", not "registered", for the identities that came with the one in the REGISTER. */
static const char *event_of(const struct binding *binding, const char *aor, bool withdrawn)
{
	if (withdrawn)
		return binding_event_name(BINDING_REJECTED);
	if (binding->event == BINDING_REGISTERED && !identity_equal(binding->impu, aor))
		return "created";
	return binding_event_name(binding->event);
}

static void write_contact(struct document *document, const char *aor, const char *registration_id,
			  const struct binding *binding, bool withdrawn)
{
	const sip_contact_t *contact = *binding->params ? binding_contact(document->msg, binding) : NULL;
	bool active = binding_is_live(binding) && !withdrawn;
	buffer_printf(&document->xml, "<contact id=\"%s-%s\" state=\"%s\" event=\"%s\" expires=\"%u\"",
		      registration_id, binding->id.text, active ? "active" : "terminated",
		      event_of(binding, aor, withdrawn), active ? binding_remaining_s(binding) : 0);
	if (contact && contact->m_q)
		buffer_printf(&document->xml, " q=\"%s\"", escaped(document, contact->m_q));
	buffer_printf(&document->xml, ">\n<uri>%s</uri>\n", escaped(document, binding->uri));
	write_params(document, contact);
	if (active)
		write_gruus(document, aor, binding);
	buffer_printf(&document->xml, "</contact>\n");
}

/* `withdrawn`: the identity has been barred or taken out of the set. */
static void write_registration(struct document *document, const char *aor, bool withdrawn)
{
	unsigned hash;
	HASH_VALUE(aor, strlen(aor), hash);
	const char *id = message_printf(document->msg, "%08x", hash);
	bool active = !withdrawn && subscriber_remaining_s(document->subscriber);
	buffer_printf(&document->xml, "<registration aor=\"%s\" id=\"%s\" state=\"%s\">\n",
		      escaped(document, aor), id, active ? "active" : "terminated");
	for (const struct binding *binding = document->subscriber->bindings; binding; binding = binding->next) {
		if (!binding->emergency)
			write_contact(document, aor, id, binding, withdrawn);
	}
	buffer_printf(&document->xml, "</registration>\n");
}

void reginfo_set_body(msg_t *notify, const struct subscriber *subscriber, const struct profile *former,
		      unsigned version)
{
	const struct profile *profile = subscriber->profile;
	struct document document = {.msg = notify, .subscriber = subscriber};
	buffer_printf(&document.xml,
		      XML_DECLARATION
		      "<reginfo xmlns=\"urn:ietf:params:xml:ns:reginfo\" "
		      "xmlns:gr=\"urn:ietf:params:xml:ns:gruuinfo\" version=\"%u\" state=\"full\">\n",
		      version);
	for (size_t i = 0; i < profile->identity_count; i++) {
		if (identity_is_usable(&profile->identities[i]))
			write_registration(&document, profile->identities[i].uri, false);
	}
	for (size_t i = 0; former && i < former->identity_count; i++) {
		const url_t *url = uri_parse(notify, former->identities[i].uri);
		const struct profile_identity *now = url ? profile_find_identity(profile, url) : NULL;
		if (identity_is_usable(&former->identities[i]) && (!now || now->barred))
			write_registration(&document, former->identities[i].uri, true);
	}
	buffer_printf(&document.xml, "</reginfo>\n");
	message_set_body(notify, "application/reginfo+xml", document.xml.text, document.xml.length);
	free(document.xml.text);
}
