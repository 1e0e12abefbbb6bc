/* Reads an InitialFilterCriteria element. Compiled expressions are large, so equal criteria are read once. */
#include "common/profile/criterion.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include <sofia-sip/url.h>

#include "common/base/text.h"
#include "common/profile/pattern.h"
#include "common/profile/profile.h"

enum match {
	MATCH_WHOLE,
	MATCH_ANYWHERE,
};

static struct criterion *criteria;

static bool read_pattern(const xmlNode *element, enum match match, int flags, regex_t **regex,
			 struct error *error)
{
	char why[128];
	char *text = element_text(element);
	if (!text)
		return true;
	/* Anchored, a search is one pass over the text instead of one from each character. */
	char *anchored = xasprintf(match == MATCH_WHOLE ? "^(%s)$" : "^.*(%s)", text);
	*regex = xcalloc(1, sizeof **regex);
	if (!pattern_compile(*regex, anchored, REG_NOSUB | flags, why, sizeof why)) {
		element_fail(element, error, "has a bad regular expression \"%.60s\": %s", text, why);
		free(*regex);
		*regex = NULL;
	}
	free(anchored);
	free(text);
	return *regex != NULL;
}

static bool read_named_content(const xmlNode *element, const char *name, struct trigger *trigger,
			       struct error *error)
{
	return read_pattern(xml_child(element, name), MATCH_WHOLE, REG_ICASE, &trigger->name, error) &&
	       (trigger->name || element_fail(element, error, "needs a <%s>", name)) &&
	       read_pattern(xml_child(element, "Content"), MATCH_ANYWHERE, 0, &trigger->content, error);
}

static bool read_registration_types(const xmlNode *spt, struct trigger *trigger, struct error *error)
{
	XML_FOREACH(element, xml_child(spt, "Extension"), "RegistrationType") {
		int type = 0;
		if (!element_number(element, IFC_DE_REGISTRATION, &type, error))
			return false;
		trigger->registration_types |= 1U << type;
	}
	return true;
}

static const xmlNode *find_condition(const xmlNode *spt, enum trigger_kind *kind)
{
	static const char *const names[] = {
		[TRIGGER_REQUEST_URI] = "RequestURI", [TRIGGER_METHOD] = "Method",
		[TRIGGER_HEADER] = "SIPHeader",       [TRIGGER_SESSION_CASE] = "SessionCase",
		[TRIGGER_SDP] = "SessionDescription",
	};
	const xmlNode *condition = NULL;
	size_t count = 0;
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		XML_FOREACH(element, spt, names[i]) {
			condition = element;
			*kind = (enum trigger_kind)i;
			count++;
		}
	return count == 1 ? condition : NULL;
}

static bool read_condition(su_home_t *home, const xmlNode *spt, struct trigger *trigger, struct error *error)
{
	int session_case = 0;
	const xmlNode *element = find_condition(spt, &trigger->kind);
	if (!element)
		return element_fail(spt, error,
				    "needs exactly one of RequestURI, Method, SIPHeader, SessionCase "
				    "and SessionDescription");
	switch (trigger->kind) {
	case TRIGGER_REQUEST_URI:
		return read_pattern(element, MATCH_ANYWHERE, 0, &trigger->content, error);
	case TRIGGER_METHOD:
		trigger->method = xml_text(home, element);
		return (*trigger->method || element_fail(element, error, "is empty")) &&
		       read_registration_types(spt, trigger, error);
	case TRIGGER_HEADER:
		return read_named_content(element, "Header", trigger, error);
	case TRIGGER_SDP:
		return read_named_content(element, "Line", trigger, error);
	case TRIGGER_SESSION_CASE:
		break;
	}
	if (!element_number(element, IFC_ORIGINATING_CDIV, &session_case, error))
		return false;
	trigger->session_case = (enum ifc_session_case)session_case;
	return true;
}

static bool read_groups(struct criterion *criterion, const xmlNode *spt, const struct trigger *trigger,
			struct error *error)
{
	size_t count = element_count(spt, "Group");
	if (count == 0 || count > PROFILE_TRIGGER_LIMIT)
		return element_fail(spt, error, "needs from 1 to %d <Group> elements", PROFILE_TRIGGER_LIMIT);
	criterion->members =
		xrealloc(criterion->members, (criterion->member_count + count) * sizeof *criterion->members);
	XML_FOREACH(group, spt, "Group") {
		struct membership *member = &criterion->members[criterion->member_count++];
		member->trigger = trigger;
		if (!element_number(group, INT_MAX, &member->group, error))
			return false;
	}
	return true;
}

static int by_group(const void *a, const void *b)
{
	return ((const struct membership *)a)->group - ((const struct membership *)b)->group;
}

static bool read_trigger_point(struct criterion *criterion, const xmlNode *point, struct error *error)
{
	if (!point)
		return true;
	size_t count = element_count(point, "SPT");
	if (count == 0 || count > PROFILE_TRIGGER_LIMIT)
		return element_fail(point, error, "needs from 1 to %d <SPT> elements", PROFILE_TRIGGER_LIMIT);
	if (!xml_child(point, "ConditionTypeCNF"))
		return element_fail(point, error, "needs a <ConditionTypeCNF>");
	criterion->triggers = xcalloc(count, sizeof *criterion->triggers);
	XML_FOREACH(spt, point, "SPT") {
		struct trigger *trigger = &criterion->triggers[criterion->trigger_count++];
		if (!element_flag(xml_child(spt, "ConditionNegated"), &trigger->negated, error) ||
		    !read_condition(criterion->home, spt, trigger, error) ||
		    !read_groups(criterion, spt, trigger, error))
			return false;
	}
	qsort(criterion->members, criterion->member_count, sizeof *criterion->members, by_group);
	return element_flag(xml_child(point, "ConditionTypeCNF"), &criterion->conjunctive, error);
}

