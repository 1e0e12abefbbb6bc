/* Evaluates triggers (TS 29.228 B.2.3 and annex F). */
#include "common/profile/criterion.h"

#include <string.h>

#include <sofia-sip/msg_header.h>
#include <sofia-sip/sip_header.h>

#include "common/base/text.h"
#include "common/headers/uri.h"
#include "common/headers/wire.h"
#include "common/media/sdptext.h"

static bool matches(const regex_t *regex, const char *text)
{
	return !regex || (text && regexec(regex, text, 0, NULL, 0) == 0);
}

/* A number triggers alike as a tel URI and as a SIP URI with user=phone. */
static bool number_matches(su_home_t *home, const regex_t *regex, const url_t *url)
{
	static const char scheme[] = "tel:", context[] = ";phone-context=";
	struct identity_key key = identity_key_of(url);
	if (!text_starts(key.text, scheme))
		return false;
	const char *number = key.text + strlen(scheme);
	if (matches(regex, key.text) || matches(regex, number))
		return true;
	const char *domain = strstr(number, context);
	if (!domain)
		return false;
	domain += strlen(context);
	return matches(regex, domain) ||
	       matches(regex, su_sprintf(home, "sip:%s@%s;user=phone", number, domain));
}

/* Annex F matches the host and port, or the number; most profiles are written for the whole URI. Either does.
 */
static bool uri_matches(su_home_t *home, const regex_t *regex, const url_t *url)
{
	const char *host =
		url->url_port ? su_sprintf(home, "%s:%s", url->url_host, url->url_port) : url->url_host;
	return matches(regex, url_as_string(home, url)) || matches(regex, host) ||
	       number_matches(home, regex, url);
}

/* Entry by entry like the other routes, though the parser leaves its lines as text. */
static bool record_route_matches(su_home_t *home, const regex_t *regex, const char *line)
{
	for (const sip_record_route_t *entry = sip_record_route_make(home, line); entry; entry = entry->r_next)
		if (matches(regex, wire_field(home, (const msg_header_t *)entry)))
			return true;
	return false;
}

static bool header_matches(su_home_t *home, const struct trigger *trigger, const msg_header_t *header)
{
	const msg_hclass_t *class = header->sh_class;
	if (class == sip_unknown_class)
		return matches(trigger->name, header->sh_unknown->un_name) &&
		       matches(trigger->content, header->sh_unknown->un_value);
	if (!class->hc_name || !*class->hc_name)
		return false;
	if (!matches(trigger->name, class->hc_name) &&
	    !(*class->hc_short && matches(trigger->name, class->hc_short)))
		return false;
	if (!trigger->content)
		return true;
	if (class->hc_hash == sip_record_route_hash)
		return record_route_matches(home, trigger->content, header->sh_generic->g_string);
	return matches(trigger->content, wire_field(home, header));
}

/* After its first line, a parsed message is an array of header lists, with those of extensions at the end. */
static bool any_header_matches(su_home_t *home, const struct trigger *trigger, const sip_t *sip)
{
	msg_header_t *const *end = (msg_header_t *const *)((const char *)sip + sip->sip_size);
	for (msg_header_t *const *list = (msg_header_t *const *)&sip->sip_via; list < end; list++) {
		if ((const void *)*list == sip->sip_error)
			continue;
		for (const msg_header_t *header = *list; header; header = header->sh_next)
			if (header_matches(home, trigger, header))
				return true;
	}
	return false;
}

static bool section_matches(const struct trigger *trigger, const struct sdptext_section *section)
{
	for (size_t i = 0; i < section->line_count; i++) {
		const char *line = section->lines[i];
		if (matches(trigger->name, (char[]){line[0], '\0'}) && matches(trigger->content, line + 2))
			return true;
	}
	return false;
}

static bool sdp_matches(su_home_t *home, const struct trigger *trigger, const sip_t *sip)
{
	const struct sdptext *sdp = sdptext_from_sip(home, sip);
	for (size_t i = 0; sdp && i < sdp->media_count; i++)
		if (section_matches(trigger, &sdp->media[i]))
			return true;
	return sdp && section_matches(trigger, &sdp->session);
}

static bool method_matches(const struct trigger *trigger, const struct ifc_request *request)
{
	const sip_request_t *line = request->sip->sip_request;
	if (!text_equal_nocase(trigger->method, line->rq_method_name))
		return false;
	return line->rq_method != sip_method_register || !trigger->registration_types ||
	       trigger->registration_types & 1U << request->registration_type;
}

static bool condition_holds(su_home_t *home, const struct trigger *trigger, const struct ifc_request *request)
{
	switch (trigger->kind) {
	case TRIGGER_REQUEST_URI:
		return uri_matches(home, trigger->content, request->sip->sip_request->rq_url);
	case TRIGGER_METHOD:
		return method_matches(trigger, request);
	case TRIGGER_HEADER:
		return any_header_matches(home, trigger, request->sip);
	case TRIGGER_SESSION_CASE:
		return trigger->session_case == request->session_case;
	case TRIGGER_SDP:
		return sdp_matches(home, trigger, request->sip);
	}
	return false;
}

/* In CNF one true trigger settles its group and one false group settles the whole; DNF is the mirror image. */
static bool trigger_point_holds(su_home_t *home, const struct criterion *criterion,
				const struct ifc_request *request)
{
	const struct membership *member = criterion->members, *end = member + criterion->member_count;
	while (member < end) {
		bool settled = false;
		for (int group = member->group; member < end && member->group == group; member++)
			settled = settled || (condition_holds(home, member->trigger, request) !=
					      member->trigger->negated) == criterion->conjunctive;
		if (!settled)
			return !criterion->conjunctive;
	}
	return criterion->conjunctive;
}

static enum ifc_profile_part part_for(const struct ifc_request *request)
{
	bool registered = request->session_case == IFC_ORIGINATING ||
			  request->session_case == IFC_TERMINATING_REGISTERED ||
			  (request->session_case == IFC_ORIGINATING_CDIV && request->registered);
	return registered ? IFC_PART_REGISTERED : IFC_PART_UNREGISTERED;
}

bool ifc_matches(const struct ifc *ifc, const struct ifc_request *request)
{
	const struct criterion *criterion = CONTAINER_OF(ifc, struct criterion, ifc);
	if (ifc->part != IFC_PART_COMMON && ifc->part != part_for(request))
		return false;
	if (criterion->member_count == 0)
		return true;
	su_home_t home[1] = {SU_HOME_INIT(home)};
	bool holds = trigger_point_holds(home, criterion, request);
	su_home_deinit(home);
	return holds;
}
