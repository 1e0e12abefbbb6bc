/* The user profile that Cx carries as User-Data (TS 29.228 annexes B and E). Not thread-safe. */
#pragma once

#include <stddef.h>

#include "common/profile/ifc.h"

enum {
	PROFILE_IDENTITY_LIMIT = 256,
	PROFILE_IFC_LIMIT = 128,     /* per service profile */
	PROFILE_TRIGGER_LIMIT = 128, /* per criterion */
};

enum profile_identity_type {
	PROFILE_PUBLIC_USER = 0,
	PROFILE_DISTINCT_PSI = 1,
	PROFILE_WILDCARDED_PSI = 2,
	PROFILE_NON_DISTINCT_IMPU = 3,
	PROFILE_WILDCARDED_IMPU = 4,
};

struct profile_service {
	const struct ifc **ifcs; /* its own and those of its shared sets, in order of priority */
	size_t ifc_count;
	const char **allowed_services; /* ICSIs of ListOfServiceIds; none listed means no restriction */
	size_t allowed_service_count;
	int media_profile;      /* SubscribedMediaProfileId, or -1 */
	int missing_shared_set; /* a SharedIFCSetID that was not among the sets given, or -1: worth a log line
				 */
};

struct profile_identity {
	const char *uri;          /* as the HSS spelt it */
	const char *key;          /* its identity_key() */
	const char *display_name; /* or NULL */
	const char *alias_group;  /* AliasIdentityGroupID, or NULL */
	const char *wildcard;     /* WildcardedPSI or WildcardedIMPU, or NULL */
	const struct profile_service *service;
	enum profile_identity_type type;
	bool barred;
};

/* Read-only and counted, so that a request under way can keep it while a PPR brings another. */
struct profile {
	const char *private_id;
	struct profile_identity *identities; /* in document order: the first unbarred one is the default */
	size_t identity_count;
	struct profile_service *services;
	size_t service_count;
	unsigned references;
};

/* Sets of criteria that an S-CSCF holds itself and that profiles name by SharedIFCSetID. */
struct profile_shared_sets;

struct profile_shared_sets *profile_shared_sets_new(void);
void profile_shared_sets_free(struct profile_shared_sets *sets);

/* `xml` is one InitialFilterCriteria element, or any root element that holds some. */
bool profile_shared_sets_add(struct profile_shared_sets *sets, int id, const void *xml, size_t size, char *why,
			     size_t why_size);

/* `sets` may be NULL, and need not outlive the profile. NULL with the reason, and its line, in `why`. */
struct profile *profile_parse(const void *xml, size_t size, const struct profile_shared_sets *sets, char *why,
			      size_t why_size);
struct profile *profile_ref(struct profile *profile);
void profile_unref(struct profile *profile); /* takes NULL */

/* The first identity that is not barred, or NULL. */
const struct profile_identity *profile_default_identity(const struct profile *profile);

/* The identity that `url` is, in any legal spelling, else the wildcard that covers it, else NULL. */
const struct profile_identity *profile_find_identity(const struct profile *profile, const url_t *url);

/* Aliases share an AliasIdentityGroupID or, where neither has one, a service profile (TS 29.228 B.2.1). */
bool profile_are_aliases(const struct profile_identity *a, const struct profile_identity *b);

bool profile_allows_service(const struct profile_service *service, const char *icsi);

/* The first criterion at or after *position that matches, or NULL. *position, 0 at first, moves past it. */
const struct ifc *profile_next_ifc(const struct profile_service *service, size_t *position,
				   const struct ifc_request *request);

/* Whether `uri` is covered by a wildcarded identity such as sip:chat-!.*!@example.net (TS 23.003 13.5). */
bool profile_wildcard_covers(const char *wildcard, const char *uri);
