#include "common/dialog/leg.h"

#include <stdlib.h>

#include "common/base/text.h"
#include "common/base/json.h"
#include "common/headers/uri.h"

void leg_open(struct leg *leg, const char *from, const char *to, const char *target, const char *route)
{
	*leg = (struct leg){
		.call_id = xstrdup(random_token().text),
		.from = xasprintf("%s;tag=%s", from, random_token().text),
		.to = xstrdup(to),
		.target = xstrdup(target),
		.route = xstrdup(route),
	};
}

void leg_refresh(struct leg *leg, msg_t *msg)
{
	const sip_contact_t *contact = sip_object(msg)->sip_contact;

	if (contact && contact->m_url->url_type != url_any)
		xreplace(&leg->target, uri_text(msg, contact->m_url));
}

void leg_confirm(struct leg *leg, msg_t *response)
{
	xreplace(&leg->to, header_get(response, "To"));
	xreplace(&leg->route,
		 values_join(response, values_reversed(response, header_values(response, "Record-Route"))));
	leg_refresh(leg, response);
}

void leg_accept(struct leg *leg, msg_t *request, msg_t *response)
{
	xreplace(&leg->call_id, sip_object(request)->sip_call_id->i_id);
	xreplace(&leg->from, header_get(response ?: request, "To"));
	xreplace(&leg->to, header_get(request, "From"));
	xreplace(&leg->route, values_join(request, header_values(request, "Record-Route")));
	leg_refresh(leg, request);
}

static bool has_tag(const char *party, const char *tag, bool if_none)
{
	su_home_t home[1] = {SU_HOME_INIT(home)};
	const sip_to_t *parsed = party ? sip_to_make(home, party) : NULL;
	bool found = parsed && (parsed->a_tag ? text_equal_nocase(parsed->a_tag, tag) : if_none);

	su_home_deinit(home);
	return found;
}

bool leg_matches(const struct leg *leg, const sip_t *request)
{
	return text_equal(leg->call_id, request->sip_call_id->i_id) &&
	       has_tag(leg->from, request->sip_to->a_tag, false) &&
	       has_tag(leg->to, request->sip_from->a_tag, true);
}

msg_t *leg_request(struct leg *leg, const char *method)
{
	leg->cseq += !text_equal(method, "ACK");
	msg_t *request = message_request(method, leg->target, leg->from, leg->to, leg->call_id, leg->cseq);

	if (request && leg->route && !header_set_values(request, "Route", values_split(request, leg->route))) {
		msg_destroy(request);
		return NULL;
	}
	return request;
}

void leg_clear(struct leg *leg)
{
	free(leg->call_id);
	free(leg->from);
	free(leg->to);
	free(leg->target);
	free(leg->route);
	*leg = (struct leg){0};
}

json_t *leg_to_json(const struct leg *leg)
{
	return json_pack("{so so so so so sI}", "call_id", json_text(leg->call_id), "from",
			 json_text(leg->from), "to", json_text(leg->to), "target", json_text(leg->target),
			 "route", json_text(leg->route), "cseq", (json_int_t)leg->cseq);
}

bool leg_from_json(struct leg *leg, const json_t *json)
{
	*leg = (struct leg){
		.call_id = xstrdup(json_member_text(json, "call_id")),
		.from = xstrdup(json_member_text(json, "from")),
		.to = xstrdup(json_member_text(json, "to")),
		.target = xstrdup(json_member_text(json, "target")),
		.route = xstrdup(json_member_text(json, "route")),
		.cseq = json_integer_value(json_object_get(json, "cseq")),
	};
	return leg->call_id && leg->from && leg->to;
}
