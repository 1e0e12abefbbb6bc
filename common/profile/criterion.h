/* Private to the module: a filter criterion with its triggers, and the readers of the schema's simple types. */
#pragma once

#include <regex.h>

#include <uthash.h>

#include "common/base/error.h"
#include "common/profile/ifc.h"
#include "common/xml/xml.h"

enum trigger_kind {
	TRIGGER_REQUEST_URI,
	TRIGGER_METHOD,
	TRIGGER_HEADER,
	TRIGGER_SESSION_CASE,
	TRIGGER_SDP,
};

/* A service point trigger. */
struct trigger {
	enum trigger_kind kind;
	bool negated;
	const char *method;
	unsigned registration_types; /* a bit for each; 0 for any */
	enum ifc_session_case session_case;
	regex_t *name;    /* of the header or SDP line */
	regex_t *content; /* NULL if being there is enough */
};

/* A trigger may stand in several groups. */
struct membership {
	int group;
	const struct trigger *trigger;
};

struct criterion {
	struct ifc ifc;
	bool conjunctive; /* an AND of ORed groups, else an OR of ANDed ones */
	struct trigger *triggers;
	size_t trigger_count;
	struct membership *members; /* in order of group */
	size_t member_count;

	su_home_t *home;
	const char *source; /* its XML, by which equal criteria are shared */
	unsigned references;
	UT_hash_handle hh;
};

/* A new reference to the criterion that an InitialFilterCriteria element describes, or NULL. */
const struct ifc *criterion_read(xmlNode *element, struct error *error);
const struct ifc *criterion_ref(const struct ifc *ifc);
void criterion_unref(const struct ifc *ifc);

/* Sets "line N: <Element> ..." and returns false. */
bool element_fail(const xmlNode *element, struct error *error, const char *format, ...) PRINTF_LIKE(3);

/* The trimmed text for the caller to free, or NULL if the element is absent or empty. */
char *element_text(const xmlNode *element);

/* Both leave *value alone if the element is absent. */
bool element_number(const xmlNode *element, int max, int *value, struct error *error);
bool element_flag(const xmlNode *element, bool *value, struct error *error);

/* Each release nests its additions one Extension deeper. This finds the first `name` at any such depth. */
xmlNode *element_in_extension(const xmlNode *parent, const char *name);

size_t element_count(const xmlNode *parent, const char *name);
