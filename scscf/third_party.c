#include "scscf/third_party.h"

#include <stdlib.h>
#include <string.h>

#include <utlist.h>

#include "common/base/log.h"
#include "common/xml/xml.h"
#include "scscf/departure.h"
#include "scscf/deregister.h"
#include "scscf/identity.h"

/* A REGISTER under way to a server without which the user may not stay registered. */
struct notice {
	struct scscf *scscf;
	struct label subscriber;
	char *server;
	struct notice *prev, *next;
};

/* What has happened, to be told to each server. */
struct occasion {
	struct subscriber *subscriber;
	msg_t *request, *response;
	enum ifc_registration_type type;
};

struct part {
	const char *type, *text;
	size_t size;
};

static void notice_free(struct notice *notice)
{
	DL_DELETE(notice->scscf->notices, notice);
	free(notice->server);
	free(notice);
}

static void on_response(void *context, msg_t *response)
{
	struct notice *notice = context;
	int status = sip_object(response)->sip_status->st_status;
	if (status < 200)
		return;
	struct subscriber *subscriber = subscriber_named(notice->scscf, notice->subscriber.text);
	if (subscriber && (status == 408 || status / 100 == 5) && rule_ask(NULL, RULE_DEFAULT_TERMINATE)) {
		log_warning(
			"%s is de-registered: its server %s failed with %d, and the default handling says so",
			subscriber_name(subscriber), notice->server, status);
		deregister_user(subscriber, NULL, BINDING_REJECTED, CX_ASSIGN_ADMINISTRATIVE_DEREGISTRATION);
	}
	notice_free(notice);
}

static struct part part_of_message(msg_t *msg)
{
	struct part part = {.type = "message/sip"};
	part.text = message_text(msg, &part.size);
	return part;
}

/* 5.4.1.7A. Only a trusted server is shown the phone's own messages. */
static void add_body(msg_t *msg, const struct occasion *occasion, const struct ifc *ifc, bool trusted)
{
	struct part parts[3];
	size_t count = 0;
	if (ifc->service_info) {
		const char *xml = message_printf(msg,
						 XML_DECLARATION "<ims-3gpp version=\"1\">"
								 "<service-info>%s</service-info></ims-3gpp>\n",
						 xml_escape(msg_home(msg), ifc->service_info));
		parts[count++] = (struct part){"application/3gpp-ims+xml", xml, strlen(xml)};
	}
	if (trusted && occasion->response && ifc->include_register_request)
		parts[count++] = part_of_message(occasion->request);
	if (trusted && occasion->response && ifc->include_register_response)
		parts[count++] = part_of_message(occasion->response);
	if (count == 1)
		message_set_body(msg, parts[0].type, parts[0].text, parts[0].size);
	if (count <= 1)
		return;

	struct random_token boundary = random_token();
	struct buffer body = {0};
	for (size_t i = 0; i < count; i++) {
		buffer_printf(&body, "--%s\r\nContent-Type: %s\r\n\r\n", boundary.text, parts[i].type);
		buffer_append(&body, parts[i].text, parts[i].size);
		buffer_printf(&body, "\r\n");
	}
	buffer_printf(&body, "--%s--\r\n", boundary.text);
	message_set_body(msg, message_printf(msg, "multipart/mixed;boundary=%s", boundary.text), body.text,
			 body.length);
	free(body.text);
}

static msg_t *new_register(const struct scscf *scscf, const char *uri, const char *identity)
{
	char *from = xasprintf("<%s>;tag=%s", scscf->uri, random_token().text);
	char *to = xasprintf("<%s>", identity);
	msg_t *msg = message_request("REGISTER", uri, from, to, random_token().text, 1);
	free(from);
	free(to);
	return msg;
}

static void tell_server(const struct occasion *occasion, const struct profile_identity *identity,
			const struct ifc *ifc)
{
	struct subscriber *subscriber = occasion->subscriber;
	struct scscf *scscf = subscriber->scscf;
	struct rule_notes notes = {0};
	msg_t *msg = rule_ask(&notes, RULE_THIRD_PARTY_REGISTER)
			     ? new_register(scscf, ifc->server_name, identity->uri)
			     : NULL;
	if (!msg)
		return;
	bool trusted = neighbour_is_trusted(proxy_next_neighbour(scscf->proxy, msg));
	header_set(msg, "Contact", "<%s>", scscf->uri);
	header_set(msg, "Expires", "%u", subscriber_remaining_s(subscriber));
	header_copy(msg, occasion->request, CHARGING_VECTOR);
	header_copy(msg, occasion->request, ACCESS_NETWORK_INFO);
	if (trusted || !rule_ask(&notes, RULE_TRUST_DOMAIN))
		header_copy(msg, occasion->request, "P-Visited-Network-ID");
	add_body(msg, occasion, ifc, trusted);
	proxy_route_via_border(scscf->proxy, msg);
	departure_own_request(scscf, msg, PARTY_SERVER, subscriber, NULL, &notes);

	struct notice *notice = NULL;
	if (ifc->default_handling == IFC_SESSION_TERMINATED && occasion->type != IFC_DE_REGISTRATION) {
		notice = xcalloc(1, sizeof(*notice));
		*notice = (struct notice){
			.scscf = scscf, .subscriber = subscriber->id, .server = xstrdup(ifc->server_name)};
		DL_APPEND(scscf->notices, notice);
	}
	struct hop hop = {.timeout_ms = scscf->network->timers.as_ms};
	client_send(scscf->proxy, msg, &hop, &notes, notice ? on_response : NULL, notice);
}

/* The identity that registered, if it is of that service profile and not barred; else the first such. */
static const struct profile_identity *identity_for(const struct occasion *occasion,
						   const struct profile_service *service)
{
	const struct profile *profile = occasion->subscriber->profile;
	const struct profile_identity *identity =
		profile_find_identity(profile, sip_object(occasion->request)->sip_to->a_url);
	for (size_t i = 0; !(identity && identity->service == service && identity_is_usable(identity)); i++) {
		if (i == profile->identity_count)
			return NULL;
		identity = &profile->identities[i];
	}
	return identity;
}

static void tell_servers(const struct occasion *occasion)
{
	const struct profile *profile = occasion->subscriber->profile;
	struct ifc_request request = {.sip = sip_object(occasion->request),
				      .session_case = IFC_ORIGINATING,
				      .registration_type = occasion->type};
	for (size_t i = 0; i < profile->service_count; i++) {
		const struct profile_service *service = &profile->services[i];
		const struct profile_identity *identity =
			service->ifc_count ? identity_for(occasion, service) : NULL;
		size_t position = 0;
		for (const struct ifc *ifc; identity && (ifc = profile_next_ifc(service, &position, &request));)
			tell_server(occasion, identity, ifc);
	}
}

void third_party_register(struct subscriber *subscriber, msg_t *request, msg_t *response,
			  enum ifc_registration_type type)
{
	if (request) {
		tell_servers(&(struct occasion){subscriber, request, response, type});
		return;
	}
	/* The triggers are asked about a REGISTER such as the phone would have sent. */
	char *home = xasprintf("sip:%s", subscriber->scscf->network->domain);
	request = new_register(subscriber->scscf, home, subscriber_name(subscriber));
	free(home);
	if (!request)
		return;
	header_set(request, "Expires", "0");
	tell_servers(&(struct occasion){subscriber, request, NULL, type});
	msg_destroy(request);
}

void third_party_stop(struct scscf *scscf)
{
	struct notice *notice, *next;
	DL_FOREACH_SAFE(scscf->notices, notice, next)
		notice_free(notice);
}
