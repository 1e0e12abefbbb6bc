/* Puts the users that a case adds or changes into the HSS, through its API. */
#include "lab/agent/step.h"

#include "lab/launch/api.h"

#include <stdlib.h>

static json_t *new_user(const struct cast *cast, const struct case_party *like, const char *domain)
{
	json_t *user =
		json_pack("{s:[o], s:s, s:s, s:s}", "impus", json_sprintf("sip:%s_pub@%s", like->user, domain),
			  "password", CAST_PASSWORD, "k", CAST_KEY, "op", CAST_OP);
	for (size_t i = 0; i < cast->test->party_count; i++) {
		const struct case_party *party = &cast->test->parties[i];
		struct netaddr bearer;
		if (party->home == like->home && text_equal(party->user, like->user) &&
		    cast_bearer(cast, party, &bearer))
			json_object_set_new(user, "bearer", json_string(netaddr_host(&bearer).text));
	}
	return user;
}

static bool provision(struct troupe *troupe, const struct doc *entry, struct error *error)
{
	struct case_party user = {0};
	case_parse_user(entry, entry->key, user.user, &user.home, NULL);
	const json_t *hss = step_find_node(troupe, user.home, ROLE_HSS, error);
	struct doc *fields = hss ? cast_expand(&troupe->cast, entry, error) : NULL;
	if (!fields)
		return false;

	const char *domain = troupe->cast.networks[user.home]->domain;
	char *private_id = xasprintf("%s_priv@%s", user.user, domain), *segment = api_escape(private_id);
	char *path = xasprintf("/api/users/%s", segment);
	json_t *body = api_call(hss, "GET", path, NULL, NULL, error) == 404
			       ? new_user(&troupe->cast, &user, domain)
			       : json_object();
	json_object_update_new(body, case_to_json(fields));
	bool ok = api_call(hss, "PATCH", path, body, NULL, error) / 100 == 2;
	json_decref(body);
	free(path);
	free(segment);
	free(private_id);
	doc_free(fields);
	return ok || error_prefix(error, "%s:%u: %s", entry->file, entry->line, entry->key);
}

bool step_provision_users(struct troupe *troupe, struct error *error)
{
	DOC_FOREACH(entry, troupe->cast.test->users)
		if (!provision(troupe, entry, error))
			return false;
	return true;
}