static bool is_sip_uri(su_home_t *home, const char *text)
{
	const url_t *url = text && !strpbrk(text, " \t\r\n<>\"") ? url_make(home, text) : NULL;
	return url && (url->url_type == url_sip || url->url_type == url_sips) && url->url_host &&
	       *url->url_host;
}

static bool read_server(struct criterion *criterion, const xmlNode *server, struct error *error)
{
	struct ifc *ifc = &criterion->ifc;
	int handling = IFC_SESSION_CONTINUED;
	ifc->server_name = xml_text(criterion->home, xml_child(server, "ServerName"));
	if (!is_sip_uri(criterion->home, ifc->server_name))
		return element_fail(server, error, "needs a <ServerName> that is a SIP URI, not \"%.80s\"",
				    ifc->server_name ? ifc->server_name : "");
	if (!element_number(xml_child(server, "DefaultHandling"), IFC_SESSION_TERMINATED, &handling, error))
		return false;
	ifc->default_handling = (enum ifc_default_handling)handling;
	const char *info = xml_text(criterion->home, xml_child(server, "ServiceInfo"));
	ifc->service_info = info && *info ? info : NULL;
	ifc->include_register_request = element_in_extension(server, "IncludeRegisterRequest") != NULL;
	ifc->include_register_response = element_in_extension(server, "IncludeRegisterResponse") != NULL;
	return true;
}

/* A misspelt TriggerPoint would otherwise make a criterion that matches everything. */
static bool check_children(const xmlNode *element, struct error *error)
{
	static const char *const known[] = {"Priority", "TriggerPoint", "ApplicationServer",
					    "ProfilePartIndicator", "Extension"};
	for (const xmlNode *child = element->children; child; child = child->next) {
		bool ok = child->type != XML_ELEMENT_NODE || child->ns != element->ns;
		for (size_t i = 0; i < ARRAY_SIZE(known); i++)
			ok = ok || xml_is(child, known[i]);
		if (!ok)
			return element_fail(child, error, "does not belong in <InitialFilterCriteria>");
	}
	if (!xml_child(element, "Priority") || !xml_child(element, "ApplicationServer"))
		return element_fail(element, error, "needs a <Priority> and an <ApplicationServer>");
	return true;
}

static bool read_criterion(struct criterion *criterion, const xmlNode *element, struct error *error)
{
	int part = IFC_PART_COMMON;
	if (!check_children(element, error) ||
	    !element_number(xml_child(element, "ProfilePartIndicator"), IFC_PART_UNREGISTERED, &part, error))
		return false;
	criterion->ifc.part = (enum ifc_profile_part)part;
	return element_number(xml_child(element, "Priority"), INT_MAX, &criterion->ifc.priority, error) &&
	       read_server(criterion, xml_child(element, "ApplicationServer"), error) &&
	       read_trigger_point(criterion, xml_child(element, "TriggerPoint"), error);
}

static void free_pattern(regex_t *regex)
{
	if (regex)
		regfree(regex);
	free(regex);
}

static void criterion_free(struct criterion *criterion)
{
	for (size_t i = 0; i < criterion->trigger_count; i++) {
		free_pattern(criterion->triggers[i].name);
		free_pattern(criterion->triggers[i].content);
	}
	free(criterion->triggers);
	free(criterion->members);
	su_home_unref(criterion->home);
	free(criterion);
}

static struct criterion *criterion_new(const xmlNode *element, const char *source, struct error *error)
{
	struct criterion *criterion = xcalloc(1, sizeof *criterion);
	criterion->home = su_home_new(sizeof *criterion->home);
	if (!read_criterion(criterion, element, error)) {
		criterion_free(criterion);
		return NULL;
	}
	criterion->source = su_strdup(criterion->home, source);
	HASH_ADD_KEYPTR(hh, criteria, criterion->source, strlen(source), criterion);
	return criterion;
}

const struct ifc *criterion_read(xmlNode *element, struct error *error)
{
	struct criterion *criterion;
	xmlBuffer *buffer = xmlBufferCreate();
	xmlNodeDump(buffer, element->doc, element, 0, 0);
	const char *source = (const char *)xmlBufferContent(buffer);
	HASH_FIND_STR(criteria, source, criterion);
	if (!criterion)
		criterion = criterion_new(element, source, error);
	xmlBufferFree(buffer);
	return criterion ? criterion_ref(&criterion->ifc) : NULL;
}

const struct ifc *criterion_ref(const struct ifc *ifc)
{
	CONTAINER_OF(ifc, struct criterion, ifc)->references++;
	return ifc;
}

void criterion_unref(const struct ifc *ifc)
{
	struct criterion *criterion = CONTAINER_OF(ifc, struct criterion, ifc);
	if (--criterion->references > 0)
		return;
	HASH_DEL(criteria, criterion);
	criterion_free(criterion);
}
