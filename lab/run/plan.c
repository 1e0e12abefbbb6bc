/* Turns what a case says of its lab into settings of the two networks. */
#include "lab/run/run.h"

#include "common/base/text.h"
#include "lab/agent/cast.h"
#include "lab/launch/paths.h"

#include <stdlib.h>
#include <string.h>

struct plan {
	const struct test_case *test;
	const struct launch_options *lab;
	struct network *networks[CASE_NETWORKS];
	struct cast cast;
	json_t *settings;
};

const char *plan_border(const struct test_case *test)
{
	return doc_get(doc_get(test->doc, "lab"), "border") ? case_border_names[test->lab.border] : NULL;
}

static bool is_ours(const struct launch_options *lab, unsigned side)
{
	return !lab->only || text_equal(lab->only, case_network_name(side));
}

bool plan_is_possible(const struct test_case *test, const struct launch_options *lab, struct error *error)
{
	for (unsigned side = 0; side < CASE_NETWORKS; side++)
		if (!is_ours(lab, side) && doc_count(test->lab.settings[side]))
			return error_set(error, "the case sets %s in network %s, which is not this lab's",
					 doc_first(test->lab.settings[side])->key, case_network_name(side));
	for (size_t i = 0; i < test->party_count; i++) {
		const struct case_party *party = &test->parties[i];
		unsigned side = party->plays == PARTY_PCSCF ? party->visited : party->home;
		if (party->plays != PARTY_PHONE && !is_ours(lab, side))
			return error_set(
				error,
				"the scripted peer '%s' would stand in network %s, which is not this lab's",
				party->name, case_network_name(side));
	}
	return true;
}

/* The networks as they are configured before the case changes them. The launcher reports one that is at fault.
 */
static void load_networks(struct plan *plan)
{
	const char *border = plan_border(plan->test) ? plan_border(plan->test) : plan->lab->border;
	char *assignment = xasprintf("border=%s", border ? border : "");
	char *folder = plan->lab->conf ? xstrdup(plan->lab->conf) : paths_data("conf");
	const struct network_options options = {.assignments = (const char *[]){assignment},
						.assignment_count = border != NULL};
	for (unsigned side = 0; side < CASE_NETWORKS; side++) {
		char *path = xasprintf("%s/ims-%s.yaml", folder, case_network_name(side));
		plan->cast.networks[side] = plan->networks[side] = network_load(path, &options, NULL);
		free(path);
	}
	free(folder);
	free(assignment);
}

/* Names the parties, and the addresses of those whose place is fixed. */
static void name_parties(struct plan *plan)
{
	cast_name_networks(&plan->cast);
	for (size_t i = 0; i < plan->test->party_count; i++) {
		const struct case_party *party = &plan->test->parties[i];
		struct netaddr address;
		if (cast_name_party(&plan->cast, party, NULL) && cast_place(&plan->cast, party, &address, NULL))
			cast_name_place(&plan->cast, party, &address);
	}
}

static bool is_named(const struct doc *without, const char *side, const char *role)
{
	for (size_t i = 0; i < doc_item_count(without); i++) {
		const char *text = doc_item(without, i)->text;
		if (text_equal(text, side) || text_equal(text, role) ||
		    (text[0] == side[0] && text[1] == '.' && text_equal(text + 2, role)))
			return true;
	}
	return false;
}

static bool is_replaced(const struct plan *plan, unsigned side, const struct member *member)
{
	for (size_t i = 0; i < plan->test->party_count; i++) {
		const struct case_party *party = &plan->test->parties[i];
		struct netaddr address;
		if ((party->plays == PARTY_NETWORK && party->home == side) ||
		    (party->plays == PARTY_PCSCF && party->visited == side) ||
		    (cast_place(&plan->cast, party, &address, NULL) &&
		     netaddr_equal(&address, &member->address)))
			return true;
	}
	return false;
}

static void leave_out_members(struct plan *plan, unsigned side)
{
	const struct network *network = plan->networks[side];
	const char *name = case_network_name(side);
	for (enum role role = 0; network && role < ROLE_COUNT; role++) {
		const char *key = role_key(role);
		const struct member *member = NULL;
		for (unsigned index = 0; (member = network_member(network, role, member)); index++) {
			if (!is_named(plan->test->lab.without, name, key) && !is_replaced(plan, side, member))
				continue;
			json_array_append_new(plan->settings,
					      doc_get(network->doc, key)->kind == DOC_LIST
						      ? json_sprintf("%s:%s.%u.external=true", name, key, index)
						      : json_sprintf("%s:%s.external=true", name, key));
		}
	}
}

static bool add_settings(struct plan *plan, unsigned side, const struct doc *settings, struct error *error)
{
	DOC_FOREACH(setting, settings) {
		struct doc *value = cast_expand(&plan->cast, setting, error);
		if (!value)
			return false;
		json_t *json = case_to_json(value);
		char *text = json_dumps(json, JSON_ENCODE_ANY);
		json_array_append_new(plan->settings,
				      json_sprintf("%s:%s=%s", case_network_name(side), setting->key, text));
		free(text);
		json_decref(json);
		doc_free(value);
	}
	return true;
}

static bool needs_protection(const struct plan *plan, unsigned side)
{
	for (size_t i = 0; i < plan->test->party_count; i++)
		if (plan->test->parties[i].sec_agree && plan->test->parties[i].visited == side)
			return text_equal(cast_protection(&plan->cast, side), "none");
	return false;
}

static bool plan_side(struct plan *plan, unsigned side, struct error *error)
{
	if (needs_protection(plan, side))
		json_array_append_new(plan->settings, json_sprintf("%s:pcscf.security.protection=ports-only",
								   case_network_name(side)));
	leave_out_members(plan, side);
	return add_settings(plan, side, plan->test->lab.both, error) &&
	       add_settings(plan, side, plan->test->lab.settings[side], error);
}

json_t *plan_settings(const struct test_case *test, const struct launch_options *lab, struct error *error)
{
	struct plan plan = {
		.test = test,
		.lab = lab,
		.cast = {.test = test, .net = LAUNCH_NET_DEFAULT},
		.settings = json_array(),
	};
	load_networks(&plan);
	name_parties(&plan);
	bool ok = true;
	for (unsigned side = 0; side < CASE_NETWORKS; side++)
		ok = ok && (!is_ours(lab, side) || plan_side(&plan, side, error));
	for (unsigned side = 0; side < CASE_NETWORKS; side++)
		if (plan.networks[side])
			network_free(plan.networks[side]);
	vars_clear(&plan.cast.vars);
	if (ok)
		return plan.settings;
	json_decref(plan.settings);
	return NULL;
}
