/* Reads an IMSSubscription. Extensions that it does not know are skipped, as the schema intends. */
#include "common/profile/profile.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/base/text.h"
#include "common/headers/uri.h"
#include "common/profile/criterion.h"

struct shared_set {
	int id;
	struct profile_service criteria;
};

struct profile_shared_sets {
	struct shared_set *sets;
	size_t count;
};

/* Takes the reference. Of equal priorities, the one read first stays first. */
static bool insert_ifc(struct profile_service *service, const struct ifc *ifc, struct error *error)
{
	if (service->ifc_count == PROFILE_IFC_LIMIT) {
		criterion_unref(ifc);
		return error_set(error, "a service profile has more than %d filter criteria",
				 PROFILE_IFC_LIMIT);
	}
	size_t place = service->ifc_count++;
	service->ifcs = xrealloc(service->ifcs, service->ifc_count * sizeof *service->ifcs);
	for (; place > 0 && service->ifcs[place - 1]->priority > ifc->priority; place--)
		service->ifcs[place] = service->ifcs[place - 1];
	service->ifcs[place] = ifc;
	return true;
}

static bool read_criteria(struct profile_service *service, xmlNode *first, struct error *error)
{
	for (xmlNode *element = first; element; element = xml_next(element, "InitialFilterCriteria")) {
		const struct ifc *ifc = criterion_read(element, error);
		if (!ifc || !insert_ifc(service, ifc, error))
			return false;
	}
	return true;
}

static void service_clear(struct profile_service *service)
{
	for (size_t i = 0; i < service->ifc_count; i++)
		criterion_unref(service->ifcs[i]);
	for (size_t i = 0; i < service->allowed_service_count; i++)
		free((char *)service->allowed_services[i]);
	free(service->ifcs);
	free(service->allowed_services);
}

static const struct profile_service *find_shared_set(const struct profile_shared_sets *sets, int id)
{
	for (size_t i = 0; sets && i < sets->count; i++)
		if (sets->sets[i].id == id)
			return &sets->sets[i].criteria;
	return NULL;
}

static bool read_shared_ids(struct profile_service *service, const xmlNode *parent,
			    const struct profile_shared_sets *sets, struct error *error)
{
	XML_FOREACH(element, xml_child(parent, "Extension"), "SharedIFCSetID") {
		int id = 0;
		if (!element_number(element, INT_MAX, &id, error))
			return false;
		const struct profile_service *set = find_shared_set(sets, id);
		if (!set)
			service->missing_shared_set = id;
		for (size_t i = 0; set && i < set->ifc_count; i++)
			if (!insert_ifc(service, criterion_ref(set->ifcs[i]), error))
				return false;
	}
	return true;
}

static bool read_authorization(struct profile_service *service, const xmlNode *parent, struct error *error)
{
	const xmlNode *list = element_in_extension(parent, "ListOfServiceIds");
	size_t count = element_count(list, "ServiceId");
	if (count > 0)
		service->allowed_services = xcalloc(count, sizeof *service->allowed_services);
	XML_FOREACH(element, list, "ServiceId")
		service->allowed_services[service->allowed_service_count++] = xml_text(NULL, element);
	return element_number(xml_child(parent, "SubscribedMediaProfileId"), INT_MAX, &service->media_profile,
			      error);
}

static bool read_identity(struct profile_identity *identity, const xmlNode *element, struct error *error)
{
	int type = PROFILE_PUBLIC_USER;
	const xmlNode *wildcard = element_in_extension(element, "WildcardedPSI");
	identity->uri = element_text(xml_child(element, "Identity"));
	identity->display_name = element_text(element_in_extension(element, "DisplayName"));
	identity->alias_group = element_text(element_in_extension(element, "AliasIdentityGroupID"));
	identity->wildcard =
		element_text(wildcard ? wildcard : element_in_extension(element, "WildcardedIMPU"));
	if (!identity->uri || strpbrk(identity->uri, " \t\r\n<>\""))
		return element_fail(element, error, "needs an <Identity> that is a URI");
	if (identity->display_name && strpbrk(identity->display_name, "\r\n"))
		return element_fail(element, error, "has a line break in its <DisplayName>");
	if (!element_number(element_in_extension(element, "IdentityType"), PROFILE_WILDCARDED_IMPU, &type,
			    error))
		return false;
	identity->type = (enum profile_identity_type)type;
	if (!identity->wildcard && (type == PROFILE_WILDCARDED_PSI || type == PROFILE_WILDCARDED_IMPU))
		identity->wildcard = xstrdup(identity->uri);
	identity->key = xstrdup(identity_key(identity->uri).text);
	if (!*identity->key && !identity->wildcard)
		return element_fail(element, error, "has \"%.80s\", which is not a SIP or tel URI",
				    identity->uri);
	return element_flag(xml_child(element, "BarringIndication"), &identity->barred, error);
}

static bool read_service(struct profile *profile, const xmlNode *parent, const struct profile_shared_sets *sets,
			 struct error *error)
{
	struct profile_service *service = &profile->services[profile->service_count++];
	service->media_profile = service->missing_shared_set = -1;
	if (!xml_child(parent, "PublicIdentity"))
		return element_fail(parent, error, "needs a <PublicIdentity>");
	XML_FOREACH(element, parent, "PublicIdentity") {
		struct profile_identity *identity = &profile->identities[profile->identity_count++];
		identity->service = service;
		if (!read_identity(identity, element, error))
			return false;
	}
	return read_authorization(service, xml_child(parent, "CoreNetworkServicesAuthorization"), error) &&
	       read_criteria(service, xml_child(parent, "InitialFilterCriteria"), error) &&
	       read_shared_ids(service, parent, sets, error);
}

static bool read_subscription(struct profile *profile, const xmlNode *root,
			      const struct profile_shared_sets *sets, struct error *error)
{
	if (!xml_is(root, "IMSSubscription"))
		return element_fail(root, error,
				    "is not Cx user data, whose root element is <IMSSubscription>");
	if (!(profile->private_id = element_text(xml_child(root, "PrivateID"))))
		return element_fail(root, error, "needs a <PrivateID>");
	size_t identities = 0, services = element_count(root, "ServiceProfile");
	XML_FOREACH(element, root, "ServiceProfile")
		identities += element_count(element, "PublicIdentity");
	if (identities == 0 || identities > PROFILE_IDENTITY_LIMIT)
		return element_fail(root, error,
				    "needs from 1 to %d public identities, each in a <ServiceProfile>",
				    PROFILE_IDENTITY_LIMIT);
	profile->identities = xcalloc(identities, sizeof *profile->identities);
	profile->services = xcalloc(services, sizeof *profile->services);
	XML_FOREACH(element, root, "ServiceProfile")
		if (!read_service(profile, element, sets, error))
			return false;
	return true;
}

struct profile *profile_parse(const void *xml, size_t size, const struct profile_shared_sets *sets, char *why,
			      size_t why_size)
{
	struct error error;
	xmlDoc *doc = xml_read(xml, size, why, why_size);
	if (!doc)
		return NULL;
	struct profile *profile = profile_ref(xcalloc(1, sizeof *profile));
	if (!read_subscription(profile, xmlDocGetRootElement(doc), sets, &error)) {
		snprintf(why, why_size, "%s", error.text);
		profile_unref(profile);
		profile = NULL;
	}
	xmlFreeDoc(doc);
	return profile;
}

struct profile *profile_ref(struct profile *profile)
{
	profile->references++;
	return profile;
}

void profile_unref(struct profile *profile)
{
	if (!profile || --profile->references > 0)
		return;
	for (size_t i = 0; i < profile->identity_count; i++) {
		const struct profile_identity *identity = &profile->identities[i];
		free((char *)identity->uri);
		free((char *)identity->key);
		free((char *)identity->display_name);
		free((char *)identity->alias_group);
		free((char *)identity->wildcard);
	}
	for (size_t i = 0; i < profile->service_count; i++)
		service_clear(&profile->services[i]);
	free(profile->identities);
	free(profile->services);
	free((char *)profile->private_id);
	free(profile);
}

struct profile_shared_sets *profile_shared_sets_new(void)
{
	return xcalloc(1, sizeof(struct profile_shared_sets));
}

void profile_shared_sets_free(struct profile_shared_sets *sets)
{
	if (!sets)
		return;
	for (size_t i = 0; i < sets->count; i++)
		service_clear(&sets->sets[i].criteria);
	free(sets->sets);
	free(sets);
}

static bool add_shared_set(struct profile_shared_sets *sets, int id, xmlNode *root, struct error *error)
{
	struct shared_set set = {.id = id};
	xmlNode *first =
		xml_is(root, "InitialFilterCriteria") ? root : xml_child(root, "InitialFilterCriteria");
	if (!first)
		return element_fail(root, error, "holds no <InitialFilterCriteria>");
	if (find_shared_set(sets, id))
		return error_set(error, "shared set %d is defined twice", id);
	if (!read_criteria(&set.criteria, first, error)) {
		service_clear(&set.criteria);
		return false;
	}
	sets->sets = xrealloc(sets->sets, (sets->count + 1) * sizeof *sets->sets);
	sets->sets[sets->count++] = set;
	return true;
}

bool profile_shared_sets_add(struct profile_shared_sets *sets, int id, const void *xml, size_t size, char *why,
			     size_t why_size)
{
	struct error error;
	xmlDoc *doc = xml_read(xml, size, why, why_size);
	if (!doc)
		return false;
	bool ok = add_shared_set(sets, id, xmlDocGetRootElement(doc), &error);
	if (!ok)
		snprintf(why, why_size, "%s", error.text);
	xmlFreeDoc(doc);
	return ok;
}
